import re

import numpy as np
import pytest
from playwright.sync_api import expect

from solver.contest import Contest
from solver.networks.examples import example
from solver.picture.palette import PARTY_1
from solver.teaching.film import film
from tests.browser.driving import (
    PAINTED,
    button,
    click,
    enter,
    expect_picture,
    expect_solved,
    ready,
    slider,
)
from widgets.tabs.play.settling import FRAMES

NETWORK = example("karate").network
CONTEST = Contest(NETWORK, [0])
CHOICE = CONTEST.select(0.5, 3)
S1 = CHOICE.leaders


@pytest.fixture
def page(visit):
    page = ready(visit())
    page.get_by_role("tab", name="Play").click()
    return page


def caption(page):
    return page.locator(".os-sentence")


def expect_leaders(page, s1):
    expect_picture(page, NETWORK, [0], s1, CONTEST.opinions(s1))


def expect_hidden_answer(page, picks):
    unknown = np.full(34, np.nan)
    unknown[0], unknown[picks] = 0, 1
    expect_picture(page, NETWORK, [0], picks, unknown)
    expect(caption(page)).to_contain_text(f"{len(picks)} of 3 leaders picked")


def test_time_plays_pauses_and_scrubs(page):
    _, frames = film(CONTEST, S1, 0.5, FRAMES + 1)
    expect_picture(page, NETWORK, [0], S1, frames[0])
    time = slider(page, "Time")
    time.fill("12")
    expect_picture(page, NETWORK, [0], S1, frames[12])
    button(page, "Step back").click()
    expect_picture(page, NETWORK, [0], S1, frames[11])

    # Both presses are made in the page, so that a slow test cannot miss the film.
    page.evaluate(
        """async () => {
            const [toggle, , slider] = document.querySelector('.os-player').children;
            toggle.click();
            while (slider.valueAsNumber < 14) await new Promise((go) => setTimeout(go, 5));
            toggle.click();
        }"""
    )
    expect(button(page, "Play")).to_be_visible()
    assert 14 <= int(time.input_value()) < FRAMES
    button(page, "Play").click()
    expect(caption(page)).to_contain_text(f"Settled: the average opinion is {CHOICE.mu:.3f}")
    expect(button(page, "Replay")).to_be_visible()
    expect_leaders(page, S1)


def test_bound_search_is_stepped_through(page):
    button(page, "Search").click()
    expect(caption(page)).to_contain_text("BoundSearch starts")
    for number, trial in enumerate(CHOICE.trace[:3], 1):
        button(page, "Step forward").click()
        expect(caption(page)).to_contain_text(f"Trial {number} of {len(CHOICE.trace)}")
        bound, mu = map(float, re.findall(r"\d\.\d+", caption(page).inner_text()))
        assert (bound, mu) == pytest.approx((trial.bound, trial.mu), abs=1e-4)
        expect_leaders(page, trial.leaders)
    slider(page, "Trial").press("End")
    expect(caption(page)).to_contain_text(f"for an average of {CHOICE.mu:.4f}")
    expect_leaders(page, S1)


def test_walkers_move_and_their_share_approaches_the_opinion(page):
    button(page, "Walkers").click()
    expect(caption(page)).to_contain_text("Release some walkers")
    click(page, 23)
    opinion = CONTEST.opinions(S1)[23]
    expect(caption(page)).to_contain_text(f"Person 23 has the opinion {opinion:.3f}")
    ink = """() => {
        const canvas = document.querySelector('.os-marks');
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, i) => i % 4 === 0 && red === 0x1d && data[i + 3] === 255).length;
    }"""
    without = page.evaluate(ink)  # Labels have the walkers' colour too.
    button(page, "1,000 walkers").click()
    expect(caption(page)).to_contain_text("After 1,000 walkers")
    ones, zeros = map(int, re.findall(r"(\d+) met", page.locator(".os-tally").inner_text()))
    assert ones + zeros == 1000
    assert ones / 1000 == pytest.approx(opinion, abs=0.05)
    expect(caption(page)).to_contain_text(f"share for Orange is {ones / 1000:.3f}")
    slider(page, "Step").fill("1")
    expect(caption(page)).to_contain_text("Step 1: 1,000 walkers")  # 23 follows no leader.
    page.wait_for_function(f"() => ({ink})() > {without + 200}", polling=100)


def test_turnout_paints_a_vote_and_states_the_bound(page):
    button(page, "Turnout").click()
    button(page, "1,000 votes").click()
    story = page.get_by_text("So far 0 of 1,000 did")
    expect(story).to_contain_text(f"= {np.sqrt(np.log(34) / 34):.3f} to either side")
    expect(caption(page)).to_contain_text("of 34 turned out")
    acted = int(re.search(r"(\d+) of 34", caption(page).inner_text())[1])
    page.wait_for_function(
        f"(acted) => Object.values({PAINTED}).filter(([c]) => c === '{PARTY_1}').length === acted",
        arg=acted,
    )


def test_the_challenge_hides_the_answer_until_the_student_has_picked(page):
    button(page, "Challenge").click()
    expect_hidden_answer(page, [])
    assert "closer set" not in page.locator(".opinion-shift").inner_text()
    click(page, 33)
    enter(page, "Pick a leader", 5)
    expect_hidden_answer(page, [33, 5])

    button(page, "Reveal").click()
    best = CONTEST.select(0.5, 3, "brute-force")
    for name, s1 in ("You", [33, 5]), ("BoundSearch", S1), ("Optimum", best.leaders):
        mu = CONTEST.mean(s1)
        row = page.locator("tr", has=page.get_by_role("button", name=name, exact=True))
        expect(row.locator("td")).to_have_text([name, f"{mu:.4f}", f"{abs(mu - 0.5):.2g}", ""])
        button(page, name).click()
        expect_leaders(page, s1)

    button(page, "Start over").click()
    expect_hidden_answer(page, [])
    for node in best.leaders:
        click(page, node)
    button(page, "Reveal").click()
    expect(page.get_by_text("Perfect! No set comes closer.")).to_be_visible()
    page.get_by_role("tab", name="Charts").click()
    expect_solved(page, CONTEST, 0.5, 3)


def test_every_activity_fits_and_labels_its_controls(page):
    tabs = {
        "Play": ["Time", "Search", "Walkers", "Turnout", "Challenge"],
        "Analyse": ["Leaders", "Compare", "Error map", "Explain"],
    }
    for tab, names in tabs.items():
        page.get_by_role("tab", name=tab).click()
        for name in names:
            button(page, name).click()
            expect(button(page, name)).to_have_class(re.compile("mod-primary"))
            activity = page.locator(".os-activity:visible")
            controls = activity.locator(":is(button, input, select):visible")
            expect(controls.first).to_be_visible()
            box = activity.bounding_box()
            assert box["x"] + box["width"] <= 1366
            expect(controls.first).to_be_in_viewport(ratio=0.99)  # A long activity scrolls.
            for control in controls.all()[:12]:
                expect(control).to_have_accessible_name(re.compile("."))
                expect(control).to_have_accessible_description(re.compile("."))
