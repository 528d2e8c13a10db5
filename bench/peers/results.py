"""The benchmark's tables and its plot."""

import statistics
from pathlib import Path
from typing import Any

Row = dict[str, Any]


def counts(row: Row) -> bool:
    """A time counts only if every repeat had the right answer."""
    return bool(row["runs"]) and all(run["is_right"] for run in row["runs"])


def median(row: Row, field: str = "seconds") -> float:
    return float(statistics.median(run[field] for run in row["runs"]))


def with_spread(row: Row, field: str) -> str:
    values = [run[field] for run in row["runs"]]
    return f"{median(row, field):.3g}" + (
        f" ({min(values):.3g} to {max(values):.3g})" if len(values) > 1 else ""
    )


def line_of(row: Row) -> str:
    cells = ["", "", "", "", "", "failed to run"]
    if row["runs"]:
        share = median(row, "share_run")
        cells = [
            with_spread(row, "seconds"),
            with_spread(row, "seconds_with_squares"),
            f"{median(row, 'warmup_seconds'):.3g}",
            f"{max(run['compile_seconds'] for run in row['runs']):.1f}",
            "no" if share >= 1 else f"from {share:.1%}",
            f"{'right' if counts(row) else 'WRONG'}: {max(run['worst_error'] for run in row['runs']):.2g}",
        ]
    return "| " + " | ".join([row["problem"], row["sampler"], *cells]) + " |"


def table_of(header: list[str], lines: list[str]) -> str:
    return "\n".join(["| " + " | ".join(header) + " |", "| --- " * len(header) + "|", *lines, ""])


def ratio_table(rows: list[Row]) -> str:
    """Each of our times beside the fastest peer's on the same device."""
    lines = []
    for ours in rows:
        if not ours["sampler"].startswith("manychain") or not counts(ours):
            continue
        cells = [ours["problem"], ours["sampler"], with_spread(ours, "seconds")]
        for may_be_tuned in (False, True):
            rivals = [
                row
                for row in rows
                if (row["problem"], row["on_gpu"]) == (ours["problem"], ours["on_gpu"])
                and not row["sampler"].startswith("manychain")
                and counts(row)
                and (may_be_tuned or not row["tuned"])
            ]
            for field in ("seconds", "seconds_with_squares"):
                times = sorted((median(row, field), row["sampler"]) for row in rivals)
                cells.append(f"{times[0][0] / median(ours, field):.1f} ({times[0][1]})" if times else "")
        lines.append("| " + " | ".join(cells) + " |")
    ratios = [
        "times the fastest defaults",
        "with the squares",
        "times the fastest of all",
        "with the squares",
    ]
    return table_of(["problem", "sampler", "seconds", *ratios], lines)


def plot(rows: list[Row], file: Path) -> None:
    from matplotlib.figure import Figure

    problems = list(dict.fromkeys(row["problem"] for row in rows))
    figure = Figure(figsize=(12, 2.7 * ((len(problems) + 1) // 2)), layout="constrained")
    for index, problem in enumerate(problems):
        axes = figure.add_subplot((len(problems) + 1) // 2, 2, index + 1, title=problem, xscale="log")
        shown = sorted(
            (row for row in rows if row["problem"] == problem and counts(row)), key=median, reverse=True
        )
        for place, row in enumerate(shown):
            colour = "tab:red" if row["sampler"].startswith("manychain") else "tab:blue"
            values = [run["seconds"] for run in row["runs"]]
            axes.hlines(place, min(values), max(values), colour)
            axes.plot(median(row), place, "o", median(row, "seconds_with_squares"), place, "x", color=colour)
        axes.set_yticks(range(len(shown)), [row["sampler"] for row in shown])
        axes.grid(alpha=0.3)
    figure.supxlabel("seconds to the goal: the median and range of the repeats, and with the squares (x)")
    figure.savefig(file, dpi=90)


def write(rows: list[Row], folder: Path) -> None:
    header = [
        "problem",
        "sampler",
        "seconds",
        "with the squares",
        "of which warm-up",
        "compiling",
        "scaled",
        "answer",
    ]
    (folder / "table.md").write_text(
        ratio_table(rows) + "\n" + table_of(header, [line_of(row) for row in rows])
    )
    if rows:
        plot(rows, folder / "seconds.png")
