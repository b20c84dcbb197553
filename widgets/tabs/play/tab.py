"""The Play tab."""

from widgets.state.state import State
from widgets.tabs.activity import Activities
from widgets.tabs.play.class_challenge import ClassChallenge
from widgets.tabs.play.class_experiment import ClassExperiment
from widgets.tabs.play.class_survey import ClassSurvey
from widgets.tabs.play.search import Search
from widgets.tabs.play.settling import Settling
from widgets.tabs.play.turnout import Turnout
from widgets.tabs.play.walkers import Walkers


class PlayPanel(Activities):
    """Five things to watch or try on the present scenario, and two for a class with phones."""

    def __init__(self, state: State) -> None:
        kinds = {
            "Time": (Settling, "Watch opinions settle"),
            "Search": (Search, "Step through BoundSearch"),
            "Walkers": (Walkers, "Release random walkers from a node"),
            "Turnout": (Turnout, "Turn opinions into votes"),
            "Challenge": (
                ClassChallenge,
                "Pick the leaders, alone or as a class, and beat the solver",
            ),
            "Ask the class": (ClassSurvey, "Make a network of the class, from their phones"),
            "Try it on the class": (
                ClassExperiment,
                "Test the model on the class, in five minutes",
            ),
        }
        super().__init__(state, kinds)
        self.add_class("os-play")
