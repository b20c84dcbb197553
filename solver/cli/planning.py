"""`opinion-solve plan`."""

import argparse
import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from solver.cli.setting_flags import number, number_or_name, whole_number
from solver.cli.terminal import Answer, facts, table
from solver.contest import Contest
from solver.errors import InputError
from solver.exports.plan_report import WARNING, compared, gives_away, plan_csv, plan_report
from solver.planning.plan import Plan, claim, workings
from solver.planning.proof import WORK
from solver.scenarios.evidence import fitted, using, whether_checked
from solver.scenarios.planning import plan_of
from solver.scenarios.scenario import Scenario
from solver.support.atomic import write_atomically

_FIGURES = ("leaders", "effect", "on_others", "ceiling", "optimal", "count", "before", "mu", "cost")


def add_plan(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the plan").add_argument
    add("--share", type=number, help="in place of --k: this share of everyone, such as 0.15")
    help = "the least and the most places of one group; it can be repeated"
    parts = "ATTRIBUTE", "VALUE", "LEAST", "MOST"
    add("--quota", nargs=4, action="append", metavar=parts, help=help)
    help = f"how long to look for a proof (default: {WORK}); 0 gives Greedy's plan"
    add("--work", type=whole_number, metavar="N", help=help)
    add("--out", metavar="CSV", help="write the list, with reserves")
    add("--report", metavar="HTML", help="write the report of one page")


def plan_misuses(options: argparse.Namespace) -> Iterator[str]:
    if options.places is not None and options.share is not None:
        yield "--share takes the place of --k, so give only one"
    if options.places is None and options.share is None and options.budget is None:
        yield "--k or --share is required"
    if (options.before is None) != (options.after is None):
        yield "a fit needs both --before and --after"
    if options.before and not (options.susceptibility is None and options.conviction is None):
        yield "--before and --after fit the susceptibility, so give no other"
    if options.groups and not options.before:
        yield "--groups is for a fit. To spread the places over groups, use --balance"


def plan_answer(scenario: Scenario, options: argparse.Namespace) -> Answer:
    _check_paths(options)
    if options.before is not None:
        scenario = scenario.changed(**using(scenario, fitted(scenario)))
    quotas: dict[str, dict[str, object]] = {}
    for attribute, value, *ends in options.quota or ():
        quotas.setdefault(attribute, {})[value] = tuple(map(number_or_name, ends))
    contest = Contest(scenario.active, **scenario.contest_arguments(incremental=False))
    with _output_muted():
        plan = plan_of(scenario, contest, share=options.share, quotas=quotas, work=options.work)
        beside, reserves, files = plan.beside, plan.reserves, {}
        if options.out:
            files[options.out] = plan_csv(plan)
        if options.report:
            about = scenario.question, scenario.evidence_from or ""
            files[options.report] = plan_report(
                plan, options.title or Path(options.file).stem, *about
            )
    for path, content in files.items():
        write_atomically(Path(path).expanduser(), content)

    data = {name: getattr(plan, name) for name in _FIGURES}
    data["beside"] = {name: asdict(one) for name, one in beside.items()}
    data["reserves"] = {str(node): one and one._asdict() for node, one in reserves.items()}
    notes = [*scenario.active.notes, *(f"Wrote {path}." for path in files)]
    notes += [whether_checked(scenario), WARNING if gives_away(plan) else ""]
    if scenario.ties_only:
        notes.append(
            "The ceiling and the reserves' losses are for the ties alone, without answers."
        )
    return Answer(data, lambda: _lines(plan), list(filter(None, notes)))


def _lines(plan: Plan) -> list[str]:
    made = workings(plan)
    network, groups, rows = made.judge.network, made.task.rules.groups, []
    for u, reserve in zip(made.leaders, plan.reserves.values(), strict=True):
        other = (network.names[network.by_id[reserve.node]], reserve.loss) if reserve else ("-", "")
        rows.append((network.names[u], *(g.labels[g.of[u]] for g in groups), *other))
    lists = ((name.lower(), one.effect, one.on_others) for name, one in compared(plan).items())
    summary = {"leaders": len(rows), "average before": plan.before, "average (mu)": plan.mu}
    if plan.cost is not None:
        summary["cost"] = plan.cost
    return [
        *table(("leader", *(g.attribute for g in groups), "reserve", "loses"), rows),
        *("", *table(("list", "effect", "on others"), lists)),
        *("", *facts(summary | {"ceiling": plan.ceiling}), claim(plan)),
    ]


def _check_paths(options: argparse.Namespace) -> None:
    """Before the work, so that a slip wastes none of it, and overwrites no survey."""
    read = options.file, *(options.nodes or ())
    taken = {Path(path).expanduser().resolve() for path in read}
    for flag, given in ("--out", options.out), ("--report", options.report):
        if not given:
            continue
        if (path := Path(given).expanduser().resolve()) in taken:
            raise InputError(
                f"{flag} names a file that is read or written already. Choose another."
            )
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {given}: there is no folder {path.parent}.")
        taken.add(path)


@contextmanager
def _output_muted() -> Iterator[None]:
    """Discard what C libraries print. HiGHS sometimes prints a line, which would spoil `--json`."""
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        with suppress(OSError):  # C holds the line in a buffer of its own.
            ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)
