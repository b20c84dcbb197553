"""Networks that the canvas draws, and work too long to wait for."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from solver import Contest
from solver.networks.examples import example
from solver.networks.parties import random_nodes
from solver.picture.palette import OPINION
from solver.picture.shading import opinion_scale
from solver.reading import read_network
from tests.browser import driving
from tests.browser.driving import CY, VIEW, button, choose, enter, expect_solved, pixel, ready
from tests.real_data import data_file
from tests.servers import wait_until
from widgets.parts.wording import short

CROWD = """
from solver.networks.examples import example
from widgets import Dashboard
Dashboard(example("preferential", size=1800).network, s0=[1700, 1750], k=4, alpha=0.6)
"""
HUB = """
import networkx as nx
from widgets import Dashboard
Dashboard(nx.wheel_graph(600), s0=[1], k=4, alpha=0.3)
"""

# Followers in the clear: nothing else is drawn near, and no button or name covers them.
# The places are Cytoscape's, so a screenshot there shows whether the canvas is in step.
_CLEAR = f"""() => {{
    const [cy, {{ graph, lens, marks, due, pending }}] = [{CY}, {VIEW}];
    if (due.size || pending || lens.zoom !== cy.zoom()) return [];
    const corner = cy.container().getBoundingClientRect();
    const at = (row) => [0, 1].map((i) => cy.pan("xy"[i]) + cy.zoom() * graph.places[2 * row + i]);
    const seen = [...graph.order].map((row) => [row, ...at(row)]).filter(
        ([, x, y]) => x > -30 && y > -30 && x < cy.width() + 30 && y < cy.height() + 30);
    const top = marks.context.getImageData(0, 0, marks.canvas.width, marks.canvas.height);
    const marked = (x, y) =>
        top.data[4 * (Math.floor(y * lens.ratio) * top.width + Math.floor(x * lens.ratio)) + 3];
    const shown = ([row, x, y]) => x > 9 && y > 70 && x < cy.width() - 50 && y < cy.height() - 9
        && corner.top + y > 0 && corner.top + y < innerHeight - 40 && !graph.roles[row]
        && ![-1, 0, 1].some((u) => [-1, 0, 1].some((v) => marked(x + u, y + v)));
    const alone = ([row, x, y]) => seen.every(
        ([other, u, v]) => other === row || Math.hypot(u - x, v - y) > lens.radius(other) + 1.5);
    return seen.filter((_, i) => i % Math.ceil(seen.length / 600) === 0).filter(shown).filter(alone)
        .map(([row, x, y]) => [row, corner.left + x, corner.top + y]);
}}"""


def expect_pixels(page, values, scale=None, least=20):
    """Wait until the screen has the colour of its value at every node in the clear."""
    colours = (scale or opinion_scale(values)).rgb(values).astype(int)
    found = []

    def match():
        found[:] = page.evaluate(_CLEAR)
        screen = np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
        ratio = screen.shape[1] / page.viewport_size["width"]
        seen = [screen[int(y * ratio), int(x * ratio)] for _, x, y in found]
        rows = [row for row, *_ in found]
        return len(found) >= least and np.abs(seen - colours[rows]).max() <= 4

    wait_until(match, "the solver's colours on the screen")
    return [row for row, *_ in found]


def put_the_card_away(page):
    driving.use_tool(page, "look at a node", "look")
    box = page.locator(".os-under").bounding_box()
    page.evaluate(f"() => {VIEW}.send('blank', [], {{ x: 0, y: 0 }})")
    page.mouse.move(box["x"] - 8, box["y"] + box["height"] / 2)
    expect(page.locator(".os-card")).to_be_hidden()


@pytest.mark.parametrize("host", ["visit_cells", "visit_lab"])
def test_the_canvas_and_cytoscape_stay_in_step(host, request):
    page = ready(request.getfixturevalue(host)(CROWD, device_scale_factor=2))
    page.locator(".os-under").scroll_into_view_if_needed()
    network = example("preferential", size=1800).network
    contest = Contest(network, [1700, 1750])
    opinions = contest.opinions(expect_solved(page, contest, 0.6, 4).leaders)
    rows = expect_pixels(page, opinions)
    assert page.evaluate(f"() => {CY}.nodes().length") == 0

    driving.click(page, rows[0])
    contest = Contest(network, [1700, 1750, rows[0]])
    opinions = contest.opinions(expect_solved(page, contest, 0.6, 4).leaders)
    put_the_card_away(page)
    expect_pixels(page, opinions)

    page.locator(".os-legend").hover()
    button(page, "Zoom in").click()
    x, y = pixel(page, 0)
    page.evaluate(f"() => {{ {CY}.panBy({{ x: 33, y: -21 }}); }}")
    assert pixel(page, 0) == pytest.approx([x + 33, y - 21])
    expect_pixels(page, opinions)
    page.set_viewport_size({"width": 1250, "height": 820})
    expect_pixels(page, opinions)

    # Close up, the nodes in sight are Cytoscape's own, and can be dragged.
    while not page.evaluate(f"() => {CY}.zoom() > 1.6"):
        button(page, "Zoom in").click()
    page.wait_for_function(f"() => {CY}.nodes().length > 1")
    row = expect_pixels(page, opinions, least=5)[0]
    x, y = pixel(page, row)
    driving.drag(page, (x, y), (x + 15, y + 12))
    assert pixel(page, row) == pytest.approx([x + 15, y + 12], abs=2)
    expect(button(page, "Undo")).to_be_enabled()
    button(page, "Fit").click()
    page.wait_for_function(f"() => {CY}.nodes().length === 0")
    expect_pixels(page, opinions)


def test_everyone_in_a_real_network_is_drawn_and_within_reach(visit):
    file = data_file("polblogs.gml")
    page = ready(visit(file, device_scale_factor=2))
    network = read_network(file, whole=True)
    expect(page.get_by_text("1,490 of 1,490 people")).to_be_visible()
    driving.more_settings(page)
    button(page, "Choose many").click()
    enter(page, "How many", 40)
    button(page, "Make them lead Blue").click()
    s0 = random_nodes(network, 40, rng=0)
    contest = Contest(network, s0)
    opinions = contest.opinions(leaders := expect_solved(page, contest, 0.5, 3).leaders)
    rows = expect_pixels(page, opinions)
    hollow = page.evaluate(f"() => [...{VIEW}.graph.roles].map((role) => role === 5)")
    assert hollow == contest.basis(leaders).unreached.tolist()
    expect(page.locator(".os-legend")).to_contain_text("Most nearly agree")
    page.get_by_label("Magnify small differences").uncheck()
    expect_pixels(page, opinions, OPINION)
    page.get_by_label("Magnify small differences").check()

    x, y = pixel(page, network.names[rows[0]])
    page.keyboard.down("Shift")
    driving.drag(page, (x - 12, y - 12), (x + 12, y + 12))
    page.keyboard.up("Shift")
    page.wait_for_function(f"() => {VIEW}.graph.roles[{rows[0]}] === 1")
    boxed = page.evaluate(f"() => {VIEW}.graph.leaders.filter((r) => {VIEW}.graph.roles[r] === 1)")
    for node in {network.names[row] for row in boxed if network.nodes[row] not in s0}:
        assert pixel(page, node) == pytest.approx([x, y], abs=13)
    button(page, "Undo").click()

    node = network.names[row := rows[1]]
    enter(page, "Find someone", node)
    expect(page.locator(".os-card strong")).to_have_text(node)
    box = page.locator(".os-under").bounding_box()
    middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
    assert pixel(page, node) == pytest.approx(middle, abs=1)
    lit = page.evaluate(f"() => [...{VIEW}.lit.to]")
    assert lit == network.adjacency[[row]].indices.tolist()

    page.get_by_role("tab", name="Nodes").click()
    top = np.argsort(-opinions, kind="stable")[:20]
    names = page.locator(".os-roster td:first-child")
    enter(page, "Filter", "opinion > 0.5")
    expect(names).to_have_text([short(network.names[i], 60) for i in top])
    expect(page.get_by_text(f"1 to 20 of {(opinions > 0.5).sum():,} nodes")).to_be_visible()
    names.last.click()
    expect(page.locator(".os-card strong")).to_have_text(network.names[top[-1]])

    page.get_by_label("Strong component only").check()
    expect(page.get_by_text("793 of 1,490 people")).to_be_visible()
    core = network.largest_component()
    expect_solved(page, Contest(core, [node for node in s0 if node in core.by_id]), 0.5, 3)


def test_a_chosen_hubs_ties_give_way_to_new_colours(visit_cells):
    page = ready(visit_cells(HUB))
    covered = f"""() => {{
        const {{ context, canvas }} = {VIEW}.marks;
        const {{ data }} = context.getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((value, i) => i % 4 === 3 && value).length / (data.length / 4);
    }}"""
    enter(page, "Find someone", 0)
    page.wait_for_function(f"() => ({covered})() > 0.2")
    driving.slide(page, "Target opinion", 0.9)
    page.wait_for_function(f"() => ({covered})() < 0.05")
    page.mouse.move(*pixel(page, 0))
    page.wait_for_function(f"() => ({covered})() > 0.2")


def test_targets_are_solved_ahead_while_the_slider_has_the_pointer_or_the_focus(visit_cells):
    watched = """
