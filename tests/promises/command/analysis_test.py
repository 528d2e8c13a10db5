"""Predictions, leave-one-out, the prior alone, intervals, and the formulas that go through Stan."""

import json
import math

from exact import FIT, ON_CPU, RUN, OnDoses, doses, integrate, log_likelihood, log_normal, logistic
from harness import Promise, Record
from stan_test import IN_CPP, IN_STAN

READING = ("--separator", ",", "--decimal", ".", "--encoding", "utf-8", "--header-line", 1)
GROUPS = "y,x,g,rank\n" + "".join(
    f"{1 + row * 7 % 5},{row % 4},{'abc'[row % 3]},{('low', 'mid', 'high')[row * row % 7 % 3]}\n"
    for row in range(24)
)


class OfDoses(OnDoses):
    def test_a_regression_predicts_new_rows(self) -> None:
        self.call(*FIT, *ON_CPU, "--output", "fitted")
        rows = self.write("new.csv", "dose,successes,failures\n1,4,6\n")
        options = (
            "--draws",
            8000,
            "--seed",
            2,
            "--threads",
            1,
            "--quiet",
            "--force",
            "--interval",
            0.9,
            *READING,
        )
        outcome = self.output("predict", "fitted", rows, *options, status=0)
        log_mean, _ = integrate(
            lambda a, b: log_normal(a, 0, 2)
            + log_normal(b, 0, 2)
            + log_likelihood(a, b)
            + math.log(logistic(a + b)),
            {"Intercept": (-3, 3), "dose": (-3, 4)},
        )
        for variable in "expected[1]", "predicted[1]":
            row = outcome.row(variable)
            self.near(row["mean"], 10 * math.exp(log_mean - doses()[0]), row["mcse_mean"])
        self.assertIn("predicted[1]", outcome.header("draws.csv"))

    def test_data_that_a_folder_lacks_may_be_given(self) -> None:
        whole = self.call(*FIT, *ON_CPU, "--output", "fitted")
        before = {command: self.call(command, "fitted").out for command in ("predict", "loo")}
        whole.file("inputs.cbor").unlink()
        for command, out in before.items():
            self.call(command, "fitted", status=2)
            self.assertEqual(self.call(command, "fitted", "--fitted-data", "doses.csv", *READING).out, out)
            for flag in "-h", "--help":
                self.assertIn("--fitted-data", self.call(command, flag).out)

    def test_the_prior_alone_and_an_interval(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, *ON_CPU, "--prior-only", "--interval", 0.95)
            self.agrees(outcome, {"dose": (0, 2)})
            self.assertEqual(outcome.run["model"]["likelihood"], "left out")
            row = outcome.row("dose")
            # The error of that quantile of a normal.
            error = 2 * 2.7 / math.sqrt(row["ess_tail"])
            self.near(row["q2.5"], -3.92, error)
            self.near(row["q97.5"], 3.92, error)
        for again in "summary", "resume":
            self.assertIn("q97.5", self.call(again, "out2", "--interval", 0.95).out)


