"""Each lesson in a real browser. The fixtures fail a test on any request to another host."""

import re

from playwright.sync_api import expect

from tests import servers
from tests.browser import driving
from tests.real_data import ROOT, data_file

TO_THE_END = """() => {
    const notebook = jupyterapp.shell.currentWidget.content;
    notebook.scrollToItem(notebook.widgets.length - 1);
}"""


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
    expect(node(page, "Ben").locator("title")).to_have_text("Ben 1.00, leads Orange")


def walking(page, says):
    node(page, "Lena").click()
    page.get_by_role("button", name="20 walkers").click()
    expect(says).to_contain_text("Of 20 walkers from Lena, 20 met Orange first")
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
    expect(says).to_contain_text(f"Against {name}, Orange recruits")
    expect(node(page, name).locator(".name")).to_have_text(name)
    expect(page.locator(".os-picture .arrow")).to_have_count(3)


def leaderless(page, says):
    node(page, "Ben").first.click()
    expect(says.first).to_contain_text("Ana, Ben starting at 1, where will they end?")
    page.locator(".os-lesson").get_by_role("button", name="Play").click()
    expect(says.first).to_contain_text("everyone ends at 0.636")  # 3/11 + 4/11


USES = [leaderless, settling, walking, duel, choosing, spreadsheet]


def test_the_dashboard_leads_through_the_lessons_and_back(visit):
    page = driving.ready(visit())
    driving.slider(page, "Target opinion").press("End")
    expect(page.locator(".os-sentence")).to_contain_text("1.00")
    page.wait_for_url("**#*")
    page.get_by_role("link", name="Lessons").click()
    for number, use in enumerate(USES):
        expect(page.get_by_role("heading", level=1)).to_contain_text(f"{number}. ")
        use(page, page.locator(".os-says"))
        answer = page.locator("details p").first
        expect(answer).to_be_hidden()
        page.get_by_text("Show the answer").first.click()
        expect(answer).to_be_visible()
        before = f"/lessons/{notebook(number - 1).stem}" if number else "/"
        expect(page.get_by_role("link", name="Back:")).to_have_attribute("href", before)
        last = use is USES[-1]
        page.get_by_role("link", name="Dashboard" if last else "Next:").click()
    expect(driving.ready(page).locator(".os-sentence")).to_contain_text("1.00")


def test_the_lessons_open_running_in_jupyterlab_and_lead_on(new_page, tmp_path):
    with servers.launch("--lessons", tmp_path) as server:
        page = new_page(server.url, height=1200)
        for number, use in enumerate(USES):
            lesson = page.locator(".jp-NotebookPanel").nth(number)
            expect(lesson.get_by_role("heading", level=1)).to_contain_text(f"{number}. ")
            expect(lesson.get_by_role("heading", level=1)).to_be_in_viewport()
            use(lesson, lesson.locator(".os-says"))
            if use is not USES[-1]:
                page.evaluate(TO_THE_END)
                lesson.get_by_role("link", name=f"{number + 1}. ").click()
        expect(page.locator(".jp-Dialog, .Toastify__toast")).to_have_count(0)
        page.close()


def test_the_paper_under_voila_with_the_real_networks(visit, tmp_path):
    data_file("out.contact")
    # test_experiments.py makes all of the draws, and checks what they show.
    short = re.sub(r"(?<=draws=)\d+", "1", notebook(6).read_text(encoding="utf-8"))
    (copy := tmp_path / "paper.ipynb").write_text(short, encoding="utf-8")
    page = visit(copy, "--warm", 0, patience=600)
    expect(page.get_by_text("Haggle: the real network.")).to_be_visible()
    expect(page.get_by_text("DS against Optimum: closer in 0 cases, level in 8")).to_be_visible()
    expect(page.locator("img[src^='data:image/png']")).to_have_count(5)


def test_the_lesson_on_other_rules(visit):
    page = visit()
    page.goto(f"{page.server.origin}/lessons/{notebook(7).stem}")
    says = page.locator(".os-says")
    expect(says).to_contain_text("Averaging: with Eli leading Orange")
    page.locator(".os-lesson select").select_option("Threshold")
    expect(says).to_contain_text("ends at 0.08")
    node(page, "Hana").click()
    expect(says).to_contain_text("ends at 0.67")


def test_the_lesson_on_fitting_ends_on_real_people(visit):
    data_file("crowds-experiment.csv")
    page = visit()
    page.goto(f"{page.server.origin}/lessons/{notebook(8).stem}")
    page.locator(".os-lesson select").first.select_option("C")
    expect(page.locator(".os-says")).to_contain_text("likeness alone can give this result")
    expect(page.get_by_text("Among 2,190 people, the susceptibility λ is 0.66")).to_be_visible()