import ipywidgets as w
from solver.networks.examples import example
from widgets import Dashboard
from widgets.state.state import State

said = w.Label().add_class("said")

def aim(state, aiming, aim=State.aim):
    aim(state, aiming)
    state.wait()
    kept = sum(state._composer._targets.peek(step / 100) is not None for step in range(101))
    said.value += f" {aiming} {kept}."

State.aim = aim
network = example("preferential", size=2100).network
display(said, Dashboard(network, s0=[1700, 1750], k=4, alpha=0.6))
"""
    page = ready(visit_cells(watched))
    slider, said = driving.slider(page, "Target opinion"), page.locator(".said")
    slider.hover()
    expect(said).to_have_text("True 101.")
    driving.slider(page, "Most leaders").hover()
    expect(said).to_have_text("True 101. False 101.")
    slider.focus()
    expect(said).to_have_text("True 101. False 101. True 101.")
    page.keyboard.press("PageUp")
    expect_solved(page, Contest(example("preferential", size=2100).network, [1700, 1750]), 0.65, 4)
    slider.blur()
    expect(said).to_have_text("True 101. False 101. True 101. False 101.")


def test_long_work_shows_progress_and_can_be_cancelled(visit_cells):
    endless = """
import time
from solver.support.progress import found, report
from solver.scenarios.scenario import Scenario
from widgets import Dashboard

def solve(scenario, contest=None, solve=Scenario.solve):
    while scenario.method == "greedy":
        found((5, 6))
        report("Counting sheep", 0.5)
        time.sleep(0.01)
    return solve(scenario, contest)

Scenario.solve = solve
Dashboard()
"""
    page = ready(visit_cells(endless))
    before = driving.painted(page)
    choose(page, "Method", "Greedy")
    expect(page.locator(".os-verdict")).to_contain_text("Counting sheep")
    expect(page.locator(".os-verdict .progress")).to_be_visible()
    expect(page.locator(".os-sentence")).to_have_css("opacity", "0.4")
    page.wait_for_function(f"() => String({VIEW}.graph.leaders) === '0,5,6'")
    button(page, "Cancel").click()
    expect(page.get_by_label("Method", exact=True)).to_have_value("BoundSearch")
    expect(page.locator(".os-verdict .progress")).to_be_hidden()
    expect(page.locator(".os-sentence")).to_have_css("opacity", "1")
    wait_until(lambda: driving.painted(page) == before, "the last result")