class OfModels(Promise):
    def test_a_model_predicts_and_leaves_out(self) -> None:
        data = self.write("data.json", '{"y": [1, 2]}')
        for model in self.write("mean.stan", IN_STAN), self.write("mean.hpp", IN_CPP):
            self.call("run", model, data, *ON_CPU, "--output", f"of_{model}")
            row = self.output("predict", f"of_{model}", data, "--model-file", model).row("next[1,1]")
            self.near(row["mean"], 1, row["mcse_mean"])
        options = ("--draws", 30000, "--refits", 2, "--threads", 1, "--quiet", "--force")
        outcome = self.output("loo", "of_mean.stan", "of_mean.hpp", *options)
        exact = [log_normal(1, 1, 1.5**0.5), log_normal(2, 0.5, 1.5**0.5)]
        fitted = log_normal(1, 1, (4 / 3) ** 0.5) + log_normal(2, 1, (4 / 3) ** 0.5)
        runs = [Record("loo.json", run) for run in json.loads(outcome.file("loo.json").read_text())]
        self.assertEqual([run["run"] for run in runs], ["of_mean.stan", "of_mean.hpp"])
        for run in runs:
            self.near(run["elpd_loo"], sum(exact), 0.02)
            self.near(run["pointwise"][1], exact[1], 0.02)
            self.near(run["se"], exact[0] - exact[1], 0.02)
            self.near(run["p_loo"], fitted - sum(exact), 0.02)
            self.near(run["elpd_diff"], 0, 0.03)
            self.near(run["se_diff"], 0, 0.03)
            self.assertEqual((run["rows"], run["refitted"], run["warnings"]), ([1, 2], [], []))
            self.assertLess(max(run["pareto_k"]), run["k_limit"])
            self.assertGreater(run["draws"], 10000)
            self.assertIsInstance(run["notices"], list)
        (self.here / "mean.hpp").rename(self.here / "moved.hpp")
        self.call("loo", "of_mean.hpp", status=2)
        self.call("loo", "of_mean.hpp", "--model-file", "moved.hpp")


class Formulas(Promise):
    def names(self, formula: str, *options: object) -> list[str]:
        table = self.write("groups.csv", GROUPS)
        outcome = self.output("fit", table, formula, *options, "--chains", 128, "--draws", 4, *ON_CPU)
        return [row["variable"] for row in outcome.rows("summary.csv")]

    def test_each_term_and_family_has_its_names(self) -> None:
        effects = [f"{name}[{level}]" for name in ("g", "g_x") for level in "abc"]
        first = ["Intercept", "x", "sigma", "sd_g", "sd_g_x"]
        self.assertEqual(
            self.names("y ~ x + (x | g)", "--prior", "cor_g=lkj(2)"), [*first, "cor_g_Intercept_x", *effects]
        )
        self.assertEqual(self.names("y | weights(x) ~ x + (x || g)"), [*first, *effects])
        self.assertIn("g:rank[a:low]", self.names("y ~ (1 | g/rank)"))
        self.assertEqual(self.names("y ~ s(x, k = 3)"), ["Intercept", "x", "sigma", "sd_s(x)", "s(x)[1]"])
        self.assertEqual(self.names("y ~ poly(x, 2) + I(x^3)")[1:4], ["poly(x, 2)1", "poly(x, 2)2", "I(x^3)"])
        self.assertEqual(self.names("y ~ (scale(x) + g)^2", "--levels", "g=c")[3:5], ["gb", "scale(x):ga"])
        for family, response, own in (
            ("gamma", "y", ["shape"]),
            ("log-normal", "y | cens(I(x > 2))", ["sigma"]),
            ("beta", "I(y / 6)", ["phi"]),
            ("weibull", "Surv(y, I(x > 0))", ["shape"]),
            ("zero-inflated-poisson", "x", ["zi"]),
            ("zero-inflated-negative-binomial", "x", ["shape", "zi"]),
        ):
            self.assertEqual(self.names(f"{response} ~ 1", "--family", family), ["Intercept", *own])
        self.assertEqual(self.names("g ~ 1", "--family", "categorical"), ["Intercept[b]", "Intercept[c]"])
        ordinal = ("rank ~ x", "--family", "ordinal")
        self.call("fit", "groups.csv", *ordinal, status=2)
        self.assertEqual(
            self.names(*ordinal, "--levels", "rank=low,mid,high"), ["Intercept[1]", "Intercept[2]", "x"]
        )


class InStan(OnDoses):
    def test_the_printed_program_has_the_regressions_posterior(self) -> None:
        program = self.write("own.stan", self.call(*FIT, "--print", "stan").out)
        data = self.write("own.json", self.call(*FIT, "--print", "data").out)
        self.agrees(self.output("run", program, data, *ON_CPU), {"Intercept": doses()[1]["Intercept"]})
