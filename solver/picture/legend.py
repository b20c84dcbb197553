"""The legend, as small pieces of SVG that a page or a picture sets in rows."""

from dataclasses import dataclass
from html import escape

import numpy as np

from solver.picture.palette import (
    BARRED,
    FOLLOWER,
    LEADS_0,
    LEADS_1,
    MISSING,
    PARTY_0,
    PARTY_1,
    PINNED,
    UNREACHED,
    Bytes,
    Groups,
    Scale,
    role_names,
)
from solver.picture.scene import Scene
from solver.picture.still import BAR, LETTER, bar_labels

INK, AUDIENCE = "#1d2530", "#12936b"
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif"
HOLE = 0.55  # of a node's radius


@dataclass(frozen=True)
class Piece:
    """Markup that fits in a box of this size, from the origin."""

    markup: str
    width: float
    height: float = 20
    kind: str = ""  # Its class in a page.

    def svg(self) -> str:
        size = f'width="{self.width / 12:.2f}em" height="{self.height / 12:.2f}em"'
        box = f'viewBox="0 0 {self.width:.0f} {self.height:.0f}"'
        kind = f' class="{self.kind}"' if self.kind else ""
        return f'<svg{kind} {box} {size}><g font-size="12" fill="{INK}">{self.markup}</g></svg>'


def shape(role: int, x: float, y: float, radius: float, style: str, inner: str = "") -> str:
    """A square for party 0, a diamond for party 1, and a circle for anyone else.

    Someone whom no leader reaches has a hole in the middle.
    """
    if role == UNREACHED:
        hole = shape(FOLLOWER, x, y, HOLE * radius, 'fill="#fff" stroke="none"', inner)
        return shape(FOLLOWER, x, y, radius, style, inner) + hole
    rim = {PINNED: 3.5, BARRED: 2.0}.get(role, min(1.5, radius / 4))
    if role != FOLLOWER:
        dashes = ' stroke-dasharray="3 2"' * (role == BARRED)
        style += f' stroke="{INK}" stroke-width="{rim:.1f}"{dashes}'
    if role in (FOLLOWER, BARRED):
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" {style}>{inner}</circle>'
    r = radius * (1 if role == LEADS_0 else 1.35)
    square, diamond = "M{0} {1}H{2}V{3}H{0}Z", "M{4} {1}L{2} {5}L{4} {3}L{0} {5}Z"
    corners = (f"{value:.1f}" for value in (x - r, y - r, x + r, y + r, x, y))
    path = (square if role == LEADS_0 else diamond).format(*corners)
    return f'<path d="{path}" {style}>{inner}</path>'


def legend(scene: Scene, roles: Bytes) -> tuple[list[Piece], list[Piece]]:
    """What the colours mean, and what the shapes and sizes do."""
    scale = scene.scale
    if isinstance(scale, Groups):
        colours = [Piece(_text(0, 14, scale.title, bold=True), 7.6 * len(scale.title))]
        colours += [_key(words, FOLLOWER, f'fill="{colour}"') for colour, words in scale.keys]
    else:
        colours = [_bar(scale)]
    by_opinion = scene.values is scene.opinions
    zero, one = (f'fill="{colour if by_opinion else "#fff"}"' for colour in (PARTY_0, PARTY_1))
    called = role_names(scene.result.scenario.sides)
    rarer = (PINNED, one), (BARRED, 'fill="#fff"'), (UNREACHED, f'fill="{MISSING}"')
    listed = [(LEADS_0, zero), (LEADS_1, one), *(key for key in rarer if key[0] in roles)]
    keys = [_key(called[role], role, style) for role, style in listed]
    if scene.audience is not None:
        who = "Audience" if scene.spotlight is None else scene.spotlight[0]
        keys.append(_key(who, FOLLOWER, f'fill="#fff" stroke="{AUDIENCE}" stroke-width="2"'))
    if not by_opinion and 0 < np.isnan(scene.values).sum() < len(scene.values):
        keys.append(_key("No value", FOLLOWER, f'fill="{MISSING}"'))
    if scene.sizes.title and scene.sizes.codes.min() < scene.sizes.codes.max():
        rings = f'fill="none" stroke="{INK}"'
        key = _key(f"Size: {scene.sizes.title[:24]}", FOLLOWER, rings)
        keys.append(Piece(key.markup + shape(FOLLOWER, 9, 13, 3, rings), key.width, kind="os-size"))
    return colours, keys


def proposed_key(role: int, sides: tuple[str, str]) -> Piece:
    """The key of someone whom a proposal would make a leader in this `role`."""
    outline = "M2 3H16V17H2Z" if role == LEADS_0 else "M9 1L18 10L9 19L0 10Z"
    style = f'fill="none" stroke="{AUDIENCE}" stroke-width="2" stroke-dasharray="4 2"'
    words = f"Would lead {sides[role != LEADS_0]}"
    return Piece(f'<path d="{outline}" {style}/>{_text(22, 14, words)}', 24 + LETTER * len(words))


def _bar(scale: Scale) -> Piece:
    # One name for one set of colours, so that two legends in a page do not borrow each other's.
    name = "os-scale-" + "".join(colour[1:3] for colour in scale.stops)
    stops = "".join(
        f'<stop offset="{i / (len(scale.stops) - 1):.3f}" stop-color="{colour}"/>'
        for i, colour in enumerate(scale.stops)
    )
    title = scale.title if len(scale.title) <= 46 else scale.title[:45] + "…"
    parts = [
        f'<linearGradient id="{name}">{stops}</linearGradient>{_text(0, 12, title, bold=True)}',
        f'<rect y="17" width="{BAR}" height="10" rx="5" fill="url(#{name})"/>',
    ]
    for share, middle, label in bar_labels(scale):
        if 0 < share < 1:
            parts.append(f'<path d="M{share * BAR:.1f} 17v13" stroke="{INK}"/>')
            parts.append(_text(middle, 42, label, anchor="middle"))
        else:
            parts.append(_text(share * BAR, 42, label, anchor="end" if share else "start"))
    return Piece("".join(parts), max(BAR, 7.4 * len(title)), 46)


def _key(words: str, role: int, style: str) -> Piece:
    return Piece(shape(role, 9, 10, 6, style) + _text(22, 14, words), 24 + LETTER * len(words))


def _text(x: float, y: float, words: str, *, anchor: str = "start", bold: bool = False) -> str:
    weight = ' font-weight="600"' * bold
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}"{weight}>{escape(words)}</text>'
