"""Rates benchmarks by kriging over several seeds, and judges the errors and the counts of runs.

Usage: figures.py [SEEDS [NAME...]]. PRUMO_PROGRAM names the program, if not build/bin/prumo.
"""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("PRUMO_PROGRAM", str(ROOT / "build/bin/prumo"))
NORMAL = statistics.NormalDist()


@dataclass(frozen=True)
class Benchmark:
    name: str
    random: str
    g: str
    pf: float
    most_runs: int
    tolerance: float = 0.05


def laws(distribution: str, **moments: tuple[float, float]) -> str:
    return "".join(f'{name} = {{ distribution = "{distribution}", mean = {mean}, std = {std} }}\n'
                   for name, (mean, std) in moments.items())


def four_branch(name: str, a: float, k: float, most_runs: int) -> Benchmark:
    """Along t = (x1 - x2) / sqrt(2) it fails beyond k / 2, and across t beyond a + 0.2 t^2."""
    steps = 2000
    width = k / steps
    places = (-k / 2 + (i + 0.5) * width for i in range(steps))
    pf = 2 * NORMAL.cdf(-k / 2) + sum(
        2 * NORMAL.cdf(-a - 0.2 * t * t) * NORMAL.pdf(t) * width for t in places)
    g = f"min({a} + 0.1*(x1 - x2)^2 - abs(x1 + x2)/sqrt(2), {k}/sqrt(2) - abs(x1 - x2))"
    return Benchmark(name, PLANE, g, pf, most_runs)


def oscillator(force: tuple[float, float]) -> str:
    return laws("normal", M=(1, 0.05), c1=(1, 0.1), c2=(0.1, 0.01), r=(0.5, 0.05), T=(1, 0.2),
                F=force)


PLANE = laws("normal", x1=(0, 1), x2=(0, 1))
SWING = "3*r - abs(2*F/(c1 + c2) * sin(T*sqrt((c1 + c2)/M)/2))"
TRUSS = (laws("lognormal", E1=(2.1e11, 2.1e10), E2=(2.1e11, 2.1e10), A1=(2e-3, 2e-4),
              A2=(1e-3, 1e-4))
         + laws("gumbel", **{f"P{i}": (5e4, 7.5e3) for i in range(1, 7)}))
SAG = ("0.12 - (36*(P1 + P6) + 100*(P2 + P5) + 140*(P3 + P4))/(E1*A1)"
       " - sqrt(2)*(2*(P1 + P6) + 6*(P2 + P5) + 10*(P3 + P4))/(E2*A2)")

# Definitions as in UQTestFuns and UQLab's examples. The given Pf are by quadrature, the truss's by
# importance sampling to 0.2 %.
BENCHMARKS = [
    four_branch("four-branch", 3, 6, 70),
    four_branch("four-branch-7", 3, 7, 70),
    four_branch("four-branch-rare", 5, 10, 150),
    Benchmark("oscillator", oscillator((1, 0.2)), SWING, 2.85956e-2, 50),
    Benchmark("oscillator-rare", oscillator((0.6, 0.1)), SWING, 9.13098e-6, 67, 0.1),
    Benchmark("truss", TRUSS, SAG, 1.521e-3, 130),
    Benchmark("rastrigin", PLANE, "10 - (x1^2 - 5*cos(2*pi*x1)) - (x2^2 - 5*cos(2*pi*x2))",
              7.2979e-2, 420),
]


def run(study: Path, seed: int, settings: Sequence[str] = ()) -> Any:
    command = [PROGRAM, "run", str(study), "--json", "--quiet", "--threads", "1", "--seed",
               str(seed), "--allow-commands"]
    for setting in settings:
        command += ["--set", setting]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)


def judge(benchmark: Benchmark, seeds: int) -> bool:
    """Each g is learnt whole, as one output of a program would be, with no second opinion."""
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        study.write_text(f'[random]\n{benchmark.random}[limit_states.g]\ng = "{benchmark.g}"\n'
                         '[reliability]\nuse = "kriging"\nverify = false\n')
        ratings = [run(study, seed)["reliability"]["g"] for seed in range(1, seeds + 1)]
    errors = [abs(r["pf"] / benchmark.pf - 1) if r["converged"] else math.inf for r in ratings]
    runs = [r["evaluations"] for r in ratings]
    close = sum(error <= benchmark.tolerance for error in errors)
    held = sum(r["converged"] and r["pf_interval"][0] <= benchmark.pf <= r["pf_interval"][1]
               for r in ratings)
    print(f"{benchmark.name:17} Pf {benchmark.pf:.3e}: {close} of {seeds} within"
          f" {benchmark.tolerance:.0%}, at worst {max(errors):.1%}; {held} intervals hold it;"
          f" runs {statistics.median(runs):g} ({min(runs)} to {max(runs)})", flush=True)
    # One seed may lie well above the median.
    allowance = 1 if seeds >= 10 else 1.25
    return bool(min(close, held) >= 0.9 * seeds and max(errors) <= 2 * benchmark.tolerance
                and statistics.median(runs) <= allowance * benchmark.most_runs)


YOUN_CHOI = r"""
[design]
d1 = { min = 0, max = 10 }
d2 = { min = 0, max = 10 }
[random]
x1 = { distribution = "normal", mean = "d1", std = 0.3 }
x2 = { distribution = "normal", mean = "d2", std = 0.3 }
[model]
use = "external"
command = ["awk", "-v", "a={{x1}}", "-v", "b={{x2}}", '''BEGIN { printf "%.6e %.6e %.6e",
  a^2*b/20 - 1, (a + b - 5)^2/30 + (a - b - 12)^2/120 - 1, 80/(a^2 + 8*b + 5) - 1 }''']
inputs = { x1 = "x1", x2 = "x2" }
outputs = { y1.pattern = '^(\S+)', y2.pattern = ' (\S+) ', y3.pattern = '(\S+)$' }
cache = false
[limit_states]
g1 = { g = "y1", target_beta = 3 }
g2 = { g = "y2", target_beta = 3 }
g3 = { g = "y3", target_beta = 3 }
[optimize]
minimize = "d1 + d2"
strategy = "surrogate"
"""
# By an independent calculation: with FORM's betas, and with exact probabilities.
OPTIMA = {"form": 6.725659, "kriging": 6.72888}


def judge_design(method: str, seeds: int) -> bool:
    """A run of the program gives all three limit states. `method` then checks the design."""
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        study.write_text(YOUN_CHOI)
        results = [run(study, seed, [f"reliability.use={method}"]) for seed in range(1, seeds + 1)]
    errors = [abs(r["objective"]["value"] / OPTIMA[method] - 1) if r["status"] == "ok" else math.inf
              for r in results]
    runs = [r["optimization"]["limit_state_evaluations"] // 3 for r in results]
    whole = [r["tables"][0]["rows"][0][1] for r in results]
    print(f"youn-choi, checked by {method}: at worst {max(errors):.3%} from the optimum; runs"
          f" {statistics.median(runs):g} ({min(runs)} to {max(runs)}), and with the check"
          f" {statistics.median(whole):g}", flush=True)
    return bool(max(errors) <= 1e-3 and statistics.median(runs) <= 30)


def main() -> int:
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 10
    names = sys.argv[2:]
    passed = [judge(b, seeds) for b in BENCHMARKS if b.name in names or not names]
    if "youn-choi" in names or not names:
        passed += [judge_design(method, seeds) for method in OPTIMA]
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
