"""The first screen, on a real Voilà server and in JupyterLab."""

import re

import networkx as nx
import numpy as np
import pytest
from playwright.sync_api import expect

from solver import Contest, Network
from solver.domination import domination_scores
from solver.picture.palette import GROUPS, SEQUENTIAL, Groups, Scale
from tests.browser import driving
from tests.browser.driving import (
    CY,
    VIEW,
    button,
    choose,
    click,
    expect_solved,
    pixel,
    ready,
    slide,
)

KARATE = Network.from_networkx(nx.karate_club_graph())


def test_it_opens_solved_on_one_screen_and_follows_clicks_and_sliders(visit):
    page = ready(visit())
    choice = expect_solved(page, Contest(KARATE, [0]), 0.5, 3)
    expect(page.locator(".os-sentence")).to_contain_text(
        "people {} and {}:".format(*choice.leaders)
    )
    expect(page.locator(".os-charts rect.os-bin")).to_have_count(21)
    expect(page.locator(".os-legend")).to_contain_text("Leads Orange")

    click(page, 33)
    contest = Contest(KARATE, [0, 33])
    expect_solved(page, contest, 0.5, 3)
    driving.hold_slider(page, "Target opinion")
    page.mouse.move(*driving.slider_pixel(page, "Target opinion", 0.2), steps=4)
    expect_solved(page, contest, 0.2, 3)  # The button is still down.
    page.mouse.move(*driving.slider_pixel(page, "Target opinion", 0.9), steps=4)
    page.mouse.up()
    slide(page, "Most leaders", 4 / 9)
    expect_solved(page, contest, 0.9, 5)
    expect(page.locator(".os-sentence")).to_contain_text("moves only to")
    expect(page.locator(".os-verdict")).to_contain_text("Out of reach")
    expect(page.locator(".os-reach")).to_contain_text(f"0.00–{contest.reach(5).high:.2f}")
    scrolling = page.evaluate(
        """() => [document.documentElement, ...document.querySelectorAll(
            '#rendered_cells, .os-side-panel, .os-stage, .widget-tab-contents')]
            .filter((e) => e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1)
            .map((e) => e.className)"""
    )
    assert scrolling == []
    page.get_by_role("tab", name="Analyse").click()
    expect(page.locator(".os-activity")).to_contain_text("It needed one trial")

    choose(page, "Kind of leader", "Influenced: listen too")
    expect_solved(page, Contest(KARATE, [0, 33], 1.0), 0.9, 5)
    slide(page, "Stubbornness", 3 / 5)
    choose(page, "Method", "Highest degree")
    expect_solved(page, Contest(KARATE, [0, 33], 10.0), 0.9, 5, method="degree")

    button(page, "Clear").click()
    expect(page.locator(".os-sentence")).to_contain_text("Click someone to lead Blue.")


def test_the_colourings_the_card_and_the_closer_set(visit):
    page = ready(visit())
    contest = Contest(KARATE, [0])
    expect(page.locator(".os-verdict")).to_contain_text("A closer set exists")
    button(page, "Use it").click()
    expect_solved(page, contest, 0.5, 3, method="best")

    click(page, 33)
    contest = Contest(KARATE, [0, 33])
    leaders = expect_solved(page, contest, 0.5, 3, method="best").leaders
    button(page, "Gain").click()
    gains = contest.gains(leaders)
    scale = Scale("", "", "", 0, gains.max(), SEQUENTIAL)
    driving.expect_picture(page, KARATE, [0, 33], leaders, gains, scale)
    expect(page.locator(".os-legend")).to_contain_text(f"+{gains.max():.2g}")

    button(page, "Domination").click()
    choose(page, "Against", "33")
    scores = domination_scores(KARATE, 33)
    ratios = np.log10(scores.over[:33] / scores.under[:33])
    top = np.quantile(abs(ratios), 0.95)
    driving.expect_picture(
        page, KARATE, [0, 33], leaders, [*ratios, -top], Scale("", "", "", -top, top)
    )
    expect(page.locator(".os-legend")).to_contain_text("Domination against 33")

    page.mouse.move(*pixel(page, 8))
    expect(page.locator(".os-card strong")).to_have_text("8")
    figures = [
        f"{contest.opinions(leaders)[8]:.3f}",
        "5",
        f"{scores.over[8]:.4g} to {scores.under[8]:.4g}, or {Contest(KARATE, [33]).mean([8]):.0%}",
    ]
    expect(page.locator(".os-card b")).to_have_text(figures)

    page.get_by_role("tab", name="Analyse").click()
    page.locator(".os-leaders tr[data-key] td:last-child").first.click()
    loss = contest.mean(leaders) - contest.mean(leaders[1:])
    expect(page.locator(".os-why")).to_contain_text(f"would lose {loss:.4g}. The runner-up is")
    expect(page.locator(".os-card strong")).to_have_text(str(leaders[0]))

    choose(page, "Colour by", "“club”")
    officers = np.array(KARATE.attributes["club"]) == "Officer"
    mean = contest.opinions(leaders)[officers].mean()
    expect(page.locator(".os-legend")).to_contain_text(f"Officer: {mean:.3f}")
    driving.expect_picture(page, KARATE, [0, 33], leaders, officers, Groups("", GROUPS, ()))


