"""Twenty of the 756 beams, against SciPy's differential evolution and OpenTURNS' FORM."""

import csv
import statistics
from typing import Any, Iterator

import numpy as np
import openturns as ot
import scipy
from scipy.optimize import differential_evolution

from beam_model import DIAMETERS, Beams, Situation
from harness import EXAMPLES, ROOT, UNVERIFIED, Row, agree, in_turn, prumo, speedup, start_up, timed

BOUNDS = [(12, 25), (25, 100), (2, 20), (0, len(DIAMETERS) - 1), (2, 20), (0, len(DIAMETERS) - 1)]


def optimize(situation: Situation) -> tuple[float, Beams]:
    def penalised(x: Any) -> Any:
        cost, violation = Beams(situation, x).assess()
        return cost + np.where(violation > 0, 1e3 * (1 + violation), 0)

    found = differential_evolution(penalised, BOUNDS, integrality=[True] * 6, vectorized=True,
                                   updating="deferred", polish=False, seed=1)
    return float(found.fun), Beams(situation, found.x[:, None])


def rate(beam: Beams) -> float:
    span, load, share, fck = beam.situation
    means = [1.05 * load * (1 - share), load * share / 1.0875, fck / 0.8355, 500 / 0.91775]
    model_error = ot.LogNormalMuSigma(1, 0.05, 0).getDistribution()
    law = ot.ComposedDistribution(
        [model_error, model_error, ot.Normal(means[0], 0.1 * means[0]),
         ot.GumbelMuSigma(means[1], 0.25 * means[1]).getDistribution(),
         ot.Normal(means[2], 0.1 * means[2]), ot.Normal(means[3], 0.05 * means[3])])

    def margin(points: Any) -> Any:
        theta_r, theta_s, dead, live, fc, fy = np.asarray(points).T
        demand = (dead + live + beam.self_weight) * span**2 / 8
        return (1e-6 * (theta_r * beam.bending(fc, fy)[0] - theta_s * demand))[:, None]

    vector = ot.CompositeRandomVector(ot.PythonFunction(6, 1, func_sample=margin),
                                      ot.RandomVector(law))
    form = ot.FORM(ot.AbdoRackwitz(), ot.ThresholdEvent(vector, ot.Less(), 0), law.getMean())
    form.run()
    return float(form.getResult().getHasoferReliabilityIndex())


def rows() -> Iterator[Row]:
    with (ROOT / "tests/data/rc-beam-756.csv").open() as table:
        chosen = list(csv.DictReader(table))[::38]
    situations = [Situation(1000 * float(row["L_m"]), float(row["w_kN_m"]), float(row["r"]),
                            float(row["fck_MPa"])) for row in chosen]
    variants = ", ".join(
        f'{{ name = "{i}", parameters = {{ L = "{s.span} mm", w = "{s.load} kN/m", '
        f'r = {s.live_share}, fck = "{s.fck} MPa" }} }}' for i, s in enumerate(situations))
    study, settings = EXAMPLES / "rc-beam/optimize.toml", [f"matrix.beam=[{variants}]", UNVERIFIED]
    theirs: list[tuple[float, float]] = []

    def solve_all() -> None:
        theirs[:] = [(cost, rate(beam)) for cost, beam in map(optimize, situations)]

    seconds = in_turn(lambda: prumo(study, settings).wall - start_up(), lambda: timed(solve_all),
                      rounds=3)
    excess = []
    for case, (cost, beta) in zip(prumo(study, settings).result["cases"], theirs):
        excess.append(cost / case["objective"]["value"] - 1)
        agree("a cheaper beam than Prumo's", min(excess[-1], 0), 0, 1e-6)
        if excess[-1] < 1e-6:
            agree("beta", beta, case["reliability"]["bending"]["beta"], 0.002)
    dearer = f"{100 * statistics.mean(excess):.1f} % dearer"
    yield speedup(f"20 beams, optimized and rated: SciPy {scipy.__version__} and OpenTURNS "
                  f"{ot.__version__} ({dearer})", seconds[0], seconds[1])
