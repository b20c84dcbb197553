"""Parting a survey's columns into its questions, of which the user picks."""

from dataclasses import replace

from solver.reading.tables.layout import Layout
from solver.reading.tables.people import Roll
from solver.reading.tables.roles import Roles
from solver.reading.tables.rules.answers import Answers, repeats, siblings
from solver.reading.tables.vocabulary import (
    is_against,
    is_further,
    is_person,
    is_question,
    words,
)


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


def _questions(layout: Layout, roles: Roles) -> list[list[Answers]]:
    """The columns of each question. Like headings are not enough: Q1 and Q2 may be two."""
    names = layout.row_names(roles.person)
    roll, groups = Roll(names), list[list[Answers]]()
    for group in siblings([layout.columns[j] for j in roles.questions]):
        answers = [Answers(column, names, roll) for column in group]
        mixed = repeats(answers) > max(2, sum(a.count for a in answers) / 5)
        apart = sum(a.lists > 0 for a in answers) > 1 or (mixed and not is_person(group[0].heading))
        for question in [[a] for a in answers] if apart else [answers]:
            if groups and _goes_on(groups[-1], question):
                groups[-1] += question
            else:
                groups.append(question)
    return groups


def _goes_on(before: list[Answers], after: list[Answers]) -> bool:
    """Whether a column is a further choice, as Toinen kaveri is after Paras kaveri."""
    a, b = before[-1].column.heading, after[0].column.heading
    if after[1:] or is_against(a) != is_against(b):
        return False
    if repeats([*before, *after]) > repeats(before):
        return False
    anew = is_question(b) and not {"else", "another"} & set(words(b))
    akin = set(words(a)) & set(words(b)) and not (anew or before[-1].lists)
    in_turn = all(x or not y for x, y in zip(before[-1].rows, after[0].rows, strict=True))
    return is_further(b) or bool(akin and in_turn)
