"""Share: a link that holds the set-up, or else a code at the server, or else the file."""

from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urljoin

from solver.errors import InputError
from solver.exports.privacy import Choice, withheld
from solver.scenarios.document import scenario_bytes
from solver.scenarios.ready_made import recognised
from solver.scenarios.scenario import Scenario
from widgets.parts import place, wording
from widgets.parts.classroom import CHALLENGE, EXPERIMENT, SHARED, SURVEY, ClassRound, class_here
from widgets.parts.panel import close_all
from widgets.parts.privacy import Named, Privacy, discretion, show_numbers
from widgets.state.state import State
from widgets.tabs.files.transfer import Downloader

_LONGEST_ADDRESS = 900  # With the longest link, this still fits a QR code.
_JOB = "Making the link"

_SET_UP = "It opens on the set-up that you see."
_WHILE_RUNNING = f"{_SET_UP} It works while this server runs."
_FOR_PLAYERS = {
    CHALLENGE: "Everyone picks, and hands in under a nickname. The answers come to this page.",
    SURVEY: "Everyone answers, and ticks classmates. No phone is sent another's answer.",
    EXPERIMENT: "Everyone answers alone at first. Later, each phone is sent one average a round.",
}
_ALONE = (
    "It opens on the challenge, with the answer hidden. Everyone plays alone: to collect the "
    "answers, serve the dashboard with opinion-shift."
)
_SERVED = (
    "Anyone with the link can see the file that the server was started with, names and attributes "
    "too. To withhold those, start it without a file, and open the file in the page."
)


class Share:
    """Answers the page's Share through `send`, with a link and its QR code or why there is none."""

    def __init__(
        self, state: State, privacy: Privacy, send: Callable[[dict[str, Any]], object]
    ) -> None:
        self._state, self._privacy, self._send = state, privacy, send
        self._opening = self._shared = state.history.now.origin
        self._address: str | None = None
        self._fragment = self._about = ""
        self._class: ClassRound | None = None  # Whose link is shown, in place of the fragment's.
        self._downloader: Downloader | None = None

    def start(self, address: str | None) -> None:
        """Share what is on screen, from a page that others reach at `address`."""
        state, now = self._state, class_here(self._state)
        self._address = address if address and len(address) <= _LONGEST_ADDRESS else None
        scenario = place.opening_on(state.scenario, place.of(state))
        if now is not None and now.use != CHALLENGE:
            self._invite(now.use)
            return
        sets_round = self._sets_round(scenario)
        if sets_round:
            if not scenario.anchored:
                raise InputError(f"A challenge needs a leader for {scenario.sides[0]}. Choose one.")
            if scenario.places is not None:
                raise InputError(wording.NO_TARGET)
            scenario = self._handed_out(scenario)
            # Answers that are waiting must not be lost to a second look at the code.
            if now and (now.asks(scenario) or (now.answers[-1] and not now.published)):
                self._shared = now.scenario
                self._invite(CHALLENGE)
                return
            if now and now.covers(scenario):
                self._shared = now.scenario
                state.classroom.next_round(scenario, lambda _: self._invite(CHALLENGE))
                return
        served = scenario.network is self._opening.network and not scenario.baseline
        if self._address and served and not sets_round:
            self._prepare(scenario, Choice())  # Every page opens on it anyway.
        else:
            own = place.opening_on(discretion(state).named(state.scenario), place.of(state))
            self._privacy.ask(self._handed_out(own), partial(self._prepare, own))

    def show(self, address: str | None) -> None:
        """Send the last link again, at this address."""
        import segno  # Few visitors need it.

        now, plays = self._class, self._shared.opens_on == place.CHALLENGE
        answer = {
            "heading": "Scan to play" if plays and (not now or now.scenario) else "Scan to join",
            "about": self._about,
            "file": now is None or now.use == CHALLENGE,
        }
        if address and (now or self._fragment):
            address = address[:_LONGEST_ADDRESS]
            # A player's link leaves out the token, with the rest of the address.
            link = urljoin(address, now.path) if now else f"{address}#{self._fragment}"
            # The least error correction gives the largest squares, and a screen has no stains.
            code = segno.make(link, error="L", micro=False)
            answer |= {"link": link, "code": code.svg_data_uri(light="#fff", omitsize=True)}
            if now is None and not recognised(self._opening):
                answer["about"] = f"{self._about} {_SERVED}"
        self._send(answer)

    def save(self) -> None:
        """Download what was last shared."""
        scenario, self._downloader = self._shared, self._downloader or Downloader()
        ending = "challenge" if scenario.opens_on == place.CHALLENGE else "scenario"
        done = partial(self._downloader.download, scenario.title, f"-{ending}.json")
        self._state.run("Writing the JSON file", partial(scenario_bytes, scenario), done)

    def close(self) -> None:
        """Close the way to send files."""
        close_all(filter(None, [self._downloader]))

    def _sets_round(self, scenario: Scenario) -> bool:
        return bool(
            scenario.opens_on == place.CHALLENGE and self._state.classroom and self._address
        )

    def _handed_out(self, scenario: Scenario) -> Scenario:
        return scenario.changed(baseline=None) if self._sets_round(scenario) else scenario

    def _prepare(self, own: Scenario, choice: Choice) -> None:
        state, sets_round = self._state, self._sets_round(own)

        def work() -> Callable[[], object]:
            scenario = withheld(self._handed_out(own), choice).changed(opens_on=own.opens_on)
            self._shared = scenario
            if self._address is None:
                return partial(
                    self._no_link, "A dashboard in a notebook has no address of its own."
                )
            if sets_round:
                request = state.classroom.challenge(scenario)
                done = partial(handed_out, scenario)
                return partial(state.classroom.ask, "set", done, self._no_link, **request)
            try:
                link = place.link(scenario, scenario.opens_on or place.FIRST, self._opening)
            except InputError as error:
                if state.classroom is None:
                    return partial(self._no_link, f"{error} Under opinion-shift, it would get one.")
                ask, packed = state.classroom.ask, state.classroom.packed(scenario)
                return partial(ask, "share", self._posted, self._no_link, scenario=packed)
            about = _ALONE if scenario.opens_on == place.CHALLENGE else _SET_UP
            return partial(self._offer, link, about)

        def handed_out(scenario: Scenario, _: None) -> None:
            if choice.names:
                show_numbers(state, scenario, Named(own, choice))
            elif state.scenario.network in discretion(state).behind:
                state.open(own)  # The class now has the names.
            self._invite(CHALLENGE)

        state.run(_JOB, work, lambda finish: finish())

    def _posted(self, code: str) -> None:
        self._offer(SHARED + code, _WHILE_RUNNING)

    def _invite(self, use: str) -> None:
        self._offer("", _FOR_PLAYERS[use], self._state.classes[use])

    def _no_link(self, why: object) -> None:
        self._offer("", f"{why} Send the file instead, to be opened under Files.")

    def _offer(self, fragment: str, about: str, now: ClassRound | None = None) -> None:
        self._fragment, self._about, self._class = fragment, about, now
        self.show(self._address)
