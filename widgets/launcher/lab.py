"""JupyterLab on the user's copy of the lessons."""

import logging
import secrets
from pathlib import Path

from jupyterlab import NeverCheckForUpdate
from jupyterlab.labapp import LabApp
from traitlets.config import Config

from widgets.launcher.address import LOOPBACK, announce
from widgets.launcher.kernels import MESSAGE_BYTES, OwnPython


def open_lab(notebook: Path, port: int, *, browser: bool) -> None:
    """Run JupyterLab in the folder of `notebook` until Ctrl-C. Its link opens that notebook."""
    token = secrets.token_hex(24)
    config = Config()
    config.IdentityProvider.token = token
    config.ServerApp = Config(
        ip=LOOPBACK,
        port=port,
        port_retries=0,
        root_dir=str(notebook.parent),
        open_browser=False,
        allow_root=True,
        answer_yes=True,
        log_level=logging.ERROR,
        kernel_spec_manager_class=OwnPython,
        tornado_settings={"websocket_max_message_size": MESSAGE_BYTES},
    )
    # These three would each ask a host on the internet.
    config.LabApp = Config(
        news_url=None, check_for_updates_class=NeverCheckForUpdate, extension_manager="readonly"
    )
    server = LabApp.initialize_server(argv=[], config=config)
    link = f"http://{LOOPBACK}:{port}/lab/tree/{notebook.name}?token={token}"
    server.io_loop.add_callback(announce, "JupyterLab is at", [link], browser=browser)
    server.start()
