"""Runs of one of the `rules`, with both parties' leaders held in place."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from solver.model.equations import Leaders, Model
from solver.model.rules import RULES, Crowd, Rule, UsersRule, users_rule
from solver.networks import checks
from solver.support.arrays import Floats, Ints
from solver.support.naming import name_of
from solver.support.plain import PlainFields
from solver.support.progress import report

#: A simple majority; and the least confidence at which someone undecided hears either party.
DEFAULTS = {"threshold": 0.5, "confidence": 0.5}

_BATCH_FLOATS = 100_000  # Runs are made together while their arrays fit the processor's cache.
_FRAME_FLOATS = 2_000_000  # 16 MB for the run that is kept
_DRIFT = 0.01  # A late change of the average that would show in its second place.


@dataclass(frozen=True)
class Simulation(PlainFields):
    """What came of running a rule of opinion.

    Attributes
    ----------
    rule : str
        Its name.
    mu, means
        `means` has each run's final average opinion, weighted by the audience. `mu` is their mean.
    opinions : numpy.ndarray
        Each node's final opinion, averaged over the runs.
    averages : numpy.ndarray
        The average over the runs at the start, and after each round.
    frames, frame_rounds : numpy.ndarray
        The first run's opinions, a row for each of `frame_rounds`. Those are every round from 0, or
        evenly spaced ones where all would pass 16 MB.
    notes : tuple of str
        Sentences on settings that were left out, and on runs that had not settled.
    """

    rule: str
    mu: float
    means: Floats = field(repr=False, compare=False)
    opinions: Floats = field(repr=False, compare=False)
    averages: Floats = field(repr=False, compare=False)
    frames: Floats = field(repr=False, compare=False)
    frame_rounds: Ints = field(repr=False, compare=False)
    notes: tuple[str, ...] = ()


def simulate(
    model: Model,
    ones: Leaders,
    asked: str | UsersRule,
    settings: dict[str, float | None],
    start: Floats | None,
    runs: int,
    rounds: int,
    rng: np.random.Generator,
) -> Simulation:
    """See `Contest.simulate`. `settings` has the threshold and the confidence, or None for each."""
    if callable(asked):
        rule = users_rule(asked, name := name_of(asked))
    else:
        rule = RULES[name := checks.one_of("The rule", asked, RULES)]
    given = {
        key: checks.number(f"The {key}", value, checks.UNIT)
        for key, value in settings.items()
        if value is not None
    }
    setting = (DEFAULTS | given).get(rule.setting or "", 0.0)
    notes = list(_left_out(model, name, rule, given, start))
    if rule.starts_at_zero:
        start = np.zeros(model.n)
    elif start is None and (not rule.draws_start or (model.innate != 0.5).any()):
        start = model.innate
    crowd, weights = Crowd(model.network, rng), model.audience
    weights = (np.ones(model.n) if weights is None else weights) / model.n
    different = runs if rule.random or start is None else 1
    size = model.n if rule.random else model.n + model.network.adjacency.nnz
    batch = max(1, _BATCH_FLOATS // size)

    kept = np.linspace(0, rounds, min(rounds + 1, max(2, _FRAME_FLOATS // model.n))).astype(int)
    frame_of = {round_: i for i, round_ in enumerate(kept.tolist())}
    frames, opinions = np.empty((len(kept), model.n)), np.zeros(model.n)
    averages, (means, earlier) = np.zeros(rounds + 1), np.empty((2, different))
    for done in range(0, different, batch):
        x = rng.random((model.n, min(batch, different - done)))
        if start is not None:
            x[:] = x < start[:, None] if rule.binary else start[:, None]
        these, settled = slice(done, done + batch), False
        for round_ in range(rounds + 1):
            report("Simulating", (done + x.shape[1] * round_ / (rounds + 1)) / different)
            before = x
            if round_ and not settled:
                x = rule.step(crowd, x, setting)
            x[model.s0], x[list(ones)] = 0.0, 1.0
            settled = bool(round_) and not rule.random and np.abs(x - before).max() < 1e-14
            means[these] = weights @ x
            averages[round_] += means[these].sum() / different
            if round_ == rounds * 3 // 4:
                earlier[these] = means[these]
            if not done and round_ in frame_of:
                frames[frame_of[round_]] = x[:, 0]
        opinions += x.sum(axis=1)
    notes += _unsettled(means - earlier, rounds)
    means = np.resize(means.clip(0.0, 1.0), runs)
    return Simulation(
        name, float(means.mean()), means, opinions / different, averages, frames, kept, tuple(notes)
    )


def _left_out(
    model: Model, name: str, rule: Rule, given: dict[str, float], start: Floats | None
) -> Iterator[str]:
    """A sentence for each setting that the rule cannot honour."""
    if model.kappa is not None:
        what = "stubbornness (κ)" if model.commitment is None else "commitment"
        yield f"The {what} is left out: under this rule leaders never move."
    if model.conviction.any():
        yield "Conviction and susceptibility are left out: this rule has no pull to an innate view."
    if model.network.self_weights.any():
        yield "Self-weights are left out: this rule does not use them."
    for key in given:
        if key != rule.setting:
            yield f"The {key} is left out: the rule {name} has none."
    if rule.starts_at_zero and (start is not None or (model.innate != 0.5).any()):
        yield "Starting opinions are left out: under a threshold everyone starts at 0."


def _unsettled(changes: Floats, rounds: int) -> list[str]:
    """A warning if the runs' `changes` over the last quarter are beyond three standard errors."""
    if abs(changes.mean()) <= max(_DRIFT, 3 * changes.std() / np.sqrt(len(changes))):
        return []
    return [f"The average was still moving by round {rounds:,}. More rounds may change it."]
