"""A page says when it has lost its server or its kernel, and closes its kernel when it goes."""

from playwright.sync_api import expect

from tests import servers
from tests.browser.test_page import BUTTON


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


def test_a_lost_connection_is_said_until_it_returns(visit_cells):
    page = visit_cells(BUTTON)
    clicked(page, 1)
    page.context.set_offline(True)
    expect(page.locator("#connection-notice")).to_contain_text("connection to the server is lost")
    page.context.set_offline(False)
    expect(page.locator("#connection-notice")).to_be_hidden()
    clicked(page, 2)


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
