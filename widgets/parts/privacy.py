"""Before a user's own network goes to others: what they will see, and two ways to show less."""

from collections.abc import Callable
from functools import partial
from typing import Any

import anywidget

from solver.scenarios.privacy import attributes_in_use, withheld
from solver.scenarios.ready_made import recognised
from solver.scenarios.scenario import Scenario
from widgets.parts.panel import asset
from widgets.state.state import State

Withhold = Callable[[Scenario], Scenario]


class Privacy(anywidget.AnyWidget):
    """A dialog that takes no room until `ask` opens it. Put it in the page, and do not hide it."""

    _esm = asset(__file__, "privacy.js")
    _css = asset(__file__, "privacy.css")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._go: Callable[[Withhold], object] | None = None
        self.add_class("os-privacy")
        self.on_msg(self._answered)

    def ask(self, scenario: Scenario, go: Callable[[Withhold], object]) -> None:
        """Call `go(withhold)` unless the user cancels; for an example, without asking.

        `withhold(scenario)` is all that may be sent. On a large network, call it in a job.
        """
        if all(map(recognised, filter(None, (scenario, scenario.baseline)))):
            go(withheld)
            return
        self._go, network, used = go, scenario.network, attributes_in_use(scenario)
        self.send(
            {
                "people": f"{len(network):,}",
                "names": list(network.names[:2]),
                "used": used,
                "unused": [name for name in network.attributes if name not in used],
            }
        )

    def _answered(self, _: object, chosen: dict[str, Any], buffers: object) -> None:
        with self._state.guard():
            go, self._go = self._go, None
            if go is not None:
                go(partial(withheld, names=bool(chosen["names"]), unused=bool(chosen["unused"])))
