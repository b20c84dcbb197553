"""The Files tab: uploading, correcting guesses, saving and exporting."""

import base64
import csv
import io
import runpy
import zlib

import networkx as nx
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from solver import Contest, read_network
from solver.picture.palette import DIVERGING
from solver.scenarios.document import load_scenario
from tests import real_data, servers
from tests.browser.driving import (
    CY,
    VIEW,
    button,
    choose,
    click,
    drag,
    expect_picture,
    expect_solved,
    painted,
    pixel,
    ready,
)
from tests.solver.reading.support import HOSTILE, SAMPLES, read, workbook
from tests.widgets.tabs.test_files import FORM
from widgets.tabs.files.transfer import MAX_UPLOAD

OPEN = "Open a network or a saved scenario"
PLACES = f"() => Object.fromEntries({CY}.nodes().map((n) => [n.data('name'), n.position()]))"


def files_tab(page):
    ready(page).get_by_role("tab", name="Files").click()
    return page


def upload(page, name, data, label=OPEN):
    page.get_by_label(label).set_input_files({"name": name, "mimeType": "", "buffer": data})


def summary(page):
    return page.locator(".os-file-notes")


def download(page, label, folder):
    with page.expect_download() as waiting:
        button(page, label).click()
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path


def reopen(page):
    button(page, "Change how it is read").click()


def expect_count(page, count):
    expect(page.locator(".os-import-count")).to_have_text(count)


def finish(page, sentence=""):
    """Press Open, once the step has said what the last correction gives."""
    expect(page.locator(".os-import-result")).to_contain_text(sentence)
    button(page, "Open").click()
    expect(page.locator(".os-import")).to_have_count(0)


def lead(page, network, name):
    """Wait for a newly opened network, and give party 0 a leader."""
    expect_picture(page, network, [], [], np.full(len(network), 0.5))
    click(ready(page), name)
    return expect_solved(page, Contest(network, [name]), 0.5, 3)


def test_upload_correct_save_and_reopen(visit, tmp_path):
    rows = list(csv.reader((SAMPLES / "edges.csv").read_text().splitlines()))[1:]
    table = [[u, v, float(w), i + 1] for i, (u, v, w) in enumerate(rows)]
    data = workbook(Ties=[["Advice"], ["From", "To", "Weight", "Hours"], *table])
    page = files_tab(visit())
    upload(page, "class 3b.xlsx", data)
    expect(summary(page)).to_contain_text("class 3b.xlsx: 5 people, 7 ties")
    expect(summary(page)).to_contain_text("Weights come from column 'Weight'")
    lead(page, read(data), "Ana")

    reopen(page)
    choose(page, "Role of Hours", "Weight")
    expect(page.get_by_label("Role of Weight")).to_have_value("")
    finish(page)
    expect_solved(page, Contest(read(data, weight="Hours"), ["Ana"]), 0.5, 3)
    reopen(page)
    choose(page, "That A names B means", "A influences B")
    finish(page, "Ana is followed by Ben and Dev.")
    contest = Contest(read(data, weight="Hours", reverse=True), ["Ana"])
    expect_solved(page, contest, 0.5, 3)
    upload(page, "nodes.csv", (SAMPLES / "nodes.csv").read_bytes(), "Add a node table")
    expect(summary(page)).to_contain_text("The node table gives 'kappa'")

    x, y = pixel(ready(page), "Eli")
    drag(page, (x, y), (x - 30, y - 30))
    places, colours = ready(page).evaluate(PLACES), painted(page)
    saved = download(page, "Save scenario", tmp_path)
    assert saved.name == "class-3b-scenario.json"
    assert load_scenario(saved).network.attributes["kappa"][0] == 2.5

    uploaded = files_tab(visit())
    upload(uploaded, saved.name, saved.read_bytes())
    for again in (uploaded, visit(saved)):
        expect_solved(ready(again), contest, 0.5, 3)
        assert painted(again) == colours
        for name, place in again.evaluate(PLACES).items():
            assert place == pytest.approx(places[name], abs=0.1)


