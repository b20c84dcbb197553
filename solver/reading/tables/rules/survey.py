"""Rules that find who a row is about by the other columns that name the same people."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise

from solver.reading.headings import endpoints, is_weight, plain
from solver.reading.job import Choice, quoted
from solver.reading.names import key, row_id
from solver.reading.tables.columns import Column
from solver.reading.tables.layout import Layout
from solver.reading.tables.people import Roll
from solver.reading.tables.roles import Proposal, Roles
from solver.reading.tables.rules.ends import are_ends
from solver.reading.tables.vocabulary import (
    asks_for_another,
    is_against,
    is_amount,
    is_author,
    is_further,
    is_name,
    is_nomination,
    is_person,
    is_question,
    is_reply,
    is_trait,
    stems,
    tick,
    words,
)
from solver.support.progress import report

_JUDGED = 1000  # Rows, spread over the table. Who has a row is taken from all of them.
_MOST_TRIED = 8  # Columns that could be the person. Forms ask for a name early.
_NAMED = ("friend", "bestfriend", "nominee", "choice")  # These may stand before the person.
_NAMING = ("name", "yourname", "student", "pupil", "respondent")
_SURVEY = Choice("One row a person, with those whom they named", {"shape": "survey"})


class _Answers:
    """How far one column names the people of a table, judged by some of its rows.

    Attributes:
        rows: the names in each of those rows.
        count, known: how many names there are, and how many of them have a row of their own.
        lists, selves: how many cells name several known people, and how many the row's own person.
        parted: whether cells are lists or posts, and not one name each.
    """

    def __init__(self, column: Column, names: Sequence[str], roll: Roll) -> None:
        step = len(column.body) // _JUDGED + 1
        codes, texts = column.body[::step].cells([column.j])
        parted = [list(map(key, found)) for found in roll.part(texts)]
        self.parted = any(names[1:] for names in parted) or roll.are_posts(texts)
        self.column, self.rows = column, [parted[code] for code in codes[:, 0].tolist()]
        known = [sum(name in roll.keys for name in row) for row in self.rows]
        self.count, self.known = sum(map(len, self.rows)), sum(known)
        self.lists = sum(found > 1 for found in known)  # One "Lee, Ana" is no list.
        self.selves = sum(key(a) in b for a, b in zip(names[::step], self.rows, strict=True))


def _totals(answers: Sequence[_Answers]) -> tuple[int, int, int]:
    """The `count`, `known` and `selves` of several columns together."""
    return (
        sum(a.count for a in answers),
        sum(a.known for a in answers),
        sum(a.selves for a in answers),
    )


def _repeats(answers: Sequence[_Answers]) -> int:
    """How often a row names someone a second time, which within one question is rare."""
    rows = (list(chain(*row)) for row in zip(*(a.rows for a in answers), strict=True))
    return sum(len(row) - len(set(row)) for row in rows)


def siblings(columns: Sequence[Column]) -> list[list[Column]]:
    """`columns` in groups such as Friend 1, Friend 2. One with no heading joins the one before."""
    groups: dict[object, list[Column]] = {}
    last: object = None
    for column, stem in zip(columns, stems([c.heading for c in columns]), strict=True):
        blank = words(column.heading)[:1] in ((), ("unnamed",))
        last = last if blank else stem
        if column.heading or column.sample:
            groups.setdefault(column.j if last is None else last, []).append(column)
    return list(groups.values())


def asked_with(layout: Layout, j: int, person: Sequence[int]) -> list[int]:
    """The columns of the question that column `j` belongs to."""
    groups = siblings([c for c in layout.columns if c.j not in person])
    return next(([c.j for c in group] for group in groups if layout.columns[j] in group), [j])


def person_columns(layout: Layout) -> list[list[int]]:
    """The columns that could say who a row is about, and pairs such as first name and surname."""
    columns = [c for c in layout.columns[:60] if c.could_hold_people and c.varied]
    numbered_twice = sum(c.numeric and c.unique for c in columns) > 1
    if numbered_twice and layout.columns[0].counting and layout.columns[1].timed:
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
    best: tuple[float, list[int], list[_Answers]] = (0, [], [])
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
    return answered_twice(layout, _doubted(layout, roles, answers))


def _naming(layout: Layout, person: list[int]) -> list[_Answers]:
    """The columns that name the people under `person`. They come after it, unless it is a name."""
    who, names = layout.columns[person[0]], layout.row_names(person)
    roll, found = Roll(names), []
    anywhere = is_name(who.heading) and who.unique
    others = [c for c in layout.columns if c.j not in person]
    others = [
        c for c in others if anywhere or c.j > who.j or (who.index and is_nomination(c.heading))
    ]
    weight = layout.job.options.weight
    others = [c for c in others if weight not in (c.heading, c.j + 1, str(c.j + 1))]
    for group in siblings(others):
        group = [c for c in group if _could_name(c, who) and (group[1:] or not c.rising)]
        answers = [_Answers(column, names, roll) for column in group]
        if answers and not is_person(group[0].heading):  # Q1, Q2, Q3 need not all ask for people.
            answers = [a for a in answers if a.known or a.count < len(a.rows) / 3]
        if answers and _name_people(answers, who, roll):
            found += answers
    return _without_counts(who, sorted(found, key=lambda answers: answers.column.j))


def _without_counts(who: Column, found: list[_Answers]) -> list[_Answers]:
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


def _name_people(answers: list[_Answers], who: Column, roll: Roll) -> bool:
    """Whether the columns of one question hold people, and not scores or answers such as Agree."""
    first = answers[0].column
    count, known, selves = _totals(answers)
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
    return known >= 0.7 * count and reached and _repeats(answers) + selves <= count / 30


def _merit(who: Column, answers: list[_Answers], *, joined: bool) -> float:
    """How much speaks for `who`: mostly the number of times that others name them."""
    if answers[1:] and answers[0].column.unique and not answers[0].lists:
        answers = answers if is_person(who.heading) else answers[1:]  # It may be the respondents.
    count, known, selves = _totals(answers)
    merit = max(known * known / max(count, 1) - 3 * selves, 0 if joined else 0.1)
    numbering = who.index or (who.counting and not is_person(who.heading))
    return merit * (0.6 if numbering or who.addresses else 1) * (2 if is_name(who.heading) else 1)


def _doubted(layout: Layout, roles: Roles, answers: list[_Answers]) -> Proposal:
    """The survey, with a doubt if its answers or its person's column may be something else."""
    who, under = layout.columns[roles.person[0]], layout.listed(roles.follows)
    count, known, _ = _totals(answers)
    if known < 0.2 * count:
        doubt = f"hardly any of the names under {under} is under {layout.listed(roles.person)}."
        return Proposal(roles, doubt, [_SURVEY])
    choices = [_SURVEY, *_as_pair(layout, roles.follows)]
    if asks_for_another(who.heading) and not who.unique:
        doubt = f"{layout.listed(roles.person)} seems to be whom someone named, not who answered."
        return Proposal(roles, f"{doubt} Add a column with their names.", choices)
    if who.numeric and _could_be_traits(layout, who, answers):
        doubt = f"the numbers under {under} could be people, or only traits (--nodes)."
        return Proposal(roles, doubt, choices)
    if who.rising and not is_person(who.heading) and (pair := _other_pair(layout, who, answers)):
        doubt = f"{layout.listed(roles.person)} could be people, or only number the rows."
        return Proposal(roles, doubt, [_SURVEY, *_as_pair(layout, pair)])
    return Proposal(roles)


