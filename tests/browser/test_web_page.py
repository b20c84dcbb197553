"""The page of one file, opened from disk with the network off, and held to Python's answers."""

import json
import re
import shutil
from dataclasses import replace
from html import escape, unescape

import networkx as nx
import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from solver import Network
from solver.exports.page import SCRIPTS, catalogue, web_page
from solver.exports.page_data import page_data
from solver.picture.legend import legend
from solver.picture.scene import Composer
from solver.scenarios.document import save_scenario
from solver.scenarios.evidence import whether_checked
from solver.scenarios.parts import CHALLENGE
from solver.scenarios.ready_made import example_scenario
from solver.scenarios.scenario import Scenario
from solver.support.modules import linked
from solver.teaching.ranking import ranking
from tests.browser import driving
from tests.browser.driving import VIEW, button, ready
from tests.browser.test_webkit import page as webkit_page  # noqa: F401 (a fixture)
from tests.solver.picture.test_names import made_up_class
from tests.solver.scenarios.test_settings import BASE, FOUND
from widgets.parts import wording
from widgets.stage.footnote import _remark

SEEDS = 160

# The colour that is on the canvas just above a node's name.
PAINTED = f"""(row) => {{
    const {{ lens, elements: {{ context }} }} = {VIEW};
    const at = [lens.x(row), lens.y(row) - 0.75 * lens.radius(row)].map((v) => v * lens.ratio);
    return [...context.getImageData(...at, 1, 1).data].slice(0, 3);
}}"""
ENTRY = """import { Contest } from "./contest.js";
import { sceneOf, sentence } from "./scene.js";
import { film } from "./film.js";
import { learn } from "./words.js";
export default (data, catalogue, frames) => {
  learn(catalogue, ["en"]);
  const contest = new Contest(data);
  const result = contest.solve(data.settings);
  const { opinions, values, roles, codes, legend, note } = sceneOf(contest, result, data.settings);
  const arrays = Object.entries({ opinions, values, roles, codes }).map(([k, v]) => [k, [...v]]);
  const words = { legend: legend.colours + legend.keys, note, sentence: sentence(data, result) };
  words.film = [];
  for (const { time, opinions } of film(contest.model, result.state)) {
    if (words.film.push([time, ...opinions]) >= frames) break;
  }
  return { s1: result.s1, ...Object.fromEntries(arrays), ...words };
};
"""


@pytest.fixture
def open_page(new_page, tmp_path):
    def open_page(scenario, **options):
        (path := tmp_path / "page.html").write_bytes(web_page(scenario))
        page = new_page("about:blank", offline=True, **options)
        page.on("console", lambda m: m.type == "error" and page.problems.append(m.text))
        page.goto(path.as_uri())
        page.locator("[data-busy=false]").wait_for()
        return page

    return open_page


def said(scenario):
    return wording.sentence(scenario.solve())


def serious_faults(page):
    faults = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [fault["id"] for fault in faults if fault["impact"] in ("serious", "critical")]


