#!/usr/bin/env python3
"""Checks each #include of the product against the table of folders in docs/architecture.md."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# What a folder may include only if its row says so. The first match counts.
RESTRICTED = {
    "Eigen": r"(unsupported/)?Eigen/",
    "Thrust": r"thrust/|cub/",
    "CUDA": r"cuda|curand",
    "xsimd": r"xsimd/",
    "MPI": r"mpi\.h",
    "netCDF": r"netcdf",
    "Boost": r"boost/",
    "CLI11": r"CLI/",
    "JSON": r"nlohmann/",
    "zlib": r"zlib\.h",
    "launchers": r"manychain/kernels/(cpu|cuda)/",
    "kernels of moves": r"manychain/kernels/moves/(?!(list|settings|traits|proposal)\.)",
}
# Kernels neither allocate nor do I/O, so they have a list of what they may use instead.
FOR_KERNELS = (
    r"manychain/kernels/|(cfloat|cmath|concepts|cstddef|cstdint|cstring|limits|type_traits|utility)$"
)


def read_rules(root: Path) -> dict[str, set[str]]:
    """From each path in the table's first column, to the names in its last."""
    rules: dict[str, set[str]] = {}
    page = (root / "docs/architecture.md").read_text()
    for path, allowed in re.findall(r"^\| `((?:src|include|kernels)/[^`]*)` \|.*\|(.*)\|$", page, re.M):
        rules[path] = {name.strip(" `") for name in allowed.split(",")}
    return rules


def need_of(file: str, header: str, is_quoted: bool) -> str | None:
    """The name that the file's row must have."""
    if is_quoted:
        folder = header.partition("/")[0] if "/" in header else None
        if not file.startswith("src/"):
            return "src"
        return None if folder in ("base", file.split("/")[1]) else folder
    if file.startswith("kernels/") and header.startswith("manychain/kernels/moves/"):
        return None
    for name, pattern in RESTRICTED.items():
        if re.match(pattern, header):
            return name
    return "the host's headers" if file.startswith("kernels/") and not re.match(FOR_KERNELS, header) else None


def faults_in(root: Path) -> Iterator[str]:
    rules = read_rules(root)
    for path in sorted(file for top in ("include", "kernels", "src") for file in (root / top).rglob("*")):
        if path.suffix not in (".cpp", ".hpp", ".cu", ".cuh"):
            continue
        file = path.relative_to(root).as_posix()
        row = max((row for row in rules if file.startswith(row)), key=len, default=None)
        if row is None:
            yield f"{file}: its folder has no row"
            continue
        for number, line in enumerate(path.read_text().splitlines(), 1):
            found = re.match(r'\s*#\s*include\s*(["<])([^">]+)', line)
            need = found and need_of(file, found[2], found[1] == '"')
            if need and need not in rules[row]:
                yield f"{file}:{number}: {row} may not include {need}"


def main() -> None:
    faults = list(faults_in(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[1]))
    if faults:
        raise SystemExit("\n".join([*faults, "The rules are in docs/architecture.md."]))


if __name__ == "__main__":
    main()
