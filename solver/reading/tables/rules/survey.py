"""The rule that finds who a row is about by the other columns that name the same people."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from solver.reading.headings import endpoints, is_weight, plain
from solver.reading.job import Choice
from solver.reading.names import key
from solver.reading.tables.columns import Column
from solver.reading.tables.layout import Layout
from solver.reading.tables.people import Roll
from solver.reading.tables.roles import Proposal, Roles
from solver.reading.tables.rules.answers import Answers, repeats, siblings, totals, with_follows
from solver.reading.tables.rules.ends import are_ends
from solver.reading.tables.vocabulary import (
    asks_for_another,
    is_amount,
    is_further,
    is_name,
    is_nomination,
    is_person,
    is_question,
    is_trait,
)
from solver.support.progress import report

_MOST_TRIED = 8  # Columns that could be the person. Forms ask for a name early.
_NAMED = ("friend", "bestfriend", "nominee", "choice")  # These may stand before the person.
_NAMING = ("name", "yourname", "student", "pupil", "respondent")
_SURVEY = Choice("One row a person, with those whom they named", {"shape": "survey"})


def person_columns(layout: Layout) -> list[list[int]]:
    """The columns that could say who a row is about, and pairs such as first name and surname."""
    columns = [c for c in layout.columns[:60] if c.could_hold_people and c.varied]
    like_a_form = layout.columns[0].counting and layout.columns[1].timed
    if like_a_form and sum(c.numeric and c.unique for c in columns) > 1:
        columns = [c for c in columns if c.j]  # A form numbers the answers as they come in.
    columns.sort(key=lambda c: c.j > 2 and not is_name(c.heading))
    columns = sorted(columns[:_MOST_TRIED], key=lambda c: c.j)
    found = [[c.j] for c in columns]
    for a, b in pairwise(c for c in columns if not c.numeric and not c.addresses):
        if b.j == a.j + 1 and len(a.keys & b.keys) < len(b.keys) / 5:
            found += [[a.j, b.j], [b.j, a.j]]
    return found


def nominations(layout: Layout) -> Proposal | None:
    """The people of one column are named in others, and seldom by themselves."""
    numbered = {c.j for group in siblings(layout.columns) if group[1:] for c in group}
    best: tuple[float, list[int], list[Answers]] = (0, [], [])
    for person in person_columns(layout) if layout.header else ():
        who = layout.columns[person[0]]
        # Friend 1 is no respondent, but Q1 may be.
        if numbered & set(person) and (best[0] or len(who.heading) > 4 or not who.unique):
            continue
        if who.unnamed:
            continue
        report("Looking at the columns")
        answers = _naming(layout, person)
        tie_a_row = len(answers) == 1 and not (answers[0].parted or who.unique)
        if tie_a_row and len(person) == 1 and not are_ends(layout, who, answers[0].column):
            continue
        if answers and (merit := _merit(who, answers, joined=len(person) > 1)) > best[0]:
            best = merit, person, answers
    _, person, answers = best
    if not answers:
        return None
    roles = with_follows(layout, person, [a.column.j for a in answers])
    if len(answers) > 1:
        roles = replace(roles, questions=roles.follows)
    elif plain(layout.names[person[0]]) in _NAMED and plain(answers[0].column.heading) in _NAMING:
        roles = replace(roles, person=roles.follows, follows=person)
    return _doubted(layout, roles, answers)


def _naming(layout: Layout, person: list[int]) -> list[Answers]:
    """The columns that name the people under `person`. They come after it, unless it is a name."""
    who, names = layout.columns[person[0]], layout.row_names(person)
    roll, found = Roll(names), []
    anywhere = is_name(who.heading) and (who.unique or layout.job.options.repeats)
    others = [c for c in layout.columns if c.j not in (*person, *layout.within)]
    others = [
        c for c in others if anywhere or c.j > who.j or (who.index and is_nomination(c.heading))
    ]
    weight = layout.job.options.weight
    others = [c for c in others if weight not in (c.heading, c.j + 1, str(c.j + 1))]
    for group in siblings(others):
        group = [c for c in group if _could_name(c, who) and (group[1:] or not c.rising)]
        answers = [Answers(column, names, roll) for column in group]
        if answers and not is_person(group[0].heading):  # Q1, Q2, Q3 need not all ask for people.
            answers = [a for a in answers if a.known or a.count < len(a.rows) / 3]
        if answers and _name_people(answers, who, roll):
            found += answers
    return _without_counts(who, sorted(found, key=lambda answers: answers.column.j))


def _without_counts(who: Column, found: list[Answers]) -> list[Answers]:
    """Where each row is one tie, a later column that is not headed as people is a count."""
    # The rows are ties if more ids than a scale has points each come several times.
    if not (who.numeric and 11 < len(who.keys) < len(who.body) / 2 and found[1:]):
        return found
    first = siblings([a.column for a in found])[0]
    return [a for a in found if a.column in first or is_person(a.column.heading)]


def _could_name(column: Column, who: Column) -> bool:
    heading = column.heading
    if column.numeric and (not who.numeric or is_amount(heading) or is_trait(heading)):
        return False
    timed = column.timed and not is_question(heading) and not is_person(heading)
    return not (timed or column.fractional or (is_weight(heading) and plain(heading) != "value"))


def _name_people(answers: list[Answers], who: Column, roll: Roll) -> bool:
    """Whether the columns of one question hold people, and not scores or answers such as Agree."""
    first = answers[0].column
    count, known, selves = totals(answers)
    personal = is_person(first.heading) or is_further(first.heading)
    if not count or selves > count / (2 if personal else 8):
        return False
    named = {name for a in answers for row in a.rows for name in row}
    if not who.numeric:
        several = len(answers) > 1 or sum(len(row) > 1 for row in answers[0].rows) > 2
        # Names that are all spelt otherwise than the rows are taken in, to be asked about.
        strangers = personal and several and is_person(who.heading) and who.unique
        return strangers or (known >= 0.3 * count and (len(named) > 1 or personal))
    if who.rising and not is_person(who.heading):
        highest = who.body[-(len(who.body) // 4 + 1) :].column(who.j)
        if not named & set(map(key, highest)):
            return False  # It only numbers the rows, and there are more rows than people.
    if personal:
        return known >= (0.3 if answers[1:] else 0.6) * count
    # Scores are small numbers too, but they reach few of the ids, and repeat within a row.
    reached = len(named & roll.keys) >= min(len(roll.keys), count) / 2
    return known >= 0.7 * count and reached and repeats(answers) + selves <= count / 30


def _merit(who: Column, answers: list[Answers], *, joined: bool) -> float:
    """How much speaks for `who`: mostly the number of times that others name them."""
    if answers[1:] and answers[0].column.unique and not answers[0].lists:
        answers = answers if is_person(who.heading) else answers[1:]  # It may be the respondents.
    count, known, selves = totals(answers)
    merit = max(known * known / max(count, 1) - 3 * selves, 0 if joined else 0.1)
    numbering = who.index or (who.counting and not is_person(who.heading))
    return merit * (0.6 if numbering or who.addresses else 1) * (2 if is_name(who.heading) else 1)


def _doubted(layout: Layout, roles: Roles, answers: list[Answers]) -> Proposal:
    """The survey, with a doubt if its answers or its person's column may be something else."""
    who, under = layout.columns[roles.person[0]], layout.listed(roles.follows)
    count, known, _ = totals(answers)
    if known < 0.2 * count:
        doubt = f"hardly any of the names under {under} is under {layout.listed(roles.person)}."
        return Proposal(roles, doubt, [_SURVEY])
    choices = [_SURVEY, *_as_pair(layout, roles.follows)]
    if asks_for_another(who.heading) and not who.unique:
        doubt = f"{layout.listed(roles.person)} seems to be whom someone named, not who answered."
        return Proposal(roles, f"{doubt} Add a column with their names.", choices)
    if who.numeric and _could_be_traits(layout, who, answers):
        doubt = f"the numbers under {under} could be people, or only traits (--nodes)."
        return Proposal(roles, doubt, choices, of_people=True)
    if who.rising and not is_person(who.heading) and (pair := _other_pair(layout, who, answers)):
        doubt = f"{layout.listed(roles.person)} could be people, or only number the rows."
        return Proposal(roles, doubt, [_SURVEY, *_as_pair(layout, pair)])
    return Proposal(roles)


