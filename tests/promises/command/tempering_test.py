"""Tempering, the evidence and tail probabilities that it gives, and annealing."""

import csv
import math

from exact import FIT, ON_CPU, RUN, TABLE, OnDoses, doses, integrate, log_likelihood, log_normal

FEW = ("--chains", 128, "--draws", 300, *ON_CPU)


class Tempering(OnDoses):
    def test_a_tuned_ladder_and_its_evidence(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, "--tempering", "--evidence", *FEW)
            self.agrees(outcome, doses()[1])
            self.assertEqual(outcome.run["log_evidence"]["method"], "stepping stones")
            self.measures(outcome.run["log_evidence"], doses()[0], 0.05)
            tempering = outcome.run["tempering"]
            ladder = tempering["ladder"]
            self.assertEqual([ladder[0], ladder[-1], tempering["tempered"]], [0, 1, "likelihood"])
            self.assertEqual(ladder, sorted(ladder))
            self.assertEqual([0 < rate < 1 for rate in tempering["swap_rates"]], [True] * (len(ladder) - 1))
            self.assertTrue(0.5 < tempering["barrier"] < 5)
            self.assertTrue(0.1 < tempering["round_trips"] / tempering["predicted_round_trips"] < 2)
            self.assertTrue(0 < tempering["prior_draw_acceptance"] <= 1)
            self.assertGreaterEqual(tempering["swap_seconds"], 0)

    def test_a_number_of_rungs(self) -> None:
        for command in FIT, RUN:
            self.assertEqual(len(self.output(*command, "--tempering", 5, *FEW).run["tempering"]["ladder"]), 5)

    def test_a_given_scheme(self) -> None:
        for command, swaps in (FIT, "even-odd"), (FIT, "random-pair"), (RUN, "random-even-odd"):
            scheme = (
                "--ladder",
                "1,0.5,0.25",
                "--tempered",
                "density",
                "--swaps",
                swaps,
                "--moves-per-swap",
                2,
            )
            outcome = self.output(*command, *scheme, *FEW)
            self.agrees(outcome, doses()[1])
            found = [
                outcome.run["tempering"][name] for name in ("ladder", "tempered", "swaps", "moves_per_swap")
            ]
            self.assertEqual(found, [[0.25, 0.5, 1], "density", swaps, 2])

    def test_simulated_tempering(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, "--simulated-tempering", *FEW)
            self.agrees(outcome, doses()[1])
            self.assertAlmostEqual(sum(outcome.run["tempering"]["visits"]), 1)

    def test_a_tail_probability(self) -> None:
        def inside(a: float, b: float) -> float:
            return log_normal(a, 0, 2) + log_normal(b, 0, 2) if log_likelihood(a, b) > -8 else -math.inf

        exact = math.exp(integrate(inside, {"a": (-1.5, 1), "b": (-0.7, 1.8)}, 300)[0])
        for command in FIT, RUN:
            tail = self.output(*command, "--tail-above", -8, *FEW).run["tail_probability"]
            self.assertEqual(tail["method"], "tilting")
            self.measures(tail, exact, exact / 10)

    def test_annealing_finds_the_mode(self) -> None:
        def log_density(a: float, b: float) -> float:
            return log_normal(a, 0, 2) + log_normal(b, 0, 2) + log_likelihood(a, b)

        self.write("doses.csv", "A!wide!title\n" + TABLE.replace(",", "!").replace(".", ","), "cp037")
        self.write("start.csv", "dose\n1\n", "cp037")
        options = ("--separator", "!", "--decimal", ",", "--encoding", "IBM037", "--model", "Doses")
        options += ("--header-line", 2)
        options += ("--start", "start.csv", "--chains", 128, "--draws", 200, "--move", "hmc", "--threads", 1)
        outcome = self.call("anneal", *RUN[1:], *options, "--quiet", *ON_CPU)
        self.assertEqual(outcome.err, "")
        rows = list(csv.DictReader(outcome.out.splitlines()))
        self.assertEqual([row["variable"] for row in rows], ["log_density", "Intercept", "dose"])
        height, a, b = (float(row["value"]) for row in rows)
        self.assertAlmostEqual(height, log_density(a, b))
        for step in 0.02, -0.02:
            self.assertGreater(height, max(log_density(a + step, b), log_density(a, b + step)))
