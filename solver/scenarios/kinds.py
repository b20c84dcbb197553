"""The kinds of value that a setting has: how each is checked, saved, renumbered and put in words.

No method is given None. A setting may be None if that is its default, and `Setting` sees to it.
"""

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any
from unicodedata import normalize

from solver.errors import InputError
from solver.evidence.answers import DOUBTS
from solver.evidence.findings import MODEL, NO_CHANGE, NO_TIES, Findings
from solver.methods import method_named
from solver.networks import checks
from solver.networks.network import Network, Node, counted
from solver.networks.parties import FOLLOWERS, members
from solver.networks.scales import checked_scale, on_scale

CHALLENGE = "Play/Challenge"  # A scenario that `opens_on` this is a challenge.
EVIDENCE = "Analyse/Evidence"
PLAN = "What if/Plan"
SIDES = ("Blue", "Orange")
LONGEST_SIDE = 24  # What the legend has room for.
_MOST_LISTED = 30  # A mapping of more nodes is described by its size.


class Kind:
    """A value that JSON can hold, and that names no node or attribute."""

    def checked(self, value: Any, called: str, network: Network) -> Any:
        """`value` in its usual form. Raises an `InputError` about what is `called` so."""
        raise NotImplementedError

    def saved(self, value: Any) -> Any:
        """What the file holds."""
        return list(value) if isinstance(value, tuple) else value

    def restored(self, saved: Any, network: Network) -> Any:
        """The value that was `saved`, yet to be checked."""
        return saved

    def within(self, value: Any, network: Network) -> Any:
        """`value` without the nodes that `network` lacks."""
        return value

    def renumbered(self, value: Any, ids: Mapping[Any, Any]) -> Any:
        """`value` under other ids, and in their order, as the old order would give people away."""
        return value

    def attribute(self, value: Any, network: Network) -> str | None:
        """The node attribute that `value` names."""
        return None

    def texts(self, value: Any) -> list[str]:
        """The user's own words in `value`, any of which may name someone."""
        return []

    def words(self, value: Any, network: Network) -> str:
        """`value` for a reader."""
        return str(value)


@dataclass(frozen=True)
class Number(Kind):
    allowed: checks.Range

    def checked(self, value: Any, called: str, network: Network) -> Any:
        checks.number(called, value, self.allowed)
        return value

    def words(self, value: Any, network: Network) -> str:
        return f"{value:.12g}"


@dataclass(frozen=True)
class Count(Kind):
    least: int = 1
    most: float = math.inf

    def checked(self, value: Any, called: str, network: Network) -> int:
        return checks.count(called, value, self.least, self.most)


class Switch(Kind):
    def checked(self, value: Any, called: str, network: Network) -> bool:
        if not isinstance(value, bool):
            raise InputError(f"{called} must be True or False, not {value!r}.")
        return value

    def words(self, value: Any, network: Network) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class OneOf(Kind):
    options: tuple[str, ...]

    def checked(self, value: Any, called: str, network: Network) -> str:
        return checks.one_of(called, value, self.options)


class Method(OneOf):
    def checked(self, value: Any, called: str, network: Network) -> str:
        return method_named(value).name

    def words(self, value: Any, network: Network) -> str:
        return method_named(value).title


@dataclass(frozen=True)
class Text(Kind):
    """The user's own words. If there is a `longest`, they are put on one line."""

    longest: int | None = None

    def checked(self, value: Any, called: str, network: Network) -> str:
        if not isinstance(value, str):
            raise InputError(f"{called} must be text, not {value!r}.")
        value = value.encode(errors="replace").decode()  # A file's name may hold half a character.
        if self.longest is not None and len(value := " ".join(value.split())) > self.longest:
            raise InputError(f"{called} can have {self.longest} letters. Shorten it.")
        return value

    def texts(self, value: Any) -> list[str]:
        return [value]


class Tab(Text):
    def texts(self, value: Any) -> list[str]:
        return [] if value in (CHALLENGE, EVIDENCE, PLAN) else [value]


