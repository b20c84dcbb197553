"""The Analyse tab."""

from widgets.activities.activity import Activities
from widgets.activities.error_map import ErrorMap
from widgets.activities.methods import Methods
from widgets.activities.shares import Shares
from widgets.state import State


class AnalysePanel(Activities):
    """Compare the methods, map the error, and explain a node."""

    def __init__(self, state: State) -> None:
        kinds = {
            "Compare": (Methods, "Put the same question to every method"),
            "Error map": (ErrorMap, "See which targets each budget can meet"),
            "Explain": (Shares, "See which leaders a node's opinion comes from"),
        }
        super().__init__(state, kinds)
