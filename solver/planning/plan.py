"""A plan: Greedy's list, bettered by exchanges and by the search for a proof."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from solver.model.equations import Leaders, Model
from solver.networks import checks
from solver.networks.network import Node, counted
from solver.planning import doubts, greedy
from solver.planning.exchange import WHOLE, Block, exchanged
from solver.planning.proof import CLOSE_ENOUGH, NO_EFFECT, WORK, prove
from solver.planning.task import Effect, Task, effect_of
from solver.support.arrays import Floats
from solver.support.atomic import write_atomically
from solver.support.display import MOST_ROWS, html_table
from solver.support.plain import PlainFields
from solver.support.threads import one_thread

if TYPE_CHECKING:
    import pandas as pd

    from solver.evidence.findings import Findings

_QUICK = 400  # Up to so many people, exchanges take no longer than Greedy, so every plan has them.


class Reserve(NamedTuple):
    """Who would best take a leader's place, and the counted effect that the plan would lose."""

    node: Node
    loss: float


@dataclass(frozen=True, eq=False)
class Background:
    """What a contest was made from, as far as a plan's stability and report need it."""

    susceptibility: Floats | None
    fit: Findings | None
    answers: str | None  # the attribute that holds the innate opinions
    scale: tuple[str, ...] | None


@dataclass(frozen=True, eq=False)
class Workings:
    """How a plan was made. Its effects are those under `judge`, which is usually the task's model.

    A list that is chosen from the ties alone is still judged on people's own opinions.
    """

    task: Task
    background: Background
    judge: Model
    leaders: Leaders
    value: float  # the task's counted effect
    searched: bool  # whether a proof has been sought


