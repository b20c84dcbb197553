"""A page says when it has lost its server or its kernel, and closes its kernel when it goes."""

import random
from contextlib import closing

from playwright.sync_api import expect

from tests import servers
from tests.browser.test_page import BUTTON

SQUARE = """
slider, square = ipywidgets.IntSlider(), ipywidgets.Label().add_class("square")
ipywidgets.dlink((slider, "value"), (square, "value"), lambda value: str(value**2))
ipywidgets.VBox([slider, square])
"""


def clicked(page, times):
    button = page.locator(".jupyter-button")
    button.click()
    expect(button).to_have_text(str(times))


def test_a_lost_kernel_is_said_and_reloading_starts_another(visit_cells):
    page = visit_cells(BUTTON)
    clicked(page, 1)
    notice = page.locator("#connection-notice")
    expect(notice).to_be_hidden()
    page.server.kernels()[servers.kernel_id(page.content())].kill()
    expect(notice).to_contain_text("This session has ended on the server")
    with page.expect_navigation():
        notice.get_by_role("button", name="Reload").click()
    clicked(page, 1)
    expect(notice).to_be_hidden()


def test_poor_wifi_is_said_and_loses_nothing(serve, new_page, tmp_path):
    server = serve(servers.write_notebook(tmp_path / "page.ipynb", BUTTON, SQUARE), "--warm", 0)
    with closing(servers.Relay(server)) as wifi:
        wifi.refusing = 1
        page = new_page(wifi.url)
        clicked(page, 1)
        assert wifi.refusing == 0
        notice, square = page.locator("#connection-notice"), page.locator(".square")
        button, slider = page.locator(".jupyter-button"), page.get_by_role("slider")

        # The questions are lost, then the answers. Each click still counts, and only once.
        for done, direction in enumerate(["up", "down"], start=1):
            wifi.losing, wifi.lost = {direction}, 0
            slider.press("ArrowRight")
            button.click()
            servers.wait_until(lambda: wifi.lost > 500, "a message to be lost")
            wifi.cut()
            expect(square).to_have_text(str(done**2))
            expect(button).to_have_text(str(1 + done))

        # Nobody is told that the connection has gone, and the old one never comes back.
        wifi.losing = {"up", "down"}
        slider.press("ArrowRight")
        expect(notice).to_contain_text("connection to the server is lost")
        wifi.losing = set()
        expect(notice).to_be_hidden()
        expect(square).to_have_text("9")
        slider.press("ArrowRight")
        expect(square).to_have_text("16")
        clicked(page, 4)
    assert server.complaints() == []


def test_a_shared_page_closes_its_kernel_and_says_when_the_server_goes(new_page, tmp_path):
    notebook = servers.write_notebook(tmp_path / "page.ipynb", BUTTON)
    arguments = (notebook, "--host", servers.shared_host(), "--warm", 1)
    never_culled = "import widgets.launcher.kernels as k; k.CHECK_SECONDS = 10**6"
    with servers.launch(*arguments, first=never_culled) as server:
        page = new_page(server.url)
        clicked(page, 1)
        first = servers.kernel_id(page.content())
        page.goto(server.origin)
        servers.wait_until(lambda: first not in server.kernels(), "the first kernel to close")
        clicked(page, 1)
    notice = page.locator("#connection-notice")
    expect(notice).to_contain_text("connection to the server is lost")
    with servers.launch(*arguments, "--port", server.port):
        expect(notice).to_contain_text("The server was restarted")
        expect(notice.get_by_role("button")).to_be_hidden()  # Reloading would only be refused.


def test_a_download_larger_than_a_line_holds_arrives_whole(new_page, tmp_path):
    cell = """
import ipywidgets, random
from widgets.tabs.files.transfer import Downloader
button, downloader = ipywidgets.Button(description="Get"), Downloader()
button.on_click(lambda _: downloader.download("a", ".bin", random.Random(0).randbytes(40 * 10**6)))
ipywidgets.VBox([button, downloader])
"""
    notebook = servers.write_notebook(tmp_path / "page.ipynb", cell)
    small = "import widgets.launcher.line as line; line.MESSAGE_BYTES = 30 * 10**6"
    with servers.launch(notebook, "--warm", 0, first=small) as server:
        page = new_page(server.url)
        with page.expect_download(timeout=servers.PATIENCE * 1000) as download:
            page.get_by_role("button", name="Get").click()
        assert download.value.path().read_bytes() == random.Random(0).randbytes(40 * 10**6)
