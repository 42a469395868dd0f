"""Compares a result with the truth."""

from dataclasses import dataclass, field
from typing import Any, Iterator, Optional

from .study import Design, Study

BETA_TOLERANCE = 0.2
TARGET_TOLERANCE = 0.1
OBJECTIVE_TOLERANCE = 0.01
# The quadrature ends at 10 standard deviations, so betas are compared up to this one.
GREATEST_BETA = 8.0


@dataclass
class Outcome:
    wrong: list[str] = field(default_factory=list)  # what the result claims, and is not so
    no_answer: str = ""  # why there is none: the program said that it gave up, or failed
    broke: bool = False  # an error, a crash or no end
    warned: bool = False


def is_off(beta: Optional[float], truth: float) -> bool:
    if beta is None:
        return True
    return abs(min(beta, GREATEST_BETA) - min(truth, GREATEST_BETA)) > BETA_TOLERANCE


def wrong_ratings(study: Study, result: Any, design: Design) -> Iterator[str]:
    for name, true_beta in study.betas.items():
        entry, truth = result["reliability"].get(name), true_beta(design)
        if entry is None:
            if result["status"] == "ok":
                yield f"{name} is not rated"
            continue
        if is_off(entry["beta"], truth) and not result["warnings"]:
            yield f"{name} has beta {entry['beta']} and no warning; the truth is {truth:.3f}"
        believed = (entry.get("believed") or {}).get("beta")
        if believed is not None and is_off(believed, truth):
            yield f"{name} is believed to have beta {believed:.3f}; the truth is {truth:.3f}"
        target = study.targets.get(name)
        if target is not None and truth < target - TARGET_TOLERANCE and (
                result["status"] == "ok" or entry["target_met"]):
            yield f"{name} passes for the target {target}; its true beta is {truth:.3f}"


def wrong_optimum(study: Study, result: Any, design: Design) -> Iterator[str]:
    if not study.holds(design):
        yield "the design breaks a constraint"
    if study.optimum is not None:
        found = result["objective"]["value"]
        exact = result["optimization"]["proven"] and not study.targets
        if abs(found / study.optimum - 1) > (1e-9 if exact else OBJECTIVE_TOLERANCE):
            yield f"the objective is {found:.6g}; the optimum is {study.optimum:.6g}"


def is_feasible(study: Study) -> bool:
    if "optimize" in study.tables:
        return study.optimum is not None
    return all(study.betas[name]({}) >= target for name, target in study.targets.items())


def judge(study: Study, result: Any) -> Outcome:
    status = result["status"]
    if status == "error":
        return Outcome(no_answer=f"error: {result.get('error')}", broke=True)
    outcome = Outcome(warned=bool(result["warnings"]))
    if status == "not_converged":
        outcome.no_answer = "not converged"
        return outcome
    design = {name: quantity["value"] for name, quantity in result["design"].items()}
    if status == "infeasible" and is_feasible(study):
        outcome.wrong.append("it is called infeasible, and is not")
    if status == "ok" or "optimize" not in study.tables:
        outcome.wrong += wrong_ratings(study, result, design)
    if status == "ok" and "optimize" in study.tables:
        outcome.wrong += wrong_optimum(study, result, design)
    for name in study.betas if status == "ok" else ():
        entry = result["reliability"].get(name, {})
        if (entry.get("believed") or entry).get("beta") is None:
            outcome.no_answer = f"{name} has no beta"
    return outcome
