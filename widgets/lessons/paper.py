"""The tables, plots and counts of the notebook that repeats the paper's experiments."""

import io
import math
from html import escape

import pandas as pd
from IPython.display import HTML, Image
from matplotlib.figure import Figure

from solver import experiments
from solver.sweeps.plot import EXACT

MODELS = {math.inf: "Absolute leaders", 1: "Influenced leaders (κ = 1)"}
# Name, colour and marker. Markers differ in size too, since methods often give the same point.
METHODS = {
    "brute-force": ("Optimum", "#222222", "o", 13),
    "bound-search": ("BoundSearch", "#1b5299", "s", 8),
    "ds": ("DS", "#1b5299", "s", 8),
    "pds": ("PDS", "#4b9d6a", "^", 8),
    "er": ("ER", "#9173c0", "v", 8),
    "random": ("Random", "#8a9099", "D", 6),
    "best": ("best", "#d9640a", "x", 6),
}
AXES = {"alpha": "Target (α)", "k": "Budget (k)", "delta": "Precision (δ)"}


def sources(*networks: experiments.Source) -> HTML:
    """Say of each network whether it is the real file or a generated stand-in."""
    lines = []
    for name, network, real in networks:
        kind = "the real network" if real else "a generated stand-in, as the file was not found"
        size = f"{len(network):,} nodes and {network.edge_count:,} edges"
        lines.append(f"<li><b>{name}: {kind}.</b> It has {size}.</li>")
    return HTML(f"<ul>{''.join(lines)}</ul>")


def averages(table: pd.DataFrame) -> HTML:
    """μ for each method in the first draw."""
    first = table[table["draw"] == 0]
    values = first.set_index(["kappa", "alpha", "method"])["mu"]
    return _html(values, "{:.6f}", "Average opinion in the first draw")


def errors(table: pd.DataFrame, across: str) -> HTML:
    """The median error of each method."""
    medians = table.groupby(["kappa", across, "method"], sort=False)["error"].median()
    return _html(medians, "{:.1e}", f"Median error |μ − α| over {table['draw'].nunique()} draws")


def plot(table: pd.DataFrame, across: str, show: str = "error") -> Image:
    """For each kind of leader: each method's median error, or its μ in the first draw by target."""
    figure = Figure(figsize=(9.6, 3.4), layout="constrained")
    for axes, (kappa, title) in zip(
        figure.subplots(1, 2, sharey=True), MODELS.items(), strict=True
    ):
        rows = table[table["kappa"] == kappa]
        for method, ours in rows.groupby("method", sort=False):
            name, colour, marker, size = METHODS[str(method)]
            style = {"color": colour, "marker": marker, "ms": size, "fillstyle": "none", "lw": 1}
            if show == "mu":
                lines = ours[ours["draw"] == 0].pivot(index=across, columns="alpha", values="mu")
                axes.plot(lines, **style)[0].set_label(name)
            elif ours[across].nunique() == 1:
                axes.axhline(max(ours["error"].median(), EXACT), color=colour, ls="--", label=name)
            else:
                medians = ours.groupby(across)["error"].median().clip(lower=EXACT)
                axes.plot(medians, **style, label=name)
        for alpha in rows["alpha"].unique() if show == "mu" else ():
            axes.axhline(alpha, color="#8a9099", ls=":", lw=1)
        axes.set(title=title, xlabel=AXES[across], yscale="linear" if show == "mu" else "log")
        if across == "delta":
            axes.set_xscale("log")
        else:
            axes.set_xticks(rows[across].unique())
    label = "Average opinion (dotted: targets)" if show == "mu" else "Median error |μ − α|"
    figure.axes[0].set_ylabel(label)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=200)
    return Image(picture.getvalue(), width=960, alt=f"{label} against {AXES[across]}")


def tally(table: pd.DataFrame, *pairs: tuple[str, str]) -> HTML:
    """How often the first method of each pair is closer than the second, level, or further."""
    lines = []
    for first, second in pairs:
        closer, level, further, worst = experiments.head_to_head(table, first, second)
        lost = f", by up to {worst:.4f}" if further else ""
        lines.append(
            f"<li><b>{METHODS[first][0]} against {METHODS[second][0]}</b>: closer in {closer} "
            f"cases, level in {level}, further in {further}{lost}.</li>"
        )
    return HTML(f"<p><b>In this run</b></p><ul>{''.join(lines)}</ul>")


def _html(values: pd.Series, spelling: str, caption: str) -> HTML:
    """`values`, indexed by kappa first and method last, with the two models side by side."""
    halves = {
        title: values[kappa]
        .unstack("method")
        .reindex(columns=values.index.unique("method"))
        .rename(columns=lambda method: METHODS[method][0])
        .rename_axis(columns=None, index=AXES)
        for kappa, title in MODELS.items()
    }
    wide = pd.concat(halves, axis=1).rename(index="{:g}".format)
    body = wide.to_html(float_format=spelling.format, na_rep="", border=0)
    body = body.replace('halign="left"', 'style="text-align: center; border-left: 1px solid #ccc"')
    return HTML(f"<p><b>{escape(caption)}</b></p>{body}")
