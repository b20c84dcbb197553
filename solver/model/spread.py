"""How far μ moves if some of the ties are wrong."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from solver.linear import System, steady_state
from solver.model.equations import Leaders, Model, conviction_of
from solver.networks.network import Network
from solver.support.arrays import Floats, Ints
from solver.support.plain import PlainFields
from solver.support.progress import during

_WEAKENED = 1e-3  # A tie is not removed, which could leave someone with no steady state.
#: Beyond this, the weakened ties are the majority, and the range narrows again.
MOST_MISSING = 0.5


@dataclass(frozen=True)
class Spread(PlainFields):
    """The range of μ if some ties are wrong.

    Attributes
    ----------
    low, high : float
        The 5th and 95th percentiles of `means`.
    mu : float
        μ with every tie as given.
    means : numpy.ndarray
        μ in each sample.
    notes : tuple of str
        Sentences for the user.
    """

    low: float
    high: float
    mu: float
    means: Floats = field(repr=False, compare=False)
    notes: tuple[str, ...] = ()


def sample_spread(
    model: Model,
    leaders: Leaders,
    susceptibility: Floats | None,
    missing: float,
    samples: int,
    rng: np.random.Generator,
) -> Spread:
    """One solve a sample. The pattern stays, so all of them share the network's ordering."""
    network, links = model.network, model.network.adjacency
    mu, tie, means = model.mean(model.opinions(leaders)), _ties(network), np.empty(samples)
    for i in range(samples):
        with during("Weakening ties at random", i / samples):
            factor = np.where(rng.random(network.edge_count) < missing, _WEAKENED, 1.0)
            weights = links.data * factor[tie], links.indices, links.indptr
            weak = replace(network, adjacency=sparse.csr_array(weights, shape=links.shape))
            gamma = model.conviction
            if susceptibility is not None:
                gamma = conviction_of(weak, susceptibility)
            sample = replace(model, network=weak, conviction=gamma)
            x = _solve(model, *sample.equations(leaders)) + sample.fixed(leaders)
            means[i] = model.mean(np.clip(x, 0.0, 1.0))
    low, high = np.percentile(means, [5, 95]).tolist()
    note = (
        "With most ties weakened alike, the network is much as it was, so this range understates "
        f"the risk. Keep the share of missing ties at {MOST_MISSING:g} or below."
    )
    return Spread(low, high, mu, means, (note,) if missing > MOST_MISSING else ())


def _solve(model: Model, system: System, b: Floats) -> Floats:
    """With 1,000 nodes of ten ties each, little can be eliminated, so iteration is quicker."""
    if model.n > 1000 and model.network.adjacency.nnz > 10 * model.n and b.any():
        return steady_state(model.network, system, b, model.backend)
    return model.solve(system, b)


def _ties(network: Network) -> Ints:
    """The number of the tie at each entry of the matrix. An undirected tie has two entries."""
    links = network.adjacency
    if network.directed:
        return np.arange(links.nnz)
    u, v = np.repeat(np.arange(len(network)), np.diff(links.indptr)), links.indices
    return np.unique(np.minimum(u, v) * len(network) + np.maximum(u, v), return_inverse=True)[1]
