"""One attempt to read a file: its network and the people to check, or what stopped it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from solver.networks.network import Network, counted
from solver.reading.job import Choice, FileError, UnsureError
from solver.reading.names import evident_merges, likely_pairs
from solver.scenarios.scenario import Scenario
from widgets.state.origin import ORIGINS, Origin, without_flags
from widgets.tabs.files.step.doubts import Doubt, doubts

JOB = "Reading the file"
_MOST_COUNTED = 5_000_000  # Bytes of a file that is read once more for each choice, to count.

Verdicts = Mapping[str, str]  # Who the user said that each name is: someone else, or itself.


@dataclass(frozen=True, eq=False)
class Attempt:
    """Without a `scenario`, `problem` says why, and `readings` are ways out with what each gives.

    `unmerged` is the network before any name was merged or left out, and `doubts` its people to
    check. `verdicts` outlast a reading in which their names do not appear, and one that fails.
    """

    origin: Origin
    scenario: Scenario | None = None
    problem: str = ""
    readings: Sequence[tuple[Choice, str]] = ()
    unmerged: Network | None = None
    doubts: Sequence[Doubt] = ()
    verdicts: Verdicts = field(default_factory=dict)

    @property
    def merges(self) -> list[tuple[str, str]]:
        """The names that were merged, each with the one that stays."""
        return [(str(gone), str(kept)) for gone, kept in self.origin.options.merges]


def attempt(
    origin: Origin,
    verdicts: Verdicts | None = None,
    mends: Callable[[Origin], bool] = lambda _: True,
) -> Attempt:
    """Read `origin`, and merge as the `verdicts` say, or else its own options. It may take long.

    Evident slips without a verdict are merged too, if `mends` is true of what was read.
    """
    options = origin.options
    if verdicts is None:
        verdicts = {str(gone): str(kept) for gone, kept in options.merges}
    if options.person == () and options.follows and options.shape != "groups":
        problem = "Say which column holds the person that a row is about."
        return Attempt(origin, problem=problem, verdicts=verdicts)
    if options.follows == () == options.marks:
        problem = "Say which columns hold those whom the person follows."
        return Attempt(origin, problem=problem, verdicts=verdicts)
    origin = origin.with_options({"merge": None})
    try:
        return _merged(origin, verdicts, mends)
    except FileError as error:
        stopped = replace(origin, guesses=error.guesses, preview=error.preview)
        if not isinstance(error, UnsureError):
            return Attempt(stopped, problem=without_flags(str(error)), verdicts=verdicts)
        readings = [
            (choice, _outcome(answered(origin, choice), with_merges(verdicts, choice)))
            for choice in error.choices
        ]
        problem = without_flags(error.doubt)
        return Attempt(stopped, problem=problem, readings=readings, verdicts=verdicts)


def _read(origin: Origin) -> Scenario:
    """`origin`, in which a second answer replaces the first unless the user says otherwise."""
    again = origin.with_options({"repeats": "last"})
    try:
        scenario = origin.read()
    except UnsureError as question:
        if origin.options.repeats or not question.preview.second_answers:
            raise
        return again.read()
    found = ORIGINS.get(scenario.network)
    return again.read() if found and found.preview.second_answers else scenario


def _merged(origin: Origin, verdicts: Verdicts, mends: Callable[[Origin], bool]) -> Attempt:
    """The attempt of an `origin` that merges no names."""
    # A slip has no row, and must not be left out before it is mended.
    only = origin.options.respondents_only
    scenario = _read(origin.with_options({"respondents_only": False}) if only else origin)
    if scenario.network not in ORIGINS:
        return Attempt(origin, scenario)  # A saved scenario.
    network = scenario.network
    first, pairs = ORIGINS[network], likely_pairs(network)
    ids = set(map(str, network.nodes)) if verdicts else set()
    names = ids.union(*(match.strangers for match in first.preview.matches))
    merges = {a: b for a, b in verdicts.items() if a != b and a in names and b in ids}
    evident = evident_merges(network, pairs, first.preview.absent)
    evident = {a: b for a, b in evident.items() if a not in verdicts and merges.get(b) != a}
    if mends(first):
        merges |= evident
    else:
        verdicts = {**verdicts, **{name: name for name in evident}}
    if merges or only:
        scenario = _read(origin.with_options({"merge": tuple(merges.items()) or None}))
    _ = scenario.network.has_smaller_component  # It is best found off the page's thread.
    origin = ORIGINS[scenario.network]
    found = doubts(network, first.preview, origin, pairs, merges, verdicts)
    return Attempt(origin, scenario, unmerged=network, doubts=found, verdicts=verdicts)


def answered(origin: Origin, choice: Choice) -> Origin:
    """`origin` with the options of a reading that was offered, beside all that it had."""
    options: dict[str, Any] = choice.options | {"merge": None}  # See `with_merges`.
    if options.keys() & {"follows", "marks"}:  # These settle which question it is.
        options = dict.fromkeys(("relation", "columns", "person", "follows", "marks")) | options
    if "marks" in choice.options:  # They are their own weights.
        options = {"weight": None} | options
    return replace(origin, options=replace(origin.options, **options))


def with_merges(verdicts: Verdicts, choice: Choice) -> Verdicts:
    """`verdicts`, and the names that a reading merges."""
    return {**choice.options.get("merge", {}), **verdicts}


def size(network: Network) -> str:
    """Such as "28 people, 73 ties"."""
    return f"{len(network):,} people, {counted(network.edge_count, 'tie')}"


def _outcome(origin: Origin, verdicts: Verdicts) -> str:
    """What a reading would give, with its names merged as they then will be."""
    if len(origin.file.data) > _MOST_COUNTED:
        return ""
    try:
        scenario = _merged(origin, verdicts, lambda _: True).scenario
        return size(scenario.network) if scenario else ""
    except UnsureError:
        return "one more question"
    except FileError:
        return "the file has a fault"
