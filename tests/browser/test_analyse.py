import pytest
from playwright.sync_api import expect

from solver.contest import Contest
from solver.methods import METHODS
from solver.networks.examples import example
from tests.browser.driving import button, click, enter, expect_solved, ready, slider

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
