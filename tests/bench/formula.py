"""Monte Carlo on one formula against NumPy and OpenTURNS; FORM and its second opinion."""

import math
from typing import Any, Iterator

import numpy as np
import openturns as ot

from harness import (EXAMPLES, UNVERIFIED, Row, agree, duration, in_turn, multiple, prumo, speedup,
                     timed)

STUDY = EXAMPLES / "formulas/formula-sampling.toml"
NAMES = ["theta_r", "theta_s", "g", "q", "fc", "fy"]
MARGIN = ("theta_r * 6.283 * fy * (38.5 - 0.4 * 6.283 * fy / (0.68 * fc * 14))"
          " - theta_s * (g + q + 1.505) * 200")
SAMPLES = 20_000_000
FIXED_BEAM = ["design.b=14 cm", "design.h=43 cm", "design.nt=2", "design.phi_t=20 mm",
              "design.nc=2", "design.phi_c=5 mm"]


def numpy_pf(samples: int, block: int = 10_000) -> float:
    """Blocks that stay in the cache, and the quickest way to each distribution."""
    random = np.random.default_rng(1)
    sigma = math.sqrt(math.log1p(0.05**2))
    scale = 4.14 * math.sqrt(6) / math.pi
    failures = 0
    for _ in range(samples // block):
        u = random.standard_normal((5, block))
        theta_r, theta_s = np.exp(sigma * u[:2] - sigma**2 / 2)
        q = 16.55 - np.euler_gamma * scale - scale * np.log(random.standard_exponential(block))
        g, fc, force = 12.6 + 1.26 * u[2], 2.99 + 0.299 * u[3], 6.283 * (54.48 + 2.724 * u[4])
        capacity = theta_r * force * (38.5 - 0.4 / (0.68 * 14) * force / fc)
        failures += np.count_nonzero(capacity <= theta_s * (g + q + 1.505) * 200)
    return failures / samples


def openturns_event() -> Any:
    model_error = ot.LogNormalMuSigma(1, 0.05, 0).getDistribution()
    law = ot.ComposedDistribution(
        [model_error, model_error, ot.Normal(12.6, 1.26),
         ot.GumbelMuSigma(16.55, 4.14).getDistribution(), ot.Normal(2.99, 0.299),
         ot.Normal(54.48, 2.724)])
    margin = ot.CompositeRandomVector(ot.SymbolicFunction(NAMES, [MARGIN]), ot.RandomVector(law))
    return ot.ThresholdEvent(margin, ot.LessOrEqual(), 0)


def openturns_pf(event: Any, samples: int, block: int = 10_000) -> float:
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(samples // block)
    algorithm.setMaximumCoefficientOfVariation(0)
    algorithm.run()
    return float(algorithm.getResult().getProbabilityEstimate())


def sampling() -> Iterator[Row]:
    event = openturns_event()
    budget = [f"reliability.mc.samples={SAMPLES}", "reliability.mc.target_cov=0", UNVERIFIED]
    beam = [*FIXED_BEAM, "reliability.use=mc", *budget]
    pf = prumo(STUDY, budget).result["reliability"]["bending"]["pf"]
    agree("NumPy's Pf", numpy_pf(SAMPLES // 4), pf, 4 * math.sqrt(5 * pf / SAMPLES))
    agree("OpenTURNS' Pf", openturns_pf(event, SAMPLES // 20), pf, 4 * math.sqrt(21 * pf / SAMPLES))
    ours, with_numpy, with_openturns, real = in_turn(
        lambda: prumo(STUDY, budget).wall / SAMPLES,
        lambda: timed(lambda: numpy_pf(SAMPLES // 4)) / (SAMPLES // 4),
        lambda: timed(lambda: openturns_pf(event, SAMPLES // 40)) / (SAMPLES // 40),
        lambda: prumo(EXAMPLES / "rc-beam/optimize.toml", beam).wall / SAMPLES)
    yield speedup("Monte Carlo on a formula, a sample: NumPy", ours, with_numpy)
    yield speedup("The same: OpenTURNS", ours, with_openturns)
    yield multiple("Monte Carlo on `rc-beam` and `nbr6118`: the formula", real, ours)


def form() -> Iterator[Row]:
    solves = 500
    copies = ", ".join(f'g{i} = {{ g = "{MARGIN}" }}' for i in range(solves))
    settings = ["reliability.use=form", f"limit_states={{ {copies} }}"]
    alone, verified = in_turn(
        lambda: float(prumo(STUDY, [*settings, UNVERIFIED]).result["timing"]["reliability"]),
        lambda: float(prumo(STUDY, settings).result["timing"]["reliability"]))
    yield Row("`form` on that formula, a rating", duration(alone / solves))
    yield Row("Its second opinion", duration((verified - alone) / solves))


def rows() -> Iterator[Row]:
    yield from sampling()
    yield from form()
