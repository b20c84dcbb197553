"""A dashboard's end of the server's noticeboard: what it shares, and the classes that it runs."""

import itertools
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from IPython.core.getipython import get_ipython

from solver.errors import InputError
from solver.exports import player_data
from solver.exports.privacy import Choice, attributes_in_use, withheld
from solver.networks.network import Network, counted
from solver.scenarios.document import from_document, networks_document, settings_document
from solver.scenarios.link import pack, unpack
from solver.scenarios.scenario import Scenario
from widgets.parts import place
from widgets.parts.privacy import discretion
from widgets.state.state import State

# In the environment of the kernels whose server has a noticeboard.
LAUNCHED = "OPINION_SHIFT_LAUNCHED"
# The type of Jupyter message that goes both ways. Voilà lets no page send it.
MESSAGE = "opinion_shift"
# What a code starts with in an address. The second is that of an earlier release's challenges.
SHARED, PLAY = "shared.", "play."
# Stands for the network that every new page opens on, which therefore need not be packed.
OPENING = "opening"

MOST_PLAYERS = 500
# What a class can be used for, and where the teacher's page shows it. A page has one of each.
CHALLENGE, SURVEY, EXPERIMENT = "challenge", "survey", "experiment"
PLACES = {
    CHALLENGE: place.CHALLENGE,
    SURVEY: "Play/Ask the class",
    EXPERIMENT: "Play/Try it on the class",
}

Message = dict[str, Any]
Connect = Callable[[Callable[[Message], object]], Callable[[Message], object]]


@dataclass(frozen=True, eq=False)
class ClassRound:
    """A class that this page runs, as the server's record has it.

    Attributes:
        use: a key of `PLACES`.
        path: that of the players' link, the same in every round.
        version: the server's count of changes to all but the last round's answers.
        open: whether the last round takes answers.
        published: whether the players have its results.
        unwritten: whether the record should be on disk, and could not be.
        names: of the players, by number.
        simulated: the numbers of those who are not real.
        setups: what this page stored with each round.
        answers: for each round, by the player's number.
        scenario: a challenge's last question, as the players have it.
    """

    use: str
    path: str
    version: int
    open: bool
    published: bool
    unwritten: bool
    names: Mapping[int, str]
    simulated: frozenset[int]
    setups: Sequence[Any]
    answers: Sequence[Mapping[int, Any]]
    scenario: Any

    @property
    def number(self) -> int:
        """That of the last round, from 1."""
        return len(self.setups)

    @property
    def awaits_network(self) -> bool:
        """Whether its network is yet to be made, so that the one on screen is another."""
        return self.use != CHALLENGE and self.number == 1 and self.open

    @property
    def is_fixed(self) -> bool:
        """Whether the sliders have no more to do with it."""
        return self.published or (self.use == EXPERIMENT and self.number > 1)

    def asks(self, scenario: Scenario) -> bool:
        """Whether `scenario` is this challenge's question, whatever attributes it has besides."""
        own, theirs = (
            (one.contest_arguments(), one.select_arguments() | {"method": None})
            for one in (self.scenario, scenario)
        )
        return same_ties(self.scenario.network, scenario.network) and (
            len(self.scenario.active) == len(scenario.active) and own == theirs
        )

    def covers(self, scenario: Scenario) -> bool:
        """Whether the teacher has already let through all of the network that `scenario` needs."""
        sent, own = self.scenario.network, scenario.network
        needed = attributes_in_use(scenario.changed(baseline=None))
        return same_ties(sent, own) and all(name in sent.attributes for name in needed)


def same_ties(a: Network, b: Network) -> bool:
    """Whether the same people, by the same names, follow each other in the same way."""
    if a is b:
        return True
    return a.nodes == b.nodes and a.names == b.names and not (a.adjacency != b.adjacency).nnz


def class_here(state: State) -> ClassRound | None:
    """The class of the open activity, if it has one."""
    here = (one for one in state.classes.values() if PLACES[one.use] == place.of(state))
    return next(here, None)


def connect_kernel(receive: Callable[[Message], object]) -> Callable[[Message], object]:
    """Pass the server's messages to `receive`, and return the way to send it one."""
    kernel = get_ipython().kernel  # type: ignore[union-attr]
    kernel.shell_handlers[MESSAGE] = lambda _, __, message: receive(message["content"])
    return lambda content: kernel.session.send(kernel.iopub_socket, MESSAGE, content)


