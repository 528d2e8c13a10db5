"""The plots of the tempering benchmark: a panel for each target, and a colour for each scheme."""

from itertools import groupby
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from tempering_targets import Target


def draw(file: Path, targets: list[Target], rows: list[dict[str, Any]], x: str, y: str) -> None:
    figure = Figure(figsize=(3.6 * len(targets) + 2.4, 3.8), layout="constrained")
    schemes = list(dict.fromkeys(row["scheme"] for row in rows))
    sizes = sorted({row["ladders"] for row in rows}, reverse=True)
    for axes, target in zip(figure.subplots(1, len(targets), squeeze=False)[0], targets, strict=True):
        own = (row for row in rows if row["target"] == target.name and row[y] > 0)
        for (scheme, ladders), group in groupby(own, lambda row: (row["scheme"], row["ladders"])):
            points = [(row[x], row[y]) for row in group]
            style = ("-", "--", ":", "-.")[sizes.index(ladders) % 4]
            label = f"{scheme}, {ladders} ladders"
            axes.plot(
                *zip(*points, strict=True), f"C{schemes.index(scheme)}o{style}", markersize=4, label=label
            )
        axes.set(title=target.name, xlabel=x, xscale="log", yscale="log")
        axes.set_ylabel(target.error_name if y == "error" else y.replace("_", " "))
        if x == "rungs":
            rungs = sorted({row[x] for row in rows})
            axes.set_xticks(rungs, map(str, rungs))
            axes.set_xticks([], minor=True)
        axes.grid(alpha=0.3)
    axes.legend(loc="center left", bbox_to_anchor=(1.02, 0.5), frameon=False, fontsize="small")
    figure.suptitle(rows[0]["device"], fontsize="medium")
    figure.savefig(file, dpi=130)


def plot(
    folder: Path, targets: list[Target], accuracy: list[dict[str, Any]], speed: list[dict[str, Any]]
) -> None:
    draw(folder / "error.png", targets, accuracy, "seconds", "error")
    draw(folder / "round_trips.png", targets, speed, "rungs", "round_trips_a_second")
    draw(folder / "replica_moves.png", targets, speed, "rungs", "replica_moves_a_second")