def test_a_fault_is_shown_and_can_be_put_right(visit):
    page = files_tab(visit(SAMPLES / "edges.csv"))
    reopen(page)
    choose(page, "That A names B means", "A and B are tied both ways")
    finish(page, "5 people, 6 ties")
    expect(summary(page)).to_contain_text("edges.csv: 5 people, 6 ties")
    upload(page, "signed.csv", b"a,b,1\nb,c,2\nc,a,-1\n")
    expect(page.get_by_role("alert")).to_contain_text("line 3: the edge from 'c' to 'a'")
    assert "Ana" in painted(page)
    choose(page, "Weights of zero or less", "Drop those edges")
    finish(page, "3 people, 2 ties")
    lead(page, read("a,b,1\nb,c,2"), "a")


def test_a_class_survey_is_dropped_opened_and_reopened_after_a_reload(visit):
    data = real_data.SURVEY.read_bytes()
    page = ready(visit())
    dropped = page.evaluate_handle(
        """(text) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "class.csv"));
            return transfer;
        }""",
        data.decode(),
    )
    page.locator(".os-sentence").dispatch_event("drop", {"dataTransfer": dropped})
    expect_count(page, "28 people, 73 ties")
    expect(page.get_by_label("Who is Chole Marsh")).to_have_value('"Chloe Marsh"')
    finish(page, "Amara Okafor follows Bea Lindqvist, Chloe Marsh and Dina Haddad.")
    page.wait_for_function(f"() => {VIEW}.graph.names.length === 28")
    assert set(painted(page)) == {row[1] for row in csv.reader(data.decode().splitlines()[1:])}
    click(ready(page), "Hana Sato")
    expect(page.locator(".os-s0")).to_contain_text("Hana Sato")
    page.wait_for_function("() => Object.keys(sessionStorage).some((k) => k.endsWith('networks'))")
    files_tab(page)
    kept = "() => Object.entries(sessionStorage).find(([k]) => k.endsWith('settings'))?.[1]"
    servers.wait_until(
        lambda: b'"Files"' in zlib.decompress(base64.b64decode(page.evaluate(kept))), "keeping"
    )

    page.reload()
    reopen(ready(page))
    expect_count(page, "28 people, 73 ties")
    choose(page, "Who is Jonah", "Keep")
    finish(page, "29 people, 73 ties")
    expect(summary(page)).to_contain_text("class.csv: 29 people, 73 ties")
    expect(page.locator(".os-s0")).to_contain_text("Hana Sato")

    # A phone writes first names, where they tell people apart.
    page.set_viewport_size({"width": 390, "height": 844})
    page.wait_for_function(f"() => {VIEW}.lens.width <= 390 && {VIEW}.lens.zoom < 0.85")
    written = page.evaluate(f"() => {VIEW}.graph.names.map((_, row) => {VIEW}.lens.label(row))")
    assert {"Hana", "Jonah", "Jonah Reyes"} <= set(written)


def test_a_run_of_columns_is_given_one_role(visit):
    rows = [
        ["Your name", "Who do you ask?", "Who helps you?", "Who do you avoid?"],
        ["Ana", "Ben, Chloe", "Dev", "Eli"],
        ["Ben", "Ana, Dev", "Eli", "Chloe, Fay"],
        ["Chloe", "Ana, Ben", "", "<b>Ana</b>"],
        ["Dev", "Chloe", "Ana", "Ben"],
    ]
    page = files_tab(visit(width=390, height=844))
    upload(page, "7B.xlsx", workbook(Answers=rows))
    expect(page.get_by_role("alert")).to_contain_text("The survey has several questions")
    expect(page.get_by_role("cell", name="<b>Ana</b>")).to_be_attached()
    expect(button(page, "Open")).to_be_disabled()
    page.get_by_role("button", name="Only 'Who do you ask?' (4 people, 7 ties)").click()
    expect_count(page, "4 people, 7 ties")
    choose(page, "Role of Who helps you?", "Whom they follow")
    expect_count(page, "5 people, 10 ties")
    button(page, "Same up to here").click()
    expect_count(page, "7 people, 15 ties")