@dataclass(frozen=True)
class Plan(PlainFields):
    """Whom a programme should recruit, and what is known of how good the list is.

    Attributes
    ----------
    leaders : list of nodes
        Their ids, pinned ones first.
    effect, on_others : float
        The rise in μ, and the part of it that is among people outside the list.
    ceiling : float
        Under this model, no list within the quotas has more of the effect that is counted.
    optimal : bool
        Whether the plan is within 0.1% of `ceiling`.
    count : str
        Whose change was counted: "others" or "everyone".
    before, mu : float
        μ with no programme, and with it.
    cost : float or None
        What the leaders cost together, if costs were given.
    notes : tuple of str
        Sentences for the user.

    Examples
    --------
    >>> from solver import Contest, Network
    >>> import networkx as nx
    >>> plan = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0]).plan(1)
    >>> plan.leaders, round(plan.effect, 6), round(plan.on_others, 6)
    ([1], 0.8, 0.6)
    >>> plan.reserves[1].node, round(plan.reserves[1].loss, 6)
    (2, 0.1)
    """

    leaders: list[Node]
    effect: float
    on_others: float
    ceiling: float
    optimal: bool
    count: str
    before: float
    mu: float
    cost: float | None
    notes: tuple[str, ...]
    _workings: Workings = field(repr=False, compare=False)

    @cached_property
    def beside(self) -> dict[str, Effect]:
        """The effects of the "most followed", and the mean of "random" lists, under the same rules.

        It is worked out when it is first read.
        """
        with one_thread():
            return doubts.simpler_lists(self._workings.task, self._workings.judge)

    @cached_property
    def reserves(self) -> dict[Node, Reserve | None]:
        """For each leader, the best replacement that keeps the quotas: its `node`, and the `loss`.

        It is None if nobody may take the place. One person may be the reserve of several. Above
        2,000 people it is the best of a shortlist. It is worked out when it is first read.
        """
        task, nodes = self._workings.task, self._workings.judge.network.nodes
        with one_thread():
            found = doubts.reserves(task, self._workings.leaders)
        best = (None if one is None else Reserve(nodes[one[0]], one[1]) for one in found)
        return dict(zip(self.leaders, best, strict=True))

    @one_thread()
    def stability(
        self, missing: float = 0.2, samples: int = 100, *, rng: int | np.random.Generator | None = 0
    ) -> dict[Node, float]:
        """How often each person is chosen when some people did not answer the survey.

        In each sample those people name nobody, and start from the average opinion. If the contest
        was given a fit, λ is drawn evenly from its interval. Greedy then plans again, and its list
        takes the place of this one if it does better.

        Parameters
        ----------
        missing : float, default 0.2
            The share of people who did not answer.
        samples : int, default 100
            How many times to plan again, up to a million.
        rng : int or numpy.random.Generator, default 0
            The seed of the random draws.

        Returns
        -------
        dict
            For every node, the share of the samples in which it was on the list.

        Raises
        ------
        InputError
            If an argument is out of range.
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> from solver import Contest, Network
        >>> import networkx as nx
        >>> star = Contest(Network.from_networkx(nx.star_graph(9)), [], susceptibility=0.5)
        >>> star.plan(1).stability(samples=10)[0]
        1.0
        """
        missing = checks.number("The share who did not answer", missing, checks.UNIT)
        samples = checks.count("The number of samples", samples, most=checks.MOST_REPEATS)
        made, background = self._workings, self._workings.background
        interval = None if background.fit is None else background.fit.interval
        times = doubts.times_chosen(
            *(made.task, made.leaders, background.susceptibility, interval),
            *(missing, samples, checks.generator(rng)),
        )
        return dict(zip(made.judge.network.nodes, (times / samples).tolist(), strict=True))

    def table(self) -> pd.DataFrame:
        """The list, with each leader's groups and reserve. It holds nobody's opinion.

        Returns
        -------
        pandas.DataFrame
            A row for each leader, by id: any `label`, the attributes that have quotas, then the
            `reserve` and its `loss`. An attribute gets `original_` before a name that is taken.

        Raises
        ------
        AccuracyError
            If the equations cannot be solved accurately.

        Examples
        --------
        >>> from solver import Contest, Network
        >>> import networkx as nx
        >>> plan = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0]).plan(1)
        >>> plan.table().round(2)  # doctest: +NORMALIZE_WHITESPACE
            reserve  loss
        id
        1         2   0.1
        """
        import pandas as pd

        made, reserves = self._workings, self.reserves.values()
        labels, columns = made.judge.network.labels, dict[str, Any]()
        if labels is not None:
            columns["label"] = [labels[u] for u in made.leaders]
        for groups in made.task.rules.groups:
            name = groups.attribute
            while name in ("id", "label", "reserve", "loss", *columns):
                name = f"original_{name}"
            values = made.judge.network.attributes[groups.attribute]
            columns[name] = [values[u] for u in made.leaders]
        index = pd.Index(self.leaders, name="id", tupleize_cols=False)
        # As objects, or one leader with no reserve would turn whole-number ids into floats.
        columns["reserve"] = pd.Series([r and r.node for r in reserves], index, dtype=object)
        columns["loss"] = [np.nan if r is None else r.loss for r in reserves]
        return pd.DataFrame(columns, index=index)

    def report(self, path: str | os.PathLike[str], title: str = "") -> None:
        """Write the plan as one printable page of HTML, for someone who has not seen the model.

        It gives nobody's answer. A list that was chosen by people's answers can still hint at them.

        Parameters
        ----------
        path : str or path
            The file to write.
        title : str, optional
            Whom the plan is for, such as the school's name.

        Raises
        ------
        InputError
            If the file cannot be written.

        Examples
        --------
        >>> from solver import Contest, Network
        >>> import networkx as nx, pathlib, tempfile
        >>> plan = Contest(Network.from_networkx(nx.path_graph(5)), s0=[0]).plan(1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     plan.report(path := pathlib.Path(folder, "plan.html"), "Five in a row")
        ...     "Five in a row" in path.read_text(encoding="utf-8")
        True
        """
        from solver.exports.plan_report import plan_report  # It is built on this module.

        write_atomically(path, plan_report(self, str(title)))

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        caption = (
            f"{counted(len(self.leaders), 'leader')}: effect {self.effect:.4f}, "
            f"of which {self.on_others:.4f} is on others"
        )
        hidden = len(self.leaders) - MOST_ROWS
        notes = [f"And {hidden:,} more."] if hidden > 0 else []
        rows = ([node] for node in self.leaders[:MOST_ROWS])
        return html_table(caption, ["leader"], rows, [*notes, claim(self), *self.notes])


def workings(plan: Plan) -> Workings:
    """For the rest of the project. It is no part of a plan's public face."""
    return plan._workings


