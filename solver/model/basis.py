"""What an answer rests on: whom the leaders reach, and how much is left to innate opinions."""

from dataclasses import dataclass

import numpy as np

from solver.model.equations import Leaders, Model
from solver.networks.components import reached_from
from solver.support.arrays import Mask
from solver.support.plain import PlainFields


@dataclass(frozen=True, eq=False)
class Basis(PlainFields):
    """What the opinions rest on, for one set of leaders.

    Attributes
    ----------
    unreached : numpy.ndarray of bool
        For each node, whether it follows no leader, not even through others.
    innate_share : float
        The share of μ that comes from innate opinions, where the rest comes from leaders. If every
        innate opinion rose by 0.1, μ would rise by 0.1 times this.
    """

    unreached: Mask
    innate_share: float

    def sentence(self) -> str:
        """Both in words; empty if the leaders alone decide.

        >>> Basis(np.array([True, False, False]), 0.4).sentence()
        'No leader reaches 1 of the 3 people. Innate opinions supply 40% of the average.'
        """
        count, said = int(self.unreached.sum()), []
        if count:
            said.append(f"No leader reaches {count:,} of the {len(self.unreached):,} people.")
        if (share := self.innate_share) > 0:
            percent = "under 1%" if share < 0.01 else f"{share:.0%}"
            percent = "over 99%" if 0.99 < share < 1 - 1e-9 else percent
            said.append(f"Innate opinions supply {percent} of the average.")
        return " ".join(said)


def basis(model: Model, ones: Leaders) -> Basis:
    leaders = [*model.s0, *ones]
    if leaders and model.network.strongly_connected and not model.held.any():
        unreached = np.zeros(model.n, dtype=bool)
    else:
        pulling = [u for u in leaders if model.fixed_share[u] or model.party_pull[u]]
        unreached = ~reached_from(model.network, pulling, model.held)
        unreached[leaders] = False
    if not (unreached.any() or model.conviction.any()):
        return Basis(unreached, 0.0)
    return Basis(unreached, model.innate_share(ones))
