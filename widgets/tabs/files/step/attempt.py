"""One attempt to read a file: its network and the names that look alike, or what stopped it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from solver.networks.network import Network, counted
from solver.reading.job import Choice, FileError, UnsureError
from solver.reading.names import evident_pairs, likely_pairs
from solver.scenarios.scenario import Scenario
from widgets.state.origin import ORIGINS, Origin, without_flags

JOB = "Reading the file"
_MOST_COUNTED = 5_000_000  # Bytes of a file that is read once more for each choice, to count.

Pair = tuple[str, str]  # A name, and the one that replaces it.
Verdicts = Mapping[Pair, bool]  # Whether the user said that the two are one person.


@dataclass(frozen=True, eq=False)
class Attempt:
    """Without a `scenario`, `problem` says why, and `readings` are ways out with what each gives.

    `unmerged` is the network before any names were merged, and `pairs` its names that look alike.
    `verdicts` outlast a reading in which their names do not appear, and one that fails.
    """

    origin: Origin
    scenario: Scenario | None = None
    problem: str = ""
    readings: Sequence[tuple[Choice, str]] = ()
    unmerged: Network | None = None
    pairs: Sequence[Pair] = ()
    verdicts: Verdicts = field(default_factory=dict)

    @property
    def merges(self) -> list[Pair]:
        """The names that were merged, each with the one that stays."""
        return [(str(gone), str(kept)) for gone, kept in self.origin.options.merges]


def attempt(
    origin: Origin,
    verdicts: Verdicts | None = None,
    ticks: Callable[[Origin], bool] = lambda _: True,
) -> Attempt:
    """Read `origin`, and merge as the `verdicts` say, or else its own options. It may take long.

    Evident slips without a verdict are merged too, if `ticks` is true of what was read.
    """
    options = origin.options
    if verdicts is None:
        verdicts = {(str(gone), str(kept)): True for gone, kept in options.merges}
    if options.person == () and options.follows and options.shape != "groups":
        problem = "Say which column holds the person that a row is about."
        return Attempt(origin, problem=problem, verdicts=verdicts)
    if options.follows == () == options.marks:
        problem = "Say which columns hold those whom the person follows."
        return Attempt(origin, problem=problem, verdicts=verdicts)
    unmerged = origin.with_options({"merge": None})
    try:
        scenario = unmerged.read()
        if scenario.network not in ORIGINS:
            return Attempt(origin, scenario)  # A saved scenario.
        return _merged(scenario, verdicts, ticks)
    except FileError as error:
        stopped = replace(unmerged, guesses=error.guesses, preview=error.preview)
        if not isinstance(error, UnsureError):
            return Attempt(stopped, problem=without_flags(str(error)), verdicts=verdicts)
        readings = [(c, _outcome(answered(unmerged, c), verdicts)) for c in error.choices]
        problem = without_flags(error.doubt)
        return Attempt(stopped, problem=problem, readings=readings, verdicts=verdicts)


def _merged(scenario: Scenario, verdicts: Verdicts, ticks: Callable[[Origin], bool]) -> Attempt:
    """The attempt of a `scenario` that was read with no names merged."""
    network = scenario.network
    origin, pairs = ORIGINS[network], likely_pairs(network)
    ids = set(map(str, network.nodes)) if verdicts else set()
    merges = [pair for pair, same in verdicts.items() if same and set(pair) <= ids]
    evident = [pair for pair in evident_pairs(pairs, origin.preview.absent) if pair not in verdicts]
    if ticks(origin):
        merges += [pair for pair in evident if pair[0] not in dict(merges)]
    else:
        verdicts = {**verdicts, **dict.fromkeys(evident, False)}
    if merges:
        scenario = origin.with_options({"merge": tuple(merges)}).read()
    _ = scenario.network.has_smaller_component  # It is best found off the page's thread.
    origin = ORIGINS[scenario.network]
    return Attempt(origin, scenario, unmerged=network, pairs=pairs, verdicts=verdicts)


def answered(origin: Origin, choice: Choice) -> Origin:
    """`origin` with the options of a reading that was offered, beside all that it had."""
    options = choice.options
    if options.keys() & {"person", "follows", "marks"}:  # These settle which question it is.
        options = dict.fromkeys(("relation", "columns", "person", "follows", "marks")) | options
    if "marks" in choice.options:  # They are their own weights.
        options = {"weight": None} | options
    return replace(origin, options=replace(origin.options, **options))


def size(network: Network) -> str:
    """Such as "28 people, 73 ties"."""
    return f"{len(network):,} people, {counted(network.edge_count, 'tie')}"


def _outcome(origin: Origin, verdicts: Verdicts) -> str:
    """What a reading would give, with its names merged as they then will be."""
    if len(origin.file.data) > _MOST_COUNTED:
        return ""
    try:
        scenario = _merged(origin.read(), verdicts, lambda _: True).scenario
        return size(scenario.network) if scenario else ""
    except UnsureError:
        return "one more question"
    except FileError:
        return "the file has a fault"
