"""Runs studies, and keeps their reports for all the tests."""
import atexit
import functools
import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PRUMO = os.environ.get("PRUMO", str(ROOT / "build/bin/prumo"))
SCRATCH = Path(tempfile.mkdtemp())
atexit.register(shutil.rmtree, SCRATCH)

BEAM = "examples/rc-beam/optimize.toml"
STEEL_PORTAL = "tests/report/steel-portal.toml"
CONCRETE_FRAME = "tests/report/concrete-frame.toml"
SUPPORTS = "tests/report/supports.toml"


@dataclass
class Run:
    status: int
    out: str
    err: str
    folder: Path

    @property
    def page(self) -> str:
        return (self.folder / "report.html").read_text()

    def figure(self, start: str) -> str:
        [path] = (self.folder / "figures").glob(start + "*")
        return path.read_text()


@functools.cache
def run(study: str, *flags: str) -> Run:
    folder = Path(tempfile.mkdtemp(dir=SCRATCH))
    done = subprocess.run([PRUMO, "run", str(ROOT / study), "--out", str(folder), *flags],
                          capture_output=True, text=True, timeout=300)
    return Run(done.returncode, done.stdout, done.stderr, folder)
