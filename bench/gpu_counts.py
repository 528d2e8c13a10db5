#!/usr/bin/env python3
"""Counts the CUDA kernels' work on the interpreter and with ptxas. Run scripts/test first, to build both.

It fails if a count is over 5% worse than in gpu/counts.json. With --record it writes that file instead.
"""

import json
import math
import random
import sys
import tempfile
from pathlib import Path

from command import EXAMPLES, ROOT
from gpu import resources, sampling

RECORD = ROOT / "bench/gpu/counts.json"
MORE_IS_BETTER = ("fp32 share", "active lanes", "coalescing", " warps", "during copies")
Counts = dict[str, dict[str, float]]


def write_data(folder: Path) -> None:
    """German credit's values are not ours to commit. These have its shape, and rare indicators as it has, so
    that warm-up chooses its two steps."""
    draw = random.Random(1)
    rows = [[int(draw.random() < 0.02 * (k + 1)) for k in range(24)] for _ in range(1000)]
    y = [int(draw.random() < 0.15 + 0.3 * row[-1]) for row in rows]
    lines = [",".join(map(str, [each, *row])) for each, row in zip(y, rows, strict=True)]
    (folder / "data.csv").write_text("\n".join(["y," + ",".join(f"x{k}" for k in range(24)), *lines]))
    (folder / "data.json").write_text(
        json.dumps({"N": len(rows), "K": 25, "X": [[*row, 1] for row in rows], "y": y})
    )


def measure() -> Counts:
    reports = resources.ptxas_reports()
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        write_data(Path(folder))
        fit = ["fit", f"{folder}/data.csv", "y ~ .", "--family", "logistic", "--prior", "normal(0, 1)"]
        works: list[tuple[str, str, list[object]]] = [
            ("fit", "BinaryTarget", [*fit]),
            ("own model", "Logistic", ["run", ROOT / "bench/peers/logistic.hpp", f"{folder}/data.json"]),
            ("Stan", "", ["run", ROOT / "bench/peers/stan/logistic.stan", f"{folder}/data.json"]),
            ("tempering", "LiangWong", ["run", EXAMPLES / "liang_wong.hpp", "--tempering", 4]),
        ]
        for name, target, words in works:
            counts, kernel = sampling.count([*words, "--warmup", 40], 2 if "--tempering" in words else 1)
            block = int(kernel["block_threads"]), int(kernel["shared_bytes"])
            found[name] = counts | {"shared bytes a block": block[1]}
            if target:  # a Stan program's kernel is made at run time
                found[name] |= resources.resources(reports, target, *block)
    return found


def regressions(found: Counts, recorded: Counts) -> list[str]:
    def is_worse(name: str, now: float, then: float) -> bool:
        return now < then / 1.05 if any(word in name for word in MORE_IS_BETTER) else now > then * 1.05

    return [
        f"{work}: {name} went from {then:g} to {found[work][name]:g}"
        for work, counts in recorded.items()
        for name, then in counts.items()
        if is_worse(name, found[work][name], then)
    ]


def main() -> None:
    found = measure()
    print(f"{'for one gradient of 32 chains':<42}" + "".join(f"{work:>12}" for work in found))
    for name in found["fit"]:
        print(f"{name:<42}" + "".join(f"{counts.get(name, math.nan):>12g}" for counts in found.values()))
    if sys.argv[1:] == ["--record"]:
        RECORD.write_text(json.dumps(found, indent=2) + "\n")
    elif worse := regressions(found, json.loads(RECORD.read_text())):
        raise SystemExit("\n".join([*worse, "If that is meant, run bench/gpu_counts.py --record."]))


if __name__ == "__main__":
    main()
