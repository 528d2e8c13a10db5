"""Turns the interpreter's counts into a least time on a GPU. It is a calculation from datasheets."""

from dataclasses import dataclass

# A warp that has nothing to hide behind waits so many cycles for each result.
DEPENDENT_CYCLES = 4
MULTIPLY_ADDS_OF_A_WMMA = 16 * 16 * 8


@dataclass(frozen=True)
class Gpu:
    name: str
    architecture: int
    multiprocessors: int
    hertz: float
    # Results a cycle on a multiprocessor, which also issues 4 warp instructions and reads 128 cached bytes.
    fp32: int
    fp64: int
    tf32: int  # 0 where the library does not use its tensor cores
    bytes_a_second: float


GPUS = (
    Gpu("T4", 75, 40, 1.59e9, 64, 2, 0, 320e9),
    Gpu("RTX 4090", 89, 128, 2.52e9, 128, 2, 0, 1008e9),
    Gpu("A100", 80, 108, 1.41e9, 64, 32, 512, 2039e9),
    Gpu("H100", 90, 132, 1.98e9, 128, 64, 1024, 3350e9),
)


def least_seconds(gpu: Gpu, counts: dict[str, float], streamed_bytes: float) -> tuple[float, str]:
    """Returns the time, and what bounds it. The counts have the names of the interpreter's report."""
    busy_cycles = {
        "issue": counts["warp_instructions"] / 4,
        "fp32": 32 * counts["fp32"] / gpu.fp32,
        "fp64": 32 * counts["fp64"] / gpu.fp64,
        "special functions": 32 * counts["special"] / 16,
        "tensor cores": MULTIPLY_ADDS_OF_A_WMMA * counts["tensor"] / gpu.tf32 if counts["tensor"] else 0,
        "cache": counts["sectors"] * 32 / 128,
    }
    seconds = {name: cycles / gpu.multiprocessors / gpu.hertz for name, cycles in busy_cycles.items()}
    seconds["longest thread"] = DEPENDENT_CYCLES * counts["longest"] / gpu.hertz
    seconds["memory"] = streamed_bytes / gpu.bytes_a_second
    return max((time, name) for name, time in seconds.items())
