"""One class at one activity: what a phone may hand in, and what it may see.

The teacher's kernel does the mathematics. It sets each round with what all phones are `shown`, and
with `notes`, each of which is for one player alone. The record's facts are:

    use             challenge, survey or experiment
    tab, browser    the secrets of the teacher's page
    open            whether the last round takes answers
    shown, notes    as above. A note is under the text of its player's number
    results         None until the teacher publishes them
    picture         a challenge's network
    removed         the nicknames that may not be used again
"""

import gzip
import hashlib
import json
from typing import Any

from solver.errors import InputError
from solver.teaching.names import LONGEST_NAME, LONGEST_NICKNAME, is_reserved, likeness, tidied
from solver.teaching.survey import MOST_FRIENDS, TOP
from widgets.launcher.record import Player, Record
from widgets.parts.classroom import CHALLENGE, EXPERIMENT, MOST_PLAYERS, SURVEY

MOST_ROUNDS = 100


class RefusedError(Exception):
    """A phone's request is not met. The argument is the key of a sentence in the catalogue."""


class Room:
    """`version` counts the changes other than a player's entry to the last round."""

    def __init__(self, record: Record) -> None:
        self.record, self.version = record, 0
        self._numbers = {one.key: number for number, one in record.players.items() if one.key}
        self._pack_picture()

    def __getitem__(self, fact: str) -> Any:
        return self.record.facts.get(fact)

    @property
    def round(self) -> int:
        return len(self.record.setups)

    @property
    def size(self) -> int:
        """About how many bytes it takes. Room is set aside for a whole class's answers."""
        return len(json.dumps([self.record.setups, self["picture"]])) + 1000 * MOST_PLAYERS

    @property
    def lists_players(self) -> bool:
        """Whether phones see who has joined, as they must to tick them."""
        return self["use"] == SURVEY and not self["shown"]["register"]

    def change(self, setup: tuple[int, Any] | None = None, **facts: Any) -> None:
        """As `Record.write`."""
        if setup is not None and setup[0] > MOST_ROUNDS:
            raise InputError(f"A class can have {MOST_ROUNDS} rounds. End it, and start another.")
        self.record.write(setup, **facts)
        self.version += setup is not None
        if "picture" in facts:
            self._pack_picture()

    def remove(self, number: int) -> None:
        """Forget a player. A name from the register is free again, and a nickname is barred."""
        if (player := self.record.players.get(number)) is None:
            return
        barred = [] if self["shown"].get("register") else [likeness(player.name)]
        self.change(removed=[*(self["removed"] or ()), *barred])
        if self["use"] == CHALLENGE:
            self.change(results=None, notes={})  # They hold the name, so they are made again.
        self.record.remove(number)
        self._numbers.pop(player.key or "", None)
        self.version += 1

    def simulate(self, answers: dict[str, int]) -> None:
        """Enter these answers by name, for players who have no phone."""
        known = {one.name: n for n, one in self.record.players.items() if one.key is None}
        for name, answer in answers.items():
            self.record.enter(known.get(name), Player(None, name), answer)

    def hand_in(self, key: str, round: int, name: str, answer: Any) -> None:
        """Take a phone's name, and its answer unless that is None. A repeat changes nothing."""
        record, number = self.record, self._numbers.get(key)
        if round != self.round or not self["open"]:
            # The answer may have come in time, and only its receipt been lost.
            given = record.answers[round - 1] if 1 <= round <= self.round else {}
            if answer is not None and number is not None and given.get(number) == answer:
                return
            raise RefusedError("tooLate")
        note = self["notes"].get(str(number))
        if self["use"] == EXPERIMENT and self.round > 1 and note is None:
            raise RefusedError("watching")
        if number is not None and any(number in answers for answers in record.answers):
            name = record.players[number].name
        else:
            name = self._free_name(name, number)
        if answer is not None and not self._allows(answer, number, name, note or {}):
            raise RefusedError("notAllowed")
        self._numbers[key] = record.enter(number, Player(key, name), answer)

    def view(self, key: str) -> dict[str, Any]:
        """All that the phone with this secret may know."""
        record, number = self.record, self._numbers.get(key, 0)  # Players count from 1.
        name = record.players[number].name if number else ""
        view = {fact: self[fact] for fact in ("use", "open", "shown", "results")} | {
            "round": self.round,
            "picture": self.picture_tag,
            "name": name,
            "answer": record.answers[-1].get(number),
            "note": self["notes"].get(str(number)),
        }
        if self["use"] == SURVEY and number and self["open"]:
            view["classmates"] = list(self._classmates(number, name).items())
        return view

    def _classmates(self, number: int | None, name: str) -> dict[int, str]:
        """Those whom a player can tick: by line of the register, or else by their number."""
        if register := self["shown"]["register"]:
            return {line: other for line, other in enumerate(register) if other != name}
        return {n: one.name for n, one in self.record.players.items() if n != number}

    def _free_name(self, typed: str, number: int | None) -> str:
        players, removed = self.record.players, self["removed"] or ()
        if register := self["shown"].get("register"):
            name = typed if typed in register else ""
        else:
            name = tidied(typed, LONGEST_NAME if self["use"] == SURVEY else LONGEST_NICKNAME)
        if not name:
            raise RefusedError("needName")
        others = (likeness(one.name) for n, one in players.items() if n != number)
        if (alike := likeness(name)) in removed or alike in others or is_reserved(name):
            raise RefusedError("takenName" if register or self["use"] == SURVEY else "taken")
        if number is None and len(players) >= MOST_PLAYERS:
            raise RefusedError("full")
        return name

    def _allows(self, answer: Any, number: int | None, name: str, note: dict[str, Any]) -> bool:
        if self["use"] == CHALLENGE:
            return _are_different_numbers(answer) and self._allows_picks(answer)
        if self["use"] == EXPERIMENT:
            return _is_opinion(answer) and note.get("holds") in (None, answer)
        # The opinion, and then the friends.
        return (
            isinstance(answer, list)
            and 1 <= len(answer) <= 1 + MOST_FRIENDS
            and _is_opinion(answer[0])
            and _are_different_numbers(answer[1:])
            and self._classmates(number, name).keys() >= set(answer[1:])
        )

    def _allows_picks(self, picks: list[int]) -> bool:
        rules, picture = self["shown"], self["picture"]
        if not (0 < len(picks) <= rules["k"] and set(picks) >= set(rules["pinned"])):
            return False
        if not all(0 <= row < len(picture["names"]) for row in picks):
            return False
        if set(picks).intersection(rules["s0"] + picture["barred"]):
            return False
        limit = rules["spendable"]
        return limit is None or sum(picture["costs"][row] for row in picks) <= limit

    def _pack_picture(self) -> None:
        """It is compressed once for the whole class, and a phone fetches it if its tag is new."""
        text = json.dumps(self["picture"], separators=(",", ":")).encode()
        self.picture = gzip.compress(text)
        self.picture_tag = hashlib.sha256(text).hexdigest()[:12] if self["picture"] else None


def _is_opinion(value: Any) -> bool:
    return type(value) is int and 0 <= value <= TOP


def _are_different_numbers(values: Any) -> bool:
    whole = isinstance(values, list) and all(type(value) is int for value in values)
    return whole and len(set(values)) == len(values)
