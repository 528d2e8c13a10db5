#!/usr/bin/env python3
"""Checks each #include of the product against the table of folders in docs/architecture.md.

It also finds any cycle among the folders, whatever the table allows.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import graphlib

# What a folder may include only if its own row says so. The first match counts.
RESTRICTED = {
    "Eigen": r"(unsupported/)?Eigen/",
    "Thrust": r"thrust/|cub/",
    "CUDA": r"cuda|curand|mma\.h",
    "xsimd": r"xsimd/",
    "Xbyak": r"xbyak/",
    "MPI": r"mpi\.h",
    "netCDF": r"netcdf",
    "Boost": r"boost/",
    "CLI11": r"CLI/",
    "JSON": r"nlohmann/",
    "zlib": r"zlib\.h",
}
# The same, for the host's code. They are slow to compile.
HEAVY_KERNELS = {
    "launchers": r"manychain/kernels/(cpu|cuda)/",
    "kernels of moves": r"manychain/kernels/moves/"
    r"(?!(list|settings|traits|tuning|proposal|metric|trajectory|map|mapped_chain)\.)",
}
# Kernels neither allocate nor do I/O, so they have a list of what they may use instead.
FOR_KERNELS = r"(cfloat|cmath|concepts|cstddef|cstdint|cstring|limits|type_traits|utility)$"

Rules = dict[str, set[str]]


def read_rules(root: Path) -> Rules:
    """From each path in the table's first column, to the names in its last."""
    page = (root / "docs/architecture.md").read_text()
    rows = re.findall(r"^\| `((?:src|include|kernels)/[^`]*)` \|.*\|(.*)\|$", page, re.M)
    return {path: {name.strip(" `") for name in allowed.split(",")} for path, allowed in rows}


def row_of(rules: Rules, file: str) -> str | None:
    rows = [row for row in rules if file.startswith(row)]
    return max(rows, key=len) if rows else None


def below(rules: Rules, folder: str) -> set[str]:
    """The folders that its row names, and all that those may include."""
    top = folder.partition("/")[0]
    found, waiting = {folder, "src/base/"} if top == "src" else {folder}, [folder]
    while waiting:
        named = {f"{top}/{name}/" for name in rules[waiting.pop()]} & rules.keys()
        waiting += named - found
        found |= named
    return found


def folder_of(rules: Rules, file: str) -> str:
    return row_of({row: names for row, names in rules.items() if row.endswith("/")}, file) or file


def included_file(header: str, is_quoted: bool) -> str | None:
    if is_quoted:
        return f"src/{header}" if "/" in header else None  # without a folder, it is generated
    return header.removeprefix("manychain/") if header.startswith("manychain/kernels/") else None


def lack_of(rules: Rules, file: str, header: str, is_quoted: bool) -> str | None:
    """What the file's row would have to allow, and does not."""
    folder, other = folder_of(rules, file), included_file(header, is_quoted)
    top = folder.partition("/")[0]
    if other and other.startswith(top):
        wanted = folder_of(rules, other)
        return None if wanted in below(rules, folder) else wanted.removeprefix(top).strip("/")
    if is_quoted:
        return None if top == "src" else "src"
    patterns = RESTRICTED if top == "kernels" else RESTRICTED | HEAVY_KERNELS
    need = next((name for name, pattern in patterns.items() if re.match(pattern, header)), None)
    if not need and top == "kernels" and not re.match(FOR_KERNELS, header):
        need = "the host's headers"
    return None if need in rules[row_of(rules, file) or folder] else need


def types_in(text: str) -> Iterator[str]:
    """The full names of the types that a file defines outside anonymous namespaces."""
    spaces: list[str] = []
    for line in text.splitlines():
        if found := re.match(r"namespace ?([\w:]*) ?\{", line):
            spaces.append(found[1])
        elif line.startswith("}  // namespace"):
            spaces = spaces[:-1]
        elif all(spaces) and (
            found := re.match(r"(?:struct|class|enum|enum class) (\w+)( final)? [:{]", line)
        ):
            yield "::".join([*spaces, found[1]])


def faults_in(root: Path) -> Iterator[str]:
    rules = read_rules(root)
    includes: dict[str, set[str]] = defaultdict(set)
    homes: dict[str, str] = {}
    for path in sorted(file for top in ("include", "kernels", "src") for file in (root / top).rglob("*")):
        if path.suffix not in (".cpp", ".hpp", ".cu", ".cuh"):
            continue
        file = path.relative_to(root).as_posix()
        folder = folder_of(rules, file)
        if folder not in rules:
            yield f"{file}: its folder has no row"
            continue
        # The linker would take one type's inline functions for the other's.
        for name in types_in(path.read_text()):
            if homes.setdefault(name, file) != file:
                yield f"{file}: {name} is also defined in {homes[name]}"
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if not (found := re.match(r'\s*#\s*include\s*(["<])([^">]+)', line)):
                continue
            header, is_quoted = found[2], found[1] == '"'
            if lack := lack_of(rules, file, header, is_quoted):
                yield f"{file}:{number}: {folder} may not include {lack}"
            if other := included_file(header, is_quoted):
                includes[folder] |= {folder_of(rules, other)} - {folder}
    try:
        graphlib.TopologicalSorter(includes).prepare()
    except graphlib.CycleError as error:
        yield "these folders include one another in a cycle: " + " -> ".join(reversed(error.args[1]))


def main() -> None:
    faults = list(faults_in(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[1]))
    if faults:
        raise SystemExit("\n".join([*faults, "The rules are in docs/architecture.md."]))


if __name__ == "__main__":
    main()
