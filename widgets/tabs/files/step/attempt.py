"""One attempt to read a file: its network and the names that look alike, or what stopped it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from solver.networks.network import Network, counted
from solver.reading.job import Choice, FileError, UnsureError
from solver.reading.names import evident_pairs, likely_pairs
from solver.scenarios.scenario import Scenario
from widgets.state.origin import ORIGINS, Origin, without_flags

JOB = "Reading the file"
_MOST_COUNTED = 5_000_000  # Bytes of a file that is read once more for each choice, to count.

Pair = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Attempt:
    """Without a `scenario`, `problem` says why, and `readings` are ways out with what each gives.

    `unmerged` is the network before any names were merged, and `pairs` its names that look alike.
    """

    origin: Origin
    scenario: Scenario | None = None
    problem: str = ""
    readings: Sequence[tuple[Choice, str]] = ()
    unmerged: Network | None = None
    pairs: Sequence[Pair] = ()

    @property
    def merges(self) -> list[Pair]:
        """The names that were merged, each with the one that stays."""
        return [(str(gone), str(kept)) for gone, kept in self.origin.options.merges]


def attempt(origin: Origin, tick: Callable[[Origin, Pair], bool]) -> Attempt:
    """Read `origin`, and merge too each evident slip that `tick` accepts. It may take long."""
    options = origin.options
    if options.person == () and options.follows and options.shape != "groups":
        return Attempt(origin, problem="Say which column holds the person that a row is about.")
    if options.follows == () == options.marks:
        return Attempt(origin, problem="Say which columns hold those whom the person follows.")
    try:
        scenario = origin.with_options({"merge": None}).read()
        if (found := ORIGINS.get(network := scenario.network)) is None:
            return Attempt(origin, scenario)  # A saved scenario.
        pairs, ids = (
            likely_pairs(network),
            set(map(str, network.nodes)) if options.merges else set(),
        )
        merges = [(a, b) for a, b in options.merges if {str(a), str(b)} <= ids]
        evident = evident_pairs(pairs, found.preview.absent)
        merges += [pair for pair in evident if pair[0] not in dict(merges) and tick(found, pair)]
        if merges:
            scenario = found.with_options({"merge": tuple(merges)}).read()
        elif options.merge is not None:  # The user has seen the names, and left them apart.
            ORIGINS[network] = found.with_options({"merge": ()})
    except FileError as error:
        stopped = replace(origin, guesses=error.guesses, preview=error.preview)
        if not isinstance(error, UnsureError):
            return Attempt(stopped, problem=without_flags(str(error)))
        readings = [(choice, _outcome(answered(origin, choice))) for choice in error.choices]
        return Attempt(stopped, problem=without_flags(error.doubt), readings=readings)
    _ = scenario.network.has_smaller_component  # It is best found off the page's thread.
    return Attempt(ORIGINS[scenario.network], scenario, unmerged=network, pairs=pairs)


def answered(origin: Origin, choice: Choice) -> Origin:
    """`origin` with the options of a reading that was offered, beside all that it had."""
    options = choice.options
    if options.keys() & {"person", "follows", "marks"}:  # These settle which question it is.
        options = dict.fromkeys(("relation", "columns", "person", "follows", "marks")) | options
    return replace(origin, options=replace(origin.options, **options))


def size(network: Network) -> str:
    """Such as "28 people, 73 ties"."""
    return f"{len(network):,} people, {counted(network.edge_count, 'tie')}"


def _outcome(origin: Origin) -> str:
    if len(origin.file.data) > _MOST_COUNTED:
        return ""
    try:
        return size(origin.read().network)
    except UnsureError:
        return "one more question"
    except FileError:
        return "the file has a fault"
