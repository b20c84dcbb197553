"""Does the model fit this group? Two surveys, the verdict, and the way to use the fit."""

from difflib import get_close_matches
from functools import partial
from weakref import WeakKeyDictionary

import ipywidgets as w
import numpy as np

from solver.errors import InputError
from solver.evidence.findings import Fit
from solver.networks.network import Network
from solver.networks.scales import known_scale, proposed_scale
from solver.picture import fit_charts
from solver.picture.shading import signed_scale
from solver.scenarios import evidence
from solver.scenarios.parts import Changes
from solver.scenarios.scenario import SETTINGS, Scenario
from widgets.parts import place, wording
from widgets.parts.panel import group, labelled, note, row, show
from widgets.parts.player import Board
from widgets.state.state import Overlay, State
from widgets.tabs.activity import Activity
from widgets.tabs.charts import title
from widgets.tabs.files.opening import add_node_table
from widgets.tabs.files.transfer import Picker

# What the network can be coloured by: the button, and the legend's title.
_COLOURS = {
    "Predicted": "Predicted change",
    "Observed": "Observed change",
    "Difference": "Observed less predicted",
}

_answers: WeakKeyDictionary[Network, list[str]] = WeakKeyDictionary()


class Evidence(Activity):
    """It needs no leader, and starts afresh only for other people or other answers."""

    needs_contest = False

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.found: Fit | None = None
        self._colour: str | None = None
        self.verdict, self.figures = note().add_class("os-answer"), w.HTML()
        self.colours = Board(state).add_class("os-quick")
        help = "Set the susceptibility, with the second answers as people's own opinions."
        self.use = self.button("Use it", help, self._use, primary=True)
        help = "Go to where the answers are put in order, and then come back."
        self._order = self.button("Put them in order", help, self._ask_for_order)
        self._shown = group(row(note("Colour by"), self.colours), self.figures)
        hint = "One row a person: their name, then their answer."
        self.picker = Picker(state, "Add a second survey", hint, self._add)
        self._picker = group(self.picker)  # An anywidget does not follow changes to its classes.
        self.add_class("os-figures").add_class("os-charts").add_class("os-evidence")
        self.arrange(
            "Do the ties help to predict how these people's answers changed?",
            row(*map(self._menu, ("before", "after", "groups"))),
            self.verdict,
            row(self.use, self._order),
            self._shown,
            self._picker,
        )

    def alike(self, a: Scenario, b: Scenario) -> bool:
        same = (a.before, a.after, a.groups) == (b.before, b.after, b.groups)
        if not (same and a.network is b.network and a.active is b.active):
            return False
        if None in (a.before, a.after):
            return a.evidence == b.evidence
        scales = [(s.innate, s.innate_scale) for s in (a, b)]
        return scales[0] == scales[1] or evidence.scale_of(a) == evidence.scale_of(b)

    def begin(self) -> None:
        scenario, self.found = self.result.scenario, None
        for part in self.use, self._order, self._shown:
            show(part, False)
        if scenario.before is None or scenario.after is None:
            ask = "Ask one question twice, and choose both columns of answers."
            self.verdict.value = scenario.evidence.verdict if scenario.evidence else ask
            return

        def work() -> Fit | InputError:
            try:
                return evidence.fitted(scenario)
            except InputError as error:  # It belongs beside the menus that can mend it.
                return error

        self.verdict.value = ""
        self.compute("Fitting the model", work, self._show)

    def resume(self) -> None:
        if self.found is not None:
            scenario = self.result.scenario
            changes = evidence.using(scenario, self.found)
            self.use.disabled = all(getattr(scenario, key) == new for key, new in changes.items())
            self.use.description = "In use" if self.use.disabled else "Use it"

    def _menu(self, name: str) -> w.DOMWidget:
        menu, setting = w.Dropdown(), SETTINGS[name]

        def options(scenario: Scenario) -> list[tuple[str, str | bool]]:
            network = scenario.network
            offered = network.attributes if name == "groups" else _answer_columns(network)
            names = dict.fromkeys(filter(None, [*offered, getattr(scenario, name)]))
            nothing = "None" if name == "groups" else "Choose…"
            return [(nothing, False), *((_in_menu(column), column) for column in names)]

        self.bind(
            menu,
            lambda scenario: getattr(scenario, name) or False,
            lambda column: self.state.change(**{name: column or None}),
            options,
        )
        return labelled(setting.label, setting.help, menu)

    def _show(self, found: Fit | InputError) -> None:
        if isinstance(found, InputError):
            self.verdict.value = str(found)
            show(self._order, isinstance(found, evidence.UnorderedError))
            return
        self.found, self.verdict.value = found, found.verdict
        self.figures.value = "".join(
            [
                title("Error of each guess", "on people left out"),
                fit_charts.error_bars(found),
                title("Susceptibility (λ)", "95% interval"),
                fit_charts.interval_line(found),
                title("Change of each answer", "┅ as predicted"),
                fit_charts.change_scatter(found),
            ]
        )
        show(self.use, True)
        show(self._shown, True)
        self.resume()
        self._paint_by(self._colour)

    def _paint_by(self, colour: str | None) -> None:
        self._colour, found = colour, self.found
        self.colours.html = "".join(
            self.colours.choice(
                name,
                name,
                f"{legend}. Press again for the opinions.",
                partial(self._paint_by, None if name == colour else name),
                aria_pressed=str(name == colour).lower(),
            )
            for name, legend in _COLOURS.items()
        )
        if colour is None or found is None:
            self.paint(None)
            return
        scenario = self.result.scenario
        predicted, observed = found.predicted - found.before, found.after - found.before
        changes = dict(zip(_COLOURS, (predicted, observed, observed - predicted), strict=True))
        # One scale for all three, so that a small difference looks small.
        scale = signed_scale(_COLOURS[colour], np.concatenate([predicted, observed]))
        values = changes[colour][scenario.network.indices(scenario.active.nodes)]
        before, after = (wording.short(str(name)) for name in (scenario.before, scenario.after))
        caption = f"{scale.title}, from “{before}” to “{after}”."
        self.paint(Overlay(caption, colours=(scale, values), figure=scale.title))

    def _use(self) -> None:
        if self.found is not None and self.alike(self.result.scenario, self.state.scenario):
            self._paint_by(None)
            self.state.change(**evidence.using(self.state.scenario, self.found))

    def _ask_for_order(self) -> None:
        self.state.change(**evidence.ordering(self.state.scenario))
        place.go(self.state, "What if/Conviction")

    def _add(self, name: str, data: bytes) -> None:
        add_node_table(self.state, name, data, partial(_picks, self.state.scenario))


def _picks(scenario: Scenario, old: Network, joined: Network) -> Changes:
    """The columns to compare, once a second survey is joined. Unless plain, the user picks."""
    new = [name for name in _answer_columns(joined) if name not in old.attributes]
    before = scenario.before or (scenario.innate if isinstance(scenario.innate, str) else None)
    if before is None:
        return {}
    alike = get_close_matches(before, new, 1)
    scaled = [name for name in new if known_scale(joined, name)]
    after = alike[0] if alike else scaled[0] if len(scaled) == 1 else None
    return {"before": before, "after": after}


def _answer_columns(network: Network) -> list[str]:
    if network not in _answers:
        _answers[network] = [name for name in network.attributes if proposed_scale(network, name)]
    return _answers[network]


def _in_menu(column: str) -> str:
    """Two surveys' headings often differ only at their end."""
    return column if len(column) <= 60 else f"{column[:44]}…{column[-15:]}"
