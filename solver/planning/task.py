"""What a plan is to achieve, and the figures of any list."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.model.equations import Leaders, Model
from solver.planning.rules import Rules
from solver.support.arrays import Floats, Ints
from solver.support.plain import PlainFields

OTHERS, EVERYONE = COUNTS = "others", "everyone"


@dataclass(frozen=True)
class Effect(PlainFields):
    """What a list of leaders does to the average opinion.

    Attributes
    ----------
    effect : float
        The rise in μ, from where it is when party 1 has no leader.
    on_others : float
        The part of that rise which is among people who are not on the list.
    """

    effect: float
    on_others: float

    @property
    def own_share(self) -> float:
        """The share of the effect that is the leaders' own change."""
        return 1 - self.on_others / self.effect if self.effect else 0.0


def weights_of(model: Model) -> Floats:
    """Each node's share in μ."""
    return (np.ones(model.n) if model.audience is None else model.audience) / model.n


def effect_between(model: Model, leaders: Leaders, before: Floats, after: Floats) -> Effect:
    """The effect of the leaders who take opinions from `before` to `after`."""
    rise = weights_of(model) * np.maximum(after - before, 0.0)  # Less than 0 is rounding.
    effect = float(rise.sum())
    rise[list(leaders)] = 0.0
    return Effect(effect, float(rise.sum()))


def effect_of(model: Model, leaders: Leaders) -> Effect:
    """The effect of any list."""
    return effect_between(model, leaders, model.opinions(()), model.opinions(leaders))


@dataclass(frozen=True, eq=False)
class Task:
    """Find the list that the `rules` allow with the largest effect on `count`."""

    model: Model
    rules: Rules
    count: str

    @cached_property
    def before(self) -> Floats:
        """The opinions with no programme."""
        return self.model.opinions(())

    @cached_property
    def uncounted(self) -> Floats:
        """For each node, the share in μ that no longer counts once it leads."""
        return weights_of(self.model) if self.count == OTHERS else np.zeros(self.model.n)

    @cached_property
    def roots(self) -> Ints:
        """`Model.root_of` each node."""
        nodes, groups = np.arange(self.model.n), self.model.groups
        if groups is None:
            return nodes
        return np.where(groups.group < 0, nodes, groups.roots[groups.group])

    def counted(self, found: Effect) -> float:
        """The figure that is to be large."""
        return found.on_others if self.count == OTHERS else found.effect

    def value(self, leaders: Leaders) -> float:
        """That figure, for these leaders."""
        after = self.model.alone(leaders)
        return self.counted(effect_between(self.model, leaders, self.before, after))
