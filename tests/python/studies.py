"""What the tests share."""

import math
import unittest
from pathlib import Path
from typing import Any

import prumo

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
ENDLESS = {"reliability.use": "mc", "reliability.mc": {"samples": 1e14, "target_cov": 0}}


def normal(mean: object = 0, std: object = 1) -> dict[str, object]:
    return {"distribution": "normal", "mean": mean, "std": std}


def rated(g: object, **variables: object) -> dict[str, Any]:
    return {"random": variables, "limit_states": {"g": {"g": g}}}


def margin(g: object = "R - S") -> dict[str, Any]:
    """Its beta is 150 / sqrt(30^2 + 40^2) = 3."""
    return rated(g, R=normal(250, 30), S=normal(100, 40))


def beta(study: dict[str, Any], **keywords: Any) -> float:
    return prumo.run(study, **keywords).reliability["g"].believed.beta


def lognormal_beta(capacity: float, capacity_cov: float, demand: float, demand_cov: float) -> float:
    """Of two lognormal variables, from their means."""
    a, b = math.log1p(capacity_cov**2), math.log1p(demand_cov**2)
    return (math.log(capacity / demand) - a / 2 + b / 2) / math.sqrt(a + b)


class Case(unittest.TestCase):
    def near(self, found: float, expected: float, tolerance: float = 1e-4) -> None:
        self.assertAlmostEqual(found, expected, delta=tolerance)

    def refuses(self, words: str, study: Any, **keywords: Any) -> None:
        with self.assertRaises(prumo.StudyError) as caught:
            prumo.run(study, **keywords)
        self.assertIn(words, str(caught.exception))
