"""The benchmark's page: for each target, both errors against both costs, as inline SVG."""

import html
import math
from collections.abc import Callable, Sequence
from typing import Any

Row = dict[str, Any]

WIDTH, HEIGHT, LEFT, BOTTOM, MARGIN = 300, 230, 46, 36, 10
STYLE = """body { font: 14px system-ui, sans-serif; margin: 2em; color: #222; }
svg text { font-size: 11px; fill: #444; } table { border-collapse: collapse; }
td, th { padding: 2px 10px; text-align: right; border-bottom: 1px solid #ddd; }
.keys { position: sticky; top: 0; background: white; padding: 6px 0; }
.keys span { display: inline-block; margin-right: 1.2em; }"""
INTRODUCTION = """Each point is one size of run: the root mean square error over the seeds, with their range
as a band. It is hollow if our verdict failed for any seed. The error of the weights is their total variation;
for a lattice it is that of the means, in sds. An evaluation of ours may include a gradient."""
OUR_COLOURS = "#0072b2 #56b4e9 #9ecae1 #7b8fa8 #999 #bcbddc #6a51a3 #ae7fd1 #009e73 #8fc31f"
COLOURS = OUR_COLOURS + " #d55e00 #e69f00 #cc79a7 #7f3b08"


def log_scale(values: Sequence[float], start: float, end: float) -> tuple[Callable[[float], float], range]:
    low = math.floor(math.log10(min(values)))
    high = max(math.ceil(math.log10(max(values))), low + 1)
    return lambda value: start + (end - start) * (math.log10(value) - low) / (high - low), range(
        low, high + 1
    )


def panel(rows: Sequence[Row], x: str, y: str, title: str, colours: dict[str, str]) -> str:
    """The line is the root mean square over the seeds, and the band their range."""
    rows = [row for row in rows if 0 < row[y] < math.inf]
    if not rows:
        return ""
    floor = min(row[y] for row in rows) / 3
    across, x_powers = log_scale([row[x] for row in rows], LEFT, WIDTH - MARGIN)
    up, y_powers = log_scale([floor, *(row[f"{y}_most"] for row in rows)], HEIGHT - BOTTOM, MARGIN)
    marks = []
    for power in x_powers:
        at = across(10.0**power)
        marks.append(f'<path d="M{at:.0f} {MARGIN}V{HEIGHT - BOTTOM}" stroke="#e4e4e4"/>')
        marks.append(f'<text x="{at:.0f}" y="{HEIGHT - BOTTOM + 14}" text-anchor="middle">1e{power}</text>')
    for power in y_powers:
        at = up(10.0**power)
        marks.append(f'<path d="M{LEFT} {at:.0f}H{WIDTH - MARGIN}" stroke="#e4e4e4"/>')
        marks.append(f'<text x="{LEFT - 4}" y="{at + 4:.0f}" text-anchor="end">1e{power}</text>')

    def points(own: Sequence[Row], column: str) -> str:
        return " ".join(f"{across(row[x]):.1f},{up(max(row[column], floor)):.1f}" for row in own)

    for method, colour in colours.items():
        own = [row for row in rows if row["method"] == method]
        outline = points(own, f"{y}_most") + " " + points(own[::-1], f"{y}_least")
        marks.append(f'<polygon points="{outline}" fill="{colour}" stroke="{colour}" opacity=".18"/>')
        marks.append(f'<polyline points="{points(own, y)}" fill="none" stroke="{colour}"/>')
        for row in own:
            fill = "white" if row["flagged"] > 0 else colour
            place = f'cx="{across(row[x]):.1f}" cy="{up(row[y]):.1f}"'
            marks.append(
                f'<circle {place} r="3" fill="{fill}" stroke="{colour}"><title>{method}</title></circle>'
            )
    marks.append(f'<text x="{(LEFT + WIDTH) / 2}" y="{HEIGHT - 4}" text-anchor="middle">{x}</text>')
    marks.append(
        f'<text transform="rotate(-90)" x="{-HEIGHT * 0.45}" y="10" text-anchor="middle">{title}</text>'
    )
    return f'<svg width="{WIDTH}" height="{HEIGHT}">{"".join(marks)}</svg>'


def cell(value: object) -> str:
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def table(rows: Sequence[Row]) -> str:
    head = "".join(f"<th>{column.replace('_', ' ')}" for column in rows[0])
    body = "".join(
        "<tr>" + "".join(f"<td>{html.escape(cell(each))}" for each in row.values()) for row in rows
    )
    return f"<table><tr>{head}{body}</table>"


def page(accuracy: Sequence[Row], methods: Sequence[str], tables: dict[str, list[Row]]) -> str:
    used = {row["method"] for row in accuracy}
    colours = {name: colour for name, colour in zip(methods, COLOURS.split(), strict=True) if name in used}
    keys = "".join(
        f'<span><b style="color:{colour}">&#9679;</b> {name}</span>' for name, colour in colours.items()
    )
    parts = [
        "<!DOCTYPE html><html lang=en><meta charset=utf-8><title>Tempering benchmark</title>",
        f"<style>{STYLE}</style><h1>Tempering benchmark</h1><p>{INTRODUCTION}</p>",
        f"<div class=keys>{keys}</div>",
    ]
    for target in dict.fromkeys(row["target"] for row in accuracy):
        own = [row for row in accuracy if row["target"] == target]
        parts.append(f"<h2>{html.escape(target)}</h2>")
        for y, title in (("evidence_error", "error of log Z"), ("weight_error", "error of the weights")):
            parts.extend(panel(own, x, y, title, colours) for x in ("evaluations", "seconds"))
    parts.extend(f"<h2>{name}</h2>{table(rows)}" for name, rows in tables.items() if rows)
    return "\n".join(parts)
