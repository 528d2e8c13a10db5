"""The interpreter's counts for the sampling phase alone: those of a longer run, less those of a shorter."""

from command import BUILD, Counters, interpreted

# The interpreter is so slow that the host would wait for the clock's sake after each iteration.
ENVIRONMENT = {"MANYCHAIN_LAUNCH_SECONDS": "1e6", "XDG_CACHE_HOME": str(BUILD / "test-cache")}

UNITS = ("warp_instructions", "fp32", "fp64", "special", "global", "shared", "local")


def sampling_kernel(counters: Counters) -> dict[str, str]:
    return next(row for row in counters.kernels if "Advance" in row["kernel"] and "float" in row["kernel"])


def count(words: list[object], round_length: int) -> tuple[dict[str, float], dict[str, str]]:
    """Returns the counts for one gradient of 32 chains, and the sampling kernel's own row."""
    # Batches are 10 rounds long, and grow only after these lengths.
    lengths = 80 * round_length, 120 * round_length
    iterations = lengths[1] - lengths[0]
    # A goal out of reach: the host then looks at the run as often as it ever does.
    options = ("--precision", "single", "--chains", 32, "--until-ess", "1e9", "--seed", 1)
    (short, before), (long, after) = (
        interpreted(*words, *options, "--draws", draws, environment=ENVIRONMENT) for draws in lengths
    )
    if short.run["warmup"] != long.run["warmup"]:
        raise SystemExit("the two runs differ before their sampling")
    gradients = (long.run["evaluations"]["sampling"] - short.run["evaluations"]["sampling"]) / 32

    def gained(unit: str) -> float:
        return sum(int(row[unit]) for row in after.kernels) - sum(int(row[unit]) for row in before.kernels)

    kernel = sampling_kernel(after)
    counts = {unit.replace("_", " "): round(gained(unit) / gradients, 1) for unit in UNITS}
    counts["gradients an iteration"] = round(gradients / iterations, 2)
    counts["fp32 share"] = round(gained("fp32") / gained("warp_instructions"), 3)
    counts["active lanes"], counts["coalescing"] = float(kernel["active_lanes"]), float(kernel["coalescing"])
    for name in ("host_waits", "launches_during_copies"):
        in_twenty = 20 * (after.process[name] - before.process[name]) / iterations
        counts[f"{name.replace('_', ' ')} in 20 iterations"] = in_twenty
    return counts, kernel