class Sides(Kind):
    """Two different names. A blank one is its colour."""

    def checked(self, value: Any, called: str, network: Network) -> tuple[str, ...]:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise InputError(f"{called} must be two names, not {value!r}.")
        first, second = side_names(Text().checked(name, "A side's name", network) for name in value)
        if max(len(first), len(second)) > LONGEST_SIDE:
            raise InputError(f"A side's name can have {LONGEST_SIDE} letters. Shorten it.")
        if alike(first, second):
            raise InputError(f"Both sides would be called “{first}”. Give them different names.")
        return first, second

    def texts(self, value: Any) -> list[str]:
        return list(value)


def side_names(given: Iterable[str]) -> list[str]:
    """The two names, each on one line, with its colour for a blank one."""
    return [" ".join(name.split()) or usual for name, usual in zip(given, SIDES, strict=True)]


def alike(a: str, b: str) -> bool:
    """Whether two names differ only in case or Unicode form. Sí and Si are not alike."""
    return normalize("NFKC", a.casefold()) == normalize("NFKC", b.casefold())


class OneNode(Kind):
    def checked(self, value: Any, called: str, network: Network) -> Node:
        return network.nodes[network.index(value)]

    def saved(self, value: Any) -> Any:
        return value  # A tuple is an id here.

    def within(self, value: Any, network: Network) -> Node | None:
        return value if value in network.by_id else None

    def renumbered(self, value: Any, ids: Mapping[Any, Any]) -> Any:
        return ids[value]

    def words(self, value: Any, network: Network) -> str:
        return network.whole.names[network.whole.by_id[value]]


class Nodes(Kind):
    """Given by id or label, and kept as ids."""

    def checked(self, value: Any, called: str, network: Network) -> tuple[Node, ...]:
        return tuple(network.nodes[i] for i in network.indices(value))

    def within(self, value: Any, network: Network) -> tuple[Node, ...]:
        return tuple(node for node in value if node in network.by_id)

    def renumbered(self, value: Any, ids: Mapping[Any, Any]) -> list[Any]:
        return sorted((ids[node] for node in value), key=str)

    def words(self, value: Any, network: Network) -> str:
        return ", ".join(network.names[network.by_id[v]] for v in self.within(value, network))


class Attribute(Kind):
    """The name of a node attribute."""

    def checked(self, value: Any, called: str, network: Network) -> Any:
        if not isinstance(value, str) or value not in network.attributes:
            known = ", ".join(map(repr, network.attributes)) or "none"
            raise InputError(
                f"{called}: no node attribute is called {value!r}. There are: {known}."
            )
        return value

    def attribute(self, value: Any, network: Network) -> str | None:
        return value if isinstance(value, str) and value in network.attributes else None

    def words(self, value: Any, network: Network) -> str:
        return f"from the attribute {value}"


class Groupings(Kind):
    """The names of several attributes, of which only who shares a value matters."""

    def checked(self, value: Any, called: str, network: Network) -> tuple[str, ...]:
        names = value if isinstance(value, list | tuple) else [value]
        return tuple(dict.fromkeys(Attribute().checked(name, called, network) for name in names))

    def within(self, value: Any, network: Network) -> tuple[str, ...]:
        return tuple(name for name in value if name in network.attributes)

    def words(self, value: Any, network: Network) -> str:
        return ", ".join(value)


class _ByNode(Kind):
    """A value that may be a mapping from nodes. The file holds that as a list of pairs."""

    def saved(self, value: Any) -> Any:
        return [list(pair) for pair in value.items()] if isinstance(value, Mapping) else value

    def restored(self, saved: Any, network: Network) -> Any:
        return dict(saved) if isinstance(saved, list) else saved

    def within(self, value: Any, network: Network) -> Any:
        if not isinstance(value, Mapping):
            return value
        return {node: x for node, x in value.items() if node in network.by_id}

    def renumbered(self, value: Any, ids: Mapping[Any, Any]) -> Any:
        if not isinstance(value, Mapping):
            return value
        return dict(sorted(((ids[v], x) for v, x in value.items() if v in ids), key=str))