def _other_pair(layout: Layout, who: Column, answers: list[_Answers]) -> list[int]:
    """Two full columns that could be ends themselves, unlike Friend 1 and Friend 2; or none."""
    found = [a.column for a in answers]
    personal = [c for c in layout.columns[who.j + 1 :] if c.numeric and is_person(c.heading)]
    pair = sorted({c.j for c in found + personal})
    full = len(pair) == 2 and all(a.count > 0.95 * len(a.rows) for a in answers)
    friends = found[1:] and is_person(found[0].heading) and not any(a.selves for a in answers)
    return pair if full and (endpoints(layout.header) or not friends) else []


def _could_be_traits(layout: Layout, who: Column, answers: list[_Answers]) -> bool:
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


def answered_twice(layout: Layout, proposal: Proposal) -> Proposal:
    """`proposal`, with a doubt if there is someone with two rows of different answers."""
    roles, job = proposal.roles, layout.job
    columns = [layout.columns[j] for j in (*roles.follows, *roles.marks)]
    if proposal.doubt or roles.shape not in ("survey", "grid") or job.options.relation is not None:
        return proposal
    names, rows = layout.row_names(roles.person), dict[str, int]()
    if len(siblings(columns)) == len(columns) and len(set(names)) < 0.8 * len(names):
        return proposal  # The rows are ties or messages, and not people.
    for row, name in enumerate(names):
        first = rows.setdefault(key(name), row) if name else row
        if first != row and any(c.codes[first] != c.codes[row] for c in columns):
            lines = f"{job.unit}s {layout.body.lines[first]} and {layout.body.lines[row]}"
            doubt = f"{quoted(name)} has answered twice, on {lines}. Delete one answer, or give "
            both = Choice("Every answer counts", {"shape": roles.shape})
            return Proposal(roles, f"{doubt}two people different names.", [both])
    return proposal


def one_question(layout: Layout, roles: Roles) -> Roles:
    """`roles` with the questions that the user picks, where a rule found several."""
    if not roles.questions:
        return roles
    groups = _questions(layout, roles)
    titles = [layout.names[question[0].column.j] for question in groups]
    if len(groups) == 1 and str(layout.relation) not in (*titles, "all"):
        return replace(roles, questions=())
    doubt = (
        f"the survey has several questions: {layout.listed([q[0].column.j for q in groups], 4)}."
    )
    chosen = layout.chosen(titles, doubt)
    return replace(roles, follows=[a.column.j for i in chosen for a in groups[i]])


