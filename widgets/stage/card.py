"""The words on the card of the node in hand."""

import math
from typing import Any

from solver.networks.parties import spelt
from solver.picture.grouping import holders_of
from solver.picture.palette import LEADS_0, role_names
from solver.picture.scene import Scene
from solver.picture.shading import Duels
from widgets.parts import wording
from widgets.state.notices import Overlay, Proposal


def card(
    scene: Scene, row: int, role: int, duels: Duels | None, overlay: Overlay
) -> dict[str, Any]:
    """A title, a subtitle and rows of (label, value), all plain text.

    If the `overlay` has colours of its own, the scenario's colouring has no row.
    """
    network, scenario = scene.result.network, scene.result.scenario
    node, rows = network.nodes[row], []
    subtitle, proposed = role_names(scenario.sides)[role], False
    if isinstance(overlay, Proposal) and overlay.scene is scene:
        proposed = True
        rows.append(("Opinion now", f"{overlay.present.opinions[row]:.3f}"))
        if (new := overlay.newcomers.get(node)) is not None:
            subtitle = f"Would lead {scenario.sides[new != LEADS_0]}"
    if not math.isnan(opinion := scene.opinions[row]):
        places = max([3, *(len(bend.label) - 2 for bend in scene.opinion_scale.bends)])
        rows.append(("Would be" if proposed else "Opinion", f"{opinion:.{places}f}"))
    if scene.values is not scene.opinions and overlay.colours is None:
        if label := {"gain": "Gain if recruited", "change": "Change"}.get(scenario.colouring):
            rows.append((label, figure(scene.values[row])))
        elif scenario.colouring == "territory":
            holder = holders_of(scene.result)[row]
            source = "innate opinions" if holder < 0 else wording.short(network.names[holder])
            rows.append(("Most of it from", source))
    if overlay.figure:
        rows.append((overlay.figure, figure(round(scene.values[row], 2))))
    if (name := scenario.colour_attribute) is not None:
        value = network.attributes[name][row]
        rows.append((wording.short(name), wording.short(spelt(value) or "none")))
    if scene.sizes.values is not None and scenario.sizing != scenario.colouring:
        size = scene.sizes.values[row]
        shown = f"{size:.2%}" if scene.sizes.is_power else figure(size)
        rows.append((wording.short(scene.sizes.title), shown))
    if scenario.kappa is not None and node in scenario.node_kappa:
        rows.append(("Own κ", figure(scenario.node_kappa[node])))
    if duels is not None and duels.fits(scene.result) and duels.against != node:
        over, under = duels.over[row], duels.under[row]
        if math.isfinite(over + under):
            scores = f"{figure(over)} to {figure(under)}, or {over / (over + under):.0%}"
            rival = wording.named(network, [duels.against], 1)
            rows.append(
                (f"Domination against {rival}", f"about {scores}" if duels.estimated else scores)
            )
    title = wording.short(network.names[row], 60)
    return {"row": row, "title": title, "subtitle": subtitle, "rows": rows}


def figure(value: float) -> str:
    """
    >>> [figure(value) for value in (12345.6, 0.012345, 3e-7, math.nan)]
    ['12,346', '0.01235', '3e-07', 'not available']
    """
    if not math.isfinite(value):
        return "not available"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e7 else f"{value:.4g}"