def _other_pair(layout: Layout, who: Column, answers: list[Answers]) -> list[int]:
    """Two full columns that could be ends themselves, unlike Friend 1 and Friend 2; or none."""
    found = [a.column for a in answers]
    personal = [c for c in layout.columns[who.j + 1 :] if c.numeric and is_person(c.heading)]
    pair = sorted({c.j for c in found + personal})
    full = len(pair) == 2 and all(a.count > 0.95 * len(a.rows) for a in answers)
    friends = found[1:] and is_person(found[0].heading) and not any(a.selves for a in answers)
    return pair if full and (endpoints(layout.header) or not friends) else []


def _could_be_traits(layout: Layout, who: Column, answers: list[Answers]) -> bool:
    """Whether numbers that match the ids under `who` may do so by chance."""
    personal = all(is_person(a.column.heading) for a in answers)
    numbered = len(siblings([a.column for a in answers])) < len(answers)
    if (
        personal
        or (numbered and not any(a.selves for a in answers))
        or any(a.lists for a in answers)
    ):
        return False
    before = [c for c in layout.columns[: who.j] if c.could_hold_people and not c.index]
    scale = len(who.body) > 6 * len(who.keys) ** 2  # Each pair of values comes over and over.
    return (
        scale or len(answers) > 1 or who.rising or any(c.unique and not c.numeric for c in before)
    )


def _as_pair(layout: Layout, columns: Sequence[int]) -> list[Choice]:
    if len(columns) != 2:
        return []
    title = f"One tie a row, from {layout.listed(columns[:1])} to {layout.listed(columns[1:])}"
    return [layout.choice(title, person=[columns[0]], follows=[columns[1]])]
