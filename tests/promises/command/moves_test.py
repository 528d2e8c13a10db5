"""Each move, its settings, and what a sampler can measure."""

import math

from exact import FIT, ON_CPU, RUN, OnDoses, doses, log_normal, probit
from harness import MODELS

MOVES = """hmc mala random-walk independence tailored accept-reject multiple-try pcn slice adaptive-rejection
    adaptive-rejection-metropolis""".split()
PROBIT = tuple(word.replace("logistic", "probit") for word in FIT)
SETTINGS = {
    "random-walk": {"step_size": 1.5, "steps": "student", "freedom": 4},
    "multiple-try": {"tries": 3, "steps": "uniform"},
    "hmc": {"leapfrog_steps": 3},
    "accept-reject": {"bound": 1.5, "steps": "student"},
}


def as_options(settings: dict[str, object]) -> list[object]:
    return [word for name, value in settings.items() for word in ("--" + name.replace("_", "-"), value)]


class Moves(OnDoses):
    def test_each_gives_the_posterior(self) -> None:
        for move in [*MOVES, "gibbs", "auto"]:
            with self.subTest(move):
                outcome = self.output(*PROBIT, "--move", move, "--chains", 128, "--until-ess", 2000, *ON_CPU)
                self.assertEqual(outcome.run["move"], "hmc" if move == "auto" else move)
                self.agrees(outcome, doses(probit)[1])

    def test_settings_are_used_and_recorded(self) -> None:
        for move, settings in SETTINGS.items():
            with self.subTest(move):
                options = (
                    "--move",
                    move,
                    *as_options(settings),
                    "--chains",
                    128,
                    "--until-ess",
                    2000,
                    *ON_CPU,
                )
                outcome = self.output(*FIT, *options)
                self.assertEqual({name: outcome.run["move_settings"][name] for name in settings}, settings)
                self.agrees(outcome, doses()[1])
                # Each move would take seconds to compile for `run`.
                self.assertIn(move, self.call(*RUN, *options, "--dry-run").out)

    def test_a_short_step_is_accepted_more(self) -> None:
        short, long = (
            self.output(*FIT, "--move", "random-walk", "--step-size", size, "--draws", 50, *ON_CPU)
            for size in (0.1, 5)
        )
        self.assertEqual(short.run["parts"][0]["step_size"], 0.1)
        self.assertGreater(short.run["acceptance"], 0.8)
        self.assertLess(long.run["acceptance"], 0.2)

    def test_a_given_proposal(self) -> None:
        given = (
            "--move",
            "independence",
            "--proposal-center",
            "-0.25,0.5",
            "--proposal-covariance",
            "0.25,0.25",
        )
        outcome = self.output(*FIT, *given, *ON_CPU)
        self.assertEqual(outcome.run["proposal_center"], [-0.25, 0.5])
        self.assertEqual(outcome.run["proposal_covariance"], [0.25, 0.25])
        self.agrees(outcome, doses()[1])
        self.call(*RUN, *given, "--dry-run")

    def test_measurements_of_a_regression(self) -> None:
        measurements = ("--evidence", "--gibbs-checks", "--density-at", "dose=0.25")
        run = self.output(*PROBIT, "--move", "gibbs", *measurements, *ON_CPU).run
        self.measures(run["log_evidence"], doses(probit)[0], 0.05)
        self.measures(run["gibbs_checks"]["zellner_min"], 0, 0.2)
        self.assertEqual([run["densities"][0][name] for name in ("variable", "value")], ["dose", 0.25])

    def test_chib_and_jeliazkovs_evidence(self) -> None:
        evidence = self.output(*FIT, "--move", "tailored", "--evidence", *ON_CPU).run["log_evidence"]
        self.assertEqual(evidence["method"], "Chib-Jeliazkov")
        self.measures(evidence, doses()[0], 0.05)

    def test_a_models_own_sampler(self) -> None:
        options = ("--move", "model", "--evidence", "--gibbs-checks", "--density-at", "x[1]=1,2")
        outcome = self.output("run", MODELS / "pair.hpp", *options, "--precision", "double", *ON_CPU)
        sd, log_evidence = math.sqrt(2 / 3), log_normal(3, 0, math.sqrt(3))
        self.agrees(outcome, {"x[1]": (1, sd), "x[2]": (2, sd)})
        run = outcome.run
        self.assertEqual([(part["acceptance"], part["share"]) for part in run["parts"]], [(1, 1), (1, 1)])
        self.assertIn("gibbs", run["parts"][0]["name"])
        self.assertEqual(run["log_evidence"]["method"], "Chib")
        self.measures(run["log_evidence"], log_evidence, 0.05)
        self.assertAlmostEqual(run["gibbs_checks"]["ritter_tanner_median"], log_evidence, delta=0.3)
        self.assertLess(run["gibbs_checks"]["ritter_tanner_sd"], 0.5)
        self.assertEqual([density["value"] for density in run["densities"]], [1, 2])
        for density in run["densities"]:
            exact = math.exp(log_normal(density["value"], 1, sd))
            self.assertAlmostEqual(density["kernel"], exact, delta=0.05)
            self.measures(density["rao_blackwell"], exact, 0.01)
            self.measures(density["chen"], exact, 0.01)

    def test_perfect_sampling(self) -> None:
        queue = ("run", MODELS / "queue.hpp", "--move", "perfect", "--precision", "double", *ON_CPU)
        methods = set()
        for more in (), ("--fill",):
            outcome = self.output(*queue, "--chains", 128, "--draws", 100, "--max-sweeps", 4096, *more)
            self.agrees(outcome, {"length[1]": (11 / 15, math.sqrt(21 / 15 - (11 / 15) ** 2))})
            settings, coalescence = outcome.run["move_settings"], outcome.run["coalescence"]
            self.assertEqual([settings["fill"], settings["max_sweeps"]], [bool(more), 4096])
            self.assertEqual([coalescence["max_sweeps"], sum(coalescence["draws"])], [4096, 12800])
            methods.add(coalescence["method"])
        self.assertEqual(len(methods), 2)
        self.assertFalse(self.output(*queue, "--max-sweeps", 2, status=3).file("summary.csv").exists())
