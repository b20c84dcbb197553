"""A whole dashboard, driven through its widgets without a browser."""

import ipywidgets as w
import pytest

from tests.widgets.hall import Hall
from widgets import Dashboard
from widgets.parts.panel import contents
from widgets.stage.network_view import NetworkView
from widgets.state import advice, worker


class Driver:
    def __init__(self, *arguments, **settings):
        self.dashboard = Dashboard(*arguments, **settings)
        self.state = self.dashboard.state
        self.state.wait()

    def part(self, kind):
        return next(part for part in contents(self.dashboard) if isinstance(part, kind))

    def control(self, label):
        parts = contents(self.dashboard)
        found = next((part for part in parts if getattr(part, "description", None) == label), None)
        if found is None and not self.control("More settings").value:
            self.control("More settings").value = True
            return self.control(label)
        return found

    def set(self, label, value):
        control = self.control(label)
        setattr(control, "label" if isinstance(control, w.Dropdown) else "value", value)
        self.state.wait()

    def press(self, label):
        self.control(label).click()
        self.state.wait()

    def send(self, event, *nodes, at=None):
        view = self.part(NetworkView)
        rows = [self.state.result.network.index(node) for node in nodes]
        view._received(None, {"event": event, "rows": rows, "at": at, "epoch": view._epoch}, [])
        self.state.wait()


@pytest.fixture
def drive(monkeypatch):
    monkeypatch.setattr(advice, "DELAY", 0)
    monkeypatch.setattr(worker, "LATER", 0)
    drivers = []
    yield (
        lambda *arguments, **settings: drivers.append(Driver(*arguments, **settings)) or drivers[-1]
    )
    for driver in drivers:
        driver.dashboard.close()


@pytest.fixture
def hall(drive, monkeypatch, tmp_path):
    hall = Hall(drive, monkeypatch, tmp_path / "classes")
    yield hall
    hall.board.close()
