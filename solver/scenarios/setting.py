"""What is declared about a setting. `parts.py` has the declarations.

Checks, files, links, privacy, caches, flags, the report, the script and the page of one file all
follow from them. What a declaration leaves unsaid errs on the safe side: the setting needs a new
contest, and the page of one file refuses it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from enum import IntEnum
from typing import Any

from solver.scenarios.kinds import Kind, Sides, Text

When = Callable[[Any], bool]  # Of a scenario.

# Commands of `opinion-solve`: those that are given party 1's leaders, that choose them, and both.
WITH_S1 = ("opinions", "outcome", "reply", "spread", "rewire", "simulate")
AIMING = ("select", "fewest", "sweep")  # They choose for a target.
CHOOSING = (*AIMING, "plan")
CONTESTS = (*WITH_S1, *CHOOSING)


class Stage(IntEnum):
    """The steps from a scenario to its picture. A change makes one stale, and all that follow."""

    START = 1  # The opinions that people start from. Its settings are arguments of `Contest`.
    CONTEST = 2  # The equations. Arguments of `Contest`.
    REACH = 3  # The averages that party 1 can bring about. Arguments of `Contest.select`.
    ANSWER = 4  # Party 1's leaders. Arguments of `Contest.select`.
    REPLY = 5  # Party 0's reply to them.
    SPREAD = 6  # The range of μ if ties are wrong. Arguments of `Contest.spread`.
    PICTURE = 7


@dataclass(frozen=True)
class OnPage:
    """What the page of one file does with a setting that is not at its default, `unless` excused.

    `words` may hold {value}, and Blue or Orange for a side.
    """

    words: str = ""
    unless: When = lambda _: False


class Refused(OnPage):
    """The page would give another answer. `words` are a sentence that says what to change."""


class LeftOut(OnPage):
    """The page drops it, as it changes no answer. A note lists its `words`, if it has any."""


CARRIED, REFUSED = OnPage(unless=lambda _: True), Refused()


@dataclass(frozen=True)
class Setting:
    """One thing that a user can choose.

    Attributes:
        default: what a file or a link means if it lacks the setting, so it must never change. The
            setting can be None only if this is.
        kind: its values, with their range, and whom or what they name.
        label: its name in the page and the report. Blue and Orange stand for the sides.
        help: a sentence or two, for `--help` and the page.
        called: how an error names it; by default "The" and its name.
        stage: the first step that a change makes stale.
        keyword: the solver's name for it, if not its own; None if `Scenario` works it into another.
        excludes: a setting that says the same in another way. Setting either clears the other.
        needs: a setting without which this one is an error. Clearing that clears this.
        reads: the setting whose attribute this says how to read. Changing that clears this.
            It is worked into that one, and has no keyword.
        used: whether it has a say in a scenario. If not, neither it nor its attribute is shown.
        offered: whether Share offers to let its text through when names are replaced.
        flag: its flag, if not its name with hyphens.
        commands: those of `opinion-solve` that take the flag.
        page: `CARRIED`, `LeftOut` or `Refused`, in the page of one file.
        name: that of its field.
    """

    default: Any
    kind: Kind
    label: str
    help: str
    _: KW_ONLY
    called: str = ""
    stage: Stage = Stage.CONTEST
    keyword: str | None = ""
    excludes: str | None = None
    needs: str | None = None
    reads: str | None = None
    used: When = lambda _: True
    offered: bool = True
    flag: str = ""
    commands: tuple[str, ...] = CONTESTS
    page: OnPage = REFUSED
    name: str = ""

    @property
    def is_worded(self) -> bool:
        """Whether it is the user's own words, and not an attribute's."""
        return isinstance(self.kind, Text | Sides) and not self.reads

    def is_set(self, scenario: Any) -> bool:
        """Whether `scenario` has anything but the default."""
        return bool(getattr(scenario, self.name) != self.default)


def setting(default: Any, kind: Kind, label: str, help: str, **more: Any) -> Any:
    """A dataclass's field that is this `Setting`."""
    metadata = {"setting": Setting(default, kind, label, help, **more)}
    if isinstance(default, dict):  # It may be as long as the network.
        return field(default_factory=dict, repr=False, metadata=metadata)
    return field(default=default, metadata=metadata)


def declared(part: type) -> dict[str, Setting]:
    """The settings among the fields of a dataclass, with all that their names imply filled in."""
    found = {f.name: f.metadata["setting"] for f in fields(part) if "setting" in f.metadata}
    return {
        name: replace(
            one,
            name=name,
            called=one.called or f"The {name}",
            keyword=None if one.reads or one.keyword is None else one.keyword or name,
            flag=one.flag or "--" + name.replace("_", "-"),
        )
        for name, one in found.items()
    }
