"""The Analyse tab."""

from widgets.state.state import State
from widgets.tabs.activity import Activities
from widgets.tabs.analyse.error_map import ErrorMap
from widgets.tabs.analyse.evidence import Evidence
from widgets.tabs.analyse.leaders import Leaders
from widgets.tabs.analyse.methods import Methods
from widgets.tabs.analyse.shares import Shares


class AnalysePanel(Activities):
    """List the leaders, compare the methods, map the error, explain a node, and check the model."""

    def __init__(self, state: State) -> None:
        kinds = {
            "Leaders": (Leaders, "See what each leader adds, and how BoundSearch found them"),
            "Compare": (Methods, "Put the same question to every method"),
            "Error map": (ErrorMap, "See which targets each budget can meet"),
            "Explain": (Shares, "See which leaders a node's opinion comes from"),
            "Evidence": (Evidence, "Check the model against two surveys of these people"),
        }
        super().__init__(state, kinds)
