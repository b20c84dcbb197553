"""A programme's plan for the made-up school, from its fit to its report."""

import re
from pathlib import Path

from playwright.sync_api import expect

from solver import Contest, fit
from solver.networks.made_up import school
from tests.browser.driving import button, choose, enter, expect_picture, field, slider


def test_from_the_fit_to_a_report_of_one_page(visit, new_page):
    pupils = school()
    found = fit(pupils, "Autumn", "Spring", groups="Class")
    contest = Contest(pupils, [], susceptibility=found, innate="Spring", innate_scale=[0, 10])
    plan = contest.plan(12, balance=["Class", "Sex"], work=0)

    page = visit()
    choose(page, "Network", "A made-up school")
    page.get_by_role("tab", name="Analyse").click()
    button(page, "Evidence").click()
    page.locator(".os-evidence").get_by_role("button", name="Use it").click()
    page.get_by_role("tab", name="What if").click()
    button(page, "Whom should a programme recruit?").click()
    expect(page.locator(".os-plan-basis")).to_contain_text("λ was fitted")
    choose(page, "Balance by", "Class")
    choose(page, "And by", "Sex")
    enter(page, "Places", 12)
    expect_picture(page, pupils, [], plan.leaders, contest.opinions(plan.leaders))
    expect(page.locator(".os-sentence")).to_contain_text(f"{plan.mu:.3f}")
    expect(slider(page, "Target opinion")).to_be_hidden()
    expect(page.locator(".os-plan-warning")).to_contain_text("can give them away")

    gone = plan.leaders[0]
    rest = [plan.reserves[gone].node, *plan.leaders[1:]]
    button(page, f"{gone} declines").dblclick(delay=400)  # It bars only one.
    expect_picture(page, pupils, [], rest, contest.opinions(rest))
    button(page, "Undo").click()
    expect(button(page, f"{gone} declines")).to_be_visible()

    field(page, "Plan from the ties alone").check()
    expect(page.locator(".os-plan-warning")).to_be_hidden()
    with page.expect_download() as download:
        button(page, "Download the report").click()
    report = new_page("about:blank")
    report.set_content(Path(download.value.path()).read_text(encoding="utf-8"))
    expect(report.locator("body")).to_contain_text("chosen from the ties alone")
    expect(report.locator("body")).to_contain_text(found.verdict)
    assert len(re.findall(rb"/Type\s*/Page\b", report.pdf(format="Letter"))) == 1
