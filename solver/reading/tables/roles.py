"""What each column of a table is for. Rules propose it, the user corrects it, `read` obeys it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from solver.reading.job import Choice


@dataclass(frozen=True)
class Roles:
    """Columns by their position from 0. Any other column is an attribute, or is not used."""

    shape: str  # One of `job.SHAPES`. It says how cells are read, and whether ties are mutual.
    person: Sequence[int]  # Who the row is about. Without any, row i is the i-th of the `marks`.
    follows: Sequence[int] = ()  # Their cells name those whom the person follows.
    marks: Sequence[int] = ()  # Their headings name people, and their cells say who is followed.
    several: bool = False  # Whether one of those cells may name several people.
    weights: Sequence[int] = ()  # One for the row, or one for each of `follows`.
    zero_is_no_tie: bool = False  # And so is a blank weight. Otherwise both are faults.
    kinds: Mapping[int, Collection[str]] = field(default_factory=dict)  # The values to keep.
    direction: int | None = None  # Says whether the row's tie is mutual.
    key: int | None = None  # If `follows` names rows and not people, the rows' ids.
    lists: bool = False  # Whether each row is someone's list, which need not be mutual.
    questions: Sequence[int] = ()  # All the columns of a survey's questions, read or not.

    @property
    def pairwise(self) -> bool:
        """Whether each row is one tie, between two whole cells."""
        single = len(self.person) == 1 == len(self.follows) and not self.several
        return single and self.shape in ("edges", "events", "survey")

    @property
    def used(self) -> set[int | None]:
        """The columns that have a role."""
        ties = (*self.person, *self.follows, *self.marks, *self.questions)
        return {*ties, *self.weights, *self.kinds, self.direction, self.key}


@dataclass(frozen=True)
class Proposal:
    """A rule's best guess. With a `doubt`, the user is asked, and is offered the `choices`.

    `of_people` is true where the doubt is whether the table only describes people.
    """

    roles: Roles
    doubt: str = ""
    choices: Sequence[Choice] = ()
    of_people: bool = False
