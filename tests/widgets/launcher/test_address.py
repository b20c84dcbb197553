import socket
from contextlib import nullcontext
from types import SimpleNamespace
from unittest.mock import MagicMock

import psutil
import pytest

from tests import servers
from widgets.launcher import address


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_this_computer_alone_needs_no_token(host):
    with address.listening(host, 0) as place:
        assert (place.socket.getsockname()[0], place.token) == ("127.0.0.1", "")


def test_any_other_address_gets_a_new_token_each_time():
    host = servers.shared_host()
    with address.listening(host, 0) as one, address.listening(host, 0) as other:
        assert len({"", one.token, other.token}) == 3


def test_a_busy_default_port_is_passed_over(monkeypatch):
    with address.listening("127.0.0.1", 0) as busy:
        monkeypatch.setattr(address, "DEFAULT_PORTS", [busy.port])
        with address.listening("127.0.0.1", None) as free:
            assert free.port != busy.port


def test_listening_everywhere_gives_a_link_for_each_network_the_default_route_first(monkeypatch):
    cards = {"lo": "127.0.0.1", "wifi": "192.0.2.7", "cable": "198.51.100.3"}
    cards |= {"unplugged": "203.0.113.9", "unconfigured": "169.254.1.1"}
    entries = {k: [SimpleNamespace(family=socket.AF_INET, address=v)] for k, v in cards.items()}
    states = {name: SimpleNamespace(isup=name != "unplugged") for name in cards}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    wifi, cable = "http://192.0.2.7:8866/?token=t", "http://198.51.100.3:8866/?token=t"
    probe = MagicMock()
    monkeypatch.setattr(socket, "socket", lambda *_: nullcontext(probe))
    probe.getsockname.return_value = cards["cable"], 50000
    assert address.links("0.0.0.0", 8866, "t") == [cable, wifi]
    probe.connect.side_effect = OSError("no default route")
    assert address.links("0.0.0.0", 8866, "t") == [wifi, cable]
    states.clear()
    assert address.links("0.0.0.0", 8866, "t") == ["http://127.0.0.1:8866/?token=t"]
