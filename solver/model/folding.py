"""A smaller model with the same μ, for a large network in which most people are followed by nobody.

Such a person changes no other opinion. Their weight in μ is handed to those whom they follow, and
their opinion is one product at the end. The same then holds for whoever only they followed. Only
people who carry next to no weight are folded away, so a search loses little by passing them over,
and `Fold.largest_gain` bounds what it can lose.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np
from scipy import sparse

from solver.model.basis import Basis
from solver.model.equations import Leaders, Model
from solver.networks.network import Network
from solver.support.arrays import Floats, Ints

#: The most of μ that a folded person may carry: a fifth of BoundSearch's default precision.
LIGHT = 2e-5
#: A smaller network is searched quickly enough as it is.
LEAST_NODES = 10_000
_MOST_LAYERS = 16  # Each costs a pass over all nodes, and real networks have few people so deep.

_parts: WeakKeyDictionary[Network, WeakValueDictionary[bytes, Network]] = WeakKeyDictionary()


@dataclass(frozen=True)
class _Layer:
    """People who are folded together. Their opinions are `steps` @ x + `own`."""

    nodes: Ints
    steps: sparse.csr_array
    own: Floats


@dataclass(frozen=True, eq=False)
class Fold:
    """`model` has the `kept` nodes, and a last one for the innate opinions of all the others."""

    model: Model
    kept: Ints
    place: Ints  # each node's position in `model`, or −1
    layers: tuple[_Layer, ...]
    sway: Floats  # a folded node's gain is this times 1 − x
    largest_gain: float  # of any folded candidate, whoever else leads

    def inside(self, leaders: Leaders) -> Leaders | None:
        """The positions of `leaders` in `model`; None if one of them was folded away."""
        places = tuple(self.place[list(leaders)].tolist())
        return None if -1 in places else places

    def opinions(self, inside: Leaders) -> Floats:
        """Everyone's opinion."""
        x = self._among_all(self.model.opinions(inside))
        for layer in reversed(self.layers):
            x[layer.nodes] = np.minimum(layer.steps @ x + layer.own, 1.0)
        return x

    def gains(self, inside: Leaders) -> Floats:
        """Everyone's gain."""
        return self._among_all(self.model.gains(inside)) + self.sway * (1 - self.opinions(inside))

    def basis(self, found: Basis) -> Basis:
        """The basis of `model`, extended to everyone."""
        reached = self._among_all(np.where(found.unreached, 0.0, 1.0))
        for layer in reversed(self.layers):
            reached[layer.nodes] = layer.steps @ reached > 0
        return Basis(reached == 0, found.innate_share)

    def _among_all(self, values: Floats) -> Floats:
        result = np.zeros(len(self.place))
        result[self.kept] = values[:-1]
        return result


def fold(model: Model) -> Fold | None:
    """The folded model; None unless it has under half of the nodes.

    A contest with no unled group is left as it is, so that its answers stay those of every release.
    """
    n, links = model.n, model.network.adjacency
    if n < LEAST_NODES or model.groups is None:
        return None
    total = model.network.degrees + np.where(model.held, 0.0, model.conviction)
    moves = ~model.held & (total > 0)
    scale = np.divide(1.0, total, out=np.zeros(n), where=moves)
    own = np.where(moves, np.where(moves, model.conviction, 0.0) * scale, 1.0)

    carried = np.ones(n) if model.audience is None else model.audience.copy()
    followers = np.bincount(links.indices, minlength=n)
    folded, layers = np.zeros(n, dtype=bool), []
    for _ in range(_MOST_LAYERS):
        ready = (followers == 0) & (carried <= LIGHT * n) & ~folded
        ready[model.s0] = False
        if not len(nodes := np.flatnonzero(ready)):
            break
        steps = links[nodes]
        steps.data *= np.repeat(scale[nodes], np.diff(steps.indptr))
        layers.append(_Layer(nodes, steps, own[nodes] * model.innate[nodes]))
        carried += carried[nodes] @ steps
        followers -= np.bincount(steps.indices, minlength=n)
        folded[nodes] = True
    if folded.sum() <= n / 2:
        return None

    kept, stays = np.flatnonzero(~folded), carried * own * folded
    weight = float(stays.sum())
    opinion = min(float(stays @ model.innate) / weight, 1.0) if weight else 0.0
    place = np.where(folded, -1, np.cumsum(~folded) - 1)
    smaller = Model(
        _shared_part(model.network, kept),
        place[model.s0].tolist(),
        None if model.kappa is None else np.append(model.kappa[kept], 1.0),
        np.append(model.conviction[kept], 0.0),
        np.append(model.innate[kept], opinion),
        np.append(model.candidates[kept], False),
        model.backend,
        np.append(carried[kept], weight) * (len(kept) + 1) / n,
        incremental=model.incremental,
        commitment=None if model.commitment is None else np.append(model.commitment[kept], 1.0),
    )
    with np.errstate(invalid="ignore"):  # 0 · ∞, for those who cannot pull at all
        sway = np.nan_to_num(carried * folded / (n * (1 + total * model.inverse_kappa)))
    sway[model.held] = (carried * folded * model.fixed_share / n)[model.held]
    largest = float(sway.max(where=model.candidates, initial=0.0))
    return Fold(smaller, kept, place, tuple(layers), sway, largest)


def _shared_part(network: Network, kept: Ints) -> Network:
    """The same network for every party 0 that keeps the same people, so that it is planned once."""
    parts = _parts.setdefault(network, WeakValueDictionary())
    if (part := parts.get(key := kept.tobytes())) is None:
        part = parts[key] = _with_one_more(network, kept)
    return part


def _with_one_more(network: Network, kept: Ints) -> Network:
    """The `kept` nodes, who follow only each other, and one with no ties."""
    links = network.adjacency[kept][:, kept]
    links.sort_indices()
    links.resize(len(kept) + 1, len(kept) + 1)
    nodes = (*map(network.nodes.__getitem__, kept.tolist()), None)
    return Network(nodes, links, network.directed)
