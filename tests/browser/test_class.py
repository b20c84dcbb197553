"""A teacher at a projector hands her own survey to three students, one of them in WebKit."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests import servers
from tests.browser import driving, webkit
from tests.browser.driving import button
from tests.browser.test_lecture import (
    CUT_OFF,
    PHONE,
    WATCH,
    assert_no_answer_was_seen,
    expect_uncovered,
    scanned,
    sentence,
    tab,
    upload,
)
from tests.real_data import SURVEY


def status(page):
    return page.locator(".os-class-status")


def joined(phone):
    expect(status(phone)).to_contain_text("tap people")
    phone.locator(".opinion-shift[data-busy=false]").wait_for()
    return phone


def pick(phone, *names):
    for name in names:
        phone.touchscreen.tap(*driving.pixel(phone, name))
        expect(button(phone, f"{name} ×")).to_be_visible()


def hand_in(phone, nickname):
    phone.get_by_label("Nickname").fill(nickname)
    button(phone, "Hand in").tap()


@pytest.fixture
def safari(tmp_path):
    if (program := webkit.find_webkit()) is None:
        pytest.skip(webkit.NO_WEBKIT)
    with webkit.opened(program, tmp_path) as page:
        yield page


def test_a_class_plays_a_round_on_its_own_survey(new_page, safari):
    # As on Windows behind a proxy. Forked kernels play in test_lecture.py.
    arguments = "--host", servers.shared_host(), "--base-url", "/maths/", "--warm", 2
    with servers.launch(*arguments, first=servers.NO_FORK) as server:
        teacher = driving.ready(new_page(server.url, width=1280, height=720))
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
        link = scanned(teacher, "Continue")
        assert link.startswith(f"{server.url}#play.")

        # A phone's tool bars leave the page this much.
        ana, bob = (new_page(link, script=WATCH, **PHONE | {"height": 664}) for _ in range(2))
        safari.goto(link, width=500)
        parts = [sentence(ana), ana.locator(".os-network"), ana.get_by_label("Nickname")]
        expect_uncovered(*parts, button(joined(ana), "Hand in"))
        expect(ana.get_by_role("button", name=re.compile("Reveal|Share|Undo|Gain"))).to_have_count(
            0
        )
        expect(ana.get_by_role("slider").or_(ana.get_by_role("tab"))).to_have_count(0)
        pick(ana, "Amara Okafor", "Jonah Reyes", "Bea Lindqvist")
        hand_in(ana, "<i>Ana</i>")
        expect(status(ana)).to_contain_text("Handed in")
        pick(joined(bob), "Jonah Reyes")
        hand_in(bob, "Bob")
        safari.expect_text(".os-class-status", "tap people")
        safari.wait_for_function("() => document.querySelector('.opinion-shift[data-busy=false]')")
        safari.press(driving.pixel(safari, "Chloe Marsh"))
        safari.expect_text(".os-picks", "Chloe Marsh")
        safari.upload(".os-hand-in input", "Cy")
        safari.press(safari.middle("button", "Hand in"))
        expect(status(teacher)).to_have_text("Round 1: 3 answers.")
        assert "Ana</i>" not in bob.content().replace("&lt;", "<").replace("&gt;", ">")

        for page in teacher, bob:
            page.reload()
        expect(status(teacher)).to_have_text("Round 1: 3 answers.")
        expect(status(bob)).to_contain_text("Handed in")
        button(teacher, "Present").click()
        expect_uncovered(status(teacher), button(teacher, "<i>Ana</i> ×"))
        for phone in ana, bob:
            assert_no_answer_was_seen(phone)
        button(teacher, "Reveal").click()
        expect(sentence(teacher)).to_contain_text("Picked most: Jonah Reyes (2)")
        expect(status(ana)).to_contain_text("<i>Ana</i>: place")
        safari.expect_text(".os-class-status", "Cy: place")
        expect_uncovered(*(button(teacher, name) for name in ("Next round", "Optimum", "Bob")))
        assert teacher.evaluate(CUT_OFF) == ana.evaluate(CUT_OFF) == []
        with teacher.expect_download() as download:
            button(teacher, "Results (CSV)").click()
        with download.value.path().open(encoding="utf-8-sig") as file:
            rows = {row["nickname"]: row for row in csv.DictReader(file)}
        assert (rows["Cy"]["leaders"], len(rows)) == ("Chloe Marsh", 5)
        expect(sentence(bob)).to_contain_text(f"Jonah Reyes: {float(rows['Bob']['average']):.3f}")

        button(teacher, "Next round").click()
        expect(status(ana)).to_contain_text("Round 2")
        expect(sentence(ana)).to_contain_text("Your turn: 0 of 3")
        safari.expect_text(".os-class-status", "Round 2")
        assert (safari.problems, server.complaints()) == ([], [])
