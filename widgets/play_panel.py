"""The Play tab."""

from widgets.activities.activity import Activities
from widgets.activities.challenge import Challenge
from widgets.activities.search import Search
from widgets.activities.settling import Settling
from widgets.activities.turnout import Turnout
from widgets.activities.walkers import Walkers
from widgets.state import State


class PlayPanel(Activities):
    """Five things to watch or try on the present scenario."""

    def __init__(self, state: State) -> None:
        kinds = {
            "Time": (Settling, "Watch opinions settle"),
            "Search": (Search, "Step through BoundSearch"),
            "Walkers": (Walkers, "Release random walkers from a node"),
            "Turnout": (Turnout, "Turn opinions into votes"),
            "Challenge": (Challenge, "Pick the leaders yourself, and try to beat the solver"),
        }
        super().__init__(state, kinds)
