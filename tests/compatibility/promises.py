"""Holds today's program to what release 1 promised. Usage: promises.py PROMISE PROGRAM KEPT

KEPT is the unpacked release-1.tar.gz. Its results.json has what release 1 answered, so the numbers
compared here are regression values. The plugins are built beside it, in old/ and new/.
"""

import json
import math
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any, Iterator

# They echo the study, or say what happened to run and to be noticed.
FREE_KEYS = ("study", "versions", "warnings")
# Null where sampling sees no failure, which depends on the method.
SECOND_OPINION = re.compile(r"\.verification\.(beta|pf|cov)$")
OBJECTIVE_TOLERANCE = 1e-3
BETA_TOLERANCE = 0.01
SAMPLED_BETA_TOLERANCE = 0.05
# The examples whose results have been corrected, with the keys of docs/upgrade.md that give the
# former ones.
FRAME = ["model.actions=false", "model.stability=false", "model.storey_drift=false"]
FORMER = {
    "continuous-beam": FRAME + ["model.material.bar_layers=false"],
    "portal": FRAME + ["code.allowable-stress.weak_axis=false"],
    "three-storey": FRAME + ["model.material.bar_layers=false", "code.nbr6118.weak_axis=false"],
    "tubes-3-one": ["random.fy.nominal=250 MPa"],
    "tubes-13-grouped": ["random.fy.nominal=250 MPa"],
}


def key_paths(value: Any, path: str = "") -> Iterator[str]:
    """Each key with the type of its value, such as ".checks[].demand: number"."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            if key not in FREE_KEYS:
                yield from key_paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from key_paths(item, f"{path}[]")
    elif value is not None and not SECOND_OPINION.search(path):
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


def changed_numbers(then: Any, now: Any) -> Iterator[str]:
    for old, new in zip(then.get("cases", [then]), now.get("cases", [now]), strict=True):
        if old.get("objective"):
            was, found = old["objective"]["value"], new["objective"]["value"]
            if not math.isclose(was, found, rel_tol=OBJECTIVE_TOLERANCE, abs_tol=1e-9):
                yield f"the objective was {was}, and is {found}"
        for name, rating in old["reliability"].items():
            was, found = rating["beta"], new["reliability"][name]["beta"]
            tolerance = BETA_TOLERANCE if rating["cov"] is None else SAMPLED_BETA_TOLERANCE
            if was is not None and (found is None or abs(was - found) > tolerance):
                yield f"beta of {name} was {was}, and is {found}"


class Promises:
    """Each yields what is broken."""

    def __init__(self, program: str, kept: Path) -> None:
        self.program, self.kept = program, kept
        self.results = json.loads((kept / "results.json").read_text())

    def prumo(self, *arguments: Any) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.program, *arguments], capture_output=True, text=True,
                              cwd=self.kept)

    def succeeds(self, *arguments: Any) -> Iterator[str]:
        done = self.prumo(*arguments)
        if done.returncode != 0:
            yield f"prumo {' '.join(map(str, arguments))}: {done.stdout[-2000:]}{done.stderr}"

    def repeats(self, entry: Any, *flags: Any) -> Iterator[str]:
        """That a study runs, with every key that it had, and the same numbers."""
        study = entry["arguments"][0]
        former = [f"--set={key}" for key in FORMER.get(Path(study).stem, [])]
        if former:
            yield from self.succeeds("validate", *entry["arguments"], *flags)
        done = self.prumo("run", *entry["arguments"], *flags, *former, "--json")
        if done.returncode != 0:
            yield f"{study} exits with {done.returncode}: {done.stderr}"
            return
        now = json.loads(done.stdout)
        for path in sorted(set(key_paths(entry["result"])) - set(key_paths(now))):
            yield f"{study} has lost {path}"
        yield from (f"{study}: {change}" for change in changed_numbers(entry["result"], now))

    def examples(self) -> Iterator[str]:
        for entry in self.results["examples"]:
            yield from self.repeats(entry)
        for study in self.results["slow"]:
            yield from self.succeeds("validate", study)

    def plugins(self) -> Iterator[str]:
        for folder in (self.kept.parent / "old", self.kept.parent / "new"):
            for name in self.results["plugin_names"]:
                yield from self.succeeds("plugins", "test", folder / f"{name}.so")
            for entry in self.results["plugins"]:
                for fault in self.repeats(entry, "--plugin-dir", folder):
                    yield f"with the {folder.name} headers, {fault}"

    def store(self) -> Iterator[str]:
        with tempfile.TemporaryDirectory() as scratch:
            out = shutil.copytree(self.kept / "store", Path(scratch, "out"))

            def rows() -> set[Any]:
                with closing(sqlite3.connect(out / "results.db")) as database:
                    assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
                    return set(database.execute("SELECT key, settings, status, result FROM cases"))

            before = rows()
            for _ in range(2):  # the second run finds its cases, and adds none
                yield from self.succeeds("run", *self.results["store"], "--out", out)
                after = rows()
                if not before or not before <= after:
                    yield "a case of release 1 is lost or changed"
                if len(after) != 2 * len(before):
                    yield f"the store went from {len(before)} to {len(after)} cases"
            for file in (self.kept / "store").rglob("*"):
                if file.is_file() and file.name != "results.db":
                    shelved = out.glob(f"previous/*/{file.relative_to(self.kept / 'store')}")
                    if file.read_bytes() not in [copy.read_bytes() for copy in shelved]:
                        yield f"{file.name} of release 1 is lost"

    def report(self) -> Iterator[str]:
        """That a store opens with its other files, or alone."""
        then = json.loads((self.kept / "store/result.json").read_text())
        for gone in (list[str](), "*.json *.csv *.html figures".split()):
            with tempfile.TemporaryDirectory() as scratch:
                out = shutil.copytree(self.kept / "store", Path(scratch, "out"),
                                      ignore=shutil.ignore_patterns(*gone))
                for _ in range(2):  # the first leaves its record of the run
                    done = self.prumo("report", out, "--json")
                    if done.returncode != 0 or json.loads(done.stdout)["cases"] != then["cases"]:
                        yield f"without {gone} the cases differ: {done.stdout[:500]}{done.stderr}"
                for name in ("result.json", "results.csv", "results.xlsx", "report.html"):
                    if not (out / name).exists():
                        yield f"without {gone}, {name} is not made"


if __name__ == "__main__":
    promise, program, folder = sys.argv[1:]
    faults = list(getattr(Promises(program, Path(folder)), promise)())
    print("\n".join(faults))
    sys.exit(1 if faults else 0)
