"""The Files tab."""

from widgets.files.opening import Opening
from widgets.files.saving import Saving
from widgets.panel import Panel
from widgets.state import State


class FilesPanel(Panel):
    """Opening above, saving below. Files travel through the browser, never the server's disk."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.children = [Opening(state), Saving(state)]
