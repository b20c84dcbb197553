"""What a newcomer meets: how much there is to read, the names in the picture, and the colours."""

from dataclasses import replace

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
from tests.solver.picture.test_names import made_up_class, made_up_crowd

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
    expect(page.locator(".os-recruits li")).to_have_text(["2 +0.4847", "9 +0.0192"])
    expect(page.locator(".os-recruits")).to_be_in_viewport(ratio=1)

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


def test_a_table_has_room_and_its_names_stay_in_view(visit, tmp_path):
    scenario = made_up_crowd(60, 3, 0)
    columns = {f"Question {i}": ("A long answer in words",) * 60 for i in range(6)}
    save_scenario(
        scenario.changed(network=replace(scenario.network, attributes=columns)), tmp_path / "a.json"
    )
    page = ready(visit(tmp_path / "a.json"))
    page.get_by_role("tab", name="Nodes").click()
    table = page.locator(".os-roster")
    name, last = table.locator("tbody td").first, table.locator("th").last
    last.scroll_into_view_if_needed()
    for part in table, name, last, driving.button(page, "Next"):
        expect(part).to_be_in_viewport(ratio=0.98)
    small = table.bounding_box()
    for switch in "Wider", "Fold settings":
        driving.button(page, switch).click()
    expect(driving.slider(page, "Target opinion")).to_be_hidden()
    large = table.bounding_box()
    assert large["width"] > 2 * small["width"] and large["height"] > small["height"] + 150
    page.reload()
    driving.button(page, "Show settings").click()
    driving.button(page, "Narrower").click()
    expect(driving.slider(page, "Target opinion")).to_be_visible()


def test_a_tool_shows_over_the_picture_and_one_esc_ends_one_thing(visit):
    page = ready(visit())
    driving.use_tool(page, "remove a node", "remove")
    for name in "More settings", "Present":
        driving.button(page, name).click()
    expect(page.locator(".os-tool")).to_contain_text("Click to remove a node.")
    expect(page.locator(".os-tool")).to_be_in_viewport()
    page.keyboard.press("Escape")
    expect(page.locator(".os-tool")).to_be_hidden()
    expect(driving.button(page, "Present")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("Escape")
    expect(driving.button(page, "Present")).to_have_attribute("aria-pressed", "false")
    page.wait_for_function(
        f"() => !{VIEW}.pending && {VIEW}.lens.width === {VIEW}.cy.container().clientWidth"
    )
    driving.click(page, 33)
    expect(page.locator(".os-s0")).to_have_text("Led by people 0 and 33")


@pytest.mark.parametrize("crowd", [False, True])
def test_the_page_has_its_names_where_the_export_has_them(visit, tmp_path, crowd):
    scenario = made_up_crowd(70, 12, 0) if crowd else made_up_class(40, 4)
    save_scenario(scenario, tmp_path / "class.json")
    page = ready(visit(tmp_path / "class.json"))
    scene, names = scene_of(scenario.solve()), scenario.network.names
    least = 14 if crowd else 40  # All the leaders; everyone.
    page.wait_for_function(f"() => {VIEW}.marks.named.size >= {least} && !{VIEW}.pending")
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
