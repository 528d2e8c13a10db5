"""`resume`, and the exit statuses."""

import signal
import subprocess
import time

from exact import FIT, ON_CPU, RUN, TABLE, OnDoses
from harness import COMMAND


class Resume(OnDoses):
    def test_an_extended_run_is_a_longer_one(self) -> None:
        for command in FIT, RUN:
            short, long = (
                self.output(*command, "--chains", 64, "--draws", draws, "--keep", "all", *ON_CPU)
                for draws in (100, 200)
            )
            self.assertTrue(short.file("checkpoint.bin").exists() and short.file("draws.bin").exists())
            anew = ("--threads", 1, "--backend", "cpu", "--checkpoint-seconds", 30, "--format", "csv,stan")
            extended = self.call("resume", short.folder, "--draws", 200, *anew, "--quiet")
            self.assertEqual([extended.run[name] for name in ("draws", "resumes", "threads")], [200, 1, 1])
            self.assertEqual(extended.file("draws.csv").read_text(), long.file("draws.csv").read_text())
            self.assertEqual(extended.err == "", extended.run["converged"])
            self.assertTrue(extended.file("stan").is_dir())

    def test_a_new_goal(self) -> None:
        folder = self.output(*FIT, "--chains", 64, "--draws", 100, *ON_CPU).folder
        outcome = self.call("resume", folder, "--until-ess", 30_000, status=0)
        self.assertGreaterEqual(outcome.row("dose")["ess_mean"], 30_000)
        outcome = self.call("resume", folder, "--until-mcse", 0.001, "--max-seconds", 600, status=0)
        self.assertLessEqual(outcome.row("dose")["mcse_mean"], 0.001)
        self.assertEqual([outcome.run[name] for name in ("until_mcse", "max_seconds")], [0.001, 600])

    def test_moved_data_and_a_named_model(self) -> None:
        folder = self.output(*RUN, "--chains", 64, "--draws", 100, *ON_CPU).folder
        (self.here / "doses.csv").rename(self.here / "moved.csv")
        self.call("resume", folder, status=2)
        self.call("resume", folder, "--data", self.write("other.csv", TABLE + "1,1,1\n"), status=2)
        self.call("resume", folder, "--data", "moved.csv", "--model-file", "absent.hpp", status=2)
        outcome = self.call("resume", folder, "--data", "moved.csv", "--model-file", RUN[1], "--draws", 150)
        self.assertEqual(outcome.run["draws"], 150)


class Statuses(OnDoses):
    def test_1_is_a_failure_while_running(self) -> None:
        # No file may grow past 1 KiB.
        script = ["bash", "-c", 'ulimit -f 1; exec "$@"', "bash", COMMAND, *FIT, *ON_CPU, "--output", "out"]
        self.assertEqual(subprocess.run(script, cwd=self.here, capture_output=True).returncode, 1)

    def test_2_is_bad_input_and_writes_nothing(self) -> None:
        broken = self.write(
            "broken.hpp", "struct Broken { explicit Broken(mc::Builder& b) { b.no_such(); } };"
        )
        for words in (
            (*FIT, "--chains", 0),
            (*FIT, "--no-such"),
            ("fit", "absent.csv", "y ~ x"),
            ("run", broken),
        ):
            outcome = self.output(*words, status=2)
            self.assertEqual([outcome.out, outcome.err != "", outcome.folder.exists()], ["", True, False])
        self.call(status=2)

    def test_3_is_written_but_not_to_be_trusted(self) -> None:
        outcome = self.output(*FIT, "--chains", 2, "--draws", 10, *ON_CPU, status=3)
        self.assertEqual([outcome.run["converged"], len(outcome.rows("summary.csv"))], [False, 2])
        self.assertIn(outcome.run["warnings"][0], outcome.err)

    def test_130_and_143_can_be_resumed(self) -> None:
        for sent, status in (signal.SIGINT, 130), (signal.SIGTERM, 143):
            folder = self.here / sent.name
            words = [
                COMMAND,
                *FIT,
                *ON_CPU,
                "--chains",
                "64",
                "--draws",
                "1e9",
                "--output",
                folder,
                "--quiet",
            ]
            # A shell's background job would inherit an ignored SIGINT.
            with subprocess.Popen(
                ["env", "--default-signal", *words], cwd=self.here, stderr=subprocess.PIPE
            ) as job:
                while job.poll() is None and not (folder / "checkpoint.bin").exists():
                    time.sleep(0.002)
                job.send_signal(sent)
                self.assertEqual(job.wait(), status)
            self.assertEqual(self.call("resume", folder, "--draws", "1e5").run["draws"], 100_000)

    def test_help_and_version(self) -> None:
        for command in "", "fit", "run", "resume", "anneal", "summary", "report", "devices":
            for option in "--help", "-h":
                self.assertIn(f"manychain {command}", self.call(*command.split(), option).out)
        self.assertRegex(self.call("--version").out, r"\Amanychain \d+\.\d+\.\d+\n")
