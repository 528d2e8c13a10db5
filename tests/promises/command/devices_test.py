"""The options that choose GPUs. ctest puts the PTX interpreter in the place of one."""

import os
import unittest

from exact import FIT, RUN, OnDoses

OPTIONS = "; ".join(f"manychain {command} --devices" for command in ("fit", "run", "resume", "anneal"))


class Devices(OnDoses):
    def test_the_cpu_is_listed_first(self) -> None:
        self.assertRegex(self.call("devices").out, r"\Acpu .*\ncuda ")

    def test_an_absent_gpu_is_refused(self) -> None:
        for command in FIT, RUN, ("anneal", *RUN[1:]):
            self.call(*command, "--backend", "cuda", "--devices", 999, status=2)

    @unittest.skipUnless(os.environ.get("MANYCHAIN_HAS_CUDA") == "1", OPTIONS)
    def test_a_chosen_gpu(self) -> None:
        on_gpu = ("--backend", "cuda", "--devices", 0)
        tiny = ("--chains", 32, "--draws", 5, "--seed", 1, *on_gpu)
        outcome = self.output(*FIT, *tiny, "--warmup", 5, status=3)
        self.assertEqual([outcome.run["backend"], outcome.run["devices"]], ["cuda", 1])
        self.assertEqual(self.call("resume", outcome.folder, "--draws", 6, *on_gpu, status=3).run["draws"], 6)
        self.assertIn("cuda", self.call(*RUN, *tiny, "--dry-run").out)
        self.assertIn("log_density", self.call("anneal", *RUN[1:], *tiny).out)
