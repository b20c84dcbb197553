"""The direction that a table states, in a column or in a comment."""

import re

import numpy as np

from solver.networks.spelling import folded
from solver.reading.headings import is_one_way, is_sending, plain
from solver.reading.job import Choice, Job, quoted
from solver.reading.listing import Listing
from solver.reading.numerals import is_missing
from solver.reading.tables.columns import Column
from solver.reading.tables.layout import Layout
from solver.reading.tables.roles import Roles
from solver.reading.tables.vocabulary import is_nomination, tick
from solver.support.arrays import Mask

FORWARD, BACKWARD, BOTH = "forward", "backward", "both"

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b", re.IGNORECASE)
_STATED = re.compile(
    r"\W*(?:an? |(?:graph )?type\W+)?(un)?directed\b(\s*[:=]\s*(?:false|no|0)\b)?", re.IGNORECASE
)
_DIRECTED = (
    "(directed|directional|dirigid[oa]|dirigee?|orientee?|gerichtet|gericht|dirett[oa]|"
    r"direcionad[oa]|orienta[dt][oa]|orientovan\w|skierowan\w|riktad|iranyitott|"
    r"ориентированн\w+|направленн\w+)"
)
_ONE_WAY = re.compile(f"{_DIRECTED}|oneway|unidirectional|asymmetric|einseitig|yonlu|有向.?")
_TWO_WAY = re.compile(
    f"(un|non?|not|nao|ne|nie|on|o|in|не){_DIRECTED}|mutual|mutuel(le)?|mutu[oa]|both(ways)?|"
    "twoway|bidirectional|reciprocal|symmetric|gegenseitig|beidseitig|yonsuz|[无無]向.?"
)
_DIRECTION = re.compile("(edge|tie|link)?(direction|richtung|direccion|direcao|direzione|richting)")
_TYPE = re.compile("(edge|tie|link)?(type?|tipo|tip|тип|类型|類型)")
_CHOICES = (
    Choice("Each tie goes one way", {"directed": True}),
    Choice("Each tie goes both ways", {"directed": False}),
)


def way(text: str) -> str | None:
    """Which way an arrow or a word for a kind of edge goes, if it is one.

    >>> way("<--"), way("No dirigida"), way("gerichtet"), way("friend")
    ('backward', 'both', 'forward', None)
    """
    if re.fullmatch(r"<?[-=–—]*>?|[→⇒➔➜⟶←⇐⟵↔⇔⟷⇄]", text) and not is_missing(text):
        back, ahead = text[0] in "<←⇐⟵", text[-1] in ">→⇒➔➜⟶"
        return BOTH if back == ahead else BACKWARD if back else FORWARD
    word = folded(plain(text))
    return BOTH if _TWO_WAY.fullmatch(word) else FORWARD if _ONE_WAY.fullmatch(word) else None


def _stated(column: Column, text: str) -> str | None:
    """The way that a cell gives, as a word or as a yes under a heading such as Directed."""
    truth = way(folded(plain(column.heading)).removeprefix("is")) if column.heading else None
    yes = {"1": True, "1.0": True, "0": False, "0.0": False}.get(text, tick(text))
    if truth is None or yes is None:
        return way(text)
    return FORWARD if yes == (truth == FORWARD) else BOTH


def states_direction(layout: Layout, column: Column) -> bool:
    """Whether `column` says which ties are mutual. In a table from Gephi, Type always does."""
    heading, header = folded(plain(column.heading)), layout.header
    some = sorted(set(column.sample))[:12]  # Directions have few words.
    known = [_stated(column, text) for text in some if not is_missing(text)]
    gephi = len(header) > 4 and column.j == 2 and plain(header[3]) == "id" and len(known) < 3
    headed = _stated(column, "yes") == FORWARD or _DIRECTION.fullmatch(heading)
    typed = _TYPE.fullmatch(heading) and (any(known) or gephi)
    return bool(known and (headed or typed or all(known)))


def state_direction(layout: Layout, roles: Roles, listing: Listing) -> None:
    """Record what the headings, the comments and a column say, of which each overrules the last."""
    headings = [layout.columns[j].heading for j in (*roles.person, *roles.follows[:1])]
    one_way = roles.shape == "edges" and (is_nomination(headings[-1]) or is_one_way(headings))
    if one_way and not (is_sending(headings) and listing.smaller_id_first()):
        listing.directed = True
    if not roles.marks and roles.shape != "events":
        _from_comments(layout.job, listing, layout.text.comments)
    if roles.direction is not None:
        _from_column(layout.job, listing, layout.columns[roles.direction])


def _from_column(job: Job, listing: Listing, column: Column) -> None:
    ways, heading = [_stated(column, text) for text in column.texts], folded(plain(column.heading))
    for code, text in enumerate(column.texts):
        if ways[code] is None and not is_missing(text):
            if job.options.directed is not None:
                return
            job.offer("directed", None)
            line = int(column.body.lines[(column.codes == code).argmax()])
            doubt = f"{quoted(text)} under {quoted(column.heading)} is not a known direction."
            raise job.ask(doubt, _CHOICES, line)
    usual = FORWARD if _stated(column, "yes") == BOTH or {FORWARD, BACKWARD} & set(ways) else BOTH
    codes = column.codes[listing.lines]
    mutual = np.array([(found or usual) == BOTH for found in ways])[codes]
    if heading not in ("undirected", "type") and _only_a_remark(listing, mutual):
        listing.directed = True
        return
    if BACKWARD in ways:
        back = np.array([found == BACKWARD for found in ways])[codes]
        u, v = listing.sources, listing.targets
        listing.sources, listing.targets = np.where(back, v, u), np.where(back, u, v)
    listing.state_directions(mutual)


def _only_a_remark(listing: Listing, mutual: Mask) -> bool:
    """Whether some rows are called mutual, and each of those is listed the other way too."""
    u, v, n = listing.sources, listing.targets, len(listing.nodes)
    some = mutual.any() and not mutual.all()
    return bool(some and np.isin((v * n + u)[mutual], u * n + v).all())


def _from_comments(job: Job, listing: Listing, comments: tuple[str, ...]) -> None:
    """Use KONECT's first line, or a comment such as SNAP's `# Directed graph`."""
    for comment in comments:
        if konect := _KONECT.match(comment):
            listing.directed = konect[1].lower() == "asym"
            if konect[1].lower() == "bip":
                _separate_sides(job, listing)
            return
        if stated := _STATED.match(comment):
            listing.directed = bool(stated[1]) == bool(stated[2])
            return


def _separate_sides(job: Job, listing: Listing) -> None:
    """In KONECT's two-mode files, 1 on the left and 1 on the right are different nodes."""
    left, listing.sources = np.unique(listing.sources, return_inverse=True)
    right, targets = np.unique(listing.targets, return_inverse=True)
    listing.targets = targets + len(left)
    ids = listing.nodes
    listing.attributes, listing.labels = {}, None
    listing.nodes = [f"L{ids[i]}" for i in left] + [f"R{ids[i]}" for i in right]
    job.notes.append("The network has two kinds of node, so ids start with L (left) or R (right).")
