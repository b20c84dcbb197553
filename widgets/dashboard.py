"""The dashboard: one state, and the two columns that show it."""

import dataclasses
import importlib
import os
from collections.abc import Callable
from functools import partial
from typing import Any

import anywidget
import ipywidgets as w
import traitlets

from solver.errors import InputError
from solver.networks.network import Network
from solver.scenarios.ready_made import example_scenario
from solver.scenarios.scenario import Result, Scenario
from widgets.controls.column import Controls
from widgets.lecture.bar import Bar
from widgets.lecture.guide import Guide
from widgets.parts import place
from widgets.parts.classroom import class_here
from widgets.parts.panel import Panel, asset, close_with_contents, contents, mark
from widgets.parts.privacy import Privacy
from widgets.stage.column import Stage
from widgets.stage.network_view import NetworkView
from widgets.stage.tools import Tools
from widgets.state.origin import open_path
from widgets.state.state import State
from widgets.tabs.files.opener import Opener

# A panel is imported and made when its tab is first opened, which keeps start-up short.
TABS = {
    "Charts": ("widgets.tabs.charts", "Charts"),
    "Nodes": ("widgets.tabs.nodes", "Nodes"),
    "What if": ("widgets.tabs.what_if", "WhatIf"),
    "Analyse": ("widgets.tabs.analyse.tab", "AnalysePanel"),
    "Play": ("widgets.tabs.play.tab", "PlayPanel"),
    "Files": ("widgets.tabs.files.tab", "FilesPanel"),
}
_CODE = ("_esm", "_css")


class Dashboard(w.Box):
    """The live dashboard, for a notebook cell or a Voilà page.

    Parameters
    ----------
    network : Network, networkx.Graph, Scenario or path, optional
        The path is that of a network file or a saved scenario. By default, a worked example.
    tab : str, optional
        The tab to open: "Charts", "Nodes", "What if", "Analyse", "Play" or "Files", or an activity
        such as "Play/Challenge". By default, the scenario's `opens_on`, or "Charts".
    **settings
        Settings of the scenario, such as `s0`, `alpha`, `k`, `kappa`, `method` or `whole`.

    Raises
    ------
    InputError
        If the network, the tab or a setting cannot be used.

    Examples
    --------
    >>> import networkx as nx
    >>> dashboard = Dashboard(nx.path_graph(5), s0=[0], alpha=0.7, k=1)
    >>> dashboard.result.selection.leaders
    [2]
    >>> dashboard.close()
    """

    def __init__(self, network: Any = None, *, tab: str | None = None, **settings: Any) -> None:
        if tab is not None and str(tab).partition("/")[0] not in TABS:
            raise _no_tab(tab)
        scenario = _scenario(network, settings)
        self.state = state = State(scenario)
        super().__init__()
        with state.lock:
            tools = Tools(state)
            view = NetworkView(state, tools)
            controls, stage = Controls(state, tools), Stage(state, view, tools)
            tabs = Tabs(state, tab or scenario.opens_on or place.FIRST)
            guide = Guide(state, tabs.panels, tools)
            side = w.VBox([guide, controls, tabs]).add_class("os-side-panel")
            privacy = Privacy(state)
            parts = [Bar(state, guide, privacy), stage, side, Page(state, self, tools)]
            self.children = [Opener(state), w.Box(parts).add_class("os-columns"), privacy]
        self.add_class("opinion-shift")
        state.observe(self._veil, "restoring")
        state.observe(self._seat, ["classes", "tab", "activity"])
        self._seat()

    def _veil(self, change: Any) -> None:
        self.layout.visibility = "hidden" if change.new else None

    def _seat(self, _: object = None) -> None:
        """Tell the style sheets where the user is."""
        now = class_here(self.state)
        mark(self, "os-past-charts", self.state.tab != place.FIRST)
        mark(self, "os-in-class", now)
        mark(self, "os-collecting", now and now.awaits_network)
        mark(self, "os-marked", now and now.is_fixed)

    @property
    def result(self) -> Result | None:
        """What is on screen. Asking for it waits for the solver.

        It has the `scenario` with the settings, the `network` that was solved, the `opinions`, and
        the `selection`, which is None until party 0 or a conviction anchors opinion.
        """
        self.state.wait_for_result()
        return self.state.result

    def __repr__(self) -> str:
        return f"<Dashboard: {self.state.scenario.title}>"

    def close(self) -> None:
        """Stop all work, and close every widget of the dashboard.

        Examples
        --------
        >>> Dashboard().close()
        """
        if self.comm is not None:
            self.state.close()
            close_with_contents(self, super().close)


