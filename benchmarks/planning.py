"""How good a plan is, what it costs, and how much of its lead holds on other ties.

Korea: 1,047 women in 25 villages and whom they talk to, with 15% of them balanced by village.
Glasgow: 160 pupils and their friends, with 22 places. Both have λ = 0.4, and everyone starts from
½. The school is the made-up one, with 18 places by class and sex. Slashdot: 100 places over ten
groups drawn at random, beside Greedy for 100 leaders on the same contest. Each time is processor
time on a new contest, and a quick one is the least of three runs.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks.measure import cold, quickest, random_party, real_network, table
from solver import Contest, Network, read_network
from solver.networks.made_up import school
from solver.planning.plan import workings
from tests.real_data import DATA

LISTENING: dict[str, Any] = {"s0": [], "susceptibility": 0.4}
BY_VILLAGE = {"share": 0.15, "balance": "village"}


def survey(name: str, **options: Any) -> Network | None:
    if not (DATA / name).exists():
        print(f"Skipped: {name} is absent. Set OPINION_SHIFT_DATA to its folder.\n")
        return None
    return read_network(DATA / name, whole=True, **options)


def korea(relation: str) -> Network | None:
    told = {"within": "village", "nobody": [0], "respondents_only": True}
    return survey("korea.csv", person="id", follows=f"{relation}*", **told)


def glasgow(wave: int) -> Network | None:
    """Best friends and friends count alike."""
    if (network := survey(f"glasgow-wave{wave}.csv", nobody=[10])) is None:
        return None
    return replace(network, adjacency=network.adjacency.sign())


def spent(
    network: Network, model: dict[str, Any], ask: Callable[[Contest], Any]
) -> tuple[Any, float]:
    start = time.process_time()
    found = ask(Contest(cold(network), **model))
    return found, time.process_time() - start


def proofs() -> Iterator[list[object]]:
    own = {"s0": [], "susceptibility": 0.5, "innate": "Spring", "innate_scale": [0, 10]}
    cases: list[tuple[str, Network | None, dict[str, Any], dict[str, Any]]] = [
        ("Korea", korea("talk"), LISTENING, BY_VILLAGE),
        ("Glasgow", glasgow(1), LISTENING, {"k": 22}),
        ("The school", school(), own, {"k": 18, "balance": ["Class", "Sex"]}),
    ]
    for name, network, model, asked in cases:
        if network is None:
            continue
        for work, runs in (0, 3), (None, 1):
            ask = partial(Contest.plan, **asked, work=work)
            plan, seconds = quickest(spent(network, model, ask) for _ in range(runs))
            figures = f"{plan.on_others:.4f}", f"{plan.ceiling / plan.on_others - 1:.1%}"
            yield [name, "default" if work is None else work, *figures, f"{seconds:.2f} s"]


def other_ties() -> Iterator[list[object]]:
    cases: list[tuple[str, Network | None, Network | None, dict[str, Any]]] = [
        ("Korea: talk, then advice", korea("talk"), korea("advice"), BY_VILLAGE),
        ("Glasgow: year 1, then year 2", glasgow(1), glasgow(2), {"k": 22}),
    ]
    for name, seen, unseen, asked in cases:
        if seen is None or unseen is None:
            continue
        plan = Contest(seen, **LISTENING).plan(**asked, work=0)
        popular = workings(plan).task.rules.down_the_ranking(seen.adjacency.sum(axis=0))
        lists, leads = (plan.leaders, [seen.nodes[u] for u in popular]), []
        for network in seen, unseen:
            contest = Contest(network, **LISTENING)
            ours, theirs = (contest.effect(leaders).on_others for leaders in lists)
            leads.append(f"{ours / theirs - 1:.0%}")
        yield [name, *leads]


def large() -> Iterator[list[object]]:
    if (network := real_network("soc-Slashdot0902.txt.gz")) is None:
        return
    groups = np.random.default_rng(0).integers(10, size=len(network))
    network = replace(network, attributes={"group": tuple(groups.tolist())})
    for name, model in ("λ = 0.4", LISTENING), ("100 opponents", {"s0": random_party(network)}):
        _, greedy = spent(network, model, lambda contest: contest.select(1, 100, "greedy"))
        _, seconds = spent(network, model, lambda contest: contest.plan(100, balance="group"))
        yield [name, f"{greedy:.1f} s", f"{seconds:.1f} s", f"{seconds / greedy:.2f}"]


def main() -> None:
    table(["Network", "Work", "Effect on others", "Ceiling above it", "Time"], proofs())
    table(["Lead over the most followed", "On the plan's ties", "On the others"], other_ties())
    table(["Slashdot", "Greedy", "Plan", "Ratio"], large())


if __name__ == "__main__":
    main()