@dataclass(frozen=True)
class PerNode(_ByNode, Attribute):
    """A number for each node, in whichever of these forms are allowed.

    Attributes:
        allowed: the range of each number.
        one: one number for all.
        named: the name of an attribute.
        mapping: a mapping from nodes, such as a pandas Series. It is kept as a dict by id.
        followers: the word "followers", for each node's number of them.
    """

    allowed: checks.Range
    one: bool = True
    named: bool = True
    mapping: bool = False
    followers: bool = False

    def checked(self, value: Any, called: str, network: Network) -> Any:
        if isinstance(value, str) and self.named:
            counts = self.followers and value == FOLLOWERS
            return value if counts else Attribute.checked(self, value, called, network)
        if hasattr(value, "items") and self.mapping:
            return {
                network.nodes[network.index(node)]: self._number(f"{called} of node {node!r}", x)
                for node, x in value.items()
            }
        if not self.one:
            forms = "a node attribute, or a mapping" if self.named else "a mapping"
            raise InputError(f"{called} must be {forms} of nodes to numbers.")
        self._number(called, value)
        return value

    def words(self, value: Any, network: Network) -> str:
        if isinstance(value, Mapping):
            if len(there := self.within(value, network)) > _MOST_LISTED:
                return f"given for {counted(len(there), 'node')}"
            return ", ".join(f"{network.names[network.by_id[v]]}: {x:g}" for v, x in there.items())
        if self.attribute(value, network) is not None:
            return Attribute.words(self, value, network)
        return "the number of followers" if isinstance(value, str) else f"{value:.12g}"

    def _number(self, called: str, value: Any) -> float:
        return checks.number(called, value, self.allowed)


class Places(_ByNode):
    """An (x, y) for each of some nodes. The file holds a list of triples."""

    def checked(self, value: Any, called: str, network: Network) -> Any:
        if not isinstance(value, Mapping):
            raise InputError(f"{called} must be a mapping of nodes to (x, y).")
        return value  # Every drag gives new ones, and the layout passes over unknown nodes.

    def saved(self, value: Any) -> Any:
        return [[node, *point] for node, point in value.items()]

    def restored(self, saved: Any, network: Network) -> Any:
        return {
            node: (float(x), float(y))
            for node, x, y in saved
            if node in network.by_id and math.isfinite(x) and math.isfinite(y)
        }


class Figures(Kind):
    """The `Findings` of a fit. They hold no word of the user's."""

    def checked(self, value: Any, called: str, network: Network) -> Findings:
        if type(value) is not Findings or not self._are_sound(value):
            raise InputError(f"{called} must be the findings of a fit.")
        return value

    def saved(self, value: Any) -> Any:
        return asdict(value)

    def restored(self, saved: Any, network: Network) -> Findings:
        return Findings(**saved)

    def words(self, value: Any, network: Network) -> str:
        return value.verdict

    @staticmethod
    def _are_sound(found: Findings) -> bool:
        """A link may come from anyone."""
        errors = [found.errors.get(name) for name in (NO_CHANGE, NO_TIES, MODEL)]
        low, high = found.interval
        figures: list[Any] = [
            low,
            high,
            found.susceptibility,
            found.drift,
            found.to_mean,
            found.likeness,
        ]
        figures += [found.scored, found.leaders_moved or 0, *errors]
        return (
            all(isinstance(x, numbers.Real) and math.isfinite(x) for x in figures)
            and len(found.errors) == len(errors)
            and min(found.errors[NO_CHANGE], found.scored) > 0
            and found.doubt in ("", *DOUBTS)
        )


class Reading(Kind):
    """How to turn the values of the attribute that another setting names into numbers."""

    def read(self, value: Any, network: Network, attribute: str) -> Iterable[float]:
        """The number of each node."""
        raise NotImplementedError


class Group(Text, Reading):
    """1 for the nodes that have this value, and 0 for the others."""

    def read(self, value: Any, network: Network, attribute: str) -> list[int]:
        return members(network, attribute, value)


class Scale(Reading):
    """The answers in order, from 0 to 1."""

    def checked(self, value: Any, called: str, network: Network) -> tuple[str, ...]:
        return checked_scale(value)

    def read(self, value: Any, network: Network, attribute: str) -> list[float]:
        return on_scale(network, attribute, value).tolist()

    def texts(self, value: Any) -> list[str]:
        return list(value)

    def words(self, value: Any, network: Network) -> str:
        return ", ".join(value)
