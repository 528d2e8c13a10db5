"""`summary`, on draws with known answers: independent normals, and an autoregression with correlation 1/2."""

import math
import random
import statistics

from exact import FIT, ON_CPU, OnDoses, doses, log_normal
from harness import ENDED, Outcome

CHAINS, DRAWS = 4, 2000
COUNT = CHAINS * DRAWS


def normals() -> dict[str, list[float]]:
    uniform = random.Random(1).random  # the one stream that Python keeps from release to release
    noise = [statistics.NormalDist().inv_cdf(uniform()) for _ in range(2 * COUNT)]
    slow = [noise[0]]
    for step in noise[1:COUNT]:
        slow.append(slow[-1] / 2 + math.sqrt(0.75) * step)
    return {"x[1]": noise[COUNT:], "slow": slow}


VALUES = normals()
TEXT = "chain,draw,x[1],slow\n" + "".join(
    f"{k // DRAWS + 1},{k % DRAWS + 1},{VALUES['x[1]'][k]},{VALUES['slow'][k]}\n" for k in range(COUNT)
)


class Summary(OnDoses):
    def summary(self, *options: object) -> Outcome:
        return self.output("summary", self.write("draws.csv", TEXT), *options)

    def test_the_table(self) -> None:
        outcome = self.summary("--threads", 1, "--superchains", 2)
        self.agrees(outcome, {"x[1]": (0, 1), "slow": (0, 1)})
        self.assertAlmostEqual(outcome.row("slow")["mean"], statistics.fmean(VALUES["slow"]))
        self.assertAlmostEqual(outcome.row("slow")["rhat_nested"], 1, delta=0.01)

    def test_functions_variables_and_discard(self) -> None:
        functions = ("--function", "twice=2 * x[1]", "--function", "x[1] > 0")
        outcome = self.summary(*functions, "--variable", "x", "--discard", 500)
        self.assertEqual(
            [row["variable"] for row in outcome.rows("summary.csv")], ["x[1]", "twice", "x[1] > 0"]
        )
        kept = [value for k, value in enumerate(VALUES["x[1]"]) if k % DRAWS >= 500]
        self.assertAlmostEqual(outcome.row("twice")["mean"], 2 * statistics.fmean(kept))
        self.assertAlmostEqual(outcome.row("x[1] > 0")["mean"], statistics.fmean(value > 0 for value in kept))

    def test_forms_of_input(self) -> None:
        plain = self.summary().row("slow")["mean"]
        self.assertEqual(self.output("summary", "-", stdin=TEXT).row("slow")["mean"], plain)
        odd = self.write("odd.csv", TEXT.replace(",", "!").replace(".", ","), "cp037")
        form = ("--separator", "!", "--decimal", ",", "--encoding", "IBM037")
        self.assertEqual(self.output("summary", odd, *form).row("slow")["mean"], plain)
        titled = self.write("titled.csv", TEXT.partition("\n")[0].upper() + "\n" + TEXT)
        self.assertEqual(self.output("summary", titled, "--header-line", 2).row("slow")["mean"], plain)
        run = self.output(*FIT, "--chains", 4, "--draws", 1000, "--format", "stan", *ON_CPU)
        self.agrees(self.output("summary", *sorted(run.file("stan").iterdir()), status=ENDED), doses()[1])

    def test_force_and_quiet(self) -> None:
        one_chain = self.write("one.csv", "x\n" + "\n".join(map(str, VALUES["x[1]"])))
        first = self.output("summary", one_chain)
        self.assertNotEqual(first.err, "")
        self.call("summary", one_chain, "--output", first.folder, status=2)
        self.assertEqual(
            self.call("summary", one_chain, "--output", first.folder, "--force", "--quiet").err, ""
        )

    def test_a_status_fails_the_verdict(self) -> None:
        rows = (
            f"{k // DRAWS},{x},{k // DRAWS},1,{'nan' if k == 9 else x}\n"
            for k, x in enumerate(VALUES["x[1]"])
        )
        outcome = self.output("summary", self.write("bad.csv", "chain,a,b,c,d\n" + "".join(rows)), status=3)
        statuses = [row["status"] for row in outcome.rows("summary.csv")]
        self.assertEqual(statuses, ["ok", "constant in each chain", "constant", "not finite"])

    def test_errors(self) -> None:
        row = self.summary("--errors", "--batch-size", 40).row("slow", "errors.csv")
        for column in "mcse_mean", "mcse_spectral", "mcse_batch":
            self.assertAlmostEqual(row[column] / math.sqrt(3 / COUNT), 1, delta=0.25)
        for ratio in row["inefficiency"] / 3, row["efficiency"] * 3, row["ess_spectral"] * 3 / COUNT:
            self.assertAlmostEqual(ratio, 1, delta=0.3)
        self.assertEqual(row["batch_size"], 40)

    def test_gelman_rubin(self) -> None:
        outcome = self.summary("--gelman-rubin", "--superchains", 2)
        for column in "psrf", "psrf_upper", "rhat_classical", "rhat_split", "rhat", "rhat_nested":
            self.assertAlmostEqual(outcome.row("slow", "gelman_rubin.csv")[column], 1, delta=0.02)
        row = outcome.row("2 variables", "multivariate_psrf.csv")
        self.assertAlmostEqual(row["psrf"] ** 2, 1 - 1 / DRAWS + (1 + 1 / CHAINS) * row["largest_eigenvalue"])

    def test_geweke(self) -> None:
        rows = [row for row in self.summary("--geweke").rows("geweke.csv") if row["variable"] == "slow"]
        self.assertEqual([row["chain"] for row in rows], [1, 2, 3, 4])
        for row in rows:
            self.near(row["z"], 0, 1)
            self.near(row["z_pooled"], 0, 1)
            self.assertAlmostEqual(row["spectrum"], 3, delta=1.5)
            self.assertGreaterEqual(row["ar_order"], 1)

    def test_raftery_lewis(self) -> None:
        goal = ("--quantile", 0.5, "--accuracy", 0.05, "--probability", 0.9)
        row = self.summary("--raftery-lewis", *goal).row("x[1]", "raftery_lewis.csv")
        self.assertEqual([row["minimum"], row["thin"]], [math.ceil(0.25 * (1.644854 / 0.05) ** 2), 1])
        self.assertAlmostEqual(row["dependence"], row["total"] / row["minimum"])
        self.assertAlmostEqual(row["dependence"], 1, delta=0.2)
        self.assertLess(row["burn_in"], 10)

    def test_autocorrelations(self) -> None:
        outcome = self.summary("--autocorrelations", "--lags", "1,3")
        self.assertEqual(outcome.header("autocorrelations.csv"), ["variable", "lag_1", "lag_3"])
        for lag in 1, 3:
            self.near(
                outcome.row("slow", "autocorrelations.csv")[f"lag_{lag}"], 0.5**lag, math.sqrt(2 / COUNT)
            )

    def test_running_quantiles_end_at_the_tables(self) -> None:
        outcome = self.summary("--running-quantiles")
        last = outcome.rows("running_quantiles.csv")[-1]
        self.assertEqual([last["variable"], last["draws"]], ["slow", DRAWS])
        for column in "q5", "median", "q95":
            self.assertAlmostEqual(last[column], outcome.row("slow")[column])

    def test_burn_in(self) -> None:
        rows = (f"{k // DRAWS},{x + 20 * (k % DRAWS < 100)}\n" for k, x in enumerate(VALUES["x[1]"]))
        outcome = self.output(
            "summary", self.write("late.csv", "chain,a\n" + "".join(rows)), "--burn-in", status=3
        )
        self.assertTrue(100 <= outcome.row("a", "burn_in.csv")["burn_in"] < 500)

    def test_density(self) -> None:
        rows = self.summary("--density", "--at", "0,1", "--bandwidth", 0.5, "--variable", "x").rows(
            "density.csv"
        )
        self.assertEqual([(row["variable"], row["at"]) for row in rows], [("x[1]", 0), ("x[1]", 1)])
        exact = statistics.fmean(math.exp(log_normal(1, value, 0.5)) for value in VALUES["x[1]"])
        self.assertAlmostEqual(rows[1]["density"], exact, 4)

    def test_a_runs_folder_beside_its_prior(self) -> None:
        run = self.output(*FIT, *ON_CPU)
        row = self.output("summary", run.folder, "--beside-prior").row("dose", "beside_prior.csv")
        for column in "mean", "sd", "q5", "q95":
            self.assertEqual(row[column], run.row("dose")[column])
        for column, exact in ("prior_mean", 0), ("prior_sd", 2), ("prior_q5", -3.29), ("prior_q95", 3.29):
            self.near(row[column], exact, 0.15)
        tables = (
            "errors gelman_rubin multivariate_psrf geweke raftery_lewis autocorrelations running_quantiles"
        )
        files = {
            f"{table}.csv" for table in [*tables.split(), "burn_in", "beside_prior", "density", "summary"]
        }
        self.assertLessEqual(
            files, {file.name for file in self.output("summary", run.folder, "--all").folder.iterdir()}
        )
