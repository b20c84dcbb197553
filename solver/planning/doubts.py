"""What to hold beside a list: simpler ways to choose, reserves, and how sure each name is."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from solver.model.equations import Leaders, Model, conviction_of
from solver.model.steady import NOISE
from solver.planning.exchange import WHOLE, Block, Listed
from solver.planning.greedy import gains_after, greedy
from solver.planning.task import Effect, Task, effect_between
from solver.support.arrays import Floats, Ints
from solver.support.progress import during, keeping_leaders

MOST_FOLLOWED, RANDOM = "most followed", "random"
_SHORTLIST = (
    3  # On a large network, so many are tried in each leader's place, by each of two ranks.
)


def simpler_lists(task: Task, judge: Model) -> dict[str, Effect]:
    """The effect under `judge` of the most followed, and the mean effect of random lists."""
    rules, before, rng = task.rules, judge.opinions(()), np.random.default_rng(0)

    def effect(score: Floats) -> Effect:
        leaders = rules.down_the_ranking(score)
        return effect_between(judge, leaders, before, judge.alone(leaders))

    # A draw costs a solve, and the draws of a large network's long list differ little.
    draws, drawn = min(max(30_000 // judge.n, 10), 100), []
    for i in range(draws):
        with during("Trying random lists", i / draws):
            drawn.append(effect(rng.random(judge.n)))
    mean = np.mean([(one.effect, one.on_others) for one in drawn], axis=0)
    return {MOST_FOLLOWED: effect(judge.network.adjacency.sum(axis=0)), RANDOM: Effect(*mean)}


def reserves(task: Task, leaders: Leaders) -> list[tuple[int, float] | None]:
    """For each leader, the best replacement that the rules allow, and what the exchange loses."""
    if not leaders:
        return []
    n = task.model.n
    block = Block(task, np.arange(n) if n <= WHOLE else _shortlist(task, leaders))
    listed = Listed(block, leaders)
    found: list[tuple[int, float] | None] = []
    for values in listed.exchanges(leaders):
        j = int(np.argmax(values >= values.max() - NOISE))  # The first of a tie.
        loss = listed.value - float(values[j])
        found.append((int(block.nodes[j]), loss) if np.isfinite(loss) else None)
    return found


def _shortlist(task: Task, leaders: Leaders) -> Ints:
    """The leaders, with those who would add most beside them, and most without them."""
    nodes, kept = np.arange(task.model.n), set(leaders)
    ranks = [np.argsort(-gains_after(task, some), kind="stable") for some in (leaders, ())]
    for allowed in task.rules.replacements(leaders, nodes):
        for ranked in ranks:
            kept.update(ranked[allowed[ranked]][:_SHORTLIST].tolist())
    return np.array(sorted(kept))


def times_chosen(
    task: Task,
    leaders: Leaders,
    susceptibility: Floats | None,
    interval: tuple[float, float] | None,
    missing: float,
    samples: int,
    rng: np.random.Generator,
) -> Ints:
    """In how many samples each node is chosen. Greedy's list must beat `leaders` to replace it."""
    times = np.zeros(task.model.n, dtype=int)
    for i in range(samples):
        with during("Planning again with answers missing", i / samples), keeping_leaders():
            if interval is not None:
                susceptibility = np.full(task.model.n, rng.uniform(*interval))
            silent = rng.choice(task.model.n, round(missing * task.model.n), replace=False)
            sample = replace(task, model=_without_answers(task.model, silent, susceptibility))
            other = greedy(sample)
            better = sample.value(other) > sample.value(leaders) + NOISE
            times[list(other if better else leaders)] += 1
    return times


def _without_answers(model: Model, silent: Ints, susceptibility: Floats | None) -> Model:
    """The `silent` name nobody, and start from the average opinion. Others still name them."""
    answered, innate = np.ones(model.n), model.innate.copy()
    answered[silent], innate[silent] = 0.0, innate.mean()
    links = sparse.csr_array(sparse.diags_array(answered) @ model.network.adjacency)
    links.eliminate_zeros()
    links.sort_indices()
    network = replace(model.network, adjacency=links, directed=True)
    gamma = model.conviction if susceptibility is None else conviction_of(network, susceptibility)
    return replace(model, network=network, conviction=gamma, innate=innate, incremental=False)