def random_scenario(seed):
    """Every mix of direction, pieces, weights, kind of leader, own minds and roles."""
    rng = np.random.default_rng(seed)

    def one_of(*options):
        return options[rng.integers(len(options))]

    n = int(rng.integers(85, 130) if seed % 8 == 0 else rng.integers(4, 25))
    graph = nx.gnm_random_graph(n, int(n * one_of(0.8, 1.5, 4)), seed, directed=one_of(True, False))
    powers = one_of(0, 0, 1, 9)  # Equal weights make ties between leaders; wide ones lose digits.
    for _, _, edge in graph.edges(data=True):
        edge["weight"] = 10 ** rng.uniform(-powers, powers)
    for node in graph.nodes.values():
        node.update(view=rng.random(), firm=rng.uniform(0.1, 5), free=int(rng.random() < 0.7))
        node.update(listens=one_of(0.0, 0.5, 0.9, 1.0, 1.0), sure=one_of(0, 0, 0, 0.3))
    graph.nodes[0].update(listens=0.5, sure=0.3)
    minds = [{"conviction": 0.2}, {"conviction": "sure"}, {"susceptibility": "listens"}]
    scenario = Scenario(
        Network.from_networkx(graph, whole=True),
        alpha=round(rng.random(), 2),
        k=int(rng.integers(1, 7)),
        kappa=one_of(None, None, 2.0, "firm"),
        innate=one_of(0.5, 0.2, "view"),
        candidates=one_of(None, None, "free"),
        colouring=one_of("opinion", "gain", "domination"),
        **one_of({"whole": True}, {"whole": True}, {}, one_of(*minds), one_of(*minds)),
    )
    people = iter(rng.permutation(scenario.active.nodes).tolist())
    counts = {"s0": one_of(0, 1, 1, 1, 2, 4), "pinned": one_of(0, 0, 1), "barred": one_of(0, 0, 2)}
    roles = {
        role: [v for _, v in zip(range(n), people, strict=False)] for role, n in counts.items()
    }
    return scenario.changed(**roles)


def test_the_page_has_pythons_leaders_opinions_colours_and_words(new_page, tmp_path):
    for folder in ("web_page", "stage"):
        shutil.copytree(SCRIPTS.parent / folder, tmp_path / folder)
    (entry := tmp_path / "web_page" / "entry.js").write_text(ENTRY)
    page = new_page("about:blank")
    load = """async (text) => {
        const url = URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
        window.answer = (await import(url)).default;
    }"""
    page.evaluate(load, linked(entry))
    page.evaluate("(words) => { window.words = words; }", catalogue("file"))

    def texts(svg):
        return [unescape(text) for text in re.findall(r">([^<]+)</text>", svg)]

    for seed in range(SEEDS):
        scenario = random_scenario(seed)
        scene = Composer().compose(scenario)
        result, roles = scene.result, scene.roles()
        data, filmed = page_data(scenario), result.contest is not None and seed % 8 == 1
        ask = "([text, frames]) => answer(JSON.parse(text), words, frames)"
        got = page.evaluate(ask, [json.dumps(data), 8 if filmed else 1])
        assert got["s1"] == result.network.indices(result.s1), seed
        assert got["opinions"] == pytest.approx(scene.opinions, abs=1e-9, nan_ok=True), seed
        assert got["values"] == pytest.approx(scene.values, abs=1e-6, nan_ok=True), seed
        assert got["roles"] == roles.tolist(), seed
        assert np.abs(got["codes"] - scene.scale.codes(scene.values).astype(int)).max() <= 1, seed
        pieces = "".join(piece.svg() for part in legend(scene, roles) for piece in part)
        if scene.sizes.title == "Followers":
            assert texts(got["legend"]) == texts(pieces), seed
        assert got["sentence"] == wording.sentence(result).partition("Click")[0].strip(), seed
        assert got["note"] == _remark(scene), seed
        if filmed:
            frames = np.array(got["film"])
            wanted = result.contest.trajectory(result.s1, frames[:, 0], data["innate"])
            assert frames[:, 1:] == pytest.approx(wanted, abs=1e-6), seed


