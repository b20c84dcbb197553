"""Chromium, real servers, and pages that fail a test on a script error or an outside request."""

import json
import secrets
import sys
from contextlib import suppress
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from tests import servers

KEPT_SERVERS = 6

expect.set_options(timeout=servers.PATIENCE * 500)


@pytest.fixture(scope="package")
def browser():
    # Playwright keeps an event loop running, which must not outlive the browser tests.
    chromium = servers.find_chromium()
    if chromium is None:
        pytest.skip(servers.NO_CHROMIUM)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=servers.CHROMIUM_FLAGS)
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def running(browser):
    """The servers that tests share, by their arguments, the last used at the end."""
    running = {}
    yield running
    for server in running.values():
        server.stop()


@pytest.fixture
def serve(running):
    """`serve(*arguments)` runs `opinion-shift ARGUMENTS`, unless that is running already."""

    def serve(*arguments):
        running[arguments] = running.pop(arguments, None) or servers.launch(*arguments)
        return running[arguments]

    yield serve
    for arguments in list(running)[:-KEPT_SERVERS]:
        running.pop(arguments).stop()


@pytest.fixture
def new_page(browser):
    """`new_page(url)` opens a page as a new visitor. Its `problems` must be empty at the end."""
    pages = []

    def new_page(
        url, *, width=1366, height=768, patience=servers.PATIENCE / 2, script="", **options
    ):
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        context.set_default_timeout(patience * 1000)
        page = context.new_page()
        pages.append(page)
        page.problems = []

        def check(request):
            target = urlsplit(request.url)
            if target.scheme not in ("data", "blob") and target.netloc != urlsplit(url).netloc:
                page.problems.append(f"request to another host: {request.url}")

        page.on("request", check)
        page.on("websocket", check)
        page.on("pageerror", lambda error: page.problems.append(error.stack or error.message))
        page.add_init_script(script or ";")
        page.goto(url)
        return page

    yield new_page
    problems = [problem for page in pages for problem in page.problems]
    for page in pages:
        page.context.close()
    assert not problems


@pytest.fixture
def visit(serve, new_page):
    """`visit(*arguments)` opens the page of `opinion-shift ARGUMENTS` in a kernel of its own."""
    visits = []

    def visit(*arguments, **options):
        server = serve(*arguments)
        page = new_page(server.url, **options)
        page.server = server
        visits.append((server, servers.kernel_id(page.content())))
        return page

    yield visit
    for server, kernel_id in visits:
        if kernel := server.kernels().get(kernel_id):
            with suppress(psutil.NoSuchProcess):
                kernel.kill()


@pytest.fixture
def visit_cells(visit, tmp_path_factory):
    """`visit_cells(*cells)` opens a notebook of these code cells under Voilà."""
    # With no warm kernels the notebook is read for each page, so one server shows them all.
    notebook = tmp_path_factory.getbasetemp() / "cells.ipynb"
    return lambda *cells, **options: visit(
        servers.write_notebook(notebook, *cells), "--warm", 0, **options
    )


@pytest.fixture(scope="package")
def lab_server(browser, tmp_path_factory):
    """JupyterLab on an empty `folder`."""
    folder, token = tmp_path_factory.mktemp("lab"), secrets.token_hex(16)
    command = [
        *(
            sys.executable,
            "-m",
            "jupyterlab",
            "--no-browser",
            "--allow-root",
            "--expose-app-in-browser",
        ),
        *("--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"),
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with servers.Server(command, cwd=folder) as server:
        server.folder, server.token = folder, token
        yield server


@pytest.fixture
def visit_lab(lab_server, new_page):
    """`visit_lab(*cells)` opens a notebook of these code cells in JupyterLab and runs them all."""

    def visit_lab(*cells, **options):
        name = f"{secrets.token_hex(4)}.ipynb"
        servers.write_notebook(lab_server.folder / name, *cells)
        page = new_page(f"{lab_server.origin}/doc/tree/{name}?token={lab_server.token}", **options)
        page.wait_for_function(
            """() => {
                const notebook = window.jupyterapp?.shell.currentWidget;
                const kernel = notebook?.sessionContext?.session?.kernel;
                return kernel?.connectionStatus === "connected" && kernel.status === "idle";
            }"""
        )
        page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells'); }")
        return page

    yield visit_lab
    for session in json.loads(lab_server.request("/api/sessions").text):
        lab_server.request(f"/api/sessions/{session['id']}", "DELETE")
