"""Which tab is open: "tab" or "tab/activity", as in a scenario's `opens_on`."""

from weakref import WeakKeyDictionary

from solver.networks.network import Network
from solver.picture.drawing import Places, moved_only
from solver.scenarios import parts
from solver.scenarios.link import to_link
from solver.scenarios.scenario import Scenario
from widgets.state.state import State

FIRST = "Charts"
CHALLENGE, TIME = parts.CHALLENGE, "Play/Time"

_MOVED: WeakKeyDictionary[Network, tuple[Places, Places]] = WeakKeyDictionary()


def of(state: State) -> str:
    """The open tab and activity."""
    return f"{state.tab}/{state.activity}" if state.activity else state.tab


def go(state: State, where: str) -> None:
    """Open a tab and its activity in one move."""
    tab, _, activity = where.partition("/")
    with state.hold_trait_notifications():
        state.tab, state.activity = tab, activity


def link(scenario: Scenario, where: str, opening: Scenario) -> str:
    """The link to `scenario` at this place. Raises `InputError` if none fits."""
    return to_link(opening_on(scenario, where).changed(positions=_moved(scenario)), opening)


def opening_on(scenario: Scenario, where: str) -> Scenario:
    """`scenario`, for someone else to open at this place."""
    return scenario.changed(opens_on=None if where == FIRST else where)


def _moved(scenario: Scenario) -> Places:
    """The positions that a link must carry. Finding them takes a layout, so they are kept."""
    known = _MOVED.get(scenario.active)
    if known is None or known[0] != scenario.positions:
        known = _MOVED[scenario.active] = scenario.positions, moved_only(scenario)
    return known[1]
