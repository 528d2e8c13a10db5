"""Plots our seconds to an ESS of 10,000 against the fastest peer's."""

from pathlib import Path
from typing import Any


def draw_race(rows: list[dict[str, Any]], file: Path) -> None:
    from matplotlib.figure import Figure

    timed = [row for row in rows if "to_10000" in row]
    if not timed:
        return
    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    for is_stopped, marker, label in (False, "o", "the peer finished"), (True, ">", "the peer was stopped"):
        own = [row for row in timed if row["has_right_peer"] != is_stopped]
        theirs = [row["seconds_to_10000"] * row["to_10000"] for row in own]
        ours = [row["seconds_to_10000"] for row in own]
        axes.scatter(theirs, ours, s=18, marker=marker, alpha=0.75, label=f"{label} ({len(own)})")
    axes.set(xscale="log", yscale="log")
    limits = axes.get_xlim(), axes.get_ylim()
    for ratio, label in (1, "as fast"), (10, "10 times as fast"), (100, "100 times"):
        axes.plot([1e-3, 1e6], [1e-3 / ratio, 1e6 / ratio], color="grey", linewidth=0.7, zorder=0)
        end = min(limits[0][1], limits[1][1] * ratio) / 1.2
        axes.annotate(
            label,
            (end, end / ratio),
            color="grey",
            fontsize=8,
            ha="right",
            va="top",
            xytext=(-12, 0),
            textcoords="offset points",
        )
    axes.set(
        xlim=limits[0], ylim=limits[1], xlabel="seconds for the fastest peer", ylabel="seconds for manychain"
    )
    axes.set_title("From a Stan program's source to an ESS of 10,000", fontsize=11)
    axes.legend(loc="upper left", fontsize=8)
    figure.savefig(file, dpi=125)
