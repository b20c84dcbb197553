"""The network as an SVG picture, with the places, colours and legend that the dashboard has."""

from html import escape
from textwrap import wrap

import numpy as np

from solver.picture.drawing import Drawing
from solver.picture.legend import AUDIENCE, FONT, INK, Piece, legend, shape
from solver.picture.names import (
    FRAME,
    LINE,
    NAMED,
    fit_inside,
    framed,
    ink,
    label,
    name_boxes,
    pointers,
    radii,
    type_size,
)
from solver.picture.palette import FOLLOWER, UNREACHED, UNSOLVED, Bytes
from solver.picture.scene import Scene
from solver.picture.still import MOST_SHAPES, RIM, follower_rim, tie_lines
from solver.support.arrays import Floats

(_WIDTH, _HEIGHT), _MARGIN = FRAME, 16
_CAPTION_LETTERS = 92  # What one line of the caption holds, in a wide font.


def picture(scene: Scene, drawing: Drawing, caption: str = "") -> str:
    """An `<svg>` element, which is also a whole SVG file. `caption` stands under the legend."""
    n, roles = len(drawing.points), scene.roles()
    points, zoom = framed(drawing.points, drawing.network.names, FRAME)
    radius, usual = radii(scene.sizes.codes, roles, zoom)
    follows = np.isin(roles, (FOLLOWER, UNREACHED))
    codes, table = scene.scale.codes(scene.values), scene.scale.table()
    fills = [f"#{row.tobytes().hex()}" for row in table]
    if np.isnan(scene.values).all():
        fills[-1] = UNSOLVED

    order = np.lexsort((radius, ~follows))
    merged = n - MOST_SHAPES // 5 if n > MOST_SHAPES else 0
    names, opinions, audience = drawing.network.names, scene.opinions, scene.audience
    marks = [_dots(points, codes, fills, order[:merged], usual)]
    for i in order[merged:].tolist():
        style = f'fill="{fills[codes[i]]}"'
        if audience is not None and follows[i]:
            style += f' stroke="{AUDIENCE}"' if audience[i] else ' opacity=".4"'
        opinion = "" if np.isnan(opinions[i]) else f": {opinions[i]:.3f}"
        title = f"<title>{_text(names[i])}{opinion}</title>"
        marks.append(shape(int(roles[i]), points[i, 0], points[i, 1], radius[i], style, title))
    key, below = _set_in_rows(*legend(scene, roles))
    question = scene.result.scenario.question
    said = [
        *wrap("" if question == scene.scale.title else question, _CAPTION_LETTERS),
        *wrap(caption, _CAPTION_LETTERS),
    ]
    lines = (
        f'<text x="{_MARGIN}" y="{_HEIGHT + below + 22 * i + 12}">{_text(line)}</text>'
        for i, line in enumerate(said)
    )
    height = _HEIGHT + below + 22 * len(said)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}" '
        f'width="{_WIDTH}" height="{height}" role="img" aria-label="The network" '
        f'font-family="{FONT}" font-size="12" fill="{INK}">'
        f'<rect width="100%" height="100%" fill="#fff"/>{_lines(drawing, points, radius)}'
        f'<g stroke="{RIM}" stroke-width="{follower_rim(usual)}">{"".join(marks)}</g>'
        f"{_names(scene, points, roles, zoom, usual)}{key}"
        f'<g font-size="16" font-weight="600">{"".join(lines)}</g></svg>'
    )


def _dots(points: Floats, codes: Bytes, fills: list[str], rows: np.ndarray, radius: float) -> str:
    """A path for each colour, with the topmost of `rows` on each pixel."""
    pixels = np.rint(points[rows[::-1]]).astype(int)
    kept = np.unique(pixels @ [_HEIGHT, 1], return_index=True)[1]
    pixels, codes = pixels[kept], codes[rows[::-1]][kept]
    return "".join(
        f'<path stroke="{fills[code]}" stroke-width="{2 * radius:.1f}" stroke-linecap="round" '
        f'd="{"".join(f"M{x} {y}h0" for x, y in pixels[codes == code].tolist())}"/>'
        for code in np.unique(codes)
    )


def _lines(drawing: Drawing, points: Floats, radius: Floats) -> str:
    if (ties := tie_lines(drawing, points, radius)) is None:
        return ""
    path = "".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*row) for row in ties.ends.tolist())
    return f'<path d="{path}" stroke="{ties.colour}" stroke-width="{ties.width:.2f}" fill="none"/>'


def _names(scene: Scene, points: Floats, roles: Bytes, zoom: float, usual: float) -> str:
    """Short names on their nodes, and others beside them, as on the screen."""
    names, sizes = scene.result.network.names, scene.sizes.codes
    halo, lines = ' stroke="#fff" stroke-width="3"', ""
    if len(names) <= NAMED and fit_inside(names) and usual >= 7.5:
        dark = scene.scale.rgb(scene.values) @ [0.3, 0.59, 0.11] < 140
        style = f'font-size="{min(1.15 * usual, 11 * max(1, zoom)):.1f}"'
        spots = [
            (row, x, y, halo if roles[row] == UNREACHED else ' fill="#fff"' if dark[row] else "")
            for row, (x, y) in enumerate(points)
        ]
    else:
        style = f'font-size="{LINE * type_size(len(names), zoom):.1f}"{halo}'
        boxes = name_boxes(names, points, sizes, roles, zoom, (0, 0, *FRAME))
        spots = [
            (
                row,
                (x1 + x2) / 2,
                (y1 + y2) / 2,
                f' fill="{own}"' if (own := ink(roles[row])) else "",
            )
            for row, (x1, y1, x2, y2) in boxes.items()
        ]
        path = "".join(
            "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*line)
            for line in pointers(boxes, points, sizes, roles, zoom).values()
        )
        if path:
            lines = f'<path d="{path}"{halo}/><path d="{path}" stroke="{INK}" stroke-width="1.2"/>'
    texts = (
        f'<text x="{x:.1f}" y="{y:.1f}" dy=".35em"{paint}>{_text(label(names[row]))}</text>'
        for row, x, y, paint in spots
    )
    style += ' class="os-names" text-anchor="middle" paint-order="stroke"'
    return f"{lines}<g {style}>{''.join(texts)}</g>"


def _set_in_rows(colours: list[Piece], keys: list[Piece]) -> tuple[str, int]:
    """The legend under the picture, and its height."""
    parts, x, y, tallest = [], float(_MARGIN), 0.0, 0.0
    for piece in (*colours, *keys):
        if x + piece.width > _WIDTH - _MARGIN:
            x, y, tallest = _MARGIN, y + tallest + 4, 0
        tallest = max(tallest, piece.height)
        top = _HEIGHT + y + (tallest - piece.height) / 2
        parts.append(f'<g transform="translate({x:.0f} {top:.0f})">{piece.markup}</g>')
        x += piece.width + 16
    return _legal("".join(parts)), int(y + tallest) + 16


def _text(words: str) -> str:
    return _legal(escape(words))


def _legal(markup: str) -> str:
    """Without the control characters that XML refuses."""
    return "".join(c for c in markup if c.isprintable() or (c.isspace() and c >= " "))
