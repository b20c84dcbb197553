"""A dashboard's end of the server's noticeboard: what it shares, and the round that it is in."""

import itertools
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from IPython.core.getipython import get_ipython

from solver.errors import InputError
from solver.exports.privacy import Choice, attributes_in_use, withheld
from solver.networks.network import Network
from solver.scenarios.document import from_document, networks_document, settings_document
from solver.scenarios.link import pack, unpack
from solver.scenarios.scenario import Scenario
from solver.teaching.marking import Results
from widgets.parts import place
from widgets.parts.privacy import discretion
from widgets.state.state import State

# In the environment of the kernels whose server has a noticeboard.
LAUNCHED = "OPINION_SHIFT_LAUNCHED"
# The type of Jupyter message that goes both ways. Voilà lets no page send it.
MESSAGE = "opinion_shift"
# What a code starts with in an address.
SHARED, PLAY = "shared.", "play."
# Stands for the network that every new page opens on, which therefore need not be packed.
OPENING = "opening"

Message = dict[str, Any]
Connect = Callable[[Callable[[Message], object]], Callable[[Message], object]]


@dataclass(frozen=True, eq=False)
class ClassRound:
    """What this page may know of a challenge that was handed out.

    Attributes:
        code: the challenge's, the same in every round.
        hosting: whether this page set it.
        number: of the round, from 1.
        scenario: the question, as the players have it.
        revealed: whether it has stopped taking answers.
        name: this player's nickname, or "".
        answers: the rows picked, by nickname: the host has all, and a player their own.
        results: None until they are revealed and marked.
        past: for the host, beside `results`, every numbered round's results as JSON.
    """

    code: str
    hosting: bool
    number: int
    scenario: Scenario
    revealed: bool
    name: str
    answers: Mapping[str, Sequence[int]]
    results: Results | None
    past: Sequence[tuple[int, Message]]

    def asks(self, scenario: Scenario) -> bool:
        """Whether `scenario` is this question, whatever attributes it has besides."""
        own, theirs = (
            (one.contest_arguments(), one.select_arguments() | {"method": None})
            for one in (self.scenario, scenario)
        )
        return same_ties(self.scenario.network, scenario.network) and (
            len(self.scenario.active) == len(scenario.active) and own == theirs
        )

    def covers(self, scenario: Scenario) -> bool:
        """Whether the players already have all of the network that `scenario` needs."""
        sent, own = self.scenario.network, scenario.network
        needed = attributes_in_use(scenario.changed(baseline=None))
        return same_ties(sent, own) and all(name in sent.attributes for name in needed)


def same_ties(a: Network, b: Network) -> bool:
    """Whether the same people, by the same names, follow each other in the same way."""
    if a is b:
        return True
    return a.nodes == b.nodes and a.names == b.names and not (a.adjacency != b.adjacency).nnz


def connect_kernel(receive: Callable[[Message], object]) -> Callable[[Message], object]:
    """Pass the server's messages to `receive`, and return the way to send it one."""
    kernel = get_ipython().kernel  # type: ignore[union-attr]
    kernel.shell_handlers[MESSAGE] = lambda _, __, message: receive(message["content"])
    return lambda content: kernel.session.send(kernel.iopub_socket, MESSAGE, content)


def connection() -> Connect | None:
    """`connect_kernel`, unless this is JupyterLab, plain Voilà or a script."""
    return connect_kernel if LAUNCHED in os.environ else None


class Classroom:
    """Keeps `state.class_round` up to date, and a player's scenario on the class's question.

    `keys` are the secrets by which the server knows this browser tab, and this browser.
    """

    def __init__(
        self, state: State, opening: Network, keys: Sequence[str], connect: Connect
    ) -> None:
        self._state, self._keys = state, keys
        self._opening = opening
        self._known = OPENING, opening  # The last network that came, packed and unpacked.
        self._numbers = itertools.count()
        self._waiting: dict[int, tuple[Callable[[Any], object], ...]] = {}
        self._send = connect(self._receive)

    def ask(
        self,
        kind: str,
        done: Callable[[Any], object] = lambda _: None,
        failed: Callable[[Any], object] = lambda _: None,
        **about: Any,
    ) -> None:
        """Ask the `Noticeboard`. An error appears in the page, and goes to `failed`."""
        self._waiting[number := next(self._numbers)] = done, failed
        self._send({"kind": kind, "number": number, "keys": self._keys, "about": about})

    def packed(self, scenario: Scenario) -> list[str]:
        """The settings and the networks as two texts. On a large network, call it in a job."""
        text, known = self._known
        if {scenario.network, (scenario.baseline or scenario).network} == {self._opening}:
            text = OPENING
        elif scenario.network is not known or scenario.baseline:
            text = pack(networks_document(scenario))
        return [pack(settings_document(scenario)), text]

    def unpacked(self, packed: Sequence[str]) -> Scenario:
        """The scenario of `packed`."""
        settings, text = unpack(packed[0]), packed[1]
        if text == OPENING:
            return from_document(settings, network=self._opening)
        if text == self._known[0] and not settings["baseline"]:
            return from_document(settings, network=self._known[1])
        scenario = from_document(settings | unpack(text))
        if not scenario.baseline:
            self._known = text, scenario.network
        return scenario

    def next_round(self, scenario: Scenario, done: Callable[[str], object] = str) -> None:
        """Set another question on the network that the players have, and give `done` the code."""
        now = self._state.class_round
        if not now.covers(scenario):
            raise InputError("The class does not have this network. Press Share to hand it out.")
        asked = place.opening_on(scenario, place.CHALLENGE).changed(baseline=None)
        asked = withheld(asked, Choice(unused=True))
        self.ask("set", done, scenario=self.packed(asked.changed(network=now.scenario.network)))

    def _receive(self, message: Message) -> None:
        with self._state.guard():
            if "news" in message:
                self._hear(message["news"])
                return
            done, failed = self._waiting.pop(message["reply"])
            if "error" in message:
                failed(error := InputError(message["error"]))
                raise error
            done(message["value"])

    def _hear(self, news: Message | None) -> None:
        state = self._state
        before: ClassRound | None = state.class_round
        if news is None:
            state.class_round = None
            ended, remembered = "The challenge has ended.", discretion(state)
            if state.scenario.network in remembered.behind:
                names = "Show the names", lambda: state.open(remembered.named(state.scenario))
                state.say(ended, names)
            else:
                state.say(f"{ended} The page is yours to explore.")
            return
        packed = news.pop("packed", None)
        scenario = before.scenario if before and not packed else self.unpacked(packed)
        results = news["results"] and Results.from_json(news["results"])
        if packed and not news["hosting"]:
            state.open(scenario)
            place.go(state, place.CHALLENGE)
        news.update(scenario=scenario, results=results)
        state.class_round = ClassRound(**news)
        if before and before.name and not news["name"]:
            state.say("Your nickname was removed. Hand in again under another.")
