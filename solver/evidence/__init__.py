"""Does the model fit this group? `fit` holds it to two surveys of the same people."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.evidence.answers import DOUBTS, doubt_about, read_answers, read_groups
from solver.evidence.findings import MODEL, NO_CHANGE, NO_TIES, Fit
from solver.evidence.regression import FOLDS, Regression, line
from solver.evidence.settling import coarse_grid, refinement, settled
from solver.networks import checks
from solver.networks.network import Network, Node
from solver.support.arrays import Floats, Ints, Mask
from solver.support.progress import during
from solver.support.threads import one_thread


def fit(
    network: Network,
    before: Any,
    after: Any,
    *,
    scale: Sequence[str | float] | None = None,
    groups: Any = None,
    leaders: Iterable[Node] = (),
    rng: int | np.random.Generator | None = 0,
) -> Fit:
    """Fit the susceptibility λ to people who answered one question twice, and test the fit.

    With x(λ) the steady state from the first answers, and g the mean first answer of one's group,

        second answer = drift + (1 − m) x(λ) + m g + noise.

    Without the drift and the regression to the mean m, either would pass for listening.

    Parameters
    ----------
    network : Network
        Who follows whom, at the time of the first survey.
    before, after : per-node values
        The answers: an attribute's name, a mapping from nodes, or a list in the order of
        `network.nodes`. They are numbers on any scale, or words. Some may be blank.
    scale : list, optional
        The words in order, or the two ends of the numbers. Usual English words need none.
    groups : per-node values, optional
        Each person's class, village or trial. With ten or more, whole groups are resampled.
    leaders : list of nodes, optional
        The leaders of a trial. They are held at their second answers, and are not scored.
    rng : int or numpy.random.Generator, default 0
        The seed of the bootstrap and the cross-validation.

    Returns
    -------
    Fit
        λ with its interval, the errors on people left out of the fit, and a `verdict`.

    Raises
    ------
    InputError
        If an answer is off the scale, the answers do not vary or are plainly on different scales,
        or fewer than ten people gave both.
    AccuracyError
        If the equations cannot be solved accurately.

    Examples
    --------
    >>> from solver.networks.made_up import group
    >>> found = fit(group(100, susceptibility=0.6), "first", "second")
    >>> found.interval[0] < 0.6 < found.interval[1], found.ties_help
    (True, True)
    """
    return fit_to(None, network, before, after, scale, groups, leaders, rng)


@one_thread()
def fit_to(
    model_of: Callable[[float], Floats] | None,
    network: Network,
    before: Any,
    after: Any,
    scale: Sequence[str | float] | None,
    groups: Any = None,
    leaders: Iterable[Node] = (),
    rng: int | np.random.Generator | None = 0,
) -> Fit:
    """`fit`, with `model_of(λ)`, in the answers' units, in place of the steady state if given."""
    checks.network(network)
    generator = checks.generator(rng)
    first, second = read_answers(network, before, after, scale)
    group, leads = read_groups(network, groups), _leading(network, leaders, second)
    answered = ~np.isnan(first + second)
    scored = answered & ~leads
    if (count := int(scored.sum())) < FOLDS:
        besides = ", besides the leaders" if leads.any() else ""
        raise InputError(
            f"Too few people gave both answers: {count}{besides}. "
            f"A fit needs at least {FOLDS}, and about 100 to tell much."
        )
    led = bool(leads.any())
    doubt = doubt_about(first[scored], second[scored], scale_given=scale is not None, led=led)

    # The model is the same on any linear scale, and the solver's runs from 0 to 1.
    low = np.nanmin([first, second])
    span = np.nanmax([first, second]) - low
    own, later = (first - low) / span, (second - low) / span
    usual = _group_means(own, group)
    start = np.where(leads, later, np.where(np.isnan(own), usual, own))
    y = (later - usual)[scored]

    def modelled(susceptibility: float, guess: Floats | None = None) -> Floats:
        if model_of is None:
            return settled(network, start, leads, susceptibility, guess)
        return np.asarray((model_of(susceptibility) - low) / span)

    grid, x, rows = coarse_grid(len(network)), start, []
    for done, susceptibility in enumerate(grid):
        with during("Fitting the model", done / len(grid)):
            x = modelled(susceptibility, guess=x)
        rows.append((x - usual)[scored])
    regression = Regression(y, np.array(rows), refinement(grid), group[scored])
    best = regression.susceptibility()
    least, most = regression.interval(generator)
    no_ties, model = regression.held_out_errors(generator)
    with during("Fitting the model", 1):
        z = modelled(best) - usual
    drift, slope = line(y, z[scored])

    notes = [DOUBTS[doubt]] if doubt else []
    if network is not network.whole:
        notes.append(
            f"Only the strong component was fitted: {len(network):,} of {len(network.whole):,} "
            "people. Read the network with whole=True to fit everyone."
        )
    moved = (second - first)[leads & answered]
    return Fit(
        susceptibility=best,
        interval=(
            min(math.floor(round(100 * least, 6)) / 100, best),
            max(math.ceil(round(100 * most, 6)) / 100, best),
        ),
        drift=float(span * drift),
        to_mean=1 - slope,
        errors={
            NO_CHANGE: float(span * np.sqrt(np.mean((later - own)[scored] ** 2))),
            NO_TIES: float(span * no_ties),
            MODEL: float(span * model),
        },
        likeness=_likeness(network, own - usual),
        scored=count,
        leaders_moved=float(moved.mean()) if moved.size else None,
        doubt=doubt,
        predicted=np.where(leads, second, low + span * (usual + drift + slope * z)),
        before=first,
        after=second,
        notes=tuple(notes),
    )


def _leading(network: Network, leaders: Iterable[Node], second: Floats) -> Mask:
    leads = np.zeros(len(network), dtype=bool)
    leads[network.indices(leaders)] = True
    if (silent := np.flatnonzero(leads & np.isnan(second))).size:
        raise InputError(
            f"The leader {network.names[silent[0]]!r} has no second answer to be held at. "
            "Give one, or leave them out of the leaders."
        )
    return leads


def _group_means(answers: Floats, group: Ints) -> Floats:
    """For each person, the mean answer of their group; everyone's, if nobody in it answered."""
    counts = np.bincount(group, ~np.isnan(answers))
    means = np.bincount(group, np.nan_to_num(answers)) / np.maximum(counts, 1)
    return np.where(counts > 0, means, np.nanmean(answers))[group]


def _likeness(network: Network, deviations: Floats) -> float:
    """The correlation between a person's deviation and the mean of those whom they follow."""
    known = ~np.isnan(deviations)
    heard = network.adjacency @ (1.0 * known)
    rows = known & (heard > 0)
    theirs = (network.adjacency @ np.nan_to_num(deviations))[rows] / heard[rows]
    if rows.sum() < 3 or min(np.ptp(theirs), np.ptp(deviations[rows])) < 1e-12:
        return 0.0
    return float(np.corrcoef(deviations[rows], theirs)[0, 1])