def claim(plan: Plan) -> str:
    """What is proven of a plan, in a sentence."""
    made = workings(plan)
    basis = "Under this model" if made.judge is made.task.model else "From the ties alone"
    if plan.optimal:
        return f"{basis}, no list does more than 0.1% better."
    if plan.ceiling > 2 * made.value:
        return "A better list is not ruled out."
    more = np.ceil(1000 * (plan.ceiling / made.value - 1)) / 10  # Rounded up, to stay true.
    return f"{basis}, no list does more than {np.ceil(more) if more > 3 else more:g}% better."


def make_plan(task: Task, background: Background, work: int | None) -> Plan:
    """The plan for a task; see `Contest.plan`."""
    leaders = greedy.greedy(task)
    made = Workings(task, background, task.model, _tidied(task, leaders), 0.0, searched=False)
    plan = _plan(made, greedy.ceiling(task, leaders))
    return plan if work == 0 else proven(plan, work)


@one_thread()
def keeping(plan: Plan, kept: Iterable[int]) -> Plan:
    """The plan that keeps those of `kept` who may still lead. Its ceiling is that of any list."""
    made = workings(plan)
    rules = made.task.rules
    pinned = dict.fromkeys([*rules.pinned, *(u for u in kept if rules.eligible[u])])
    narrowed = replace(made.task, rules=replace(rules, pinned=tuple(pinned)))
    return restated(plan, leaders=_tidied(narrowed, greedy.greedy(narrowed)))


@one_thread()
def proven(plan: Plan, work: int | None = None) -> Plan:
    """A plan no worse than `plan`, with a ceiling no higher."""
    made, model = workings(plan), workings(plan).task.model
    leaders, ceiling = made.leaders, plan.ceiling
    if model.n <= WHOLE and ceiling > made.value + NO_EFFECT:
        block = Block(made.task, np.arange(model.n))
        leaders = exchanged(block, leaders)
        if not model.iterative:  # Its G has errors that the programme does not allow for.
            leaders, ceiling = prove(block, leaders, ceiling, WORK if work is None else work)
    better = _plan(replace(made, leaders=leaders, searched=True), ceiling)
    # Where G has few digits, the exchanges can mislead.
    return better if workings(better).value >= made.value else bounded(plan, ceiling)


@one_thread()
def bounded(plan: Plan, ceiling: float) -> Plan:
    """The same list, under the ceiling that a search has proven."""
    return _plan(replace(workings(plan), searched=True), min(ceiling, plan.ceiling))


@one_thread()
def restated(plan: Plan, **changes: Any) -> Plan:
    """`plan` with these fields of its `Workings` changed."""
    return _plan(replace(workings(plan), **changes), plan.ceiling)


def _tidied(task: Task, leaders: Leaders) -> Leaders:
    n = task.model.n
    return exchanged(Block(task, np.arange(n)), leaders) if n <= _QUICK else leaders


def _plan(made: Workings, ceiling: float) -> Plan:
    task, judge, leaders, rules = made.task, made.judge, made.leaders, made.task.rules
    found = effect_of(judge, leaders)
    value = task.counted(found if judge is task.model else effect_of(task.model, leaders))
    ceiling = value if len(rules.pinned) == rules.k else max(ceiling, value)
    before, network, notes = judge.mean(judge.opinions(())), judge.network, []
    if network is not network.whole:
        notes.append(
            f"This plan is for {len(network):,} of {len(network.whole):,} people, the largest "
            "strong component. Keep everyone with whole=True (--whole)."
        )
    if judge.n > WHOLE:
        notes.append(f"Above {WHOLE:,} people, the list is Greedy's and the ceiling is loose.")
    return Plan(
        leaders=[network.nodes[u] for u in leaders],
        effect=found.effect,
        on_others=found.on_others,
        ceiling=ceiling,
        optimal=ceiling <= value * (1 + CLOSE_ENOUGH) + NO_EFFECT,
        count=task.count,
        before=before,
        mu=judge.mean(judge.opinions(leaders)),
        cost=None if rules.costs is None else rules.cost(leaders),
        notes=tuple(notes),
        _workings=replace(made, value=value),
    )
