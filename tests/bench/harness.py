"""Runs the built program, and times rivals in turn."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Sequence

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("PRUMO_PROGRAM", str(ROOT / "build/bin/prumo"))
EXAMPLES = ROOT / "examples"
ROUNDS = 5
# A rival gives no second opinion, so like work leaves it out.
UNVERIFIED = "reliability.verify=false"


@dataclass(frozen=True)
class Run:
    result: Any
    wall: float
    cpu: float
    megabytes: float


@dataclass(frozen=True)
class Row:
    work: str
    prumo: str
    other: str = ""
    figure: str = ""


def prumo(study: Path | str, settings: Sequence[str] = (), threads: int = 1) -> Run:
    """`study` is a file, or a study's text."""
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(study, str):
            Path(folder, "study.toml").write_text(study)
            study = Path(folder, "study.toml")
        # A child of this process would count our own memory in its peak; a child of time does not.
        peak = Path(folder, "peak")
        command = ["time", "-q", "-f", "%M", "-o", str(peak), PROGRAM, "run",
                   str(study), "--json", "--quiet", "--threads", str(threads)]
        for setting in settings:
            command += ["--set", setting]
        with Path(folder, "result.json").open("w+") as output:
            start = time.perf_counter()
            child = subprocess.Popen(command, stdout=output)
            _, status, used = os.wait4(child.pid, 0)
            wall = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode not in (0, 1):
                raise subprocess.CalledProcessError(child.returncode, command)
            output.seek(0)
            return Run(json.load(output), wall, used.ru_utime + used.ru_stime,
                       float(peak.read_text()) / 1024)


def start_up() -> float:
    """What a run costs before any work, to leave out beside a rival that is already running."""
    return prumo("optimize.minimize = 1").wall


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(*rivals: Callable[[], float], rounds: int = ROUNDS) -> list[float]:
    """The median of each rival's figure. Taking turns shares out the machine's noise."""
    figures = [[rival() for rival in rivals] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*figures)]


def agree(what: str, found: float, expected: float, tolerance: float) -> None:
    if not abs(found - expected) <= tolerance:
        raise RuntimeError(f"{what}: {found} is not {expected} within {tolerance}")


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def speedup(work: str, ours: float, theirs: float) -> Row:
    return Row(work, duration(ours), duration(theirs), f"{theirs / ours:.3g}× as fast")


def multiple(work: str, ours: float, base: float) -> Row:
    return Row(work, duration(ours), duration(base), f"{ours / base:,.3g}× as long")
