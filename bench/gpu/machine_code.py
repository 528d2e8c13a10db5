"""Sets a kernel's machine code (SASS) beside the PTX that the interpreter counts.

It needs cuobjdump and nvdisasm in PATH. The toolkit has them, as do conda-forge's cuda-cuobjdump and
cuda-nvdisasm.
"""

import functools
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from gpu.resources import toolkit_program

# In either language: a branch, and an addition or multiplication in single precision.
BRANCH = re.compile(r"\b(?:bra(?:\.uni)?\s+|BRA\b[^`]*`\()([\w.$]+)")
ARITHMETIC = re.compile(r"\b(?:(?:fma|mul|add|sub)(?:\.\w+)*\.f32|FFMA|FMUL|FADD)\b")


def is_available() -> bool:
    return all(shutil.which(name) for name in ("cuobjdump", "nvdisasm"))


def output_of(*words: object, text: str | None = None) -> str:
    arguments = [str(word) for word in words]
    return subprocess.run(arguments, input=text, capture_output=True, text=True, check=True).stdout


@functools.cache
def entries_of(binary: Path) -> dict[str, tuple[str, str]]:
    """For each kernel's plain name, its symbol and the PTX of its file."""
    listing = subprocess.run(
        ["cuobjdump", "-ptx", binary], capture_output=True, text=True, check=False
    ).stdout
    found: dict[str, tuple[str, str]] = {}
    for module in re.findall(r"^\.version .*?(?=^Fatbin |\Z)", listing, re.M | re.S):
        symbols = re.findall(r"\.entry (\w+)", module)
        names = output_of("c++filt", text="\n".join(symbols)).splitlines()
        found |= {name: (symbol, module) for name, symbol in zip(names, symbols, strict=True)}
    return found


def instructions_for_each_operation(code: str) -> float:
    """Within its loops, and for each single-precision operation, which unrolling leaves much the same."""
    labels: dict[str, int] = {}
    instructions: list[str] = []
    in_loops: set[int] = set()
    for line in (line.strip() for line in code.splitlines()):
        if line.endswith(":"):
            labels[line[:-1]] = len(instructions)
        elif line.endswith(";") and not line.startswith("."):
            instructions.append(line)
            if (branch := BRANCH.search(line)) and branch[1] in labels:
                in_loops.update(range(labels[branch[1]], len(instructions)))
    operations = sum(bool(ARITHMETIC.search(instructions[index])) for index in in_loops)
    return len(in_loops) / operations if operations else 0


@functools.cache
def expansion(kernel: str, binaries: tuple[Path, ...], architecture: int) -> float:
    """Estimates the machine's instructions for one of PTX. It is 1 for a kernel without such loops."""
    symbol, module = next(
        entry for binary in binaries for name, entry in entries_of(binary).items() if kernel in name
    )
    in_ptx = instructions_for_each_operation(module.split(f".entry {symbol}(")[1].split("\n}\n")[0])
    if in_ptx == 0:
        return 1
    with tempfile.TemporaryDirectory() as folder:
        source, cubin = Path(folder, "kernel.ptx"), Path(folder, "kernel.cubin")
        source.write_text(module)
        output_of(toolkit_program("ptxas"), f"-arch=sm_{architecture}", "-e", symbol, source, "-o", cubin)
        # The functions that it calls follow it, and the PTX above has none of them.
        own = re.split(r"^\s*\.type\s+\$", output_of("nvdisasm", "-c", cubin), flags=re.M)[0]
    return instructions_for_each_operation(own) / in_ptx or 1
