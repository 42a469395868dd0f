"""The `prumo` command of a wheel. It starts at once, since it does not import the package."""

import importlib.util
import os
import signal
import sys
from typing import NoReturn


def launch(prefix: str) -> NoReturn:
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    program = os.path.join(prefix, "bin", "prumo")
    os.execv(program, [program, *sys.argv[1:]])


if __name__ == "__main__":
    package = importlib.util.find_spec("prumo")
    if package is None or package.origin is None:
        sys.exit("prumo: this Python has no package prumo; install it again")
    launch(os.path.join(os.path.dirname(package.origin), "_prefix"))
