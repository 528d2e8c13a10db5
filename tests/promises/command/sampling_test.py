"""The options that `fit` and `run` share: a run's length, its engine, its input and its output."""

import itertools
import re

from exact import FIT, ON_CPU, RUN, TABLE, OnDoses, doses

SHORT = ("--chains", 128, "--draws", 100, *ON_CPU)


class Sampling(OnDoses):
    def test_the_defaults_converge(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, "--seed", 1)
            self.agrees(outcome, doses()[1])
            self.assertRegex(outcome.out, r"(?m)^Intercept +-0\.\d")

    def test_chains_draws_and_warmup(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, "--chains", 97, "--draws", 150, "--warmup", 200, *ON_CPU)
            self.assertEqual([outcome.run[name] for name in ("chains", "draws", "warmup")], [97, 150, 200])
            self.agrees(outcome, doses()[1])

    def test_until_ess_and_mcse(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, "--until-ess", "2e5", *ON_CPU)
            self.assertEqual(outcome.run["until_ess"], 2e5)
            self.assertGreaterEqual(outcome.row("dose")["ess_mean"], 2e5)
            outcome = self.output(*command, "--until-mcse", 0.001, *ON_CPU)
            self.assertEqual(outcome.run["until_mcse"], 0.001)
            self.assertLessEqual(outcome.row("dose")["mcse_mean"], 0.001)

    def test_max_seconds_ends_a_run_short_of_its_goal(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, "--until-ess", "1e13", "--max-seconds", 0.2, *ON_CPU, status=3)
            self.assertEqual(outcome.run["max_seconds"], 0.2)

    def test_one_seed_gives_one_result_on_any_threads(self) -> None:
        for command in FIT, RUN:
            one, two = (self.output(*command, *SHORT, "--threads", threads) for threads in (1, 2))
            self.assertEqual([one.run["threads"], two.run["threads"], one.run["seed"]], [1, 2, 1])
            self.assertEqual(one.file("draws.csv").read_text(), two.file("draws.csv").read_text())
            other = self.output(*command, *SHORT[:4], "--seed", 2**64 - 1, "--backend", "cpu")
            self.assertEqual(other.run["seed"], 2**64 - 1)
            self.assertNotEqual(one.row("dose")["mean"], other.row("dose")["mean"])

    def test_a_random_seed_is_recorded(self) -> None:
        first = self.output(*FIT, *SHORT[:4])
        again = self.output(*FIT, *SHORT[:4], "--seed", first.run["seed"])
        self.assertEqual(first.row("dose")["mean"], again.row("dose")["mean"])

    def test_precision(self) -> None:
        for command, precision in itertools.product((FIT, RUN), ("auto", "single", "double")):
            outcome = self.output(*command, *SHORT, "--precision", precision)
            self.assertIn(
                outcome.run["precision"], ("single", "double") if precision == "auto" else (precision,)
            )
            self.agrees(outcome, doses()[1])

    def test_keep(self) -> None:
        for command in FIT, RUN:
            self.assertIn(
                len(self.output(*command, *SHORT, "--keep", 3000).rows("draws.csv")), range(1500, 3001)
            )
            self.assertEqual(len(self.output(*command, *SHORT, "--keep", "all").rows("draws.csv")), 12800)

    def test_force_replaces_a_run_and_nothing_else(self) -> None:
        for command in FIT, RUN:
            first = self.output(*command, *SHORT, "--format", "stan")
            first.file("notes.txt").write_text("mine")
            self.call(*command, *SHORT, "--output", first.folder, status=2)
            self.assertTrue(first.file("stan").exists())
            self.call(*command, *SHORT, "--output", first.folder, "--force")
            self.assertFalse(first.file("stan").exists())
            self.assertEqual(first.file("notes.txt").read_text(), "mine")

    def test_checkpoint_seconds(self) -> None:
        for command in FIT, RUN:
            often, seldom = (self.output(*command, *SHORT, "--checkpoint-seconds", gap) for gap in (0, 1e6))
            self.assertGreater(often.run["checkpoints"], seldom.run["checkpoints"])

    def test_a_dry_run_gives_bytes_and_writes_nothing(self) -> None:
        for command in FIT, RUN:
            outcome = self.output(*command, *SHORT, "--dry-run")
            self.assertFalse(outcome.folder.exists())
            self.assertEqual(re.findall(r"(?m)^(\w+) +\d+ bytes", outcome.out), ["Host", "Device", "Disk"])

    def test_quiet(self) -> None:
        for command in FIT, RUN:
            self.assertNotEqual(self.call(*command, *ON_CPU).err, "")
            outcome = self.call(*command, *ON_CPU, "--quiet")
            self.assertEqual(outcome.err, "")
            self.assertIn("Intercept", outcome.out)
            self.assertEqual([file.name for file in self.here.iterdir()], ["doses.csv"])

    def test_the_form_of_a_table(self) -> None:
        for command in FIT, RUN:
            self.write("doses.csv", TABLE)
            plain = self.output(*command, *SHORT).row("dose")["mean"]
            piped = [word.replace("doses.csv", "-") for word in command]
            self.assertEqual(self.output(*piped, *SHORT, stdin=TABLE).row("dose")["mean"], plain)
            self.write("doses.csv", TABLE.replace(",", "!").replace(".", ","), "cp037")
            form = ("--separator", "!", "--decimal", ",", "--encoding", "IBM037")
            self.assertEqual(self.output(*command, *SHORT, *form).row("dose")["mean"], plain)
            self.write("doses.csv", "Doses,of,2020\n" + TABLE)
            self.assertEqual(self.output(*command, *SHORT, "--header-line", 2).row("dose")["mean"], plain)

    def test_rows_that_miss_a_value_are_dropped(self) -> None:
        for command in FIT, RUN:
            self.write("doses.csv", TABLE)
            plain = self.output(*command, *SHORT)
            self.write("doses.csv", TABLE + "NA,1,2.5\n4,4,\n")
            gaps = self.output(*command, *SHORT)
            self.assertEqual(gaps.file("summary.csv").read_text(), plain.file("summary.csv").read_text())
            self.assertEqual(gaps.run["warnings"], plain.run["warnings"])
            self.assertEqual(len(gaps.run["notices"]), len(plain.run["notices"]) + 1)
