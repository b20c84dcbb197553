"""The network on matplotlib axes, with the places, colours and names that the dashboard has.

One unit of the axes is one pixel of the picture that `svg.py` writes, with y downwards.
"""

from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PathCollection
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from solver.errors import InputError
from solver.picture import names as naming
from solver.picture.drawing import draw, placed
from solver.picture.legend import AUDIENCE, HOLE, INK
from solver.picture.names import FRAME, LINE, NAMED
from solver.picture.palette import (
    FOLLOWER,
    LEADS_0,
    LEADS_1,
    MISSING,
    PARTY_0,
    PARTY_1,
    UNREACHED,
    Bytes,
    role_names,
)
from solver.picture.scene import Scene, scene_of
from solver.picture.still import BAR, LETTER, RIM, bar_labels, follower_rim, tie_lines
from solver.scenarios.scenario import Result
from solver.support.arrays import Floats

_WIDTH, _HEIGHT = FRAME
_LEGEND, _MARGIN = 56, 16  # its height, and the room at its left

_CIRCLE = Path.unit_circle()
_SHAPES = {
    LEADS_0: Path([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)], closed=True),
    LEADS_1: Path(1.35 * np.array([(0, -1), (1, 0), (0, 1), (-1, 0), (0, -1)]), closed=True),
}


def plot(result: Result, ax: Axes | None) -> Axes:
    """See `Contest.plot`."""
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one set of matplotlib axes, not {type(ax).__name__}.")
    scene, drawing = scene_of(result), draw(placed(result.scenario))
    if ax is None:
        from matplotlib import pyplot  # Only then, as it chooses a back end.

        ax = pyplot.figure(figsize=(_WIDTH / 100, (_HEIGHT + _LEGEND) / 100)).add_axes((0, 0, 1, 1))
    pen, roles = _Pen(ax), scene.roles()
    points, zoom = naming.framed(drawing.points, drawing.network.names, FRAME)
    radius, usual = naming.radii(scene.sizes.codes, roles, zoom)
    if (ties := tie_lines(drawing, points, radius)) is not None:
        pen.lines(*ties)
    _nodes(pen, scene, points, roles, radius, usual)
    _names(pen, scene, points, roles, zoom, usual)
    _colour_bar(pen, scene)
    _keys(pen, scene, roles)
    ax.set(xlim=(0, _WIDTH), ylim=(_HEIGHT + _LEGEND, 0), aspect="equal")
    ax.set_axis_off()
    return ax


