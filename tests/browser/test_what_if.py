"""The click tools, undo, the baseline and the what-if questions, in a browser."""

import networkx as nx
import numpy as np
import pytest
from playwright.sync_api import expect

from solver import Contest, Network
from solver.consensus import social_power
from solver.picture.palette import Scale
from tests.browser import driving
from tests.browser.driving import button, choose, click, expect_solved, pixel, ready, use_tool
from widgets.parts import wording


def contest_on(graph, *arguments, **options):
    return Contest(Network.from_networkx(graph, whole=True), [0], *arguments, **options)


def test_pinning_barring_stubbornness_undo_and_reset(visit):
    page, graph = ready(visit()), nx.karate_club_graph()
    use_tool(page, "pin a leader for Orange", "pinned")
    click(page, 24)
    recruit = expect_solved(page, contest_on(graph), 0.5, 3, pinned=[24]).leaders[1]
    expect(page.locator(".os-legend")).to_contain_text("Pinned for Orange")

    use_tool(page, "bar a node from Orange", "barred")
    click(page, recruit)
    others = set(graph) - {recruit}
    barred = contest_on(graph, candidates=others)
    expect_solved(page, barred, 0.5, 3, pinned=[24])

    use_tool(page, "set a node's stubbornness", "kappa")
    driving.enter(page, "Own κ", 7)
    click(page, 0)
    stubborn = contest_on(graph, [7] + [1] * 33, candidates=others)
    expect_solved(page, stubborn, 0.5, 3, pinned=[24])

    use_tool(page, "look at a node", "look")
    click(page, 12)
    for share in (0.7, 0.2):
        driving.slide(page, "Target opinion", share)
        expect_solved(page, stubborn, share, 3, pinned=[24])
    expect(page.locator(".os-card strong")).to_have_text("12")
    for name, contest, alpha in [
        ("Undo", stubborn, 0.7),
        ("Undo", stubborn, 0.5),
        ("Undo", barred, 0.5),
        ("Redo", stubborn, 0.5),
        ("Redo", stubborn, 0.7),
    ]:
        button(page, name).click()
        expect_solved(page, contest, alpha, 3, pinned=[24])
    expect(driving.slider(page, "Target opinion")).to_have_attribute("aria-valuenow", "0.7")
    button(page, "Reset").click()
    expect_solved(page, contest_on(graph), 0.5, 3)


def test_editing_edges_and_nodes(visit):
    page, graph = ready(visit()), nx.karate_club_graph()
    still = pixel(page, 33)
    use_tool(page, "add or reweight an edge", "edge")
    driving.enter(page, "Weight", 4)
    click(page, 16)
    click(page, 25)
    graph.add_edge(16, 25, weight=4)
    expect_solved(page, contest_on(graph), 0.5, 3)

    driving.enter(page, "Weight", 40)
    page.mouse.click(*np.mean([pixel(page, 24), pixel(page, 25)], axis=0))
    graph.add_edge(24, 25, weight=40)
    expect_solved(page, contest_on(graph), 0.5, 3)

    use_tool(page, "cut an edge", "cut")
    click(page, 25)
    click(page, 16)
    graph.remove_edge(16, 25)
    expect_solved(page, contest_on(graph), 0.5, 3)

    use_tool(page, "add a node", "add")
    spot = np.add(pixel(page, 24), (60, 20))
    page.mouse.click(*spot)
    graph.add_edge("New 1", 24)
    expect_solved(page, contest_on(graph), 0.5, 3)
    assert pixel(page, "New 1") == pytest.approx(spot, abs=2)

    use_tool(page, "remove a node", "remove")
    click(page, 2)
    graph.remove_node(2)
    expect_solved(page, contest_on(graph), 0.5, 3)
    assert pixel(page, 33) == still

    use_tool(page, "cut an edge", "cut")
    click(page, 11)
    click(page, 0)
    graph.remove_edge(0, 11)
    expect_solved(page, contest_on(graph), 0.5, 3)
    expect(page.get_by_text("34 of 34 people")).to_be_visible()


def test_own_minds_against_a_baseline(visit):
    page, graph = ready(visit()), nx.karate_club_graph()
    plain = contest_on(graph)
    before = expect_solved(page, plain, 0.5, 3)
    page.get_by_role("tab", name="What if").click()
    button(page, "Keep as baseline").click()
    expect(page.locator(".os-baseline")).to_contain_text("Baseline")
    button(page, "What if only some can be recruited?").click()
    expect(page.get_by_label("Candidates")).to_have_value("Everyone who is not a leader yet")
    button(page, "What if people keep their own minds?").click()
    expect(page.get_by_label("Conviction", exact=True)).to_be_hidden()
    choose(page, "Susceptibility", "The same for all")
    driving.slide(page, "Share from listening", 0.6)
    driving.slide(page, "Innate opinion", 0.2)

    convinced = contest_on(graph, susceptibility=0.6, innate=0.2)
    after = convinced.select(0.5, 3)
    change = convinced.opinions(after.leaders) - plain.opinions(before.leaders)
    scale = Scale("", "", "", -abs(change).max(), abs(change).max())
    driving.expect_picture(page, plain.network, [0], after.leaders, change, scale)
    for column, wanted in (
        (2, [f"{before.mu:.3f}", f"{after.mu:.3f}"]),
        (
            3,
            [
                " ".join(wording.vote(vote, ("Blue", "Orange")))
                for vote in (plain.outcome(before.leaders), convinced.outcome(after.leaders))
            ],
        ),
    ):
        expect(page.locator(f".os-baseline td:nth-child({column})")).to_have_text(wanted)
    button(page, "Forget it").click()
    expect_solved(page, convinced, 0.5, 3)


