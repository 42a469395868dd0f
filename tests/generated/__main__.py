"""Runs generated studies, keeps those that fail, and prints the table of docs/validation.md."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Optional, Sequence

from . import designs, ratings, structures, systems, variables  # noqa: F401 (they register)
from .judge import Outcome, judge
from .study import FAMILIES, Study

LEAST_AT_OPTIMUM = 0.98
MOST_PLAIN_WARNED = 0.02
CPU_LIMIT = 60  # seconds for one study


@dataclass
class Row:
    family: str
    name: str
    has_optimum: bool
    outcome: Outcome
    seconds: float

    @property
    def right(self) -> bool:
        return not self.outcome.wrong and not self.outcome.no_answer


def run(program: Path, study: Study) -> tuple[Outcome, float]:
    """The outcome, and the program's CPU time."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.toml")
        path.write_text(study.text())
        before = os.times()
        done = subprocess.run(["prlimit", f"--cpu={CPU_LIMIT}", program, "run", path, "--json",
                               "--quiet", "--threads", "1"], capture_output=True, text=True)
        after = os.times()
    seconds = sum(after[2:4]) - sum(before[2:4])
    if done.returncode < 0 or not done.stdout:
        return Outcome(no_answer=f"exit {done.returncode}: {done.stderr}", broke=True), seconds
    return judge(study, json.loads(done.stdout)), seconds


def trial(program: Path, seed: int, keep: Optional[Path], job: tuple[str, int]) -> Row:
    family = FAMILIES[job[0]]
    study = family.study(seed, job[1])
    outcome, seconds = run(program, study)
    faults = outcome.wrong + [outcome.no_answer] * bool(outcome.no_answer)
    if family.plain and outcome.warned and not faults:
        faults = ["a plain study warns"]
    if faults:
        print(f"{study.name}: {'WRONG: ' * bool(outcome.wrong)}{'; '.join(faults)}",
              file=sys.stderr, flush=True)
    if faults and keep:
        if study.optimum is not None:
            faults.append(f"True optimum: {study.optimum:.6g}")
        elif "optimize" not in study.tables:
            faults.append(f"True beta: {study.betas['g']({}):.4f}")
        keep.mkdir(parents=True, exist_ok=True)
        head = "".join(f"# {line}\n" for fault in faults for line in fault.splitlines())
        (keep / f"{study.name}.toml").write_text(head + study.text())
    return Row(family.name, study.name, study.optimum is not None, outcome, seconds)


def table_line(label: str, kind: str, rows: Sequence[Row]) -> str:
    counts = (len(rows), sum(row.right for row in rows),
              sum(bool(row.outcome.no_answer) and not row.outcome.wrong for row in rows),
              sum(bool(row.outcome.wrong) for row in rows), sum(row.outcome.warned for row in rows))
    return (f"| {label} | {kind} | {' | '.join(f'{count:,}' for count in counts)} "
            f"| {sum(row.seconds for row in rows) / len(rows):.2f} |")


def report(rows: Sequence[Row]) -> bool:
    """Prints the counts, and says whether they are good enough."""
    print("| Family | Kind | Studies | Right | No answer | Silently wrong | Warned | CPU s each |")
    print("|---" * 8 + "|")
    for name, family in FAMILIES.items():
        if own := [row for row in rows if row.family == name]:
            print(table_line(f"`{name}`", "plain" if family.plain else "hard", own))
    print(table_line("All", "", rows))
    optimized = [row.right for row in rows if row.has_optimum]
    warned = [row.outcome.warned for row in rows if FAMILIES[row.family].plain]
    print(f"\n{sum(optimized):,} of {len(optimized):,} optimizations end `ok` at the optimum. "
          f"{sum(warned):,} of {len(warned):,} plain studies warn.")
    return (not any(row.outcome.wrong or row.outcome.broke for row in rows)
            and sum(optimized) >= LEAST_AT_OPTIMUM * len(optimized)
            and sum(warned) <= MOST_PLAIN_WARNED * len(warned))


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev generated", description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=3000, help="3,000 by default")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--families", type=lambda text: text.split(","), default=list(FAMILIES),
                        metavar="A,B", help=f"of {', '.join(FAMILIES)}")
    parser.add_argument("--without", type=lambda text: text.split(","), default=[], metavar="A,B")
    parser.add_argument("--program", type=Path, required=True, help="the path of prumo")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="where failing studies go")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    names = [name for name in arguments.families if name not in arguments.without]
    if unknown := [name for name in names + arguments.without if name not in FAMILIES]:
        parser.error(f"no family is called {unknown[0]}; choose from {', '.join(FAMILIES)}")
    if min(arguments.count, arguments.jobs, len(names)) < 1:
        parser.error("there must be at least one study, one job and one family")
    # A study depends on its family, the seed and its index alone, so any subset repeats it.
    jobs = [(names[k % len(names)], k // len(names)) for k in range(arguments.count)]
    one = partial(trial, arguments.program, arguments.seed, arguments.keep)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        rows = list(pool.map(one, jobs))
    return 0 if report(rows) else 1


if __name__ == "__main__":
    sys.exit(main())
