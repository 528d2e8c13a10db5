"""The fitted reference, nested sampling and sequential Monte Carlo."""

from exact import FIT, ON_CPU, RUN, OnDoses, doses

FEW = ("--chains", 128, "--draws", 300, *ON_CPU)


class Modes(OnDoses):
    def test_a_fitted_reference_checks_the_evidence(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, "--reference", "fitted", "--evidence", *FEW)
            self.agrees(outcome, doses()[1])
            first, second = outcome.run["log_evidence"], outcome.run["evidence_check"]
            self.assertEqual({first["method"], second["method"]}, {"stepping stones", "bridge sampling"})
            self.measures(first, doses()[0], 0.05)
            self.measures(second, doses()[0], 0.05)
            reference = outcome.run["reference"]
            self.assertEqual([reference["ladder"][0], reference["ladder"][-1]], [0, 1])
            self.assertEqual(len(reference["swap_rates"]), len(reference["ladder"]) - 1)
            self.assertTrue(reference["components"] > 0 and reference["round_trips"] > 0)
            (mode,) = reference["modes"]
            self.assertAlmostEqual(mode["weight"]["estimate"] + reference["elsewhere"], 1, 4)
            self.assertLess(mode["weight"]["se"], 0.05)
            self.assertEqual(len(mode["location"]), len(outcome.rows("summary.csv")))

    def test_particles_give_the_evidence(self) -> None:
        for command, algorithm in (FIT, "nested"), (RUN, "smc"):
            outcome = self.output(*command, "--algorithm", algorithm, "--particles", 40, *FEW)
            self.agrees(outcome, doses()[1])
            self.measures(outcome.run["log_evidence"], doses()[0], 0.1)
            particles = outcome.run["particles"]
            self.assertEqual([particles["algorithm"], particles["particles"]], [algorithm, 40])
            self.assertTrue(0 < particles["effective_populations"] <= particles["populations"])
            self.assertGreater(particles["stages"], 0)

    def test_the_ensemble_moves(self) -> None:
        for move in "stretch", "differential":
            outcome = self.output(*FIT, "--move", move, *ON_CPU)
            self.assertEqual(outcome.run["move"], move)
            self.agrees(outcome, doses()[1])