def test_each_question_is_asked_and_answered(visit):
    page, graph = ready(visit()), nx.karate_club_graph()
    contest = contest_on(graph)
    network, choice = contest.network, expect_solved(page, contest, 0.5, 3)
    answer, sentence = page.locator(".os-answer"), page.locator(".os-sentence")
    page.get_by_role("tab", name="What if").click()

    def ask(question):
        button(page, question).click()
        expect(page.locator(".os-question.os-open > button")).to_have_text(question)

    ask("Who has the power when nobody leads?")
    most = page.locator(".os-power tbody tr:first-child td")
    expect(most).to_have_text(["33", f"{social_power(network)[33]:.2%}"])
    expect(sentence).to_contain_text("person 33 has the most")

    ask("Who wins the vote, and how divided are they?")
    expect(answer).to_contain_text("wins the vote: 23 for, 11 against and 0 undecided")
    votes = (contest.opinions(choice.leaders) > 0.5).astype(float)
    driving.expect_picture(page, network, [0], choice.leaders, votes, Scale("", "", ""))

    ask("What if some ties are wrong?")
    button(page, "Test the result").click()
    spread = contest.spread(choice.leaders, 0.1, 100, rng=0)
    expect(answer).to_contain_text(f"{spread.low:.3f} to {spread.high:.3f}")
    expect(page.locator(".os-spread i")).to_be_visible()
    button(page, "Stop testing").click()

    ask("What does Blue do next?")
    s0, s1 = [0], choice.leaders
    for _ in range(2):
        button(page, "Let Blue reply").click()
        now, reply = Contest(network, s0).mean(s1), Contest(network, s0).reply(s1, 1)
        expect(sentence).to_contain_text(f"person {reply.leaders[0]}, the average opinion would")
        driving.expect_picture(page, network, s0, s1, reply.opinions)
        averages = page.locator(".os-baseline td:nth-child(2)")
        expect(averages).to_have_text([f"{now:.3f}", f"{reply.mu:.3f}"])
        button(page, "Adopt the reply").dblclick(delay=700)
        s0 = s0 + reply.leaders
        driving.expect_picture(page, network, s0, s1, reply.opinions)
        expect(averages).to_have_text([f"{reply.mu:.3f}"])
        button(page, "Let Orange choose again").click()
        s1 = expect_solved(page, Contest(network, s0), 0.5, 3).leaders
    button(page, "Reset").click()

    ask("What if only some people count?")
    choose(page, "Who counts", "One group of “club”")
    choose(page, "Group", "Officer")
    officers = contest_on(graph, audience=[c == "Officer" for _, c in graph.nodes(data="club")])
    expect_solved(page, officers, 0.5, 3)
    expect(answer).to_contain_text("The audience of 17 nodes")

    ask("What if famous people cost more?")
    choose(page, "Cost of a recruit", "Its number of followers")
    driving.enter(page, "Budget", 4)
    cheap = expect_solved(page, officers, 0.5, 3, costs=dict(graph.degree), budget=4)
    expect(sentence).to_contain_text(f"costing {cheap.cost:g}")
    expect(page.locator(".os-in-force")).to_have_count(2)
    button(page, "Reset").click()

    ask("How few leaders would do?")
    button(page, "Find the fewest").click()
    expect(answer).to_contain_text(f"to {contest.fewest(0.5, 0.01).mu:.4f}. It is proven")

    ask("Where does opinion settle without Blue?")
    button(page, "Take Blue away").click()
    button(page, "Choose their own opinions").click()
    driving.slide(page, "Innate opinion", 0.2)
    expect(sentence).to_contain_text("everyone stays at 0.200. Click someone")
    choose(page, "Susceptibility", "The same for all")
    expect_solved(page, Contest(network, [], susceptibility=0.9, innate=0.2), 0.5, 3)
    click(page, 5)
    expect_solved(page, Contest(network, [5], susceptibility=0.9, innate=0.2), 0.5, 3)


def test_ties_and_other_rules(visit):
    page, contest = ready(visit()), contest_on(nx.karate_club_graph())
    s1, sentence = expect_solved(page, contest, 0.5, 3).leaders, page.locator(".os-sentence")
    page.get_by_role("tab", name="What if").click()
    button(page, "Which ties would help?").click()
    found = contest.rewire(s1, 2, "polarisation")
    expect(sentence).to_contain_text(f"would go from {contest.mean(s1):.3f} to {found.mu:.3f}")
    expect(page.locator(".os-over")).to_have_css("outline-style", "dashed")
    driving.expect_picture(page, contest.network, [0], s1, found.opinions)
    button(page, "Apply these ties").click()
    expect(sentence).to_contain_text(f"to {found.mu:.3f} (target")
    expect(page.locator(".os-over")).to_have_css("outline-style", "none")
    driving.expect_picture(page, contest.network, [0], s1, found.opinions)
    button(page, "Undo").click()

    button(page, "What if people do not average?").click()
    threshold = page.locator(".os-rules").get_by_role("button", name="Threshold")
    expect(threshold).to_be_in_viewport()
    threshold.click()
    expect(page.locator(".os-puzzle")).to_contain_text("In this run: Turn for good")
    end = contest.simulate(s1, "threshold", threshold=0.35)
    expect(sentence).to_contain_text(f"would be {end.mu:.3f}")
    driving.expect_picture(page, contest.network, [0], s1, end.opinions)
