"""Each lesson in a real browser. The fixtures fail a test on any request to another host."""

import nbformat
import pytest
from playwright.sync_api import expect

from tests.real_data import ROOT, data_file


def notebook(number):
    return next((ROOT / "notebooks").glob(f"{number}-*.ipynb"))


def node(page, name):
    return page.locator(".os-picture").get_by_role("button", name=name, exact=True)


def settling(page, says):
    expect(node(page, "Fay").locator(".value")).to_have_text("0.50")
    page.locator(".os-lesson").get_by_role("button", name="Play").click()
    expect(page.get_by_role("button", name="Replay")).to_be_visible()
    expect(node(page, "Fay").locator(".value")).to_have_text("0.44")
    node(page, "Ben").press("Enter")
    expect(node(page, "Ben").locator("title")).to_have_text("Ben 1.00, leads party 1")


def walking(page, says):
    node(page, "Lena").click()
    page.get_by_role("button", name="20 walkers").click()
    expect(says).to_contain_text("Of 20 walkers from Lena, 20 met party 1 first")
    expect(page.locator(".os-picture line.walked")).to_have_count(1)


def duel(page, says):
    node(page, "Kai").click()
    expect(says).to_contain_text("Kai scores 45.1 over Ana, and Ana 45.3 over Kai")
    expect(page.locator(".os-duels .chosen > *")).to_have_text(["45.3", "Kai", "45.1"])


def choosing(page, says):
    node(page, "Ben").click()
    node(page, "Jo").click()
    expect(says).to_contain_text("With 2 of 2 leaders the average opinion is 0.7009")
    page.get_by_label("Show what the methods choose").check()
    expect(page.get_by_role("row", name="Greedy")).to_contain_text("Hana, Fay")


def spreadsheet(page, says):
    name = "<b>Al</b>"
    page.get_by_label("Your rows").fill(f"{name}\tBo\nBo\tCy\nCy\t{name}\n")
    page.get_by_role("button", name="Read the rows").click()
    expect(says).to_contain_text(f"Against {name}, party 1 recruits")
    expect(node(page, name).locator(".name")).to_have_text(name)
    expect(page.locator(".os-picture .arrow")).to_have_count(3)


LESSONS = pytest.mark.parametrize(
    ("number", "use"), [*enumerate([settling, walking, duel, choosing, spreadsheet], start=1)]
)


@LESSONS
def test_a_lesson_under_voila(visit, number, use):
    page = visit(notebook(number))
    use(page, page.locator(".os-says"))
    answer = page.locator("details p").first
    expect(answer).to_be_hidden()
    page.get_by_text("Show the answer").first.click()
    expect(answer).to_be_visible()


@LESSONS
def test_a_lesson_in_jupyterlab(visit_lab, number, use):
    cells = nbformat.read(notebook(number), as_version=4).cells
    page = visit_lab(*(cell.source for cell in cells if cell.cell_type == "code"), height=1200)
    use(page, page.locator(".os-says"))


def test_the_paper_under_voila_with_the_real_networks(visit):
    data_file("out.contact")
    page = visit(notebook(6), patience=600)
    expect(page.get_by_text("Haggle: the real network.")).to_be_visible()
    expect(page.get_by_text("DS against Optimum: closer in 0 cases, level in 160")).to_be_visible()
    expect(page.locator("img[src^='data:image/png']")).to_have_count(5)
