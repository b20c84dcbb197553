"""A class of three phones takes a survey, a challenge and an experiment.

One phone is WebKit, one is in Arabic, and one is on Wi-Fi that fails. The server is killed midway.
"""

import csv
import re
from contextlib import ExitStack, closing

import pytest
from playwright.sync_api import expect

from solver.exports.page import catalogue
from tests import servers
from tests.browser import driving, webkit
from tests.browser.driving import VIEW, button
from tests.browser.test_lecture import CUT_OFF, expect_uncovered, scanned, sentence, tab, upload
from tests.browser.test_web_page import serious_faults
from tests.real_data import SURVEY
from widgets.launcher.record import FOLDER_VARIABLE

# Its tool bars leave a small phone this much.
PHONE = {"width": 375, "height": 553, "has_touch": True, "is_mobile": True}
ARABIC = catalogue("player")["ar"]


def status(page):
    return page.locator(".os-class-status:visible")


def hand_in(phone, opinion=None, nickname=None):
    if opinion is not None:
        phone.get_by_role("slider").fill(str(opinion))
    if nickname is not None:
        phone.get_by_role("textbox").fill(nickname)
    phone.locator("form > button").tap()


def pick(phone, *names):
    phone.locator(".opinion-shift[data-busy=false]").wait_for()
    for name in names:
        phone.touchscreen.tap(*driving.pixel_on_canvas(phone, name))
        expect(button(phone, f"{name} ×")).to_be_visible()


def results(teacher, *presses):
    with teacher.expect_download() as download:
        for name in presses:
            button(teacher, name).click()
    with download.value.path().open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