def test_exports_keep_names_as_text(visit, new_page, tmp_path):
    text = io.StringIO()
    edges = nx.cycle_graph(HOSTILE).edges
    csv.writer(text).writerows([("from", "to", HOSTILE[0]), *((u, v, "x") for u, v in edges)])
    network = read(text.getvalue())
    page = files_tab(visit())
    page.on("dialog", lambda dialog: page.problems.append("a name ran as a script"))
    upload(page, "<img src=x>.csv", text.getvalue().encode())
    expect(summary(page)).to_contain_text(f"Not used: column {HOSTILE[0]!r}")
    choice = lead(page, network, HOSTILE[0])
    assert page.locator("img[src=x]").count() == 0

    table = download(page, "Node table (CSV)", tmp_path).read_text("utf-8-sig")
    rows = {row["id"]: float(row["opinion"]) for row in csv.DictReader(io.StringIO(table))}
    assert "'=1+1" in rows
    assert np.mean(list(rows.values())) == pytest.approx(choice.mu)
    for label in ("GraphML", "GEXF"):
        again = read_network(download(page, label, tmp_path))
        assert again.nodes == network.nodes
        assert np.mean(again.attributes["opinion"]) == pytest.approx(choice.mu)
        assert np.isfinite(again.positions).all()
    made = runpy.run_path(str(download(page, "Python script", tmp_path)))
    assert made["choice"].leaders == choice.leaders

    with Image.open(download(page, "Picture (PNG)", tmp_path)) as image:
        pixels = np.asarray(image.convert("RGB"), dtype=int)
    for stop in DIVERGING:  # No node has most of these colours; the legend has all.
        assert np.abs(pixels - list(bytes.fromhex(stop[1:]))).max(axis=2).min() <= 3

    report = new_page(download(page, "Report (HTML)", tmp_path).as_uri())
    expect(report.locator(".result")).to_have_text(page.locator(".os-sentence").inner_text())
    expect(report.get_by_role("cell", name=HOSTILE[0]).first).to_be_visible()
    assert report.locator("img, script").count() == 0


def test_a_large_upload_works_after_one_that_is_too_large(visit, tmp_path):
    page = files_tab(visit())
    with (huge := tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(MAX_UPLOAD + 1_000_000)
    page.get_by_label(OPEN).set_input_files(huge)
    expect(page.get_by_text("huge.csv is 251.0 MB, and an upload may be 250 MB")).to_be_visible()
    rows = b"".join(b"%d,%d,%b\n" % (i, (i + 1) % 10, b"x" * 995) for i in range(10))
    (large := tmp_path / "large.csv").write_bytes(b"from,to,text\n" + rows * 10_000)
    assert large.stat().st_size > 100_000_000
    page.get_by_label(OPEN).set_input_files(large)
    expect(summary(page)).to_contain_text("large.csv: 10 people, 10 ties")
    expect(summary(page)).to_contain_text("Merged 99,990 repeated edges")


def test_people_are_checked_and_the_columns_in_use_come_first(visit):
    rows = [[*["-"] * 12, *row] for row in csv.reader(FORM.decode().splitlines())]
    rows[0][:12] = "abcdefghijkl"
    page = files_tab(visit())
    upload(page, "form.csv", "\n".join(map(",".join, rows)).encode())
    expect_count(page, "9 people, 11 ties")
    expect(page.locator(".os-first-rows th").first).to_have_text("Name")
    expect(page.get_by_label("Role of Friend 2")).to_be_in_viewport()
    choose(page, "Who is idk", "Nobody")
    expect_count(page, "8 people, 9 ties")
    choose(page, "Who is Sofie Turner", "Is Sophie Turner")
    expect_count(page, "7 people, 9 ties")
    choose(page, "Role of Friend 2", "Other")
    finish(page, "7 people, 6 ties")


def test_the_browsers_language_chooses_a_code_page_which_can_be_changed(visit):
    page = files_tab(visit(locale="tr-TR"))
    upload(page, "7B.csv", "from,to\nIşıl,İpek\nİpek,Şule".encode("cp1254"))
    expect(page.locator(".os-footnote")).to_contain_text("Read the letters as Turkish")
    button(page, "Change").click()
    choose(page, "Encoding", "Iþýl (Western European)")
    finish(page, "Iþýl is tied to Ýpek.")
