"""The role above each column, and the options that a change of it stands for."""

from collections.abc import Sequence
from typing import Any

from solver.reading.codes import Nobody
from solver.reading.job import Options
from solver.reading.tables.relations import relation_parts
from widgets.state.origin import Origin

_TIES = ("person", "follows", "marks")
_BEYOND_ROLES = ("arrows", "events", "groups")  # Shapes that the columns' roles do not tell.


def roles_of(origin: Origin) -> dict[str, list[int]]:
    """The columns that have each role: as the user set them, or else as they were proposed."""
    width, options = len(origin.preview.names), origin.options
    roles = {
        role: list(origin.preview.roles.get(role, ())[:width])
        for role in (*_TIES, "weight", "kind", "within")
    }
    if origin.options.within is None:
        roles["within"] = []
    elif isinstance(options.within, tuple):  # As `with_role` gives it, perhaps not yet read.
        roles["within"] = [j for j, x in enumerate(origin.preview.names) if x in options.within]
    if () in (options.follows, options.marks):  # Only `with_role` says so, and it gives numbers.
        roles |= {role: [j - 1 for j in getattr(options, role)] for role in _TIES}
    return roles


def with_role(origin: Origin, columns: Sequence[int], role: str) -> Origin:
    """`origin` in which `columns` have this role, or none if it is empty. The rest stay."""
    old, names = roles_of(origin), origin.preview.names
    new = {name: [j for j in held if j not in columns] for name, held in old.items()}
    if role in ("weight", "kind"):
        new[role] = list(columns[:1])
    elif role:
        new[role] += columns
    if role in ("follows", "marks"):  # A table is read by one of the two.
        new[role].sort()
        new |= {"marks": []} if role == "follows" else {"follows": [], "weight": []}
    for end, other in (("person", "follows"), ("follows", "person")):
        if role == end and list(columns) == old[other] and len(old[end]) == 1 == len(columns):
            new[end], new[other] = old[other], old[end]  # The two ends change places.
    chosen: dict[str, Any] = {}
    if any(new[name] != old[name] for name in _TIES):
        shape = origin.guesses["shape"].value if "shape" in origin.guesses else None
        chosen = {name: tuple(j + 1 for j in new[name]) for name in _TIES}
        chosen |= {"columns": None, "shape": shape if shape in _BEYOND_ROLES else None}
        chosen["header"] = None if origin.options.header is None else origin.preview.headed
        chosen["relation"] = origin.options.relation if new["kind"] else None
    if new["weight"] != old["weight"] or (chosen and "weight" in origin.preview.roles):
        chosen["weight"] = names[new["weight"][0]] if new["weight"] else False
    if new["within"] != old["within"]:
        chosen["within"] = tuple(names[j] for j in new["within"]) or None
    if (new["person"], new["within"]) != (old["person"], old["within"]):
        chosen["repeats"] = None  # Other people have other rows.
    if new["kind"] != old["kind"]:
        chosen["relation"] = f"{names[new['kind'][0]]}=all" if new["kind"] else None
    return origin.with_options(chosen)


def with_verdict(origin: Origin, name: str, *, nobody: bool) -> Origin:
    """`origin` in which `name` is among the cells that mean nobody, or is not."""
    codes = [code for code in origin.options.codes if name not in Nobody(Options(nobody=[code]))]
    if not nobody and len(codes) == len(origin.options.codes):
        return origin
    return origin.with_options({"nobody": (*codes, name) if nobody else tuple(codes)})


def with_relations(origin: Origin, kept: Sequence[str]) -> Origin:
    """`origin` in which only these of its questions, answers or kinds count as ties."""
    preview = origin.preview
    # A name with a plus in it can only be given by its number, unless it stands alone.
    words = (str(preview.relations.index(x) + 1) if "+" in x and kept[1:] else x for x in kept)
    relation = "+".join(words)
    loose, clauses = relation_parts(origin.options.relation, preview.names)
    if kind := preview.roles.get("kind"):
        clauses[kind[0]], relation = relation, ""
        if loose is not None and not set(str(loose).split("+")) <= {*preview.relations, "all"}:
            relation = str(loose)  # It chose among the questions.
    parts = [relation, *(f"{preview.names[j]}={values}" for j, values in clauses.items())]
    relation = "; ".join(filter(None, parts))
    return origin.with_options({"relation": relation})
