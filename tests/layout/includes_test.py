"""The check of includes passes a tree that keeps the real rules, and names each kind of breach."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def check_tree(files, change=("", "")):
    with tempfile.TemporaryDirectory() as folder:
        page = (ROOT / "docs/architecture.md").read_text().replace(*change)
        texts = {file: f"// A file.\n#include {header}\n" for file, header in files.items()}
        for name, text in (texts | {"docs/architecture.md": page}).items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_text(text)
        command = [sys.executable, ROOT / "scripts/check_includes.py", folder]
        return subprocess.run(command, capture_output=True, text=True)


def check(file, header):
    return check_tree({file: header})


class Includes(unittest.TestCase):
    def test_names_a_type_that_two_files_define(self):
        for opening, status in ("namespace mc {", 1), ("namespace {", 0):
            text = f"<vector>\n{opening}\nstruct Link {{}};\n}}  // namespace"
            outcome = check_tree({"src/adapt/a.cpp": text, "src/run/b.cpp": text})
            self.assertEqual(outcome.returncode, status, outcome.stderr)
            self.assertEqual("mc::Link is also defined in src/adapt/a.cpp" in outcome.stderr, status == 1)

    def test_passes_what_a_row_allows(self):
        for file, header in (
            ("src/adapt/a.cpp", "<Eigen/Core>"),
            ("src/data/a.cpp", '"base/workers.hpp"'),
            ("src/run/a.cpp", '"archive/archive.hpp"'),
            ("kernels/moves/a.hpp", "<cstdint>"),
            ("kernels/moves/a.hpp", "<manychain/kernels/core/array.hpp>"),
        ):
            self.assertEqual(check(file, header).returncode, 0, file)

    def test_names_a_breach(self):
        for file, header, words in (
            ("src/data/a.cpp", '"device/engine.hpp"', "a.cpp:2: src/data/ may not include device"),
            (
                "src/algorithms/mcmc/a.cpp",
                '"algorithms/tempering/a.hpp"',
                "may not include algorithms/tempering",
            ),
            ("src/run/a.cpp", "<manychain/kernels/moves/slice.hpp>", "kernels of moves"),
            ("src/run/a.cpp", "<cuda_runtime_api.h>", "CUDA"),
            ("include/manychain/a.hpp", "<Eigen/Core>", "Eigen"),
            ("include/manychain/a.hpp", '"base/workers.hpp"', "may not include src"),
            ("kernels/moves/a.hpp", "<vector>", "the host's headers"),
            ("kernels/moves/a.hpp", "<manychain/kernels/cpu/lanes.hpp>", "may not include cpu"),
            ("kernels/model/a.hpp", "<manychain/kernels/moves/chain.hpp>", "may not include moves"),
            ("src/new/a.cpp", "<vector>", "has no row"),
        ):
            outcome = check(file, header)
            self.assertEqual(outcome.returncode, 1, file)
            self.assertIn(words, outcome.stderr)

    def test_names_a_cycle_that_the_table_allows(self):
        allowing = ("| zlib |", "| zlib, `team` |")
        upwards = {"src/archive/a.hpp": '"team/b.hpp"'}
        self.assertEqual(check_tree(upwards, allowing).returncode, 0)
        outcome = check_tree(upwards | {"src/team/b.hpp": '"archive/a.hpp"'}, allowing)
        self.assertEqual(outcome.returncode, 1)
        self.assertRegex(outcome.stderr, "cycle: .*src/archive/ -> src/team/")


if __name__ == "__main__":
    unittest.main()
