"""Runs the steel examples, and compares their results with the independent calculation."""
import argparse
import json
import subprocess
import sys
from typing import Any

from . import benchmarks, examples
from .sections import POUND, ROOT

# How far a utilisation of Prumo's may lie below the independent one, and above it.
UNSAFE, SAFE, SLIGHT = 0.01, 0.03, 0.005


class Comparison:
    def __init__(self, program: str):
        self.program = program
        self.faults = 0

    def run(self, study: str, *arguments: str) -> tuple[dict[str, Any], dict[str, str]]:
        path = ROOT / (study if "/" in study else f"examples/steel-frame/{study}.toml")
        done = subprocess.run([self.program, "run", str(path), "--json", *arguments],
                              capture_output=True, text=True, check=False)
        if not done.stdout:
            sys.exit(done.stderr)
        result = json.loads(done.stdout)
        design = {name: value["name"] for name, value in result.get("design", {}).items()}
        self.expect(result["status"] == "ok", f"{study}: {' '.join(design.values())}")
        return result, design

    def expect(self, holds: bool, what: str) -> None:
        print("  ok " if holds else "FAULT", what, flush=True)
        self.faults += not holds

    def agree(self, result: dict[str, Any], expected: examples.Utilisations) -> None:
        gaps = []
        for (name, member), ratio in expected.items():
            ours = max(check["utilisation"] for check in result["checks"]
                       if check["name"] == name and member in ("", check["member"]))
            if not (1 - UNSAFE) * ratio - SLIGHT <= ours <= (1 + SAFE) * ratio + SLIGHT:
                self.expect(False, f"{name} of {member}: {ours:.4f}, independently {ratio:.4f}")
            if ratio > 0.3:
                gaps.append(ours / ratio - 1)
        self.expect(bool(gaps), f"{len(expected)} utilisations; those over 0.3 differ by "
                                f"{min(gaps):+.2%} to {max(gaps):+.2%}")

    def everyday(self) -> None:
        result, design = self.run("floor-beam")
        self.agree(result, examples.floor_beam(design))
        self.expect(max(examples.floor_beam({"w": "IPE330"}).values()) > 1
                    and design["w"] == "IPE360", "the next lighter IPE fails")
        for code in ("en1993", "aisc360", "nbr8800"):
            result, design = self.run("portal", "--set", f"code.use={code}",
                                      "--set", f"code.{code}.drift_ratio=150")
            self.agree(result, examples.portal(design, code))
            for floored in (False, True):
                result, _ = self.run(
                    "tests/steel/continuous-beam.toml", "--set", f"code.use={code}",
                    "--set", f"model.material.top_flange_braced={int(floored)}")
                self.agree(result, examples.continuous_beam(code, floored))
        result, design = self.run("braced-building")
        self.agree(result, examples.braced_building(design))
        result, design = self.run("portal-rbdo", "--set", "reliability.verify=false")
        ours, beta = result["reliability"]["members"]["beta"], examples.portal_beta(design)
        self.expect(beta >= 3.8 and abs(ours - beta) <= 0.02,
                    f"beta {ours:.3f}, independently {beta:.3f}")

    def benchmark(self, name: str, seeds: int) -> None:
        """With no seeds, only the best known design is rated."""
        frame = benchmarks.FRAMES[name]
        fixed = [word for variable, row in benchmarks.best_known(frame).items()
                 for word in ("--set", f"design.{variable}.value={row}")]
        hits = 0
        for arguments in [fixed] + [["--seed", str(seed + 1)] for seed in range(seeds)]:
            result, design = self.run(name, *arguments)
            weight, strength, sway = benchmarks.assess(frame, design)
            self.expect(max(strength, sway) <= 1
                        and abs(result["outputs"]["mass"]["value"] / POUND - weight) < 0.5,
                        f"{weight:.0f} lb, strength {strength:.4f}, sway {sway:.4f}")
            ours = max(c["utilisation"] for c in result["checks"] if c["name"] == "interaction")
            self.expect(abs(ours - strength) < 5e-4, f"Prumo's strength is {ours:.4f}")
            hits += arguments is not fixed and weight <= 1.005 * frame["best_known"]["weight_lb"]
        if seeds:
            self.expect(hits >= 0.8 * seeds, f"{name}: {hits} of {seeds} seeds come within 0.5 %")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--frames", nargs="+", choices=list(benchmarks.FRAMES),
                        help="optimize these benchmark frames, and do nothing else")
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    comparison = Comparison(arguments.program)
    for name in arguments.frames or []:
        comparison.benchmark(name, arguments.seeds)
    if not arguments.frames:
        for name in benchmarks.FRAMES:
            comparison.benchmark(name, 1 if name == "three-storey" else 0)
        comparison.everyday()
    return 1 if comparison.faults else 0


if __name__ == "__main__":
    sys.exit(main())
