"""A class's answers to one question, and whom they ticked, as a network and as a table."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from solver.errors import InputError
from solver.networks.network import Network
from solver.support.spreadsheet import csv_bytes

MOST_FRIENDS = 3
TOP = 100  # Phones answer from 0 to this.
ANSWER = "Answer"


class Reply(NamedTuple):
    """An answer from 0 to `TOP`, and the classmates who were ticked."""

    opinion: int
    friends: Sequence[str]


def surveyed(people: Sequence[str], replies: Mapping[str, Reply]) -> Network:
    """Everyone follows those whom they ticked. Who neither replied nor was ticked is left out.

    >>> found = surveyed(["Ana", "Ben", "Cy"], {"Cy": Reply(80, ["Ana"])})
    >>> found.nodes, found.attributes["Answer"], found.adjacency.toarray().tolist()
    (('Ana', 'Cy'), (None, 80), [[0.0, 0.0], [1.0, 0.0]])
    """
    ties = [(name, friend) for name, reply in replies.items() for friend in reply.friends]
    if not ties:
        raise InputError("Nobody has ticked a classmate yet, so there is no network.")
    involved = {*replies, *(friend for _, friend in ties)}
    rows = {name: row for row, name in enumerate(name for name in people if name in involved)}
    return Network.from_arrays(
        list(rows),
        [rows[name] for name, _ in ties],
        [rows[friend] for _, friend in ties],
        [1] * len(ties),
        directed=True,
        attributes={ANSWER: tuple(replies[v].opinion if v in replies else None for v in rows)},
    )


def survey_csv(people: Sequence[str], replies: Mapping[str, Reply]) -> bytes:
    """A row for each person, as a form would give it."""
    rows: list[list[object]] = [["Name", ANSWER, *(f"Friend {i + 1}" for i in range(MOST_FRIENDS))]]
    for name in people:
        opinion, friends = replies.get(name, (None, ()))
        rows.append([name, opinion, *friends, *[None] * (MOST_FRIENDS - len(friends))])
    return csv_bytes(rows)