def _questions(layout: Layout, roles: Roles) -> list[list[_Answers]]:
    """The columns of each question. Like headings are not enough: Q1 and Q2 may be two."""
    names = layout.row_names(roles.person)
    roll, groups = Roll(names), list[list[_Answers]]()
    for group in siblings([layout.columns[j] for j in roles.questions]):
        answers = [_Answers(column, names, roll) for column in group]
        mixed = _repeats(answers) > max(2, sum(a.count for a in answers) / 5)
        apart = sum(a.lists > 0 for a in answers) > 1 or (mixed and not is_person(group[0].heading))
        for question in [[a] for a in answers] if apart else [answers]:
            if groups and _goes_on(groups[-1], question):
                groups[-1] += question
            else:
                groups.append(question)
    return groups


def _goes_on(before: list[_Answers], after: list[_Answers]) -> bool:
    """Whether a column is a further choice, as Toinen kaveri is after Paras kaveri."""
    a, b = before[-1].column.heading, after[0].column.heading
    if after[1:] or is_against(a) != is_against(b):
        return False
    if _repeats([*before, *after]) > _repeats(before):
        return False
    anew = is_question(b) and not {"else", "another"} & set(words(b))
    akin = set(words(a)) & set(words(b)) and not (anew or before[-1].lists)
    in_turn = all(x or not y for x, y in zip(before[-1].rows, after[0].rows, strict=True))
    return is_further(b) or bool(akin and in_turn)


def with_follows(
    layout: Layout, person: Sequence[int], follows: Sequence[int], lists: int = 1
) -> Roles:
    """Whether these columns are an edge table or a survey, and whether they name people or rows.

    Cells are parted into names if at least `lists` of them hold two people who have rows.
    """
    if layout.top.roles is not None and layout.top.roles.shape == "arrows":
        return replace(layout.top.roles, person=person, follows=follows)
    names = layout.row_names(person)
    roll, first = Roll(names), layout.columns[follows[0]]
    answers = _Answers(first, names, roll)
    if not answers.known and (ids := _row_ids(layout, first, {*person, *follows})) is not None:
        return Roles("survey", person, follows, several=True, key=ids)
    # Strangers make a list too if the cells differ in length, as "Lee, Ana" and "Roy, Ben" do not.
    sizes = list(map(len, answers.rows))
    uneven = (sum(n > 1 for n in sizes) > 2 and 1 in sizes) or any(";" in x for x in first.sample)
    several = answers.lists >= lists or (lists == 1 and uneven) or roll.are_posts(first.sample)
    one = len(person) == 1 == len(follows) and not several
    shape = "edges" if one else "survey" if layout.header else "lists"
    return Roles(shape, person, follows, several=not one)


def _row_ids(layout: Layout, pointers: Column, used: set[int]) -> int | None:
    """The column in which each row has an id that `pointers` refer to, if there is one."""
    wanted = set(map(row_id, pointers.sample))
    unique = [c for c in layout.columns[:60] if c.j not in used and c.unique]
    found = {c.j: len(wanted & set(map(row_id, c.texts))) for c in unique}
    best = max(found, key=found.__getitem__, default=None)
    headed = is_reply(pointers.heading) or is_person(pointers.heading)
    return best if headed and best is not None and found[best] > len(wanted) / 3 else None


def replies(layout: Layout) -> Proposal | None:
    """Posts: one heading is the author's, and others say whom a post answers or mentions."""
    columns = [c for c in layout.columns[:200] if c.heading and c.sample and not c.timed]
    pointing = [c for c in columns if is_reply(c.heading) and not _are_flags(c)]
    authors = [c for c in columns if is_author(c.heading) and not is_reply(c.heading)]
    if not pointing or not authors:
        return None
    who = min(authors, key=lambda c: (c.numeric, "id" in words(c.heading)))
    found = [with_follows(layout, [who.j], [c.j]) for c in pointing if _of_people(c, who)]
    if follows := [roles.follows[0] for roles in found if roles.key is None]:
        questions = follows if follows[1:] else ()
        return Proposal(Roles("survey", [who.j], follows, several=True, questions=questions))
    found = [with_follows(layout, [who.j], [c.j]) for c in pointing]
    return next((Proposal(roles) for roles in found if roles.key is not None), None)


def _of_people(column: Column, who: Column) -> bool:
    """Whether a column about replies holds people, written as `who` writes them."""
    only_an_id = "id" in words(column.heading) and "id" not in words(who.heading)
    if column.numeric != who.numeric or only_an_id:
        return False
    headed = is_name(column.heading) or any(map(is_author, words(column.heading)))
    return headed or not (column.numeric or who.keys.isdisjoint(column.keys))


def _are_flags(column: Column) -> bool:
    """Whether a column counts replies or says yes and no, and so names nobody."""
    return is_amount(column.heading) or all(tick(x) is not None or x in "01" for x in column.sample)