def test_clicks_sliders_and_colours_follow_python_and_names_stay_text(open_page):
    scenario = made_up_class(28, 1)
    odd = "</script><img src=x onerror=alert(1)> $data"
    network = replace(scenario.network, labels=(odd, *scenario.network.names[1:]))
    scenario = scenario.changed(network=network, title=odd, question=odd, sides=("<b>No", "Y&es"))
    page = open_page(scenario)
    sentence = page.locator(".os-sentence")
    expect(sentence).to_have_text(said(scenario))
    assert page.evaluate(f"() => {VIEW}.marks.named.size") == 28

    page.mouse.click(*driving.pixel_on_canvas(page, odd))
    scenario = scenario.with_role("s0", network.nodes[:1])
    expect(sentence).to_have_text(said(scenario))
    driving.slider(page, "Target opinion (α)").fill("0.35")
    driving.slider(page, "Most leaders (k)").press("ArrowRight")
    scenario = scenario.changed(alpha=0.35, k=4)
    expect(sentence).to_have_text(said(scenario))
    for colouring in ("Domination", "Gain", "Opinion"):
        button(page, colouring).click()
        scene = Composer().compose(scenario.changed(colouring=colouring.lower()))
        row = int(np.flatnonzero(scene.roles() == 0)[0])
        wanted = scene.scale.rgb(scene.values)[row].tolist()
        page.wait_for_function(f"() => String(({PAINTED})({row})) === String({wanted})")
    button(page, "Watch it spread").click()
    expect(sentence).to_contain_text("At time")
    expect(sentence).to_have_text(said(scenario))
    expect(page.locator(".os-card strong")).to_have_text(odd)
    expect(page.locator(".os-keys")).to_contain_text("Leads <b>No")
    assert page.locator("img").count() == 0 and page.title().startswith(odd)

    button(page, "Share").click()
    expect(page.locator(".os-verdict")).to_contain_text("Send the file")
    page.reload()
    expect(sentence).to_contain_text(said(scenario))
    assert serious_faults(page) == []


def test_a_challenge_on_a_phone_is_scored_as_python_scores_it(open_page):
    scenario = example_scenario("karate").changed(alpha=0.6, k=2, opens_on=CHALLENGE)
    page = open_page(scenario, width=390, height=844, has_touch=True, is_mobile=True)
    contest, verdict = scenario.contest(), page.locator(".os-verdict")
    expect(page.get_by_role("slider")).to_have_count(0)
    expect(page.locator(".os-sentence")).to_have_text("Your turn: 0 of 2 picked. Aim for 0.60.")
    for name in ("33", "0", "16", "5"):
        page.touchscreen.tap(*driving.pixel_on_canvas(page, name))
    expect(verdict).to_contain_text("Drop one first")
    button(page, "Reveal").tap()
    mu, best = contest.mean([33, 16]), contest.select(0.6, 2, "brute-force")
    expect(verdict).to_have_text(f"Your pick is {ranking(contest, 2).words(mu, 0.6)}.")
    expect(page.locator(".os-sentence")).to_contain_text(f"{mu:.3f}")
    button(page, "Optimum").tap()
    expect(page.locator(".os-sentence")).to_contain_text(f"{best.mu:.3f}")
    assert page.evaluate("() => document.documentElement.scrollWidth") == 390
    assert serious_faults(page) == []


def test_its_words_follow_the_browser_and_arabic_runs_from_the_right(open_page):
    scenario = example_scenario("karate")
    page = open_page(scenario, width=375, height=553, locale="ar-EG")
    expect(page.locator("html")).to_have_attribute("dir", "rtl")
    expect(page.locator(".os-sentence")).to_contain_text(f"{scenario.solve().selection.mu:.3f}")
    english = set(re.findall("[A-Za-z]{3,}", page.locator(".opinion-shift").inner_text()))
    names = "Karate club Opinion Shift BoundSearch Castiglia Patterson"
    assert english == set(names.split())
    assert page.evaluate("() => document.documentElement.scrollWidth") == 375


def in_a_course_site(new_page, frame, policy=None):
    """The frame of a made-up site, in which `frame` is the markup that shows the karate club."""
    page = new_page("about:blank").context.new_page()  # One that may have another host.
    page.on("pageerror", lambda error: page.context.pages[0].problems.append(error.message))
    headers = {"Content-Type": "text/html"} | (
        {"Content-Security-Policy": policy} if policy else {}
    )
    html = web_page(example_scenario()).decode()
    course = f'<iframe width="1200" height="700" {frame.format(escape(html))}></iframe>'

    def answer(route):
        route.fulfill(body=html if "club" in route.request.url else course, headers=headers)

    page.route("**/*", answer)
    page.goto("https://course.invalid/week-3")
    return page, page.frames[1]