class Class:
    """The teacher, and the phones of Ana, Badr and Cy."""

    def __init__(self, stack, new_page, safari, folder):
        self.stack, self.new_page, self.cy, self.folder = stack, new_page, safari, folder
        self.start(0)
        self.relay = stack.enter_context(closing(servers.Relay(self.server)))
        self.teacher = driving.ready(new_page(self.server.url, width=1280, height=720))
        self.ana = self.badr = None

    def start(self, port):
        # As on Windows behind a proxy. Forked kernels play in test_privacy.py.
        flags = "--host", servers.shared_host(), "--base-url", "/maths/", "--warm", 1
        options = {"first": servers.NO_FORK, "env": {FOLDER_VARIABLE: str(self.folder)}}
        self.server = self.stack.enter_context(servers.launch(*flags, "--port", port, **options))

    def scan(self, press):
        link = scanned(self.teacher, press)
        assert re.fullmatch(rf"{self.server.origin}/maths/play/\w+", link)
        relayed = link.replace(self.server.origin, self.relay.url.partition("/maths/")[0])
        if self.ana is None:
            self.ana = self.new_page(relayed, **PHONE)
            self.badr = self.new_page(link, locale="ar", **PHONE)
        else:
            self.ana.goto(relayed)
            self.badr.goto(link)
        self.cy.goto(link, width=500)

    def cy_hands_in(self, receipt="Handed in"):
        self.cy.press(self.cy.middle("form > button"))
        self.cy.expect_text(".os-class-status", receipt)

    def survey(self):
        teacher, cy = self.teacher, self.cy
        tab(teacher, "Play").click()
        button(teacher, "Ask the class").click()
        teacher.get_by_label("Question for the class").fill("Ban <b>phones</b>?")
        self.scan("Start")
        ana, badr = self.ana, self.badr
        hand_in(ana, nickname="Ana")
        hand_in(badr, nickname="بدر")
        cy.middle("#name")
        cy.upload("#name", "Cy")
        self.cy_hands_in("Move the slider")
        expect(sentence(ana)).to_have_text("Ban <b>phones</b>?")
        expect(badr.locator("html")).to_have_attribute("dir", "rtl")
        for phone, friends, opinion in (ana, ["بدر", "Cy"], 10), (badr, ["Ana"], 90):
            for friend in friends:
                phone.get_by_label(friend, exact=True).check()
            hand_in(phone, opinion)
        expect(status(badr)).to_have_text(ARABIC["handedIn"])
        cy.press(cy.middle("#opinion"))
        self.cy_hands_in()
        expect(status(teacher)).to_have_text("3 answers.")
        assert serious_faults(ana) == [] and self.relay.downloaded < 150_000
        button(teacher, "Close and open").click()
        button(teacher, "With names").click()
        expect(teacher.locator(".os-footnote")).to_contain_text("3 people, 3 ties")
        expect(status(ana)).to_contain_text("Thank you")

    def challenge(self):
        teacher, ana, badr, cy = self.teacher, self.ana, self.badr, self.cy
        tab(teacher, "Files").click()
        upload(teacher, SURVEY)
        button(teacher, "Open").click()
        expect(teacher.locator(".os-footnote")).to_contain_text("28")
        driving.click(driving.ready(teacher), "Hana Sato")
        expect(teacher.locator(".os-s0")).to_contain_text("Hana Sato")
        tab(teacher, "Play").click()
        button(teacher, "Challenge").click()
        expect(sentence(teacher)).to_contain_text("Your turn")
        button(teacher, "Share").click()
        expect(teacher.get_by_role("dialog")).to_contain_text("Their names, such as Amara Okafor")
        self.scan("Continue")

        pick(ana, "Amara Okafor", "Jonah Reyes", "Bea Lindqvist")
        picture = ana.locator(".os-network")
        expect_uncovered(
            sentence(ana), picture, ana.get_by_label("Nickname"), button(ana, "Hand in")
        )
        assert picture.bounding_box()["height"] > PHONE["height"] / 2
        assert ana.evaluate(f"() => {VIEW}.marks.named.size") == 28 and serious_faults(ana) == []
        self.relay.losing = {"up"}
        hand_in(ana, nickname="<i>Ana</i>")
        expect(status(ana)).to_have_text("Sending…")
        self.relay.cut()
        expect(status(ana)).to_contain_text("Handed in")
        pick(badr, "Jonah Reyes")
        hand_in(badr, nickname="﷽" * 20)
        expect(status(teacher)).to_have_text("Round 1: 2 answers.")

        self.server.process.kill()
        expect(badr.get_by_role("alert")).to_have_text(ARABIC["offline"])
        cy.middle(".opinion-shift[data-busy=false]")
        cy.press(driving.pixel_on_canvas(cy, "Chloe Marsh"))
        cy.upload("#name", "Cy")
        self.cy_hands_in("Sending")
        self.start(self.server.port)
        cy.expect_text(".os-class-status", "Handed in")
        teacher.goto(self.server.url)
        expect(teacher.locator(".os-message")).to_contain_text("is back, with 3 answers")
        ana.reload()
        expect(status(ana)).to_contain_text("Handed in")

        button(teacher, "Present").click()
        button(teacher, "Reveal").click()
        expect(sentence(teacher)).to_contain_text("Picked most: Jonah Reyes (2). Rings")
        expect(status(ana)).to_contain_text("<i>Ana</i>: place")
        cy.expect_text(".os-class-status", "Cy: place")
        expect_uncovered(*(button(teacher, name) for name in ("Next round", "Optimum", "Cy")))
        assert badr.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        rows = {row["nickname"]: row for row in results(teacher, "Results (CSV)")}
        assert (rows["Cy"]["leaders"], len(rows)) == ("Chloe Marsh", 5)
        expect(sentence(badr)).to_contain_text(f"{float(rows['﷽﷽']['average']):.3f}")
        button(teacher, "Next round").click()
        expect(sentence(ana)).to_contain_text("Your turn: 0 of 3")
        button(teacher, "End").click()
        button(teacher, "End it").click()
        expect(sentence(badr)).to_have_text(ARABIC["ended"])
        button(teacher, "Present").click()

    def experiment(self):
        teacher, ana, badr, cy = self.teacher, self.ana, self.badr, self.cy
        button(teacher, "Try it on the class").click()
        teacher.get_by_role("textbox", name="Question for the class").fill("Is homework useful?")
        self.scan("Start")
        hand_in(ana, 10, "Ana")
        hand_in(badr, 90, "Badr")
        cy.press(cy.middle("#opinion"))
        cy.upload("#name", "Cy")
        self.cy_hands_in()
        expect(status(teacher)).to_have_text("Round 1: 3 answers.")
        button(teacher, "Deal places").click()
        expect(status(teacher)).to_have_text("3 players have places.")
        expect(teacher.locator(".os-footnote")).to_contain_text("3 people")
        button(teacher, "Next round").click()
        expect(ana.locator("#average")).to_contain_text("whom you follow is 70.")
        cy.expect_text("#average", "is 50.")
        hand_in(ana, 40)
        expect(status(teacher)).to_have_text("Round 2: 1 of 3 have answered.")
        button(teacher, "Reveal").click()
        expect(sentence(teacher)).to_contain_text("is 60.0 of 100, and the forecast was 50.0")
        expect(status(ana)).to_have_text("You began at 10, and ended at 40.")
        assert teacher.evaluate(CUT_OFF) == []
        rows = results(teacher, "End", "Download them")
        assert sorted(row["answer"] for row in rows if row["round"] == "2") == ["40", "50", "90"]
        button(teacher, "End it").click()
        cy.expect_text(".os-sentence", "link was closed")


def test_a_class_of_phones_takes_a_survey_a_challenge_and_an_experiment(new_page, tmp_path):
    if (program := webkit.find_webkit()) is None:
        pytest.skip(webkit.NO_WEBKIT)
    with ExitStack() as stack:
        safari = stack.enter_context(webkit.opened(program, tmp_path))
        lesson = Class(stack, new_page, safari, folder := tmp_path / "classes")
        lesson.survey()
        lesson.challenge()
        lesson.experiment()
        assert len(list(folder.glob("*.sqlite"))) == 1  # The survey was not ended.
        assert (safari.problems, lesson.server.complaints()) == ([], [])
