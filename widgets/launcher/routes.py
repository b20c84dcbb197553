"""What a visitor may ask of the server.

Voilà passes only widget messages to a kernel, so no code can be sent. A kernel is reached by its
random id, which only its own page holds. Here the routes are cut to those that a page needs.
"""

from typing import Any

import psutil
from jupyter_server.base.handlers import FileFindHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from jupyterlab_server.themes_handler import ThemesHandler
from tornado import web
from voila.app import Voila
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.static_file_handler import MultiStaticFileHandler, TemplateStaticFileHandler
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

# A new visitor is turned away below this much free memory, so that those present can go on.
RESERVE_BYTES = 400 * 2**20

_KEPT = (
    KernelHandler,
    VoilaKernelWebsocketHandler,
    VoilaShutdownKernelHandler,
    FileFindHandler,
    MultiStaticFileHandler,
    TemplateStaticFileHandler,
    ThemesHandler,
)

_REFUSALS = {
    403: "This page opens only from the whole link, as printed when the server was last started.",
    404: "There is no such page.",
    503: "The server has no memory left for another visitor. Reload when someone has left.",
}


class _PlainErrors(web.RequestHandler):
    """Refuses in one sentence. Jupyter's error pages need routes that Voilà does not have."""

    def get_login_url(self) -> str:
        # There is no form to send a visitor to: the link is the only way in.
        raise web.HTTPError(403)

    def write_error(self, status_code: int, **details: Any) -> None:
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(_REFUSALS.get(status_code, "The server could not answer this request."))


class _Page(_PlainErrors, TornadoVoilaHandler):
    @web.authenticated
    async def get(self) -> None:
        # Either argument makes Voilà start a cold kernel.
        for name in ("template", "theme"):
            self.request.arguments.pop(name, None)
        if self.token and psutil.virtual_memory().available < RESERVE_BYTES:
            raise web.HTTPError(503)
        # Reading this sets the cookie without which a closing page cannot close its kernel.
        _ = self.xsrf_token
        await super().get()  # type: ignore[misc]


class _Missing(_PlainErrors):
    def prepare(self) -> None:
        raise web.HTTPError(404)


def routes(voila: Voila) -> list[Any]:
    """The page, its kernel and the libraries' own scripts. No folder of the user's is served."""
    kept: list[Any] = []
    for pattern, handler, *options in voila.init_handlers():
        if handler is TornadoVoilaHandler:
            kept.append(("/", _Page, *options))
        elif handler in _KEPT:
            if handler is TemplateStaticFileHandler:
                pattern = r"/voila/templates/(lab/static/[\w-]+\.\w+)"
            kept.append((pattern, type(handler.__name__, (_PlainErrors, handler), {}), *options))
    return [*kept, (".*", _Missing)]
