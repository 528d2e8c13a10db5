"""Sets the kept runs side by side. A time counts only if its answer is right."""

import csv
import math
import re
import statistics
from dataclasses import dataclass
from typing import Any

from stan_programs.corpus import Case, Moments, differing
from stan_programs.plot import draw_race
from stan_programs.race import RESULTS, kept
from stan_programs.runs import PEERS, Run

# A peer's run is right or wrong by its answer, however few its effective draws. Past this it has none.
MOST_RHAT = 1.1


@dataclass
class Peer:
    name: str
    run: Run
    ess: float  # NaN if it was stopped at the limit

    def seconds_to(self, ess: float) -> float:
        """Its sampling is scaled to that ESS. One that was stopped needs at least as long as it had."""
        if math.isnan(self.ess):
            return self.run.seconds
        return self.run.seconds + self.run.sampling_seconds * (ess / self.ess - 1)


def sampled_names(case: Case, names: list[str]) -> list[str]:
    """Without the generated quantities, which no sampler waits for."""
    text = re.sub(r"//.*|(?s:/\*.*?\*/)", "", case.program.read_text())
    blocks = re.search(r"(?s)\bparameters\s*\{.*?(\bmodel\s*\{|$)", text)
    words = set(re.findall(r"\w+", blocks[0] if blocks else ""))
    return [name for name in names if name.split("[")[0] in words]


def smallest_ess(case: Case, run: Run) -> float:
    values = (run.variables[name][4] for name in sampled_names(case, list(run.variables)))
    return min((value for value in values if not math.isnan(value)), default=math.nan)


def fault_of(case: Case, run: Run, reference: dict[str, Moments]) -> str:
    if run.ending != "finished":
        return run.ending
    if run.record and not run.record["converged"]:
        return "flagged"
    names = sampled_names(case, list(run.variables))
    if not run.record and not all(run.variables[name][5] < MOST_RHAT for name in names):
        return "unmixed"
    own = run.moments()
    wrong = differing(
        own, reference if run.record else {name: reference[name] for name in names if name in reference}
    )
    return f"differs in {wrong[0]}" if wrong else ""


def row_of(case: Case) -> dict[str, Any]:
    ours, quick = kept("manychain", case), kept("manychain-1000", case)
    runs = {name: run for name in PEERS if (run := kept(name, case))}
    reference = case.reference() or next((run.moments() for run in runs.values() if run.is_sound()), {})
    row: dict[str, Any] = {"posterior": case.name, "has_reference": bool(reference)}
    row["fault"] = fault_of(case, ours, reference) if ours else "not run"
    if ours and not row["fault"]:
        reference = case.reference() or ours.moments()
    faults = {name: fault_of(case, run, reference) for name, run in runs.items()}
    row["peers_faults"] = "; ".join(f"{name}: {fault}" for name, fault in faults.items() if fault)
    peers = [Peer(name, run, smallest_ess(case, run)) for name, run in runs.items() if not faults[name]]
    row["has_right_peer"] = bool(peers)
    peers += [Peer(name, run, math.nan) for name, run in runs.items() if run.ending == "over the limit"]
    if ours and ours.record:
        phases = ours.record["seconds"]
        row |= {"seconds": ours.seconds, "ess": smallest_ess(case, ours), "folder": ours.folder_megabytes}
        row |= {phase: phases[phase] for phase in ("compile", "warmup", "sampling")}
        row["results"] = ours.seconds - row["compile"] - row["warmup"] - row["sampling"]
    if not peers or not ours:
        return row
    first = min(peers, key=lambda peer: peer.run.seconds)
    row |= {"peer": first.name, "peer_seconds": first.run.seconds, "peer_ess": first.ess}
    if quick and not fault_of(case, quick, reference):
        row["to_1000"] = min(peer.seconds_to(1000) for peer in peers) / quick.seconds
    if row["fault"]:
        return row
    own = Peer("manychain", ours, min(row["ess"], 10_000)).seconds_to(10_000)
    row["seconds_to_10000"] = own
    row["to_10000"] = min(peer.seconds_to(10_000) for peer in peers) / own
    row["default"] = first.run.seconds / ours.seconds
    if first.run.megabytes:
        row["more_memory"] = ours.megabytes - first.run.megabytes
    return row


def print_figures(rows: list[dict[str, Any]]) -> None:
    """The ratios are of the posteriors that some peer has got right. Elsewhere they are only bounds."""
    finished = [row for row in rows if row["has_right_peer"] and row["fault"] != "not run"]

    def column(key: str, among: list[dict[str, Any]] = finished) -> list[float]:
        return [row[key] for row in among if key in row]

    for key, title in [("to_10000", "to an ESS of 10,000"), ("to_1000", "to 1000"), ("default", "defaults")]:
        if ratios := column(key):
            print(
                f"{title}, on {len(ratios)}: {statistics.geometric_mean(ratios):.3g} times the fastest peer "
                f"in geometric mean, from {min(ratios):.2g} to {max(ratios):.3g}; "
                f"under 3 on {sum(each < 3 for each in ratios)}, "
                f"and under 1 on {sum(each < 1 for each in ratios)}"
            )
    first = [row for row in finished if row.get("default", 0) > 1]
    tenfold = sum(row["ess"] >= 10 * row["peer_ess"] for row in first)
    print(
        f"of {len(finished)} that a peer gets right, first on {len(first)}; with 10 times its ESS, {tenfold}"
    )
    shares = [row["results"] / row["seconds"] for row in rows if row.get("seconds", 0) > 1]
    print(f"results take over a fifth of {sum(each > 0.2 for each in shares)} of {len(shares)} runs over 1 s")
    folders = column("folder", rows)
    print(f"{sum(each > 30 for each in folders)} of {len(folders)} folders are over 30 MB")
    more = column("more_memory")
    print(f"memory is over the peer's plus 100 MB on {sum(each > 100 for each in more)} of {len(more)}")


def report(cases: list[Case]) -> int:
    """Returns 1 if one of our runs has passed its verdict with a wrong answer."""
    rows = [row_of(case) for case in cases]
    RESULTS.mkdir(parents=True, exist_ok=True)
    with open(RESULTS / "standings.csv", "w", newline="") as file:
        table = csv.DictWriter(file, list({key: None for row in rows for key in row}))
        table.writeheader()
        table.writerows(rows)
    for row in rows:
        if row["fault"] not in ("", "not run"):
            print(f"{row['posterior']}: {row['fault']}. The peers: {row['peers_faults'] or 'right'}")
    print_figures(rows)
    draw_race(rows, RESULTS / "race.png")
    print(f"Each posterior's figures are in {RESULTS / 'standings.csv'}, and a plot is beside it.")
    return int(any(row["fault"].startswith("differs") for row in rows))
