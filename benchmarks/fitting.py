"""Whether a fit's interval and verdict can be trusted, and what a fit costs.

Made-up groups: 300 of each kind, in which everyone follows three others, the first answers are
uniform from 0 to 1, and the noise is 0.12. Time: processor time, the least of three runs. On
Slashdot the answers follow the model with λ = 0.6, and a plain solve is that of `scale`.
"""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.measure import cold, random_party, real_network, table
from benchmarks.scale import plain_solve_seconds
from solver import Contest, Network, fit
from solver.networks.made_up import group

GROUPS = 300
RULES: dict[str, dict[str, Any]] = {
    "λ = 0": {},
    "λ = 0, m = 0.4": {"to_mean": 0.4},
    "λ = 0.3": {"susceptibility": 0.3},
    "λ = 0.65": {"susceptibility": 0.65},
    "λ = 0, friends alike": {"alike": True},
}


def trust() -> Iterator[list[object]]:
    for size in 28, 150:
        for name, rule in RULES.items():
            groups = (group(size, seed=seed, **rule) for seed in range(GROUPS))
            fits = [fit(network, "first", "second") for network in groups]
            truth = rule.get("susceptibility", 0)
            shares = [
                [one.interval[0] <= truth <= one.interval[1] for one in fits],
                [one.ties_help for one in fits],
                [one.friends_alike for one in fits],
            ]
            width = np.mean([np.ptp(one.interval) for one in fits])
            yield [size, name, *(f"{np.mean(share):.0%}" for share in shares), f"{width:.2f}"]


def seconds(network: Network, before: object, after: object) -> float:
    def once() -> float:
        work, start = partial(fit, cold(network), before, after), time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(3))


def speed() -> Iterator[list[object]]:
    yield ["A class of 28", f"{seconds(group(28), 'first', 'second'):.2f} s", ""]
    if (network := real_network("soc-Slashdot0902.txt.gz")) is None:
        return
    rng, s0 = np.random.default_rng(0), random_party(network)
    before = rng.random(len(network))
    after = Contest(network, [], susceptibility=0.6, innate=before).opinions()
    taken = seconds(network, before, after + rng.normal(0, 0.12, len(network)))
    plain = plain_solve_seconds(network, s0, Contest(network, s0).select(0.5, 10))
    yield ["Slashdot", f"{taken:.2f} s", f"{taken / plain:.0f}"]


def main() -> None:
    table(["Network", "Time", "In plain solves"], speed())
    header = ["People", "Rule", "Interval holds λ", "Ties help", "Warned of likeness", "Width"]
    table(header, trust())


if __name__ == "__main__":
    main()
