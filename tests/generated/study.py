"""A study being written, its true answers, and the register of families."""

import json
import math
import random
from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Optional, Sequence, TypeVar

from .laws import Law

T = TypeVar("T")
Design = Mapping[str, float]  # by name, in the study's units
UNITS = ("", "", "kN", "N", "kip", "MPa", "Pa", "ksi", "mm", "m", "kNm")


def toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(toml(item) for item in value) + "]"
    return f"{value:.12g}" if isinstance(value, float) else json.dumps(value)


@dataclass(frozen=True)
class Scale:
    """Writes numbers of about 1 at another size, in a unit."""

    size: float = 1
    unit: str = ""

    def __call__(self, value: float) -> str:
        return f"{value * self.size:.12g} {self.unit}".strip()


class Study:
    """A family fills one in from its random numbers."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rng = random.Random(name)
        self.tables: dict[str, dict[str, Any]] = {"": {"seed": self.rng.randrange(1, 1000)}}
        # The truth.
        self.betas: dict[str, Callable[[Design], float]] = {}
        self.targets: dict[str, float] = {}
        self.optimum: Optional[float] = None  # none if nothing is free, or nothing feasible
        self.holds: Callable[[Design], bool] = lambda design: True  # the other constraints

    def text(self) -> str:
        return "\n".join(
            (f"[{name}]\n" if name else "") + "".join(f"{k} = {toml(v)}\n" for k, v in keys.items())
            for name, keys in self.tables.items())

    def put(self, table: str, **keys: Any) -> None:
        self.tables.setdefault(table, {}).update(keys)

    # Random choices. Numbers have three digits, so that a kept study is easy to read.

    def between(self, low: float, high: float) -> float:
        return float(f"{self.rng.uniform(low, high):.3g}")

    def decades(self, low: float, high: float) -> float:
        return float(f"{low * (high / low)**self.rng.random():.3g}")

    def count(self, low: int, high: int) -> int:
        return round(self.decades(low, high))

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def pick(self, *choices: T) -> T:
        return self.rng.choice(choices)

    def scale(self) -> Scale:
        return Scale(10.0**self.rng.randint(-4, 7), self.pick(*UNITS))

    def beta(self, low: float = 1) -> float:
        return self.between(low, 7)

    def target(self) -> float:
        return self.between(2, 5.2)

    def resistance(self) -> Law:
        name = self.pick("normal", "lognormal", "lognormal", "weibull", "gamma")
        # A normal resistance must not reach zero within beta 7.
        return Law(name, self.between(0.03, 0.1 if name in ("normal", "weibull") else 0.25))

    def load(self) -> Law:
        return Law(self.pick("normal", "lognormal", "gumbel", "gumbel"), self.between(0.08, 0.4))

    # Parts of the file.

    def variable(self, name: str, law: Law, mean: Any) -> str:
        self.put("random", **{name: {"distribution": law.name, "mean": mean, "cov": law.cov}})
        return name

    def normal(self, name: str, mean: Any = 0, std: Any = 1) -> str:
        self.put("random", **{name: {"distribution": "normal", "mean": mean, "std": std}})
        return name

    def normal_sum(self, prefix: str, count: int, mean: float, std: float, scale: Scale) -> str:
        """The formula of a sum of unlike normal variables that has this mean and deviation."""
        shares = [self.between(0.3, 1) for _ in range(count)]
        total, norm = sum(shares), math.hypot(*shares)
        return "(" + " + ".join(
            self.normal(f"{prefix}{i}", scale(mean * share / total), scale(std * share / norm))
            for i, share in enumerate(shares)) + ")"

    def system(self, kind: str, margins: Sequence[str], as_formula: bool) -> dict[str, Any]:
        """The keys of a limit state that joins these margins in `series` or in `parallel`."""
        if as_formula:
            return {"g": f"{'min' if kind == 'series' else 'max'}({', '.join(margins)})"}
        for i, margin in enumerate(margins):
            self.put(f"limit_states.part{i}", g=margin)
        return {kind: [f"part{i}" for i in range(len(margins))]}

    def rate(self, true_beta: float, **keys: Any) -> None:
        """A limit state to rate. Some get a target, which they clearly meet or clearly miss."""
        self.betas["g"] = lambda design: true_beta
        if self.chance(0.3):
            keys["target_beta"] = self.targets["g"] = round(
                true_beta + self.pick(-1, 1) * self.between(0.25, 0.7), 2)
        self.put("limit_states.g", **keys)

    def require(self, name: str, target: float, true_beta: Callable[[Design], float],
                **keys: Any) -> None:
        self.betas[name], self.targets[name] = true_beta, target
        self.put(f"limit_states.{name}", **keys, target_beta=target)

    def free(self, name: str, near: float, scale: Scale = Scale()) -> None:
        """A positive design variable whose bounds, close or decades away, hold `near`."""
        reach = self.pick(3, 3, 10, 1000)
        low, high = near / self.decades(1.3, reach), near * self.decades(1.3, reach)
        keys = {"min": scale(float(f"{low:.3g}")), "max": scale(float(f"{high:.3g}"))}
        if self.chance(0.3):
            keys["start"] = scale(self.decades(1.1 * low, high / 1.1))
        self.put("design", **{name: keys})

    def minimize(self, objective: str, optimum: Optional[float], *constraints: str) -> None:
        """Half of the studies keep the default optimizer, and most the default strategy."""
        self.optimum = optimum
        self.put("optimize", minimize=objective)
        if constraints:
            self.put("optimize", constraints=constraints)
        if self.chance(0.5):
            self.put("optimize", use=self.pick("sqp", "sqp", "pso"))
        if self.targets and self.tables["optimize"].get("use") == "sqp" and self.chance(0.5):
            self.put("optimize", strategy=self.pick("pma", "ria"))


@dataclass(frozen=True)
class Family:
    name: str
    plain: bool  # FORM suits it, and it should raise no warning
    fill: Callable[[Study], None] = field(repr=False)

    def study(self, seed: int, index: int) -> Study:
        study = Study(f"{self.name}-{seed}-{index}")
        self.fill(study)
        # A hard rating must also come out right, or warn, under the other methods.
        if not self.plain and "optimize" not in study.tables and study.chance(0.3):
            study.put("reliability", use=study.pick("sorm", "sorm", "fosm", "importance", "subset"))
        return study


FAMILIES: dict[str, Family] = {}


def plain(fill: Callable[[Study], None]) -> None:
    FAMILIES[fill.__name__] = Family(fill.__name__, True, fill)


def hard(fill: Callable[[Study], None]) -> None:
    FAMILIES[fill.__name__] = Family(fill.__name__, False, fill)
