"""A plan in a scenario, and as a report."""

import re
from dataclasses import replace
from html import unescape

import pytest

from solver import Contest, fit
from solver.exports.plan_report import WARNING, gives_away, plan_csv, plan_report
from solver.networks.made_up import school
from solver.scenarios.scenario import Scenario

SCHOOL = school()
OWN = {"susceptibility": 0.5, "innate": "Spring", "innate_scale": ("0", "10")}
PLANNED = Scenario(SCHOOL, places=8, balance=("Class",), **OWN)


@pytest.fixture(autouse=True)
def few_samples(monkeypatch):
    monkeypatch.setattr("solver.exports.plan_report.samples_for", lambda plan: 3)


def words(page):
    return " ".join(unescape(re.sub("<[^>]*>", " ", page.decode().split("</style>")[1])).split())


def test_the_report_is_in_the_surveys_units_and_says_what_it_rests_on():
    found = fit(SCHOOL, "Autumn", "Spring")
    contest = Contest(SCHOOL, [], **OWN | {"susceptibility": found})
    plan = contest.plan(8, balance="Class", work=0)
    said = words(plan_report(plan))
    before, after, others = (
        10 * contest.mean(),
        10 * contest.mean(plan.leaders),
        10 * plan.on_others,
    )
    assert (
        f"This plan {before:.1f} {after:.1f} +{others:.1f} +{after - before - others:.1f}" in said
    )
    assert all(f" {v} {plan.reserves[v].node} " in said for v in plan.leaders)
    for part in "Class: 7A", "was fitted", found.verdict, "shrinks", "Random picks", WARNING:
        assert part in said


def test_the_report_counts_those_who_could_not_be_recruited():
    plan = Contest(SCHOOL, [], candidates=SCHOOL.nodes[3:], **OWN).plan(5, work=0)
    assert "3 of the 120 people could not be recruited." in words(plan_report(plan))


def test_a_scale_may_run_downwards_and_few_leaders_own_part_is_withheld():
    plan = Contest(SCHOOL, [], **OWN | {"innate_scale": [10, 0]}).plan(2, work=0)
    said = words(plan_report(plan))
    assert f"withheld -{10 * plan.on_others:.2f} withheld" in said
    assert "was assumed" in said and "not checked" in said and "moves to 0 on" in said


def test_names_stay_text_and_the_answer_is_no_group():
    labels = tuple(f"=<script>{i}" for i in range(120))
    named = replace(SCHOOL, labels=labels, attributes={**SCHOOL.attributes, "<b>": ("<i>",) * 120})
    plan = Contest(named, [], **OWN).plan(11, balance=["Spring", "<b>"], work=0)
    page = plan_report(plan, "<u>", "<s>").decode()
    assert not re.search("<(script|u|s|i)>", page) and "Spring:" not in page
    head, first, *_ = plan_csv(plan).decode("utf-8-sig").splitlines()
    assert head == "id,name,<b>,reserve" and first.count(",'=<script>") == 2


def test_from_the_ties_alone_the_list_does_not_depend_on_the_answers():
    spring, autumn = (
        PLANNED.changed(ties_only=True, innate=t, innate_scale=("0", "10")).solve()
        for t in ("Spring", "Autumn")
    )
    assert spring.s1 == autumn.s1 != PLANNED.solve().s1
    assert spring.plan.reserves == autumn.plan.reserves
    assert spring.plan.on_others == pytest.approx(spring.contest.effect(spring.s1).on_others)
    assert gives_away(PLANNED.solve().plan) and not gives_away(spring.plan)


def test_a_kept_list_lasts_until_the_question_changes():
    first, *rest = PLANNED.solve().s1
    after = PLANNED.changed(listed=[first, *rest]).with_role("barred", [first])
    assert after.solve().s1 == (*rest, PLANNED.solve().plan.reserves[first].node)
    assert after.changed(colouring="gain").listed and not after.changed(places=9).listed
    assert not after.changed(susceptibility=0.6).listed
