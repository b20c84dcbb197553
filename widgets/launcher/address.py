"""Where the server listens, whether that takes a token, and the links that reach it."""

import errno
import ipaddress
import re
import secrets
import socket
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import psutil

from solver.errors import InputError

LOOPBACK = "127.0.0.1"
DEFAULT_PORTS = range(8866, 8916)

_PRIVATE_HOSTS = {LOOPBACK, "localhost", "::1"}
_EVERY_INTERFACE = {"0.0.0.0", "::"}
# An address that is reserved for examples, so only the default route leads to it.
_FAR_AWAY = ("192.0.2.1", 9)
_TAKEN = {errno.EADDRINUSE, getattr(errno, "WSAEADDRINUSE", errno.EADDRINUSE)}


@dataclass(frozen=True)
class Address:
    """A listening socket, and the token that visitors need: empty for this computer alone.

    `base_url` is the path under which a proxy serves it, or None without a proxy.
    """

    host: str
    socket: socket.socket
    token: str
    base_url: str | None = None

    @property
    def port(self) -> int:
        return self.socket.getsockname()[1]

    @property
    def path(self) -> str:
        return self.base_url or "/"


@contextmanager
def listening(host: str, port: int | None, base_url: str | None = None) -> Iterator[Address]:
    """Listen on `port` of `host`, or with None on the first default port that is free."""
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"--port is {port}; it must be from 0 to 65535.")
    if not host.strip():
        raise InputError("--host is empty; give an address of this computer, or 0.0.0.0 for all.")
    base_url = None if base_url is None else _path(base_url)
    # A proxy brings others to a private address.
    alone = host in _PRIVATE_HOSTS and base_url is None
    # 64 bits: far beyond guessing over a network, yet short enough to copy from a projector.
    token = "" if alone else secrets.token_hex(8)
    with _bound(host, port) as bound:
        bound.setblocking(False)
        yield Address(host, bound, token, base_url)


def _path(base_url: str) -> str:
    """
    >>> _path("maths/opinion"), _path("/")
    ('/maths/opinion/', '/')
    """
    parts = [part for part in base_url.split("/") if part]
    if not all(re.fullmatch(r"[\w.~@%-]+", part, re.ASCII) and part.strip(".") for part in parts):
        raise InputError(
            f"--base-url is {base_url!r}; give only the path, such as /opinion/, "
            "in letters without accents, digits and - _ . ~ @ %."
        )
    return "/".join(["", *parts, ""])


def _bound(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    both = host == "::" and socket.has_dualstack_ipv6()
    for candidate in [*DEFAULT_PORTS, 0] if port is None else [port]:
        try:
            return socket.create_server((host, candidate), family=family, dualstack_ipv6=both)
        except PermissionError:
            problem = f"this account may not use port {candidate}. Choose another with --port."
        except (OSError, TypeError) as error:
            if getattr(error, "errno", None) not in _TAKEN:
                raise InputError(
                    f"{host!r} is not an address of this computer. Use --host 0.0.0.0 for all."
                ) from error
            problem = f"port {candidate} is already in use. Choose another with --port."
    raise InputError(problem)


def links(host: str, port: int, token: str, path: str = "/") -> list[str]:
    """The links that open the page: one, or one per network when listening on all of them.

    >>> links("::1", 8866, "")
    ['http://[::1]:8866/']
    >>> links("127.0.0.2", 80, "abc")
    ['http://127.0.0.2:80/?token=abc']
    """
    hosts = (_own_addresses() or [LOOPBACK]) if host in _EVERY_INTERFACE else [host]
    query = f"?token={token}" if token else ""
    return [f"http://{f'[{name}]' if ':' in name else name}:{port}{path}{query}" for name in hosts]


def _own_addresses() -> list[str]:
    """This computer's IPv4 addresses that another computer could reach, the likeliest first."""
    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    found = [
        ipaddress.ip_address(entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET
    ]
    usable = [str(ip) for ip in found if not (ip.is_loopback or ip.is_link_local)]
    # The adapters of virtual machines are often listed before the real one.
    routed = _address_of_default_route()
    return sorted(usable, key=lambda ip: ip != routed)


def _address_of_default_route() -> str | None:
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect(_FAR_AWAY)  # With UDP, this picks a route and sends nothing.
        return probe.getsockname()[0]
    return None


def announce(heading: str, links: list[str], *notes: object, browser: bool) -> None:
    """Print the links to a server that is ready, and open the first."""
    listed = f"\n{'or:':>{len(heading)}} ".join(links)
    print("\n".join([f"{heading} {listed}", *map(str, notes), "Press Ctrl-C to stop."]), flush=True)
    if browser:
        threading.Thread(target=webbrowser.open, args=links[:1], daemon=True).start()
