"""An experiment as the class's record has it: who sits where, their answers, and its scenarios.

The first round's setup holds the `question`, the `sides`, the `shape`, the forecast's
`susceptibility` and whether it is a `rehearsal`; for the class's own ties, the `register` and
`own_ties`; and once places are dealt, the `seats`, `ties` and `first` answers. The second round's
holds the `leaders`.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.errors import InputError
from solver.networks.network import counted
from solver.scenarios.scenario import Scenario
from solver.support.spreadsheet import csv_bytes
from solver.teaching.experiment import FEWEST_PLAYERS, Experiment, dealt, ties_among
from solver.teaching.survey import TOP
from widgets.parts.classroom import ClassRound, Message

OWN_TIES = "The class's own ties"
TITLE, REHEARSAL = "Class experiment", "Rehearsal with simulated players"
FIRST, LAST = "Round 1", "Last answer"
_A_LEADER_IN = 10  # Orange may at first recruit one in this many.


def simulated_name(index: int) -> str:
    return f"Simulated {index + 1}"


class Run:
    """`seats` holds the player at each place. It is empty until they are dealt."""

    def __init__(self, now: ClassRound) -> None:
        self.now, self.setup = now, now.setups[0]
        self.seats: list[int] = self.setup.get("seats", [])
        self.names = [now.names.get(player, "") for player in self.seats]

    @cached_property
    def experiment(self) -> Experiment:
        setup, setups = self.setup, self.now.setups
        leaders = setups[1]["leaders"] if len(setups) > 1 else ((), ())
        return Experiment(setup["ties"], setup["first"], setup["susceptibility"], leaders)

    @cached_property
    def later(self) -> list[dict[int, float]]:
        """The answers of each round after the first, by place."""
        places = {player: place for place, player in enumerate(self.seats)}
        return [{places[p]: value for p, value in one.items()} for one in self.now.answers[1:]]

    def dealing(self, rng: np.random.Generator) -> Message:
        """The first round's setup, with a place for each who has answered."""
        setup, names, answers = self.setup, self.now.names, self.now.answers[0]
        rows = {name: row for row, name in enumerate(setup["register"])}
        own = setup["shape"] == OWN_TIES
        seats = [p for p in rng.permutation(list(answers)).tolist() if not own or names[p] in rows]
        if len(seats) < FEWEST_PLAYERS:
            count = counted(len(seats), "answer")
            raise InputError(f"An experiment needs {FEWEST_PLAYERS} players, and has {count}.")
        first = [answers[player] for player in seats]
        if own:
            ties = ties_among(setup["own_ties"], [rows[names[player]] for player in seats])
        else:
            ties = dealt(setup["shape"], first, rng)
        return setup | {"seats": seats, "ties": ties, "first": first}

    def notes(self, experiment: Experiment) -> dict[int, Message]:
        """What each player alone is told for the next round."""
        last = experiment.answers(self.later)[-1]
        seen = experiment.seen(last)
        return {
            player: {
                "last": int(last[place]),
                "average": None if np.isnan(seen[place]) else round(seen[place]),
                "holds": experiment.held.get(place),
            }
            for place, player in enumerate(self.seats)
        }

    def outcome(self) -> Message:
        """What the phones are sent at Reveal: the class's averages, and each one's own answers."""
        real = self.experiment.answers(self.later)
        forecast = self.experiment.forecast(len(real))
        means = {"first": real[0].mean(), "last": real[-1].mean(), "forecast": forecast[-1].mean()}
        return {
            "results": {name: round(mean) for name, mean in means.items()},
            "notes": {
                player: {"first": int(real[0, place]), "last": int(real[-1, place])}
                for place, player in enumerate(self.seats)
            },
        }

    def scenario(self) -> Scenario:
        """The places with their first answers, and any leaders that are fixed. It has no names."""
        network, setup = self.experiment.network, self.setup
        zero, one = ([place + 1 for place in side] for side in self.experiment.leaders)
        return Scenario(
            replace(network, attributes={FIRST: tuple(setup["first"])}),
            REHEARSAL if setup["rehearsal"] else TITLE,
            s0=tuple(zero),
            pinned=tuple(one),
            k=len(one) or max(1, len(network) // _A_LEADER_IN),
            alpha=self.now.setups[1]["alpha"] if self.now.number > 1 else 0.5,
            susceptibility=setup["susceptibility"],
            innate=FIRST,
            innate_scale=("0", str(TOP)),
            question=setup["question"],
            sides=tuple(setup["sides"]),
        )

    def whole_scenario(self) -> Scenario:
        """`scenario` with every round's answers.

        Evidence is not given the two columns: it would take the last round for the steady state.
        """
        scenario, experiment = self.scenario(), self.experiment
        rounds = experiment.answers(self.later).astype(int).tolist()
        columns = {f"Round {i}": tuple(answers) for i, answers in enumerate(rounds, 1)}
        columns[LAST] = tuple(experiment.last(self.later))
        return scenario.changed(network=replace(scenario.network, attributes=columns))

    def table(self) -> bytes:
        """The whole run. Before places are dealt, it is the answers so far."""
        now = self.now
        if self.seats:
            simulated = [player in now.simulated for player in self.seats]
            return self.experiment.csv(self.later, self.names, simulated)
        rows = [(1, now.names[p], int(p in now.simulated), x) for p, x in now.answers[0].items()]
        return csv_bytes([("round", "name", "simulated", "answer"), *rows])