def test_a_box_adds_many_and_the_view_survives_updates(visit):
    page = ready(visit())
    corners = np.array([pixel(page, node) for node in (4, 5, 6, 10, 16)])
    low, high = corners.min(axis=0) - 20, corners.max(axis=0) + 20
    boxed = [v for v in range(1, 34) if np.all((low < pixel(page, v)) & (pixel(page, v) < high))]
    page.keyboard.down("Shift")
    driving.drag(page, low, high)
    page.keyboard.up("Shift")
    contest = Contest(KARATE, [0, *boxed])
    expect_solved(page, contest, 0.5, 3)

    x, y = pixel(page, 24)
    driving.drag(page, (x, y), (x + 120, y + 10))
    assert pixel(page, 24) == pytest.approx([x + 120, y + 10], abs=2)
    button(page, "Zoom out").click()
    driving.drag(page, (20, 140), (40, 170))
    view = f"() => [{CY}.zoom(), {CY}.pan(), {CY}.nodes().map((node) => node.position())]"
    before = page.evaluate(view)
    slide(page, "Target opinion", 0.3)
    click(page, 33)
    expect_solved(page, Contest(KARATE, [0, *boxed, 33]), 0.3, 3)
    assert page.evaluate(view) == before


def test_party_0_can_be_set_by_keyboard_alone_and_controls_explain_themselves(visit):
    page = ready(visit())

    def tab_to(control, key="Tab"):
        for _ in range(20):  # The top bar and the guide come first.
            page.keyboard.press(key)
            if control.evaluate("(e) => e === document.activeElement"):
                return
        pytest.fail(f"Tab never reached {control}")

    tab_to(button(page, "More settings"))
    page.keyboard.press("Enter")
    expect(page.get_by_label("Find someone")).to_have_attribute(
        "aria-description", re.compile("Enter")
    )
    tab_to(page.get_by_label("Find someone"))
    expect(page.locator(".os-help")).to_contain_text("Press Enter to move to the node")
    page.keyboard.type("33\n")
    expect(button(page, "Lead Blue")).to_be_visible()
    tab_to(button(page, "Lead Blue"))
    page.keyboard.press("Enter")
    contest = Contest(KARATE, [0, 33])
    expect_solved(page, contest, 0.5, 3)
    tab_to(driving.slider(page, "Target opinion"), "Shift+Tab")
    expect(page.locator(".os-help")).to_contain_text("The average opinion that Orange wants.")
    page.keyboard.press("PageDown")
    expect_solved(page, contest, 0.45, 3)
    page.keyboard.press("Control+z")
    expect_solved(page, contest, 0.5, 3)


def test_arrows_odd_names_and_errors(visit_cells):
    names = ["<img src=x onerror=alert(1)>", 'a"].b#c', "Zoë", "=1+1"]
    graph = nx.cycle_graph(names, nx.DiGraph)
    page = visit_cells(
        "import networkx as nx\nfrom widgets import Dashboard\n"
        f"Dashboard(nx.cycle_graph({names!r}, nx.DiGraph), k=1, alpha=0.75)"
    )
    ready(page)
    arrows = page.evaluate(
        f"""() => {{
            const {{ ties, graph: {{ names, sources, targets }} }} = {VIEW};
            return ties.arrows && ties.lines.map((i) => [names[sources[i]], names[targets[i]]]);
        }}"""
    )
    assert sorted(arrows) == sorted(map(list, graph.edges))
    click(page, names[1])
    contest = Contest(Network.from_networkx(graph), [names[1]])
    assert expect_solved(page, contest, 0.75, 1).leaders == [names[0]]
    expect(page.locator(".os-sentence")).to_contain_text(f"Recruit {names[0]}:")
    page.mouse.move(*pixel(page, names[0]))
    expect(page.locator(".os-card strong")).to_have_text(names[0])
    expect(page.locator(".opinion-shift img:not([alt='The QR code of the link'])")).to_have_count(0)

    driving.more_settings(page)
    button(page, "Advanced").click()
    driving.enter(page, "Precision (δ)", -1)
    expect(page.locator(".os-message.os-error")).to_contain_text("above 0, not -1")
    expect(page.get_by_label("Precision (δ)")).to_have_value("0.0001")
    expect_solved(page, contest, 0.75, 1)
