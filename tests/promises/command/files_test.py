"""A run's folder: each file, column and field."""

import math
import os
import statistics
import unittest

from exact import FIT, ON_CPU, RUN, OnDoses

SHORT = ("--chains", 256, "--draws", 100, "--precision", "double", *ON_CPU)


class Files(OnDoses):
    def test_summary_csv_describes_draws_csv(self) -> None:
        outcome = self.output(*FIT, *SHORT, "--keep", "all")
        columns = (
            "variable mean sd mcse_mean q5 median q95 ess_mean ess_bulk ess_tail rhat rhat_nested".split()
        )
        self.assertEqual(outcome.header("summary.csv")[:12], columns)
        self.assertEqual(outcome.header("draws.csv"), ["chain", "draw", "Intercept", "dose"])
        draws = outcome.rows("draws.csv")
        places = {(chain, draw) for chain in range(1, 257) for draw in range(1, 101)}
        self.assertEqual({(row["chain"], row["draw"]) for row in draws}, places)
        values, row = [draw["dose"] for draw in draws], outcome.row("dose")
        self.assertAlmostEqual(row["mean"], statistics.fmean(values))
        self.assertAlmostEqual(row["sd"], statistics.stdev(values), 4)
        quantiles = statistics.quantiles(values, n=20, method="inclusive")
        for column, place in ("q5", 0), ("median", 9), ("q95", 18):
            self.assertAlmostEqual(row[column], quantiles[place])
        self.assertAlmostEqual(row["mcse_mean"] * math.sqrt(row["ess_mean"]) / row["sd"], 1, 2)
        for column in "ess_bulk", "ess_tail", "ess_sd":
            self.assertTrue(400 < row[column] < 20 * len(values), column)
        for column in "rhat", "rhat_nested", "rhat_classical":
            self.assertAlmostEqual(row[column], 1, delta=0.05)

    def test_what_is_undefined_is_na(self) -> None:
        self.assertEqual(self.output(*FIT, "--chains", 1, "--draws", 2, status=3).row("dose")["rhat"], "NA")

    def test_run_json(self) -> None:
        outcome = self.output(*FIT, *ON_CPU, "--keep", 5000)
        run = outcome.run
        fixed = {"format": 1, "converged": True, "warnings": [], "backend": "cpu", "ranks": 1, "devices": 1}
        fixed |= {"resumes": 0, "divergences": 0, "nan_rejections": 0, "streamed": False}
        self.assertEqual({name: run[name] for name in fixed}, fixed)
        self.assertEqual(f"manychain {run['version']}\n", self.call("--version").out)
        self.assertIn(run["device"], self.call("devices").out)
        self.assertEqual(len(outcome.rows("draws.csv")), run["stored_chains"] * run["stored_draws"])
        self.assertLessEqual(run["stored_draws"] * run["thin"], run["draws"])
        self.assertTrue(2 <= run["superchains"] <= run["chains"])
        self.assertTrue(0 < run["acceptance"] <= 1)
        self.assertGreater(run["step_size"], 0)
        self.assertIsInstance(run["metric"], str)
        for phase in "compile", "warmup", "sampling", "summary", "checkpoints":
            self.assertGreaterEqual(run["seconds"][phase], 0)
        evaluations = run["evaluations"]
        self.assertGreaterEqual(evaluations["sampling"], run["chains"] * run["draws"])
        self.assertGreater(evaluations["warmup"], evaluations["warmup_per_chain"])
        self.assertEqual([run["traffic"]["messages"], run["traffic"]["bytes"]], [0, 0])
        self.assertTrue(0 < self.output(*FIT, "--precision", "single", *ON_CPU).run["rounding_noise"] < 0.01)

    def test_a_notice_leaves_the_verdict_alone(self) -> None:
        self.write("doses.csv", (self.here / "doses.csv").read_text() + "1,1,NA\n")
        run = self.output(*FIT, *ON_CPU).run
        self.assertEqual([len(run["notices"]) > 0, run["converged"]], [True, True])

    def test_stan_csv_and_the_binary_files(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, "--chains", 4, "--draws", 1000, *ON_CPU, "--format", "stan")
            self.assertFalse(outcome.file("draws.csv").exists())
            self.assertEqual(
                {file.name for file in outcome.file("stan").iterdir()}, {f"chain_{k}.csv" for k in "1234"}
            )
            lines = (outcome.file("stan") / "chain_1.csv").read_text().splitlines()
            header, *rows = (line.split(",") for line in lines if not line.startswith("#"))
            self.assertLessEqual({"lp__", "accept_stat__", "divergent__", "stepsize__", "dose"}, set(header))
            self.assertEqual(len(rows), 1000)
            # In CBOR, a short text follows the byte 0x60 + its length.
            for name, keys in (
                ("draws.cbor", "chains draws variables values"),
                ("trace.cbor", "statistics prior warmup"),
            ):
                for key in ["format", *keys.split()]:
                    self.assertIn(bytes([0x60 + len(key)]) + key.encode(), outcome.file(name).read_bytes())

    @unittest.skipUnless(os.environ.get("MANYCHAIN_HAS_NETCDF") == "1", "built without netCDF")
    def test_netcdf(self) -> None:
        outcome = self.output(*FIT, *SHORT, "--format", "csv,netcdf")
        self.assertTrue(outcome.file("draws.csv").exists())
        content = outcome.file("draws.nc").read_bytes()
        self.assertTrue(content.startswith(b"\x89HDF"))
        for name in b"posterior", b"sample_stats", b"prior", b"diverging", b"Intercept":
            self.assertIn(name, content)

    def test_report_writes_the_page_again(self) -> None:
        outcome = self.output(*FIT, *ON_CPU)
        page = outcome.file("report.html")
        page.unlink()
        self.call("report", outcome.folder)
        self.assertIn("Intercept", page.read_text())
        self.call("report", self.output(*FIT, "--chains", 2, "--draws", 10, status=3).folder, status=3)