def test_in_a_frame_share_gives_the_pages_own_link_under_a_policy_without_blobs(new_page):
    policy = "script-src 'self' 'unsafe-inline'"
    page, frame = in_a_course_site(new_page, 'src="/club.html" sandbox="allow-scripts"', policy)
    expect(frame.locator(".os-sentence")).to_have_text(said(example_scenario()))
    frame.get_by_role("slider", name="Target opinion (α)").fill("0.35")
    frame.get_by_role("button", name="Share").click()
    link = frame.get_by_role("textbox", name="Link")
    expect(link).to_have_value(re.compile("^https://course.invalid/club.html#"))
    page.goto(link.input_value())
    expect(page.locator(".os-sentence")).to_have_text(said(example_scenario().changed(alpha=0.35)))


def test_in_a_frame_with_no_address_share_says_so_and_where_scripts_are_barred_so_does_it(new_page):
    _, frame = in_a_course_site(new_page, 'srcdoc="{}"', "script-src 'unsafe-inline'")
    expect(frame.locator(".os-sentence")).to_have_text(said(example_scenario()))
    frame.get_by_role("button", name="Share").click()
    expect(frame.locator(".os-verdict")).to_contain_text("no address of its own")
    _, frame = in_a_course_site(new_page, 'src="/club.html"', "script-src 'self'")
    expect(frame.locator(".os-sentence")).to_contain_text("Scripts are not allowed to run here")


def test_it_works_in_webkit(webkit_page, tmp_path):  # noqa: F811
    page, scenario = webkit_page, example_scenario("karate")
    (path := tmp_path / "page.html").write_bytes(web_page(scenario))
    page.goto(path.as_uri())
    page.middle(".opinion-shift[data-busy=false]")
    page.expect_text(".os-sentence", said(scenario))
    page.press(driving.pixel_on_canvas(page, "33"))
    page.expect_text(".os-sentence", said(scenario := scenario.with_role("s0", [33])))
    x, y = page.middle("#alpha")
    page.press((x, y), (x - 60, y))
    alpha = float(page.evaluate("() => document.querySelector('#alpha').value"))
    assert alpha < 0.4
    page.expect_text(".os-sentence", said(scenario.changed(alpha=alpha)))
    assert page.problems == []


def test_the_files_tab_saves_a_page_without_the_names(visit, new_page, tmp_path):
    scenario = made_up_class(12, 1).changed(opens_on="Files")
    save_scenario(scenario, tmp_path / "class.json")
    page = ready(visit(tmp_path / "class.json"))
    button(page, "Save as a web page").click()
    page.get_by_role("dialog").get_by_label("Replace the names").check()
    with page.expect_download() as download:
        button(page, "Continue").click()
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    assert not [name for name in scenario.network.names if name in path.read_text("utf-8")]
    saved = ready(new_page(path.as_uri(), offline=True))
    expect(saved.locator(".os-sentence")).to_contain_text(f"{scenario.solve().selection.mu:.3f}")


@pytest.mark.parametrize(
    "found",
    [
        None,
        FOUND,
        replace(FOUND, likeness=0.6),
        replace(FOUND, interval=(0.0, 0.9)),
        replace(FOUND, interval=(0.0, 0.05), susceptibility=0.02),
    ],
)
def test_the_page_says_as_the_dashboard_does_whether_the_model_was_checked(open_page, found):
    own = {"innate": "zq share", "susceptibility": found.susceptibility if found else 0.5}
    scenario = BASE.changed(**own, evidence=found)
    line = whether_checked(scenario)
    assert ("Checked on 80 people" if found else "was not checked") in line
    expect(open_page(scenario).locator(".os-remark")).to_contain_text(line)
