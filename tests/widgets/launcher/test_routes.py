"""What a visitor to a shared server can and cannot do."""

import gzip
import os
import sysconfig
import uuid
from pathlib import Path
from urllib.parse import quote

import pytest
import voila
import websocket

from tests import servers
from tests.kernel_socket import connect, receive, send, text_box

SECRET = "the-exam-answers"
NOTEBOOK = f"""
import ipywidgets  # {SECRET}
ipywidgets.Text("untouched")
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("teacher")
    for name in ("private.csv", "private.png"):
        (folder / name).write_text(SECRET)
    (folder / "voila.json").write_text('{"VoilaConfiguration": {"strip_sources": false}}')
    servers.write_notebook(folder / "page.ipynb", NOTEBOOK)
    return folder


@pytest.fixture(scope="module")
def server(folder):
    host = servers.shared_host()
    with servers.launch("page.ipynb", "--host", host, "--warm", 1, cwd=folder) as server:
        yield server


@pytest.fixture(scope="module")
def kernel(server):
    return servers.kernel_id(server.request("/").text)


def test_the_link_is_printed_and_lets_a_visitor_in_from_then_on(server):
    assert server.output().startswith(f"Share this link: {server.origin}/?token={server.token}\n")
    assert len(server.token) == 16
    first = server.request(f"/?token={server.token}", headers={})
    cookies = "; ".join(cookie.split(";")[0] for cookie in first.headers.get_all("Set-Cookie"))
    path = f"/api/kernels/{servers.kernel_id(first.text)}"
    assert server.request(path, headers={"Cookie": cookies}).status == 200


@pytest.mark.parametrize("query", ["", "?token=", "?token=0123456789abcdef"])
def test_without_the_token_there_is_no_page_and_no_kernel(server, kernel, query):
    refusal = server.request(f"/{query}", headers={})
    assert refusal.status == 403
    assert refusal.text.startswith("This page opens only from the whole link")
    for method, path in [
        ("GET", f"/api/kernels/{kernel}"),
        ("DELETE", f"/api/kernels/{kernel}"),
        ("POST", f"/voila/api/shutdown/{kernel}"),
    ]:
        assert server.request(path + query, method, headers={}).status == 403
    assert server.request(f"/api/kernels/{kernel}").status == 200


def test_a_websocket_needs_the_token(server, kernel):
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        connect(server, kernel, token=False)


@pytest.mark.parametrize("channel", ["shell", "control"])
def test_code_is_not_run(server, kernel, folder, channel):
    code = f"open({str(folder / 'ran')!r}, 'w').close()"
    with connect(server, kernel) as connection:
        send(connection, "execute_request", {"code": code, "silent": False}, channel)
        for kind in ("inspect", "complete", "history", "debug", "create_subshell"):
            send(connection, f"{kind}_request", {"code": "open", "cursor_pos": 1}, channel)
        # A channel keeps its order, so anything let through is answered before this is.
        send(connection, "kernel_info_request", {}, channel)
        _, answered = receive(connection, "kernel_info_reply")
    assert answered <= {"kernel_info_request", None}
    assert not (folder / "ran").exists()


def test_the_notebooks_source_stays_on_the_server(server):
    page = server.request("/?template=classic&theme=dark")
    assert "connection-notice" in page.text
    assert SECRET not in page.text


@pytest.mark.parametrize("name", ["private.csv", "private.png", "page.ipynb"])
def test_the_teachers_files_are_not_served(server, folder, name):
    share = Path(sysconfig.get_path("data")) / "share" / "jupyter"
    served = {
        "/": folder,
        "/files/": folder,
        "/api/contents/": folder,
        "/voila/files/": folder,
        "/voila/render/": folder,
        "/voila/api/contents/": folder,
        "/voila/static/": Path(voila.__file__).parent / "static",
        "/voila/labextensions/": share / "labextensions",
        "/voila/api/themes/": share / "voila" / "themes",
        "/voila/templates/lab/static/": share / "nbconvert" / "templates" / "lab" / "static",
    }
    for prefix, root in served.items():
        for path in (os.path.relpath(folder / name, root), str(folder / name)):
            for spelling in (quote(path), quote(path, safe="").replace(".", "%2e")):
                response = server.request(prefix + spelling)
                assert response.status in (403, 404), prefix + spelling
                assert SECRET not in response.text
    assert "Traceback" not in server.output()


def test_kernels_can_be_neither_listed_nor_started(server, kernel):
    for path in ("/api/kernels", "/api/kernels/", "/api/sessions", f"/voila/query/{kernel}"):
        for method in ("GET", "POST"):
            assert server.request(path, method).status == 404
    assert server.request(f"/api/kernels/{uuid.uuid4()}").status == 404


def test_visitors_do_not_share_a_kernel(server):
    pages = [server.request("/").text for _ in range(2)]
    one, other = map(servers.kernel_id, pages)
    assert one not in pages[1] and other not in pages[0]
    with connect(server, one) as first, connect(server, other) as second:
        box, _ = text_box(first)
        update = {"comm_id": box, "data": {"method": "update", "state": {"value": "mine"}}}
        send(first, "comm_msg", update)
        assert text_box(first)[1] == "mine"
        assert text_box(second)[1] == "untouched"


def test_a_private_server_answers_only_its_own_pages(folder):
    with servers.launch(folder / "page.ipynb", "--warm", 0) as server:
        assert server.url == f"http://127.0.0.1:{server.port}/"
        refusal = server.request("/", headers={"Host": "elsewhere.invalid"})
        assert refusal.status == 403
        assert "start opinion-shift with --base-url" in refusal.text
        page = server.request("/", headers={"Host": f"localhost:{server.port}"})
        with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
            connect(server, servers.kernel_id(page.text), origin="http://elsewhere.invalid")


def test_under_a_base_url_any_host_is_served_with_the_token_and_nothing_beside_the_path(folder):
    with servers.launch(folder / "page.ipynb", "--warm", 0, "--base-url", "a.b/c") as server:
        assert server.url == f"{server.origin}/a.b/c/?token={server.token}"
        proxy, query = {"Host": "elsewhere.invalid"}, f"?token={server.token}"
        assert server.request("/a.b/c/", headers=proxy).status == 403
        assert servers.kernel_id(server.request(f"/a.b/c/{query}", headers=proxy).text)
        assert server.request(f"/a.b/c{query}").headers["Location"] == f"/a.b/c/{query}"
        for path in ("/", "/voila/static/voila.js", "/aXb/c/"):
            assert server.request(path).status == 404


def test_scripts_are_scripts_whatever_the_system_says_and_compressed_only_on_request(folder):
    registry = "import mimetypes; mimetypes.add_type('text/plain', '.js')"
    with servers.launch(folder / "page.ipynb", "--warm", 0, first=registry) as server:
        plain, packed = (
            server.request("/voila/static/voila.js", headers={"Accept-Encoding": encoding})
            for encoding in ("identity", "gzip, br")
        )
    assert "function" in plain.text
    assert gzip.decompress(packed.body) == plain.body
    assert plain.headers["Content-Type"] == packed.headers["Content-Type"] == "text/javascript"
    assert packed.headers["Vary"] == "Accept-Encoding"


def test_a_full_server_turns_a_new_visitor_away(folder):
    setting = "import widgets.launcher.memory as m; m.RESERVE_BYTES = 2**60"
    arguments = (folder / "page.ipynb", "--host", servers.shared_host(), "--warm", 0)
    with servers.launch(*arguments, first=setting) as server:
        refusal = server.request("/")
        assert (refusal.status, server.kernels()) == (503, {})
        assert "no memory left" in refusal.text
