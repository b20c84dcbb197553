"""The network as an SVG picture, with the places, colours and legend that the dashboard has."""

from html import escape

import numpy as np

from solver.picture.drawing import Drawing
from solver.picture.layout import SPACING
from solver.picture.legend import AUDIENCE, FONT, INK, Piece, legend, shape
from solver.picture.palette import UNSOLVED, Bytes
from solver.picture.scene import FOLLOWER, LEADS_0, LEADS_1, PINNED, UNREACHED, Scene
from solver.picture.ties import drawn_ties
from solver.support.arrays import Floats

MOST_SHAPES = 10_000  # Up to here every node is an element with its name. Beyond, dots are merged.
_WIDTH, _HEIGHT, _MARGIN = 900, 620, 36
_MOST_LINES, _ALL_ARROWS, _ALL_LABELS = 30_000, 600, 150


def picture(scene: Scene, drawing: Drawing) -> str:
    """An `<svg>` element, which is also a whole SVG file."""
    points, n = drawing.points, len(drawing.points)
    low, high = points.min(axis=0), points.max(axis=0)
    room = np.array([_WIDTH, _HEIGHT]) - 2 * _MARGIN
    zoom = min(float((room / np.maximum(high - low, SPACING)).min()), 1.7)
    points = (points - (low + high) / 2) * zoom + room / 2 + _MARGIN
    roles = scene.roles()
    leads = np.isin(roles, (LEADS_0, LEADS_1, PINNED))
    follows = np.isin(roles, (FOLLOWER, UNREACHED))
    radii = _radii(scene.sizes.codes, zoom)
    radii[leads] = np.maximum(1.1 * radii[leads], 6 if leads.sum() <= 40 else 4)
    codes, table = scene.scale.codes(scene.values), scene.scale.table()
    fills = [f"#{row.tobytes().hex()}" for row in table]
    if np.isnan(scene.values).all():
        fills[-1] = UNSOLVED

    order = np.lexsort((radii, ~follows))
    merged = n - MOST_SHAPES // 5 if n > MOST_SHAPES else 0
    names, opinions, audience = drawing.network.names, scene.result.opinions, scene.audience
    marks = [_dots(points, codes, fills, order[:merged], float(np.median(radii)))]
    for i in order[merged:].tolist():
        style = f'fill="{fills[codes[i]]}"'
        if audience is not None and follows[i]:
            style += f' stroke="{AUDIENCE}"' if audience[i] else ' opacity=".4"'
        opinion = "" if np.isnan(opinions[i]) else f": {opinions[i]:.3f}"
        title = f"<title>{_text(names[i])}{opinion}</title>"
        marks.append(shape(int(roles[i]), points[i, 0], points[i, 1], radii[i], style, title))
    named = order[::-1][: n if n <= _ALL_LABELS else leads.sum() * (leads.sum() <= 40)]
    key, below = _set_in_rows(*legend(scene, roles))
    rim = 1 if np.median(radii) >= 5 else 0.4 if np.median(radii) >= 2.5 else 0
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT + below}" '
        f'width="{_WIDTH}" height="{_HEIGHT + below}" role="img" aria-label="The network" '
        f'font-family="{FONT}" font-size="12" fill="{INK}">'
        f'<rect width="100%" height="100%" fill="#fff"/>{_lines(drawing, points, radii)}'
        f'<g stroke="#6b7583" stroke-width="{rim}">{"".join(marks)}</g>'
        '<g text-anchor="middle" stroke="#fff" stroke-width="3" paint-order="stroke">'
        f"{_labels([names[i] for i in named], points[named], radii[named])}</g>{key}</svg>"
    )


def _radii(codes: Bytes, zoom: float) -> Floats:
    """In pixels, by the rule of `radii` in widgets/stage/crowd.js."""
    share, usual = codes / 255, float(np.median(codes)) / 255
    plain = (9 + 8 * share) * max(zoom, min(0.85, 1.5 * zoom), min(0.25, 2.2 * zoom))
    above = np.maximum(share - usual, 0) / max(1 - usual, 0.5)
    return np.maximum(plain, 0.7 + 6 * above)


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


def _lines(drawing: Drawing, points: Floats, radii: Floats) -> str:
    if len(points) > MOST_SHAPES:
        return ""
    ties = drawn_ties(drawing.network, drawing.points, _MOST_LINES)
    starts, ends, count = points[ties.sources], points[ties.targets], len(ties.weights)
    strokes = [(starts, ends)]
    if drawing.network.directed and count <= _ALL_ARROWS:
        along = (ends - starts) / np.maximum(np.hypot(*(ends - starts).T), 1e-9)[:, None]
        tips, across = ends - 1.2 * radii[ties.targets, None] * along, along[:, ::-1] * (1, -1)
        strokes += [(tips - 7 * along + side * across, tips) for side in (-3, 3)]
    path = "".join(
        "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*row)
        for pair in strokes
        for row in np.hstack(pair).tolist()
    )
    colour, width = ("#b4bcc6", 1) if count <= _ALL_ARROWS else ("#cfd5dc", 15 / np.sqrt(count))
    return f'<path d="{path}" stroke="{colour}" stroke-width="{width:.2f}" fill="none"/>'


def _labels(names: list[str], points: Floats, radii: Floats) -> str:
    """Each name under its node, unless an earlier one is there."""
    labels, taken = [], np.empty((0, 3))
    for name, (x, y), radius in zip(names, points.tolist(), radii.tolist(), strict=True):
        short = name if len(name) <= 20 else name[:19] + "…"
        half, y = 3.3 * len(short), y + 1.2 * radius + 12
        x = min(max(x, half), _WIDTH - half)
        if not ((abs(taken[:, 0] - x) < taken[:, 2] + half) & (abs(taken[:, 1] - y) < 12)).any():
            taken = np.vstack([taken, (x, y, half)])
            labels.append(f'<text x="{x:.1f}" y="{y:.1f}">{_text(short)}</text>')
    return "".join(labels)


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
