import pytest
from playwright.sync_api import expect

from solver import Contest, fit
from solver.methods import METHODS
from solver.networks.examples import example
from solver.networks.made_up import school
from solver.scenarios.link import unpack
from tests import servers
from tests.browser.driving import button, choose, click, enter, expect_solved, ready, slider
from tests.real_data import ROOT

CONTEST = Contest(example("karate").network, [0])


@pytest.fixture
def page(visit):
    page = ready(visit())
    page.get_by_role("tab", name="Analyse").click()
    return page


def test_the_comparison_shows_each_methods_answer_and_adopts_one(page):
    button(page, "Compare").click()
    rows = page.locator(".os-methods tbody tr")
    for i, method in enumerate(METHODS):
        choice = CONTEST.select(0.5, 3, method)
        cells = rows.nth(i).locator("td")
        expect(cells.nth(1)).to_have_text(f"{choice.mu:.4f}")
        expect(cells.nth(2)).to_have_text(f"{choice.error:.2g}")
        expect(cells.nth(3)).to_have_text(str(len(choice.leaders)))
    expect(rows.filter(has_text="★")).to_contain_text(["Best", "Brute force"])
    button(page, "Degree").click()
    expect_solved(page, CONTEST, 0.5, 3, method="degree")


def test_a_cell_of_the_error_map_sets_the_sliders(page):
    button(page, "Error map").click()
    expect(page.locator(".os-error-map button")).to_have_count(100)
    error = CONTEST.select(0.8, 2).error
    cell = button(page, f"Target 0.8, up to 2 leaders: error {error:.2g}")
    cell.click()
    expect_solved(page, CONTEST, 0.8, 2)
    expect(cell).to_have_attribute("aria-pressed", "true")
    assert float(slider(page, "Target opinion").get_attribute("aria-valuenow")) == 0.8
    assert float(slider(page, "Most leaders").get_attribute("aria-valuenow")) == 2

    page.locator(".os-error-map button").first.press("Enter")
    expect_solved(page, CONTEST, 0.1, 1)


def test_a_node_is_explained_by_click_and_by_keyboard(page):
    button(page, "Explain").click()
    expect(page.locator(".os-shares")).to_contain_text("In all")
    s1 = CONTEST.select(0.5, 3).leaders
    for node, ask in (33, click), (19, lambda page, node: enter(page, "Node to explain", node)):
        ask(page, node)
        shares = sorted(CONTEST.shares(node, s1).values(), reverse=True)
        expect(page.locator(".os-shares td:last-child")).to_have_text(
            [*(f"{share:.1%}" for share in shares), "100.0%"]
        )
        opinion = CONTEST.opinions(s1)[node]
        expect(page.locator(".os-sentence")).to_contain_text(
            f"{node} has the opinion {opinion:.3f}"
        )
    page.get_by_role("tab", name="Charts").click()
    expect_solved(page, CONTEST, 0.5, 3)  # The click did not change party 0.


def is_fit_stored(page):
    stored = page.evaluate("Object.entries(sessionStorage)")
    return any("no ties" in str(unpack(text)) for key, text in stored if key.endswith(":settings"))


def test_two_surveys_are_fitted_and_the_fit_is_used_and_survives_a_reload(visit):
    page = ready(visit(ROOT / "docs" / "school-autumn.csv"))
    found, evidence = fit(school(), "Autumn", "Spring"), page.locator(".os-evidence")
    page.get_by_role("tab", name="Analyse").click()
    button(page, "Evidence").click()
    choose(page, "First answers", "Autumn")
    expect(page.locator(".os-steps")).to_be_visible()
    page.get_by_label("Add a second survey").set_input_files(ROOT / "docs" / "school-spring.csv")
    expect(evidence).to_contain_text(found.verdict)
    evidence.get_by_role("button", name="Observed").click()
    expect(page.locator(".os-legend")).to_contain_text("Observed change")
    evidence.get_by_role("button", name="Use it").click()
    later = {"innate": "Spring", "innate_scale": [0, 10], "susceptibility": found.susceptibility}
    mu = Contest(school(), [], **later).select(0.5, 3).mu
    for reloaded in False, True:
        if reloaded:
            servers.wait_until(lambda: is_fit_stored(page), "the tab to store the fit")
            page.reload()
        expect(page.locator(".os-sentence")).to_contain_text(f"{mu:.3f}")
        expect(page.locator(".os-footnote")).to_contain_text("Checked on 113 people")
        expect(evidence.get_by_role("button", name="In use")).to_be_disabled()
