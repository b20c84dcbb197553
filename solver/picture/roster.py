"""Every node as a row of a table, to sort and filter."""

import operator
import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from solver.errors import InputError
from solver.networks.parties import spelt
from solver.networks.spelling import folded
from solver.picture.grouping import column
from solver.picture.palette import FOLLOWER, LEADS_0, LEADS_1, PINNED, role_names
from solver.picture.scene import Scene
from solver.picture.sizing import by_followers
from solver.support.arrays import Floats, Ints, Mask

NODE, OPINION, ROLE = "Node", "Opinion", "Role"  # The first headings.
_COMPARISON = re.compile(r"(.+?)\s*(<=|>=|≤|≥|<|>|=)\s*(.+)")
_OPERATORS: dict[str, Callable[[Floats, float], Mask]] = {
    **{"<": operator.lt, ">": operator.gt, "=": operator.eq},
    **{"<=": operator.le, "≤": operator.le, ">=": operator.ge, "≥": operator.ge},
}


class Roster:
    """The columns of a scene: each node's name, results and attributes.

    >>> from solver.networks.examples import example
    >>> from solver.picture.scene import scene_of
    >>> from solver.scenarios.scenario import Scenario
    >>> roster = Roster(scene_of(Scenario(example("karate").network, s0=(0,)).solve()))
    >>> roster.rows("club = Officer, followers > 6", "Followers", descending=True).tolist()
    [33, 32]
    """

    def __init__(self, scene: Scene) -> None:
        self.scene, result = scene, scene.result
        network, followers = result.network, by_followers(result.network)
        self._numbers: dict[str, Callable[[], Floats | None]] = {NODE: lambda: None}
        self._texts: dict[str, Callable[[int], object]] = {NODE: network.names.__getitem__}
        if not np.isnan(scene.opinions).any():
            self._numbers[OPINION] = lambda: scene.opinions
        blue, orange = result.scenario.sides
        # Each role's cell, and then what else it answers to. A pinned leader leads Orange too.
        self._role_words = [[name] for name in role_names((blue, orange))]
        self._role_words[FOLLOWER].insert(0, "")
        self._role_words[LEADS_0].insert(0, blue)
        self._role_words[LEADS_1].insert(0, orange)
        self._role_words[PINNED] += ["Pinned", *self._role_words[LEADS_1]]
        roles = [words[0] for words in self._role_words]
        self._numbers[ROLE], self._texts[ROLE] = lambda: None, lambda i: roles[self._roles[i]]
        if result.contest is not None:
            gain = "Gain (est.)" if result.contest.estimated else "Gain"
            self._numbers[gain] = lambda: result.gains
        self._numbers[followers.title] = lambda: followers.values
        if scene.sizes.is_power:
            self._numbers["Power"] = lambda: scene.sizes.values
        for name, values in network.attributes.items():
            heading = name
            while heading.casefold() in map(str.casefold, self._numbers):
                heading += " (attribute)"
            self._numbers[heading] = lambda name=name: column(network, name).numbers  # type: ignore[misc]
            self._texts[heading] = values.__getitem__
        self.headings = tuple(self._numbers)

    def cell(self, heading: str, row: int) -> str:
        """What the table shows there."""
        if heading in self._texts:
            return spelt(self._texts[heading](row))
        numbers = self._numbers[heading]()
        assert numbers is not None
        if numbers is self.scene.opinions:
            return f"{numbers[row]:.4f}"
        return f"{numbers[row]:.{3 if numbers[row] < 1 else 7}g}"

    def rows(self, wanted: str = "", by: str = NODE, *, descending: bool = False) -> Ints:
        """The positions of the nodes that pass the filter `wanted`, sorted `by` a heading.

        A filter is terms with commas between, which must all hold. A term is a piece of a name,
        id, role or attribute, or a comparison such as `opinion > 0.6` or `club = Officer`.
        """
        rows = np.arange(len(self.scene.result.network))
        for term in filter(None, map(str.strip, re.split(r",(?!\d)", wanted))):
            rows = rows[self._passing(term, rows)]
        if (numbers := self._numbers[by]()) is None:
            texts = [folded(self.cell(by, row)) for row in rows.tolist()]
            # Digits in order of size, and empty cells last either way.
            keys = [(bool(t) == descending, t.zfill(20) if t.isdigit() else t) for t in texts]
            return rows[sorted(range(len(rows)), key=keys.__getitem__, reverse=descending)]
        return rows[np.argsort(-numbers[rows] if descending else numbers[rows], kind="stable")]

    @cached_property
    def _roles(self) -> list[int]:
        return self.scene.roles().tolist()

    def _passing(self, term: str, rows: Ints) -> Mask:
        known = {folded(name): name for name in self.headings}
        known.setdefault("gain", "Gain (est.)")
        match = _COMPARISON.fullmatch(term)
        if match is None or (heading := known.get(folded(match[1]))) not in self.headings:
            ids, piece = self.scene.result.network.nodes, folded(term)
            passed = np.array([piece in folded(str(ids[i])) for i in rows], bool)
            for name in self._texts:
                passed |= np.array([piece in folded(self.cell(name, i)) for i in rows], bool)
            if match is not None and not passed.any():
                columns = ", ".join(self.headings)
                raise InputError(f"There is no column {match[1]!r}. Choose from: {columns}.")
            return passed
        _, sign, value = match.groups()
        if (numbers := self._numbers[heading]()) is None:
            if sign != "=":
                raise InputError(f"The column {heading} holds words, so only = can compare it.")
            wanted = folded(value)
            if heading == ROLE:
                meant = np.array([wanted in map(folded, words) for words in self._role_words])
                return meant[self._roles][rows]
            return np.array([folded(self.cell(heading, i)) == wanted for i in rows], bool)
        try:
            return _OPERATORS[sign](numbers[rows], float(value))
        except ValueError:
            raise InputError(f"{value!r} is not a number such as 0.5.") from None