class _Pen(Artist):
    """Draws in the picture's pixels, and keeps type and lines to scale on axes of any size."""

    zorder = -1  # So that its turn comes before that of what it scales.

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self.ax = ax
        self._pixel = Affine2D()  # It scales a shape from the picture to the canvas.
        self._texts: list[tuple[Text, float, bool]] = []
        self._strokes: list[tuple[Collection, Floats]] = []
        self.set_in_layout(False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        scale = self.ax.bbox.width / abs(self.ax.viewLim.width)
        self._pixel.clear().scale(scale)
        points = scale / renderer.points_to_pixels(1.0)
        stroke = patheffects.withStroke(linewidth=3 * points, foreground="w")
        for text, size, halo in self._texts:
            text.set(fontsize=size * points, path_effects=[stroke] if halo else [])
        for collection, widths in self._strokes:
            collection.set_linewidth(widths * points)

    def lines(self, ends: Any, colour: str, width: float, zorder: float = 1) -> None:
        """Each of `ends` is x1, y1, x2, y2."""
        segments: Any = np.reshape(ends, (-1, 2, 2))
        self._add(LineCollection(segments, colors=colour, zorder=zorder), width)

    def shapes(self, roles: Any, points: Any, radius: Any, rims: Any, **colours: Any) -> Collection:
        """A square for party 0, a diamond for party 1, and a circle for anyone else."""
        kinds = list(zip(roles, radius, strict=True))
        paths = {}
        for role, r in set(kinds):
            unit = _SHAPES.get(role, _CIRCLE)
            paths[role, r] = Path(unit.vertices * r, unit.codes)
        collection = PathCollection(
            [paths[kind] for kind in kinds],
            offsets=np.reshape(points, (-1, 2)),
            offset_transform=self.ax.transData,
            transform=self._pixel,
            zorder=2,
            **colours,
        )
        return self._add(collection, rims)

    def text(
        self, x: float, y: float, words: str, size: float = LINE, halo: bool = False, **style: Any
    ) -> Text:
        """A user's words stay words, whatever dollar signs they hold."""
        text = self.ax.text(x, y, words, parse_math=False, usetex=False, in_layout=False)
        text.set(color=INK, ha="center", va="center_baseline", clip_on=True)
        text.set(**style)
        self._texts.append((text, size, halo))
        return text

    def _add(self, collection: Collection, widths: Any) -> Collection:
        self._strokes.append((collection, np.atleast_1d(widths)))
        return self.ax.add_collection(collection, autolim=False)


def _nodes(
    pen: _Pen, scene: Scene, points: Floats, roles: Bytes, radius: Floats, usual: float
) -> None:
    """The leaders on top, and else the larger nodes."""
    follows = np.isin(roles, (FOLLOWER, UNREACHED))
    fills = np.column_stack([scene.scale.rgb(scene.values) / 255, np.ones(len(points))])
    edges = np.where(follows, RIM, INK)
    rims = np.where(follows, follower_rim(usual), np.minimum(1.5, radius / 4))
    if (audience := scene.audience) is not None:
        edges[follows & audience], fills[follows & ~audience, 3] = AUDIENCE, 0.4
    order = np.lexsort((radius, ~follows))

    def layer(rows: Any) -> Collection:
        colours = {"facecolors": fills[rows], "edgecolors": edges[rows].tolist()}
        return pen.shapes(roles[rows], points[rows], radius[rows], rims[rows], **colours)

    layer(order[follows[order]]).set_gid("followers")
    holes = roles == UNREACHED
    pen.shapes(roles[holes], points[holes], HOLE * radius[holes], 0, facecolors="w")
    layer(order[~follows[order]]).set_gid("leaders")


def _names(
    pen: _Pen, scene: Scene, points: Floats, roles: Bytes, zoom: float, usual: float
) -> None:
    """Short names on their nodes, and others beside them."""
    names, sizes = scene.result.network.names, scene.sizes.codes
    if len(names) <= NAMED and naming.fit_inside(names) and usual >= 7.5:
        hollow, size = roles == UNREACHED, min(1.15 * usual, 11 * max(1, zoom))
        dark = (scene.scale.rgb(scene.values) @ [0.3, 0.59, 0.11] < 140) & ~hollow
        for row, (x, y) in enumerate(points):
            pen.text(x, y, names[row], size, hollow[row], color="w" if dark[row] else INK)
        return
    boxes = naming.name_boxes(names, points, sizes, roles, zoom, (0, 0, *FRAME))
    pointers = list(naming.pointers(boxes, points, sizes, roles, zoom).values())
    pen.lines(pointers, "w", 3, zorder=2.5)
    pen.lines(pointers, INK, 1.2, zorder=2.5)
    size = LINE * naming.type_size(len(names), zoom)
    for row, (x1, y1, x2, y2) in boxes.items():
        words, ink = naming.label(names[row]), naming.ink(roles[row]) or INK
        pen.text((x1 + x2) / 2, (y1 + y2) / 2, words, size, halo=True, color=ink)


def _colour_bar(pen: _Pen, scene: Scene) -> None:
    scale, top = scene.opinion_scale, _HEIGHT + 20
    pen.text(_MARGIN, top - 10, scale.title, ha="left", weight="bold")
    pen.ax.imshow(scale.table()[None, :-1], extent=(_MARGIN, _MARGIN + BAR, top + 10, top))
    for share, middle, words in bar_labels(scale):
        x = _MARGIN + share * BAR
        if 0 < share < 1:
            pen.lines([x, top, x, top + 13], INK, 1)
            pen.text(_MARGIN + middle, top + 22, words)
        else:
            pen.text(x, top + 22, words, ha="right" if share else "left")


def _keys(pen: _Pen, scene: Scene, roles: Bytes) -> None:
    """What the shapes and sizes mean."""
    called = role_names(scene.result.scenario.sides)
    keys = [(LEADS_0, PARTY_0, INK, called[LEADS_0]), (LEADS_1, PARTY_1, INK, called[LEADS_1])]
    if (roles == UNREACHED).any():
        keys.append((UNREACHED, MISSING, RIM, called[UNREACHED]))
    if scene.audience is not None:
        keys.append((FOLLOWER, "w", AUDIENCE, "Audience"))
    if np.ptp(scene.sizes.codes):
        keys.append((FOLLOWER, "w", INK, f"Size: {scene.sizes.title}"))
    x, y = 3.0 * _MARGIN + BAR, _HEIGHT + 25
    for role, fill, edge, words in keys:
        pen.shapes([role], [x, y], [6], 1.5, facecolors=fill, edgecolors=edge)
        if role == UNREACHED:
            pen.shapes([role], [x, y], [6 * HOLE], 0, facecolors="w")
        pen.text(x + 13, y, words, ha="left")
        x += 40 + LETTER * len(words)
