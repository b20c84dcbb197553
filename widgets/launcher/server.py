"""A Voilà server for one notebook, from start to shutdown."""

import asyncio
import logging
import signal
import tempfile
from pathlib import Path

from tornado.httpserver import HTTPServer
from tornado.web import Application
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration

from widgets.launcher.address import Address, announce, links
from widgets.launcher.kernels import MESSAGE_BYTES, OwnPython, VisitorKernels
from widgets.launcher.routes import routes

TEMPLATE = Path(__file__).parent / "template"

# Once the kernels warmed at the start are taken, at most this many are kept waiting.
SPARE_KERNELS = 2


def serve(notebook: Path, address: Address, *, warm: int, browser: bool) -> None:
    """Serve `notebook` until Ctrl-C or a signal to stop, then close every kernel."""
    # Tornado warns of every refused request, and a class makes many.
    logging.getLogger("tornado").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory(prefix="opinion-shift-") as connections:
        voila = _configured(notebook, address, warm, connections)
        asyncio.run(_run(voila, address, browser))


def _configured(notebook: Path, address: Address, warm: int, connections: str) -> Voila:
    """Voilà with our settings alone: a stray voila.json could otherwise undo the guards."""
    config = Config()
    config.VoilaConfiguration = Config(
        allow_template_override="NO",
        allow_theme_override="NO",
        preheat_kernel=True,
        default_pool_size=warm,
        kernel_spec_manager_class=OwnPython,
        multi_kernel_manager_class=VisitorKernels,
    )
    config.MappingKernelManager.allow_tracebacks = not address.token
    # A whole class may start its kernels at once, on few cores.
    config.VoilaExecutor.startup_timeout = 600
    # Output that took longer than the usual 4 s to read would be dropped, leaving a blank page.
    config.VoilaExecutor.iopub_timeout = 600
    # The limit drops messages, which would leave a page showing old numbers.
    config.ZMQChannelsWebsocketConnection.limit_rate = False
    # A restarted kernel has no widgets, so its page would look alive and do nothing.
    config.KernelRestarter.restart_limit = 0
    voila = Voila(
        config=config,
        notebook_path=str(notebook),
        connection_dir=connections,
        port=address.port,
        token=address.token,
        log_level=logging.ERROR,
    )
    voila._init_asyncio_patch()
    voila.voila_configuration = VoilaConfiguration(parent=voila)
    voila.setup_template_dirs()
    voila.template_paths = [str(TEMPLATE), *voila.template_paths]
    return voila


async def _run(voila: Voila, address: Address, browser: bool) -> None:
    stopped = _stop_signal()
    settings = voila.init_settings() | {
        "websocket_max_message_size": MESSAGE_BYTES,
        # Without a token, only the Host header keeps out a web page that renames itself to here.
        "allow_remote_access": bool(address.token),
        "log_function": lambda handler: None,
    }
    voila.app = Application(routes(voila), **settings)
    pool = voila.kernel_manager.kernel_pools_config["default"]
    pool["pool_size"] = min(pool["pool_size"], SPARE_KERNELS)
    server = HTTPServer(voila.app)
    server.add_socket(address.socket)
    try:
        heading = "Share this link:" if address.token else "Opinion Shift is at"
        announce(heading, links(address.host, address.port, address.token), browser=browser)
        await stopped.wait()
    finally:
        server.stop()
        # Pages still being prepared would each report the loss of their kernel.
        logging.disable()
        await voila.kernel_manager.shutdown_all(now=True)


def _stop_signal() -> asyncio.Event:
    """An event set by Ctrl-C, by a request to terminate, or by closing the terminal."""
    loop, stopped = asyncio.get_running_loop(), asyncio.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        # nohup asks for SIGHUP to be ignored.
        if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stopped.set))
    return stopped
