"""What the launcher assumes of libraries beyond their documented interfaces.

pyproject.toml bounds each of these libraries. Raise a bound once these tests, and the others of the
launcher, pass on the new version.
"""

import inspect
import re
from pathlib import Path

import pytest
from ipykernel.kernelapp import IPKernelApp
from jupyter_client.provisioning import LocalProvisioner
from jupyter_core.paths import jupyter_path
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from voila.notebook_renderer import NotebookRenderer

from widgets.launcher.forking import Forking, _Fork
from widgets.launcher.kernels import VisitorKernels
from widgets.launcher.sockets import WithoutSource


@pytest.mark.parametrize(
    ("ours", "theirs", "method"),
    [
        (Forking, LocalProvisioner, "launch_kernel"),
        (VisitorKernels, AsyncMappingKernelManager, "pre_start_kernel"),
        (VisitorKernels, AsyncMappingKernelManager, "notify_connect"),
        (VisitorKernels, AsyncMappingKernelManager, "cull_kernel_if_idle"),
        (VisitorKernels, AsyncMappingKernelManager, "remove_kernel"),
        (WithoutSource, ZMQChannelsWebsocketConnection, "handle_outgoing_message"),
    ],
)
def test_jupyter_has_the_method_that_is_overridden(ours, theirs, method):
    def kinds(owner):
        return [p.kind for p in inspect.signature(getattr(owner, method)).parameters.values()]

    assert method in vars(ours)
    assert kinds(ours) == kinds(theirs)


def test_jupyter_client_asks_of_a_process_only_what_a_fork_has():
    asked = set(re.findall(r"self\.process\.(\w+)\(", inspect.getsource(LocalProvisioner)))
    assert {"poll", "wait"} <= asked <= set(dir(_Fork))


def test_jupyter_server_writes_to_whichever_socket_a_connection_holds_now():
    assert "self.websocket_handler.write_message" in inspect.getsource(
        ZMQChannelsWebsocketConnection.write_message.fget
    )


def test_ipykernel_does_not_watch_a_parent_given_as_process_1():
    watched, unwatched = IPKernelApp(parent_handle=2), IPKernelApp(parent_handle=1)
    watched.init_poller()
    unwatched.init_poller()
    assert (watched.poller is None, unwatched.poller is None) == (False, True)


def test_voila_keeps_a_pages_client_and_exporter_where_the_launcher_finds_them():
    source = inspect.getsource(NotebookRenderer)
    assert "self.executor.kc = " in source
    assert "self.exporter = " in source


def scripts_of(extension):
    return "".join(
        script.read_text(encoding="utf-8")
        for folder in jupyter_path("labextensions")
        for script in Path(folder).glob(f"{extension}/static/*.js")
    )


def test_anywidget_times_a_script_with_the_signal_that_the_page_lengthens():
    assert re.search(r"AbortSignal\.timeout\((2000|2e3)\)", scripts_of("anywidget"))


def test_ipywidgets_times_the_kernel_and_words_its_failures_as_the_page_expects():
    scripts = scripts_of("@jupyter-widgets/jupyterlab-manager")
    assert re.search(r'Control comm did not respond in time"\)+,(4000|4e3)\)', scripts)
    for words in "Loading widget...", "Error displaying widget", "jupyter-widgets-error-widget":
        assert words in scripts
