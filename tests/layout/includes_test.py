"""The check of includes passes a tree that keeps the real rules, and names each kind of breach."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def check(file, header):
    with tempfile.TemporaryDirectory() as folder:
        for name in (file, "docs/architecture.md"):
            Path(folder, name).parent.mkdir(parents=True)
        shutil.copy(ROOT / "docs/architecture.md", Path(folder, "docs"))
        Path(folder, file).write_text(f"// A file.\n#include {header}\n")
        command = [sys.executable, ROOT / "scripts/check_includes.py", folder]
        return subprocess.run(command, capture_output=True, text=True)


class Includes(unittest.TestCase):
    def test_passes_what_a_row_allows(self):
        for file, header in (
            ("src/warmup/a.cpp", "<Eigen/Core>"),
            ("src/data/a.cpp", '"base/workers.hpp"'),
            ("kernels/moves/a.hpp", "<cstdint>"),
        ):
            self.assertEqual(check(file, header).returncode, 0, file)

    def test_names_a_breach(self):
        for file, header, words in (
            ("src/data/a.cpp", '"engine/engine.hpp"', "a.cpp:2: src/data/ may not include engine"),
            ("src/run/a.cpp", "<manychain/kernels/moves/slice.hpp>", "kernels of moves"),
            ("src/run/a.cpp", "<cuda_runtime_api.h>", "CUDA"),
            ("include/manychain/a.hpp", "<Eigen/Core>", "Eigen"),
            ("include/manychain/a.hpp", '"base/workers.hpp"', "may not include src"),
            ("kernels/moves/a.hpp", "<vector>", "the host's headers"),
            ("kernels/moves/a.hpp", "<manychain/kernels/cpu/lanes.hpp>", "launchers"),
            ("src/new/a.cpp", "<vector>", "has no row"),
        ):
            outcome = check(file, header)
            self.assertEqual(outcome.returncode, 1, file)
            self.assertIn(words, outcome.stderr)


if __name__ == "__main__":
    unittest.main()
