"""A teacher hands out her survey with numbers, though one question is answered with names."""

import csv
import re

from playwright.sync_api import expect

from tests import servers
from tests.browser import driving
from tests.browser.driving import button
from tests.browser.test_lecture import sentence, tab, upload
from tests.real_data import SURVEY

VOTE, VOTES = "Who would you vote for?", ("Amara", "amarra", "Jonah R", "Hana")
NAMES = re.compile("Amar|Jonah|Hana|Okafor|vote for", re.IGNORECASE)


def with_votes(path):
    with SURVEY.open(encoding="utf-8") as file:
        head, *rows = csv.reader(file)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(
            [[*head, VOTE], *([*r, VOTES[i % 4]] for i, r in enumerate(rows))]
        )
    return path


def test_a_numbered_challenge_hides_the_names_and_the_teacher_keeps_them(new_page, tmp_path):
    with servers.launch("--host", servers.shared_host()) as server:
        teacher = driving.ready(new_page(server.url))
        tab(teacher, "Files").click()
        upload(teacher, with_votes(tmp_path / "class.csv"))
        button(teacher, "Open").click()
        expect(teacher.locator(".os-footnote")).to_contain_text("28")
        driving.click(driving.ready(teacher), "Hana Sato")
        expect(teacher.locator(".os-s0")).to_contain_text("Hana Sato")
        driving.choose(teacher, "Colour by", f"“{VOTE}”")
        tab(teacher, "Play").click()
        button(teacher, "Challenge").click()
        expect(sentence(teacher)).to_contain_text("Your turn")
        button(teacher, "Present").click()

        dialog = teacher.get_by_role("dialog", name="What others will see")
        button(teacher, "Share").click()
        expect(dialog).to_be_visible()
        teacher.keyboard.press("Escape")
        expect(dialog).to_be_hidden()
        expect(button(teacher, "Present")).to_have_attribute("aria-pressed", "true")
        button(teacher, "Share").click()
        dialog.get_by_label("Replace the names with numbers").check()
        expect(dialog.get_by_label(f"{VOTE}: Amara · Hana · Jonah R · amarra")).not_to_be_checked()
        button(teacher, "Continue").click()
        box = teacher.get_by_label("Link", exact=True)
        expect(box).to_have_value(re.compile("/play/"))
        pupil = new_page(box.input_value())
        teacher.keyboard.press("Escape")
        expect(sentence(pupil)).to_contain_text("Your turn")
        assert not NAMES.search(pupil.content())

        for _ in ("as shared", "reloaded"):
            expect(teacher.locator(".os-class-status")).to_have_text("Round 1: 0 answers.")
            teacher.wait_for_function(f"() => {driving.VIEW}.graph.names[0] === '1'")
            assert not NAMES.search(teacher.locator(".opinion-shift").inner_text())
            teacher.reload()
        tab(teacher, "Files").click()
        button(teacher, "Leave").click()
        with teacher.expect_download() as download:
            button(teacher, "Save scenario").click()
        assert "Hana Sato" in download.value.path().read_text("utf-8")
        button(teacher, "Save as a web page").click()
        expect(dialog.get_by_label("Replace the names with numbers")).to_be_checked()
        with teacher.expect_download() as download:
            button(teacher, "Continue").click()
        assert not NAMES.search(download.value.path().read_text("utf-8"))
        assert server.complaints() == []
