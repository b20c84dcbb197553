"""A page that fails to open says so, tries again a few times, and keeps the scenario."""

import re

import pytest
from playwright.sync_api import expect

from tests import servers
from tests.browser import driving
from tests.browser.test_page import BUTTON
from tests.browser.test_reload import KARATE, STORED, click_and_keep, expect_example

COUNT_LOADS = "if (location.host) localStorage.loads = 1 + Number(localStorage.loads ?? 0);"
# Runs `act` in the kernel when the page asks for its widgets.
WHEN_ASKED = """
import ipywidgets, os, pathlib, time
usual = ipywidgets.Widget._handle_control_comm_msg
def answer(message):
    {act}
    usual(message)
ipywidgets.Widget._handle_control_comm_msg = answer
"""


def loads(page):
    return int(page.evaluate("localStorage.loads"))


def expect_open(page, after_loads):
    expect(page.locator(".jupyter-button")).to_have_text("0")
    expect(page.locator("#opening-notice")).to_have_count(0)
    assert loads(page) == after_loads
    page.problems.clear()


def test_whatever_fails_to_load_the_page_comes_back_with_its_scenario(visit):
    page = driving.ready(visit(script=COUNT_LOADS))
    click_and_keep(page, 33)
    address, stored = page.url, page.evaluate(STORED)
    for lost in (
        r"static/\d+\.voila\.js",  # Nothing would show.
        r"api/kernels/[\w-]+\?",  # The dashboard would be a line of text.
        r"jupyter-cytoscape/static/\d",  # It would lack its picture.
        r"bqplot/static/\d",  # It would seem whole until a chart was asked for.
    ):
        before = loads(page)
        page.route(re.compile(lost), lambda route: route.abort(), times=1)
        page.reload(wait_until="commit")
        page.wait_for_function("(count) => localStorage.loads >= count", arg=before + 2)
        expect_example(driving.ready(page), KARATE, 33)
        expect(page.locator("#opening-notice")).to_have_count(0)
        assert (page.url, page.evaluate(STORED)) == (address, stored), lost
    page.problems.clear()


def test_after_three_more_tries_it_gives_advice_and_a_button_and_the_scenario_is_kept(visit):
    page = driving.ready(visit(script=COUNT_LOADS))
    click_and_keep(page, 33)
    address, before, lost = page.url, loads(page), "**/anywidget/static/remoteEntry*"
    page.route(lost, lambda route: route.abort())
    page.reload(wait_until="commit")
    expect(page.get_by_text("Check your connection")).to_be_in_viewport()
    assert (loads(page), page.url) == (before + 4, address)
    page.unroute(lost)
    with page.expect_navigation():
        page.get_by_role("button", name="Try again").click()
    expect_example(driving.ready(page), KARATE, 33)
    page.problems.clear()


def test_while_the_server_is_out_of_reach_the_advice_stays_in_place_of_a_browsers_error(
    visit_cells,
):
    page = visit_cells(BUTTON, script=COUNT_LOADS)
    expect_open(page, 1)
    page.route(re.compile(r"voila\.js|/ping"), lambda route: route.abort())
    page.reload()
    expect(page.get_by_role("button", name="Try again")).to_be_visible()
    assert loads(page) == 2
    page.problems.clear()


@pytest.mark.parametrize("script", ["(", ""], ids=["broken", "idle"])
def test_a_page_that_falls_silent_tries_again(visit_cells, script):
    page = visit_cells(BUTTON, script=COUNT_LOADS)
    expect_open(page, 1)
    answer = {"body": script, "content_type": "text/javascript"}
    page.route("**/static/voila.js", lambda route: route.fulfill(**answer), times=1)
    page.clock.install()
    page.reload()
    if not script:
        page.clock.fast_forward("00:31")
        expect(page.get_by_text("slow to open")).to_be_in_viewport()
        expect(page.get_by_role("button", name="Try again")).to_be_visible()
        page.clock.fast_forward("01:01")
    expect_open(page, 3)


@pytest.mark.parametrize("when", ["in a cell", "when asked"])
def test_a_kernel_that_dies_during_the_opening_is_replaced(visit_cells, tmp_path, when):
    mark = f"pathlib.Path({str(tmp_path / 'died')!r})"
    die_once = f"{mark}.exists() or ({mark}.touch(), os._exit(1))"
    cell = f"import os, pathlib; _ = {die_once}"
    if when == "when asked":
        cell = WHEN_ASKED.format(act=die_once)
    expect_open(visit_cells(cell, BUTTON, script=COUNT_LOADS), 2)


def test_a_slow_kernel_is_waited_for_and_asked_only_once(visit_cells):
    no_other_way = "ipywidgets.Widget._handle_msg = lambda *_: os._exit(1)"
    cell = WHEN_ASKED.format(act="time.sleep(5)") + no_other_way
    expect_open(visit_cells(cell, BUTTON, script=COUNT_LOADS), 1)


def test_widgets_that_come_while_the_device_is_busy_are_shown(visit_cells):
    """ipywidgets's pause of 0.1 s between two looks for a widget lasts beyond its limit of 2 s."""
    busy = """const usual = setTimeout;
        window.setTimeout = (act, ms, ...rest) => usual(act, ms === 100 ? 6000 : ms, ...rest);"""
    cell = WHEN_ASKED.format(act="time.sleep(1)")
    expect_open(visit_cells(cell, BUTTON, script=COUNT_LOADS + busy), 1)


def test_a_widget_that_is_never_found_ends_in_advice(visit_cells):
    cell = "import ipywidgets as w; lost = w.Button(); display(lost); lost.close()"
    page = visit_cells(cell, script=COUNT_LOADS)
    expect(page.get_by_role("button", name="Try again")).to_be_in_viewport()
    assert loads(page) == 4


def test_a_kernel_that_the_server_cannot_start_is_tried_again(new_page, tmp_path):
    fail_once = """
from widgets.launcher.kernels import VisitorKernels
usual = VisitorKernels.open
async def fail(*_):
    VisitorKernels.open = usual
    raise OSError("no room for a process")
VisitorKernels.open = fail
"""
    notebook = servers.write_notebook(tmp_path / "page.ipynb", BUTTON)
    with servers.launch(notebook, "--warm", 0, first=fail_once) as server:
        expect_open(new_page(server.url, script=COUNT_LOADS), 2)


def test_a_page_that_the_server_cannot_begin_says_so(serve, new_page, tmp_path):
    notebook = servers.write_notebook(tmp_path / "page.ipynb", BUTTON)
    server = serve(notebook, "--warm", 0)
    notebook.unlink()
    page = new_page(server.url, script=COUNT_LOADS)
    expect(page.get_by_role("alert")).to_contain_text("could not open this page")
    servers.write_notebook(notebook, BUTTON)
    page.get_by_role("button", name="Try again").click()
    expect_open(page, 2)
