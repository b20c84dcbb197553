"""A Voilà server for one notebook, or the dashboard and its lessons, from start to shutdown."""

import asyncio
import logging
import secrets
import signal
from contextlib import closing
from pathlib import Path

from tornado.httpserver import HTTPServer
from tornado.ioloop import PeriodicCallback
from tornado.web import Application
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration

from widgets.launcher import capacity, notebooks
from widgets.launcher.address import Address, announce, links
from widgets.launcher.forking import Parent
from widgets.launcher.handover import Parcel
from widgets.launcher.kernels import MESSAGE_BYTES, OwnPython, VisitorKernels
from widgets.launcher.loop import new_loop
from widgets.launcher.noticeboard import Noticeboard
from widgets.launcher.record import Records
from widgets.launcher.routes import routes
from widgets.launcher.scratch import Scratch
from widgets.launcher.sockets import WithoutSource
from widgets.launcher.static import correct_types
from widgets.launcher.visits import Visits

TEMPLATE = Path(__file__).parent / "template"

# A browser keeps six connections open after loading a page, and each takes one of the open files.
IDLE_SECONDS = 20
SWEEP_SECONDS = 3600  # How often abandoned classes are looked for.


def serve(
    notebook: Path,
    address: Address,
    parent: Parent | None,
    parcel: Parcel | None,
    *,
    warm: int,
    browser: bool,
    folder: Path | None,
) -> None:
    """Serve `notebook` until Ctrl-C or a signal to stop, then close every kernel.

    Classes are recorded in `folder`, or with None in memory.
    """
    # Tornado warns of every refused request, and a class makes many.
    logging.getLogger("tornado").setLevel(logging.ERROR)
    correct_types()
    with Scratch() as scratch, asyncio.Runner(loop_factory=new_loop) as runner:
        asyncio.set_event_loop(runner.get_loop())
        voila = _configured(notebook, address)
        voila.app = _application(voila, address)
        kernels: VisitorKernels = voila.kernel_manager
        kernels.shared, kernels.scratch = bool(address.token), scratch
        kernels.source, kernels.parcel = parent, parcel
        room = capacity.room_in_files()
        if kernels.shared:
            size = 0 if parcel is None else parcel.size
            room = min(room, capacity.room_in_memory(size, forked=parent is not None))
        records = Records(folder, f"{address.host}:{address.port}")
        later = runner.get_loop().call_later
        kernels.noticeboard = Noticeboard(kernels.tell, later, records, address.path)
        with closing(kernels.noticeboard):
            runner.run(_run(voila, address, room, warm, browser, records.complaints))


def _configured(notebook: Path, address: Address) -> Voila:
    """Voilà with our settings alone: a stray voila.json could otherwise undo the guards."""
    config = Config()
    config.VoilaConfiguration = Config(
        allow_template_override="NO",
        allow_theme_override="NO",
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
    # Signatures of notebooks would be kept in Jupyter's data folder, which may not be writable.
    config.NotebookNotary = Config(db_file=":memory:", data_dir="", secret=secrets.token_bytes())
    voila = Voila(
        config=config,
        notebook_path=str(notebook),
        base_url=address.path,
        server_url="/",  # `routes` puts the path in front, as text and not as a pattern.
        port=address.port,
        token=address.token,
        log_level=logging.ERROR,
    )
    voila.voila_configuration = VoilaConfiguration(parent=voila)
    voila.setup_template_dirs()
    voila.template_paths = [str(TEMPLATE), *voila.template_paths]
    return voila


def _application(voila: Voila, address: Address) -> Application:
    settings = voila.init_settings() | {
        "kernel_websocket_connection_class": WithoutSource,
        "websocket_max_message_size": MESSAGE_BYTES,
        # Without a token, only the Host header keeps out a web page that renames itself to here.
        "allow_remote_access": bool(address.token),
        "log_function": lambda handler: None,
        "compress_response": True,
    }
    if address.base_url is not None:
        # A proxy may change the Host, which then differs from the Origin. Another site's page
        # still reaches no kernel, as it knows no kernel's id.
        settings["allow_origin"] = "*"
    return Application(**settings)


async def _run(
    voila: Voila,
    address: Address,
    room: capacity.Room,
    warm: int,
    browser: bool,
    complaints: list[str],
) -> None:
    stopped = _stop_signal()
    home = Path(voila.notebook_path)
    lessons = notebooks.lessons() if home == notebooks.DASHBOARD else []
    pages = {f"/lessons/{lesson.stem}": lesson for lesson in lessons}
    own_links = links(address.host, address.port, address.token, address.path)
    about = {
        "links": own_links,
        "shared": bool(address.token),
        "proxied": address.base_url is not None,
        "lessons": [
            {"title": notebooks.title(page), "href": address.path + path[1:]}
            for path, page in pages.items()
        ],
    }
    visits = Visits(voila, home, about, warm=warm, seats=room.seats)
    voila.app.add_handlers(".*", routes(voila, visits, {"/": home} | pages))
    server = HTTPServer(voila.app, idle_connection_timeout=IDLE_SECONDS)
    server.add_socket(address.socket)
    guard = asyncio.create_task(visits.protect_class()) if address.token else None
    board: Noticeboard = voila.kernel_manager.noticeboard
    PeriodicCallback(board.sweep, 1000 * SWEEP_SECONDS).start()
    try:
        heading = "Share this link:" if address.token else "Opinion Shift is at"
        if address.base_url is not None:
            heading = "Share this link, with the proxy's address:"
        notes = [room] if address.token or room.seats < capacity.MOST_VISITORS else []
        resumed = (
            ["A class was left unfinished. Open the link to resume it."] if board.rooms else []
        )
        announce(heading, own_links, *notes, *resumed, *complaints, browser=browser)
        await stopped.wait()
    finally:
        server.stop()
        if guard is not None:
            guard.cancel()
        # Pages still being prepared would each report the loss of their kernel.
        logging.disable()
        await visits.close()


def _stop_signal() -> asyncio.Event:
    """An event set by Ctrl-C, by a request to terminate, or by closing the terminal."""
    loop, stopped = asyncio.get_running_loop(), asyncio.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        # nohup asks for SIGHUP to be ignored.
        if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stopped.set))
    return stopped
