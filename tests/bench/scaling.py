"""Threads, start-up, memory, and the evaluations of a reliability-based optimization."""

from pathlib import Path
from typing import Iterator

from harness import EXAMPLES, Row, agree, duration, in_turn, prumo, speedup

FORMULA = EXAMPLES / "formulas/formula-sampling.toml"
BEAMS = EXAMPLES / "rc-beam/756-cases.toml"
MARGIN = """
random.R = { distribution = "lognormal", mean = "150 kN", cov = 0.1 }
random.S = { distribution = "gumbel", mean = "80 kN", cov = 0.2 }
limit_states.g.g = "R - S"
reliability.verify = false
"""


def two_threads(work: str, study: Path, settings: list[str]) -> Row:
    two, one = in_turn(lambda: prumo(study, settings, 2).wall, lambda: prumo(study, settings).wall)
    return speedup(f"Two threads on {work}: one", two, one)


def rows() -> Iterator[Row]:
    for starts, name in (("{ starts = 1 }", "one start"), ("{}", "the default starts")):
        result = prumo(EXAMPLES / "rbdo/youn-choi.toml", [f"optimize.sqp={starts}"]).result
        agree("the optimum", result["objective"]["value"], 6.725659, 1e-3)
        count = result["optimization"]["limit_state_evaluations"]
        yield Row(f"Youn and Choi by `sora`, {name}", f"{count} evaluations")
    yield two_threads("Monte Carlo", FORMULA, ["reliability.mc.samples=50_000_000"])
    yield two_threads("a matrix", BEAMS, ["parameters.r=0.6", "parameters.fck=30 MPa"])
    [start_up] = in_turn(lambda: prumo(MARGIN).wall, rounds=21)
    yield Row("Start to answer, FORM on two variables", duration(start_up))
    few, many = (prumo(FORMULA, [f"reliability.mc.samples={n}"]) for n in (10**7, 10**8))
    yield Row("Memory at 1e8 samples: 1e7", f"{many.megabytes:.1f} MB", f"{few.megabytes:.1f} MB")
    loads = "matrix.random.S.cov={ from = 0.1, to = 0.199, step = 0.001 }"
    few, many = (prumo(MARGIN, [loads, f"matrix.random.R.cov={{ from = 0.1, to = {last}, "
                                "step = 1e-4 }"]) for last in (0.1049, 0.1499))
    yield Row("50,000 cases: 5,000", f"{duration(many.wall)}, {many.megabytes:.0f} MB",
              f"{duration(few.wall)}, {few.megabytes:.0f} MB",
              f"{many.wall / few.wall:.3g}× as long")
    table = prumo(BEAMS, threads=2)
    yield Row("756 beams on two threads", f"{duration(table.wall)}, {table.megabytes:.0f} MB")
