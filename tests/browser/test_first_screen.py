"""What a newcomer meets: how much there is to read, the names in the picture, and the colours."""

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from solver.picture.layout import layout
from solver.picture.names import framed, name_boxes
from solver.picture.scene import scene_of
from solver.scenarios.document import save_scenario
from tests.browser import driving
from tests.browser.driving import VIEW, ready
from tests.solver.picture.test_names import made_up_class

# The controls and the words in sight, and the picture's share of the window.
COUNTS = r"""() => {
    const root = document.querySelector('.opinion-shift');
    const seen = (e) => e.checkVisibility({ visibilityProperty: true });
    const kinds = 'a, button, select, input, [role=slider], [role=tab], [contenteditable=true]';
    const [texts, words] = [document.createTreeWalker(root, NodeFilter.SHOW_TEXT), []];
    while (texts.nextNode()) {
        const { data, parentElement: e } = texts.currentNode;
        if (e.matches('option') ? e.selected && seen(e.parentElement) : seen(e)) {
            words.push(...data.split(/\s+/).filter(Boolean));
        }
    }
    const { width, height } = root.querySelector('.os-under').getBoundingClientRect();
    const controls = [...root.querySelectorAll(kinds)].filter(seen);
    return [controls.length, words.length, (width * height) / (innerWidth * innerHeight)];
}"""

# Whatever of the page's own parts overlaps the picture.
OVER_THE_PICTURE = """() => {
    const a = document.querySelector('.os-under').getBoundingClientRect();
    const parts = '.os-card, .os-legend, .os-message, .os-zoom, .os-help, .os-guide, .os-sentence';
    return [...document.querySelectorAll(parts)].filter((e) => {
        const b = e.getBoundingClientRect();
        return b.left < a.right - 1 && a.left < b.right - 1 && b.top < a.bottom - 1
            && a.top < b.bottom - 1;
    }).map((e) => e.className);
}"""

# Notes whether the next new colours glide.
WATCH_GLIDES = f"""() => {{
    const {{ graph }} = {VIEW};
    const recolour = graph.recolour.bind(graph);
    graph.recolour = (...given) => (recolour(...given), (window.glided = graph.from !== null));
    window.glided = null;
}}"""


def test_the_first_screen_is_mostly_picture_and_passes_axe_at_every_size(visit):
    page = ready(visit())
    expect(driving.button(page, "Use it")).to_be_visible()
    controls, words, share = page.evaluate(COUNTS)
    assert controls <= 20 and words <= 130 and share >= 0.5
    expect(page.locator(".os-sentence")).to_contain_text("Click someone to lead Blue")

    driving.choose(page, "Method", "Brute force")
    driving.slide(page, "Most leaders", 1)
    expect(page.locator(".os-message")).to_contain_text("Brute force would examine")
    page.evaluate(f"() => {VIEW}.send('point', [5])")
    for width, height in (1366, 768), (1920, 1080), (390, 844):
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate(OVER_THE_PICTURE) == []
        faults = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
        assert [f["id"] for f in faults if f["impact"] in ("serious", "critical")] == []


def test_the_tabs_stay_within_reach_of_an_open_more_settings(visit):
    page = ready(visit())
    driving.more_settings(page)
    expect(driving.field(page, "The question")).to_be_visible()
    expect(tab := page.get_by_role("tab", name="Nodes")).to_be_in_viewport(ratio=1)
    tab.click()
    expect(page.locator(".os-open .os-table tbody tr").first).to_be_in_viewport()


def test_a_class_of_40_has_every_name_where_the_export_has_it(visit, tmp_path):
    scenario = made_up_class(40, 4)
    save_scenario(scenario, tmp_path / "class.json")
    page = ready(visit(tmp_path / "class.json"))
    scene, names = scene_of(scenario.solve()), scenario.network.names
    page.wait_for_function(f"() => {VIEW}.marks.named.size === 40 && !{VIEW}.pending")
    size, written = page.evaluate(
        f"() => [[{VIEW}.lens.width, {VIEW}.lens.height], [...{VIEW}.marks.named]]"
    )
    points, zoom = framed(layout(scenario.network), names, size)
    boxes = name_boxes(names, points, scene.sizes.codes, scene.roles(), zoom, (0, 0, *size))
    assert [row for row, _ in written] == list(boxes)
    assert np.array([box for _, box in written]) == pytest.approx(
        np.array([*boxes.values()]), abs=0.5
    )


def test_colours_glide_unless_the_user_prefers_reduced_motion(visit):
    page = ready(visit())
    for motion, node in ("no-preference", 33), ("reduce", 32):
        page.emulate_media(reduced_motion=motion)
        page.evaluate(WATCH_GLIDES)
        driving.click(page, node)
        page.wait_for_function(f"() => {VIEW}.graph.colour({node}) === '#1b5299'")
        assert page.evaluate("glided") == (motion != "reduce")
        ready(page)
