"""What a fit found, and the honest way to say it.

Friends who are merely alike look just like friends who listen to each other (Shalizi and Thomas,
arXiv:1004.4704). So these words say only what the ties help to predict.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.evidence.answers import DOUBTS
from solver.support.arrays import Floats

NO_CHANGE, NO_TIES, MODEL = "no change", "no ties", "model"

# In made-up groups with λ = 0.3, the ties were found to help about half the time among 28 people,
# and every time among 150.
_ENOUGH_PEOPLE, _HANDFUL, _NOTABLE = 100, 20, 0.3
_WIDE = 0.5  # An interval of half the range says next to nothing.
# Friends count as alike beyond chance, two standard errors, but kept within these correlations.
_ALIKE = 0.05, 0.2


@dataclass(frozen=True)
class Findings:
    """The figures of a `Fit`. They say nothing of any one person, so a scenario can keep them."""

    susceptibility: float
    interval: tuple[float, float]
    drift: float
    to_mean: float
    errors: Mapping[str, float]
    likeness: float
    scored: int
    leaders_moved: float | None = None
    doubt: str = ""

    @property
    def ties_help(self) -> bool:
        """Whether the interval leaves out 0, and the model's error is below that without ties."""
        return self.interval[0] > 0 and self.errors[MODEL] < self.errors[NO_TIES]

    @property
    def too_few(self) -> bool:
        """Whether there are too few people to tell if the ties help."""
        low, high = self.interval
        undecided = high - low > _WIDE or (not self.ties_help and high >= _NOTABLE)
        return self.scored < _HANDFUL or (undecided and self.scored < _ENOUGH_PEOPLE)

    @property
    def friends_alike(self) -> bool:
        """Whether friends' first answers were alike enough to account for a result."""
        least, most = _ALIKE
        return self.likeness >= min(max(2 / math.sqrt(self.scored), least), most)

    @property
    def verdict(self) -> str:
        """Two or three plain sentences."""
        return " ".join(filter(None, [self._result(), self._certainty(), self._caution()]))

    def rounded_errors(self) -> dict[str, str]:
        """The errors to two significant digits, or to three where the verdict turns on that."""
        places = max(0, 1 - math.floor(math.log10(self.errors[NO_CHANGE])))
        if self.ties_help and self.errors[NO_TIES] - self.errors[MODEL] < 10**-places:
            places += 1
        return {name: f"{error:,.{places}f}" for name, error in self.errors.items()}

    def _result(self) -> str:
        errors = self.rounded_errors()
        helped, beyond = "helped" if self.ties_help else "did not help", ""
        if not self.ties_help and self.errors[MODEL] < self.errors[NO_TIES]:
            beyond = " by more than chance could" if errors[MODEL] != errors[NO_TIES] else ""
        said = (
            f"Knowing who follows whom {helped} to predict these answers{beyond} "
            f"(error {errors[MODEL]}, against {errors[NO_TIES]} without the ties)"
        )
        if self.errors[MODEL] >= self.errors[NO_CHANGE]:
            link = "but" if self.ties_help else "and"
            said += f", {link} “nobody changes” did at least as well ({errors[NO_CHANGE]})"
        return f"{said}."

    def _certainty(self) -> str:
        low, high = (f"{end:.2f}" for end in self.interval)
        if self.too_few:
            said = f"{self.scored:,} people are too few to tell: λ could be from {low} to {high}"
        else:
            said = (
                f"Among {self.scored:,} people, the susceptibility λ is "
                f"{self.susceptibility:.2f} (95% interval {low} to {high})"
            )
        if self.leaders_moved is not None:
            said += f", and the leaders' own answers moved by {self.leaders_moved:+.2g} on average"
        return f"{said}."

    def _caution(self) -> str:
        said = [DOUBTS[self.doubt].removesuffix(".")] if self.doubt else []
        if self.friends_alike:
            can = "give this result" if self.ties_help else "make ties seem to matter"
            friends = "friends" if said else "Friends"
            said.append(
                f"{friends} were already alike (correlation {self.likeness:.2f}), "
                f"and likeness alone can {can}"
            )
        return f"{'; '.join(said)}." if said else ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(Findings):
    """How well the model predicts a group's second answers from its first. Figures are in the
    answers' own units; words count 1, 2, 3 and so on.

    Attributes
    ----------
    susceptibility : float
        The best λ, to two places.
    interval : tuple of float
        Its 95% interval, rounded outwards.
    drift, to_mean : float
        The trend that everyone shares, and the share m of regression to the mean.
    errors : dict
        Root mean square errors on people left out of the fit: of "no change", of the model with
        "no ties", and of the "model".
    ties_help : bool
        Whether the interval leaves out 0, and the model's error is below that with no ties.
    likeness : float
        The correlation of a person's first answer with those of the people whom they follow.
    scored : int
        How many people gave both answers, without the leaders.
    leaders_moved : float or None
        The leaders' mean change, if there are leaders who gave both answers.
    verdict : str
        Two or three plain sentences.
    predicted, before, after : numpy.ndarray
        Each person's prediction and answers, in the order of `network.nodes`. A blank is NaN.
    doubt : str
        "scales" or "reversed" if the two columns may not go together; else empty.
    notes : tuple of str
        Warnings for the user.
    """

    predicted: Floats = field(repr=False)
    before: Floats = field(repr=False)
    after: Floats = field(repr=False)
    notes: tuple[str, ...] = ()

    def findings(self) -> Findings:
        """The figures alone."""
        return Findings(**{name: getattr(self, name) for name in Findings.__dataclass_fields__})