def _scenario(source: Any, settings: dict[str, Any]) -> Scenario:
    known = [field.name for field in dataclasses.fields(Scenario)][1:]
    if unknown := [name for name in settings if name not in known]:
        raise InputError(f"There is no setting {unknown[0]!r}. Choose from: {', '.join(known)}.")
    if source is None:
        scenario = example_scenario()
    elif isinstance(source, Scenario):
        scenario = source
    elif isinstance(source, Network):
        scenario = Scenario(source)
    elif isinstance(source, str | os.PathLike):
        scenario = open_path(source)
    elif hasattr(source, "is_multigraph"):
        scenario = Scenario(Network.from_networkx(source, whole=True), source.name or "Network")
    else:
        raise InputError(
            "Expected a Network, a networkx graph, a Scenario or a path, "
            f"not {type(source).__name__}."
        )
    scenario = scenario.changed(**settings)
    for role in ("s0", "pinned"):
        if role in settings:
            scenario.active.indices(getattr(scenario, role))  # It refuses a node that was cut away.
    return scenario


class Tabs(w.Tab):
    """The tabs, which follow the state's place. `panels` holds those that were opened."""

    def __init__(self, state: State, where: str) -> None:
        holders = [w.VBox().add_class("os-holder") for _ in TABS]
        super().__init__(holders, titles=list(TABS))
        self._state = state
        self._tab = self._activity = ""
        self._moving = False
        self._origin = state.history.now.origin
        self.panels: dict[str, Panel] = {}
        self.add_class("os-tabs")
        place.go(state, where)
        self._follow()
        self.observe(self._picked, "selected_index")
        state.observe(self._follow, ["tab", "activity"])
        state.observe(self._opened, "history")

    def _opened(self, change: Any) -> None:
        if (origin := change.new.now.origin) is not self._origin:
            self._origin = origin
            if origin.opens_on:
                place.go(self._state, origin.opens_on)

    def _picked(self, change: Any) -> None:
        with self._state.guard():
            if (title := self.titles[change.new or 0]) != self._tab:
                self.panels[self._tab].leave(partial(place.go, self._state, title))
                self.selected_index = self.titles.index(self._tab)

    def _follow(self, _: object = None) -> None:
        state = self._state
        with state.guard():
            if not self._moving and (state.tab, state.activity) != (self._tab, self._activity):
                self._moving = True
                try:
                    self._move(state.tab, state.activity)
                finally:
                    self._moving, self._activity = False, state.activity
                    mark(self, "os-in-activity", state.activity)

    def _move(self, title: str, activity: str) -> None:
        state = self._state
        if title not in TABS:
            state.tab, state.activity = self._tab or place.FIRST, self._activity
            self._move(state.tab, state.activity)
            raise _no_tab(title)
        if title != self._tab:
            activity = "" if activity == self._activity else activity  # It was the last tab's.
            state.activity = activity
            self._open(title)
        panel = self.panels[title]
        if not hasattr(panel, "pick"):
            state.activity = ""
        elif activity and activity != getattr(panel, "picked", None):
            panel.pick(activity)

    def _open(self, title: str) -> None:
        state, index = self._state, self.titles.index(title)
        if self._tab:
            self.panels[self._tab].hidden()
            self.children[self.titles.index(self._tab)].remove_class("os-open")
        state.overlay = state.on_click = state.own_steps = None
        if title in self.panels:
            self.panels[title].shown()
        else:
            module, name = TABS[title]
            self.panels[title] = getattr(importlib.import_module(module), name)(state)
            self.children[index].children = [self.panels[title]]
        self._tab, self.selected_index = title, index
        self.children[index].add_class("os-open")


def _no_tab(title: object) -> InputError:
    return InputError(f"There is no tab {title!r}. Choose from: {', '.join(TABS)}.")


class Page(anywidget.AnyWidget):
    """The style sheets, the line of help and the keyboard's shortcuts."""

    _esm = asset(__file__, "page.js")
    _css = asset(
        __file__,
        "dashboard.css",
        "parts/activities.css",
        "tabs/tables.css",
        "screens.css",
        "tabs/play/class.css",
    )
    # Counted without a message each time: a page reads it when it takes the widgets' state.
    changes = traitlets.Int().tag(sync=True, to_json=lambda _, page: page._changes)
    _changes = 0

    def __init__(self, state: State, root: w.Widget, tools: Tools) -> None:
        super().__init__()
        self._state, self._root = state, root
        self._keys: dict[str, Callable[[], object]] = {
            "grip": state.grip,
            "aim": partial(state.aim, True),
            "let go": partial(state.aim, False),
            "undo": state.undo,
            "redo": state.redo,
            "escape": tools.put_away,
        }
        self.add_class("os-help")
        self.on_msg(self._received)
        state.observe(self._count, ["scene", "reach", "duels", "closer", "progress", "message"])

    def _count(self, _: object) -> None:
        self._changes += 1

    def _received(self, _: object, message: Any, buffers: object) -> None:
        state = self._state
        with state.guard():
            if isinstance(message, str):
                self._keys[message]()
            elif message["loaded"] != self._changes:
                # A browser drops the updates that arrive while it is still loading a widget's code.
                for widget in contents(self._root):
                    if not isinstance(widget, w.Layout | w.Style):
                        widget.send_state([key for key in widget.keys if key not in _CODE])
