"""Registers and spills from ptxas, and the warps that they leave on a multiprocessor."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from command import BUILD, ROOT

# Of a multiprocessor, by NVIDIA's table of compute capabilities. Each block also takes 1 KB of it.
SHARED_BYTES = {"sm_80": 164 << 10, "sm_90": 228 << 10}
REGISTERS, MOST_WARPS, MOST_BLOCKS = 65536, 64, 32


def toolkit_program(name: str) -> Path:
    nvcc = Path(os.environ.get("CUDACXX") or shutil.which("nvcc") or "/usr/local/cuda/bin/nvcc").resolve()
    return nvcc if name == "nvcc" else nvcc.with_name(name)


def ptxas_reports() -> dict[str, str]:
    nvcc = toolkit_program("nvcc")
    with tempfile.NamedTemporaryFile(suffix=".ptx") as ptx:
        flags = ["-std=c++20", "-O3", "--expt-relaxed-constexpr", f"-I{ROOT}/include", f"-I{BUILD}/include"]
        source = Path(__file__).with_name("kernels.cu")
        subprocess.run([str(nvcc), *flags, "-arch=sm_80", "-ptx", str(source), "-o", ptx.name], check=True)
        assemble = [str(toolkit_program("ptxas")), "-v", ptx.name, "-o", os.devnull]
        return {
            gpu: subprocess.run(
                [*assemble, f"-arch={gpu}"], capture_output=True, text=True, check=True
            ).stderr
            for gpu in SHARED_BYTES
        }


def resources(
    reports: dict[str, str], target: str, block_threads: int, shared_bytes: int
) -> dict[str, float]:
    found: dict[str, float] = {}
    for gpu, report in reports.items():
        entry = next(
            part for part in report.split("Compiling entry function")[1:] if target in part.split()[0]
        )
        registers = int(re.findall(r"Used (\d+) registers", entry)[0])
        # Registers come in eights, from the files of four schedulers.
        by_registers = REGISTERS // 4 // (32 * -(-registers // 8) * 8) * 4
        blocks = min(MOST_BLOCKS, SHARED_BYTES[gpu] // (shared_bytes + 1024))
        found[f"{gpu} registers"] = registers
        found[f"{gpu} spilled bytes"] = sum(
            int(size) for size in re.findall(r"(\d+) bytes spill stores", entry)
        )
        found[f"{gpu} warps"] = min(MOST_WARPS, by_registers, blocks * block_threads // 32)
    return found
