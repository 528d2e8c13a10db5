"""Starts the command that the wheel holds."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    # Python ignores these two, and a program that it starts would too.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    command = str(Path(__file__).with_name("bin") / "manychain")
    os.execv(command, [command, *sys.argv[1:]])


if __name__ == "__main__":
    main()
