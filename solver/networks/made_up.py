"""Made-up groups that answer one question twice, by a known rule. Nobody in them is real.

Only `random.Random.random` is drawn on, as Python keeps its stream the same in every version.
"""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from solver.networks.network import Network, Node
from solver.support.arrays import Floats

FRIENDS = 3
AUTUMN, SPRING = "Autumn", "Spring"
_ROUNDS = 3000  # of averaging, after which λ = 0.99 has settled to 1e-13


class _Chance(random.Random):
    def normals(self, count: int) -> Floats:
        return np.array([NormalDist().inv_cdf(self.random() or 0.5) for _ in range(count)])

    def uniforms(self, count: int) -> Floats:
        return np.array([self.random() for _ in range(count)])

    def friendships(self, nodes: Sequence[Node], odds: Callable[[int], Floats]) -> Network:
        """Everyone follows `FRIENDS` others, who are drawn in proportion to their `odds`."""
        n, followed = len(nodes), []
        for person in range(n):
            weights = odds(person) * (np.arange(n) != person)
            for _ in range(FRIENDS):
                totals = np.cumsum(weights)
                followed.append(friend := int(np.argmax(totals > self.random() * totals[-1])))
                weights[friend] = 0
        followers = np.repeat(np.arange(n), FRIENDS)
        return Network.from_arrays(
            nodes, followers, np.array(followed), np.ones(len(followed)), directed=True
        )


def group(
    size: int,
    *,
    susceptibility: float = 0.0,
    to_mean: float = 0.0,
    alike: bool = False,
    noise: float = 0.12,
    seed: int = 0,
) -> Network:
    """People with the attributes "first" and "second", which lie roughly from 0 to 1.

    The second answers follow the model, with `noise` as their standard error. In a group that is
    `alike`, people befriend those who think as they do, and their first answers are noisy too.
    """
    chance = _Chance(seed)
    views = chance.uniforms(size)

    def odds(person: int) -> Floats:
        return np.exp(-np.abs(views - views[person]) / 0.05) if alike else np.ones(size)

    network = chance.friendships([str(i + 1) for i in range(size)], odds)
    second = (1 - to_mean) * _settled(network, views, susceptibility) + to_mean * views.mean()
    second += noise * chance.normals(size)
    first = views + noise * chance.normals(size) if alike else views
    return replace(network, attributes={"first": (*first.tolist(),), "second": (*second.tolist(),)})


def school() -> Network:
    """120 pupils in four classes, who said in autumn and spring how far they agree, 0 to 10.

    They listen with λ = 0.5. Most friends are of one's own class and sex, some pupils are more
    popular than others, and a few were away for each survey.
    """
    chance, n = _Chance(7), 120
    classes = np.repeat(["7A", "7B", "7C", "7D"], [32, 30, 31, 27])
    sexes = np.where(chance.uniforms(n) < 0.5, "girl", "boy")
    popularity = np.exp(0.7 * chance.normals(n))

    def odds(pupil: int) -> Floats:
        same_class, same_sex = classes == classes[pupil], sexes == sexes[pupil]
        return popularity * np.where(same_class, 1, 0.03) * np.where(same_sex, 1, 0.25)

    network = chance.friendships([f"Pupil {i + 1}" for i in range(n)], odds)
    autumn = np.clip(np.rint(4.5 + 2.5 * chance.normals(n)), 0, 10)
    spring = np.clip(np.rint(0.3 + _settled(network, autumn, 0.5) + 0.6 * chance.normals(n)), 0, 10)
    answers = {
        name: tuple(None if chance.random() < 0.03 else int(answer) for answer in given)
        for name, given in ((AUTUMN, autumn), (SPRING, spring))
    }
    who = {"Class": (*classes.tolist(),), "Sex": (*sexes.tolist(),)}
    return replace(network, attributes=who | answers)


def _settled(network: Network, own: Floats, susceptibility: float) -> Floats:
    opinions = own
    for _ in range(_ROUNDS):
        heard = network.adjacency @ opinions / FRIENDS
        last, opinions = opinions, susceptibility * heard + (1 - susceptibility) * own
        if np.abs(opinions - last).max() < 1e-14:
            break
    return opinions
