"""What a visitor may ask of the server.

Voilà passes only widget messages to a kernel, so no code can be sent. A kernel is reached by its
random id, which only its own page holds. Here the routes are cut to those that a page needs.
"""

import re
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import FileFindHandler, JupyterHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from jupyterlab_server.themes_handler import ThemesHandler
from tornado import web
from voila.app import Voila
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.static_file_handler import MultiStaticFileHandler, TemplateStaticFileHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from widgets.launcher import memory
from widgets.launcher.line import LineSocket
from widgets.launcher.players import player_routes
from widgets.launcher.static import Compressed
from widgets.launcher.visits import Visit, Visits

_STATIC = (FileFindHandler, MultiStaticFileHandler, TemplateStaticFileHandler)
_KEPT = (KernelHandler, LineSocket, ThemesHandler, *_STATIC)

_REFUSALS = {
    403: "This page opens only from the whole link, as printed when the server was last started. "
    "If it was restarted, open its new link in this tab to carry on.",
    404: "There is no such page.",
}
_OTHER_NAME = (
    "This server is for its own computer, and was asked for under another name. "
    "To serve it through a proxy, start opinion-shift with --base-url."
)


class _PlainErrors(web.RequestHandler):
    """Refuses in one sentence. Jupyter's error pages need routes that Voilà does not have."""

    def get_login_url(self) -> str:
        # There is no form to send a visitor to: the link is the only way in.
        raise web.HTTPError(403)

    def write_error(self, status_code: int, **details: Any) -> None:
        if isinstance(self, JupyterHandler) and not self.check_host():
            self._say(_OTHER_NAME)
        else:
            self._say(_REFUSALS.get(status_code, "The server could not answer this request."))

    def _say(self, sentence: str) -> None:
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(sentence)


class _Page(_PlainErrors, JupyterHandler):
    """One notebook, run for this visitor alone."""

    def initialize(self, visits: Visits, notebook: Path) -> None:
        self._visits, self._notebook = visits, notebook
        self._unsent: Visit | None = None

    @web.authenticated
    async def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        if self.token and memory.is_short():
            return self._turn_away("has no memory left for another visitor")
        if (visit := self._visits.admit(self._notebook)) is None:
            return self._turn_away(f"is full: it has room for {self._visits.seats} visitors")
        # Reading this sets the cookie without which a closing page cannot close its kernel.
        _ = self.xsrf_token
        self._unsent = visit
        # Or nginx would hold back the top of the page, which says that it is opening.
        self.set_header("X-Accel-Buffering", "no")
        async for html in visit.html():
            self.write(html)
            self.flush()
        self._unsent = None
        return None

    def on_connection_close(self) -> None:
        # Someone who tires of waiting and reloads must not leave a kernel at work.
        if self._unsent is not None:
            self._visits.end(self._unsent)

    def _turn_away(self, reason: str) -> None:
        self.set_status(503)
        self._say(f"The server {reason}. Reload when someone has left.")


class _Leaving(_PlainErrors, VoilaShutdownKernelHandler):
    """A page may say twice that it is leaving."""

    @web.authenticated
    def post(self, kernel_id: str) -> None:
        self.kernel_manager.close_soon(kernel_id)
        self.set_status(204)


class _WithoutSlash(_PlainErrors):
    @web.addslash
    def get(self) -> None:
        """Never reached: the visitor is sent on to the path with its last slash."""


class _Missing(_PlainErrors):
    def prepare(self) -> None:
        raise web.HTTPError(404)


def routes(voila: Voila, visits: Visits, pages: dict[str, Path]) -> list[Any]:
    """The `pages`, their kernels and scripts, and the players' page. No user's folder is served."""
    kept: list[Any] = [
        (re.escape(path), _Page, {"visits": visits, "notebook": notebook})
        for path, notebook in pages.items()
    ]
    for pattern, handler, *options in voila.init_handlers():
        if handler is VoilaShutdownKernelHandler:
            kept.append((pattern, _Leaving))
        elif handler is VoilaKernelWebsocketHandler:
            handler = LineSocket
        elif handler is TemplateStaticFileHandler:
            pattern = r"/voila/templates/(lab/static/[\w-]+\.\w+)"
        if handler in _KEPT:
            bases = (
                (_PlainErrors, Compressed, handler)
                if handler in _STATIC
                else (_PlainErrors, handler)
            )
            kept.append((pattern, type(handler.__name__, bases, {}), *options))
    for pattern, handler, options in player_routes(voila.kernel_manager.noticeboard):
        kept.append((pattern, type(handler.__name__, (_PlainErrors, handler), {}), options))
    base = re.escape(voila.base_url.rstrip("/"))
    kept = [(base + pattern, *rest) for pattern, *rest in kept]
    return [*kept, (base, _WithoutSlash), (".*", _Missing)]