def connection() -> Connect | None:
    """`connect_kernel`, unless this is JupyterLab, plain Voilà or a script."""
    return connect_kernel if LAUNCHED in os.environ else None


class Classroom:
    """Keeps `state.classes` up to date.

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

    def challenge(self, scenario: Scenario) -> Message:
        """The request that makes `scenario` the challenge's next round. Call it in a job.

        The record gets the whole network, as the next server may open on another, and gets it once.
        """
        now = self._state.classes.get(CHALLENGE)
        same = now is not None and now.scenario.network is scenario.network
        network = "" if same else pack(networks_document(scenario))
        return {
            "use": CHALLENGE,
            "round": 1 if now is None else now.number + 1,
            "setup": [pack(settings_document(scenario)), network],
            "shown": player_data.rules(scenario),
            "picture": player_data.picture(scenario),
        }

    def question(self, setups: Sequence[Sequence[str]]) -> Scenario:
        """The scenario of the last of these rounds of a challenge."""
        network = next(network for _, network in reversed(setups) if network)
        return self.unpacked([setups[-1][0], network])

    def next_round(self, scenario: Scenario, done: Callable[[None], object] = bool) -> None:
        """Set another question on the network that the players have."""
        now = self._state.classes[CHALLENGE]
        if not now.covers(scenario):
            raise InputError("The class does not have this network. Press Share to hand it out.")
        asked = place.opening_on(scenario, place.CHALLENGE).changed(baseline=None)
        asked = withheld(asked, Choice(unused=True)).changed(network=now.scenario.network)
        work = partial(self.challenge, asked)
        self._state.run("Setting the round", work, lambda about: self.ask("set", done, **about))

    def resume(self) -> None:
        """Take up this tab's classes after a reload, and offer any that have lost their page."""
        self.ask("resume", self._resumed)

    def _resumed(self, found: Mapping[str, list[str]]) -> None:
        state = self._state

        def tell(_: object = None) -> None:
            if state.restoring:  # Restoring has its own message, which would replace this one.
                return
            state.unobserve(tell, "restoring")
            if found["back"]:
                self._say_back(found["back"][-1])
            elif found["left"]:
                adopt = "Resume", partial(self.ask, "adopt", self._adopted)
                state.say(f"Your class's {' and '.join(found['left'])} can be resumed.", adopt)

        state.observe(tell, "restoring")
        tell()

    def _adopted(self, uses: list[str]) -> None:
        if not uses:
            raise InputError("Another page has resumed that class.")
        if CHALLENGE in uses:
            self._state.open(self._state.classes[CHALLENGE].scenario)
        place.go(self._state, PLACES[uses[-1]])
        self._say_back(uses[-1])

    def _say_back(self, use: str) -> None:
        count = counted(sum(map(len, self._state.classes[use].answers)), "answer")
        self._state.say(f"The {use} is back, with {count}. Phones carry on by themselves.")

    def _receive(self, message: Message) -> None:
        with self._state.guard():
            if "news" in message:
                self._hear(message["news"])
            elif "ended" in message:
                self._ended(message["ended"])
            else:
                done, failed = self._waiting.pop(message["reply"])
                if "error" in message:
                    failed(error := InputError(message["error"]))
                    raise error
                done(message["value"])

    def _hear(self, news: Message) -> None:
        state, use, players = self._state, news["use"], news.pop("players")
        news["answers"] = [dict(answers) for answers in news["answers"]]
        if "setups" in news:
            news["scenario"] = self.question(news["setups"]) if use == CHALLENGE else None
        else:
            before = state.classes[use]
            news["answers"][:0] = before.answers[:-1]
            news.update(setups=before.setups, scenario=before.scenario)
        names = {number: name for number, name, _ in players}
        simulated = frozenset(number for number, _, made_up in players if made_up)
        state.classes = state.classes | {use: ClassRound(**news, names=names, simulated=simulated)}

    def _ended(self, use: str) -> None:
        state = self._state
        state.classes = {other: one for other, one in state.classes.items() if other != use}
        ended, remembered = f"The {use} has ended, and its record is deleted.", discretion(state)
        if state.scenario.network in remembered.behind:
            names = "Show the names", lambda: state.open(remembered.named(state.scenario))
            state.say(ended, names)
        else:
            state.say(ended)
