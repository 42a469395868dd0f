"""The benchmark's formula in OpenTURNS, of whichever version this interpreter has.

Usage: with_openturns.py sample|search COUNT FORMULA. Prints the version, the answer, and the
seconds for one sample or one search, without start-up.
"""

import sys
import time
from typing import Any

import openturns as ot

NAMES = ["theta_r", "theta_s", "g", "q", "fc", "fy"]
BLOCK = 10_000


def event_of(margin: str) -> Any:
    model_error = ot.LogNormalMuSigma(1, 0.05, 0).getDistribution()
    law = (getattr(ot, "JointDistribution", None) or ot.ComposedDistribution)(
        [model_error, model_error, ot.Normal(12.6, 1.26),
         ot.GumbelMuSigma(16.55, 4.14).getDistribution(), ot.Normal(2.99, 0.299),
         ot.Normal(54.48, 2.724)])
    vector = ot.CompositeRandomVector(ot.SymbolicFunction(NAMES, [margin]), ot.RandomVector(law))
    return ot.ThresholdEvent(vector, ot.LessOrEqual(), 0)


def sample(event: Any, count: int) -> tuple[float, float]:
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    algorithm.setBlockSize(BLOCK)
    algorithm.setMaximumOuterSampling(count // BLOCK)
    algorithm.setMaximumCoefficientOfVariation(0)
    start = time.perf_counter()
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate(), time.perf_counter() - start


def search(event: Any, count: int) -> tuple[float, float]:
    """The design point alone, with the differences and the tolerance of Prumo's `hlrf`."""
    margin = ot.StandardEvent(event).getFunction()
    margin.setGradient(ot.NonCenteredFiniteDifferenceGradient(1e-5, margin.getEvaluation()))
    algorithm = ot.AbdoRackwitz(ot.NearestPointProblem(margin, 0))
    algorithm.setMaximumRelativeError(1e-4)
    algorithm.setMaximumAbsoluteError(1e-4)
    algorithm.setMaximumResidualError(1e-4)
    algorithm.setMaximumConstraintError(1e-4 * abs(margin([0] * 6)[0]))
    algorithm.setStartingPoint([0] * 6)
    start = time.perf_counter()
    for _ in range(count):
        algorithm.run()
    return algorithm.getResult().getOptimalPoint().norm(), time.perf_counter() - start


if __name__ == "__main__":
    work, repeats, formula = sys.argv[1], int(sys.argv[2]), sys.argv[3]
    answer, seconds = (sample if work == "sample" else search)(event_of(formula), repeats)
    print(ot.__version__, answer, seconds / repeats)
