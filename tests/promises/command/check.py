"""Runs every promise, then fails if the command has an option, file, column or field that none touched."""

import re
import subprocess
import sys
import unittest
from pathlib import Path

import harness


def offered(words: list[str]) -> set[str]:
    """The command, and all the options and commands under it in its --help."""
    text = subprocess.check_output([harness.COMMAND, *words, "--help"], text=True)
    name = " ".join(["manychain", *words])
    found = {name}
    for spellings in re.findall(r"^  (-[-\w]+(?:, ?-[-\w]+)*)", text, re.MULTILINE):
        found.update(f"{name} {option.strip()}" for option in spellings.split(","))
    for commands in re.findall(r"^Commands:\n((?:  .*\n)+)", text, re.MULTILINE):
        for command in re.findall(r"^  (\w+)", commands, re.MULTILINE):
            found |= offered([command])
    return found


def main() -> int:
    tests = unittest.defaultTestLoader.discover(str(Path(__file__).parent), "*_test.py")
    result = unittest.TextTestRunner(verbosity=2).run(tests)
    options = offered([])
    if "manychain fit --chains" not in options:
        sys.exit("The options could not be read from --help.")
    # A skipped promise names what it would have touched.
    excused = {name for _, reason in result.skipped for name in reason.split("; ")}
    bare = sorted((options | harness.written) - harness.touched - excused)
    for name in bare:
        print(f"No promise covers: {name}", file=sys.stderr)
    return 0 if result.wasSuccessful() and not bare else 1


if __name__ == "__main__":
    sys.exit(main())
