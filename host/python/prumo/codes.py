"""Design codes written in Python."""

import copy
import json
from ctypes import addressof, c_double
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Mapping, Sequence, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Array, Independence, pair, per_point, real_numbers, view
from ._guard import Guard
from ._library import convert, decoded
from ._plugin import Lender, Setup, add_unchecked, index_of, option
from .errors import StudyError
from .members import Combination as Combination, Member, Vocabulary, kind_bit

Rule = TypeVar("Rule", bound=Callable[..., tuple[ArrayLike, ArrayLike]])


@dataclass(frozen=True)
class LoadCase:
    name: str
    action: str  # dead, live, wind, snow, or one that a code declares


@dataclass(frozen=True)
class CheckSpec:
    name: str
    clause: str
    show: str
    reads: str
    kinds: Sequence[str] | None


def check(*, show: str, clause: str = "", reads: str = "ultimate", name: str = "",
          kinds: Sequence[str] | None = None) -> Callable[[Rule], Rule]:
    """Marks a method of a Code that takes a Member, and returns its demand and capacity in SI.

    Of several combinations and stations, the most utilised governs.

    show: the unit to show them in, or "" for pure numbers.
    reads: the kind of combination.
    name: by default the method's.
    kinds: of the members that have the check; by default all of the code's.
    """
    kind_bit(reads)

    def mark(rule: Rule) -> Rule:
        setattr(rule, "prumo_check", CheckSpec(name or rule.__name__, clause, show, reads, kinds))
        return rule

    return mark


class Code:
    """Subclass it, with combine() and a method under @prumo.check for each check.

    name: what `code.use` says.
    kinds: of the members that it takes, such as "bar", "beam-column" or one of its own.
    options: with their defaults. The study's [code.NAME] fills `self.options` of a copy.
    properties: of its own, each with its SI unit. A study gives them with the material or section.
    actions: kinds of load case of its own.
    version: lets a matrix reuse stored results. Change it whenever results may change.
    """

    name: str
    kinds: Sequence[str]
    options: Mapping[str, Any] = {}
    properties: Mapping[str, str] = {}
    actions: Sequence[str] = ()
    version: str | None = None

    def combine(self, cases: Sequence[LoadCase],
                factor: Callable[[float], float]) -> Iterable[Combination]:
        """Wrap each partial factor in `factor`, which gives 1 for a sample."""
        raise StudyError(f"the code '{self.name}' needs the method combine(cases, factor)")

    def unchecked(self, member: Member) -> Mapping[str, str] | None:
        """The ways to fail that apply to this member and have no check, each with a reason.

        With None the result says that the code is silent."""
        return None

    def derive(self, member: Member, name: str) -> ArrayLike | None:
        """A property that a model asks of the code, such as stirrup_area. None has no rule."""
        return None


def listed(words: Sequence[str]) -> list[str]:
    return [words] if isinstance(words, str) else list(words)


def checks_of(code: Code) -> list[tuple[str, CheckSpec]]:
    """By method, in the order of definition. A subclass may override one without marking it."""
    found: dict[str, CheckSpec] = {}
    for ancestor in reversed(type(code).__mro__):
        found |= {method: rule.prumo_check for method, rule in vars(ancestor).items()
                  if hasattr(rule, "prumo_check")}
    return list(found.items())


def governing(returned: object, count: int, what: str) -> Array:
    """Demand and capacity by point, where the check is most utilised. NaN anywhere governs."""
    sides = [real_numbers(side, what) for side in pair(returned, what)]
    for side in sides:
        if side.shape[-1:] not in ((), (1,), (count,)):
            raise StudyError(f"{what} gave shape {side.shape}; its last axis is the {count} points")
    both = np.array(np.broadcast_arrays(*sides, np.empty(count))[:2]).reshape(2, -1, count)
    demand, capacity = both
    with np.errstate(all="ignore"):
        # With no capacity, what counts is whether it fails.
        use = np.where(capacity > 0, demand / capacity, np.where(demand > capacity, np.inf, 0))
    use[np.isnan(demand) | np.isnan(capacity)] = np.nan
    return both[:, use.argmax(axis=0), np.arange(count)]


class CodeInstance:
    def __init__(self, code: Code, independence: list[Independence], setup: Setup) -> None:
        self.code = copy.copy(code) if code.options else code
        if code.options:
            self.code.options = {
                key: setup.text(key) == "true" if isinstance(default, bool)
                else setup.text(key) if isinstance(default, str) else setup.number(key)
                for key, default in code.options.items()}
        self.checks = checks_of(code)
        self.independence = independence
        self.vocabulary = Vocabulary({name: i for i, name in enumerate(_abi.PROPERTIES)},
                                     {name: i for i, name in enumerate(_abi.EFFECTS)}, [])
        for name, unit in code.properties.items():
            self.vocabulary.properties[name] = setup.declare(_abi.NAME_PROPERTY, name, unit)
        self.actions = dict(enumerate(_abi.ACTIONS))
        self.actions |= {setup.declare(_abi.NAME_ACTION, name): name
                         for name in listed(code.actions)}
        self.kept: dict[str, Any] = {}  # what the host reads until the same call comes again

    def hand_out(self, call: str, kind: Any, items: list[Any], out: Any, count: Any) -> int:
        self.kept[call] = _abi.array(kind, items)
        out[0], count[0] = addressof(self.kept[call]), len(items)
        return _abi.OK

    def combine(self, raw: Any, case_count: int, sampled: int, out: Any, count: Any, _: int) -> int:
        cases = []
        for case in raw[:case_count]:
            if case.action not in self.actions:
                raise StudyError(f"the code '{self.code.name}' does not know the action of the "
                                 f"load case '{decoded(case.name)}'; add it to its actions")
            cases.append(LoadCase(decoded(case.name), self.actions[case.action]))
        names = self.vocabulary.cases = [case.name for case in cases]
        made = []
        for combination in self.code.combine(cases, lambda gamma: 1.0 if sampled else gamma):
            for name in combination.factors:
                index_of(name, names, "load case")
            factors = _abi.array(c_double, (combination.factors.get(name, 0) for name in names))
            made.append(_abi.Combination(combination.name.encode(), kind_bit(combination.kind),
                                         factors))
        return self.hand_out("combine", _abi.Combination, made, out, count)

    def applying_to(self, kind: str) -> list[_abi.Check]:
        return [_abi.Check(number, spec.name.encode(), spec.clause.encode(), spec.show.encode(),
                           kind_bit(spec.reads))
                for number, (_, spec) in enumerate(self.checks)
                if spec.kinds is None or kind in listed(spec.kinds)]

    def list_checks(self, info: Any, out: Any, count: Any, _: int) -> int:
        applying = self.applying_to(decoded(info.contents.kind))
        return self.hand_out("checks", _abi.Check, applying, out, count)

    def apply(self, number: int, batch: _abi.Batch, raw: _abi.Member, first: int,
              count: int) -> Array:
        method, spec = self.checks[number]
        with Member(batch, raw, self.vocabulary, spec.reads, slice(first, first + count)) as member:
            return governing(getattr(self.code, method)(member), count, f"the check '{spec.name}'")

    def check(self, batch: Any, raw: Any, results: Any, count: int, _: int) -> int:
        batch, raw = batch.contents, raw.contents
        for result in results[:count]:
            sides = self.apply(result.id, batch, raw, 0, batch.count)
            if batch.count >= self.independence[result.id].next_count:
                self.independence[result.id].confirm(
                    sides, lambda i: self.apply(result.id, batch, raw, i, 1))
            view(result.demand, batch.count)[:], view(result.capacity, batch.count)[:] = sides
        return _abi.OK

    def derive(self, batch: Any, raw: Any, number: int, out: int, _: int) -> int:
        names = [name for name, known in self.vocabulary.properties.items() if known == number]
        with Member(batch.contents, raw.contents, self.vocabulary, "ultimate") as member:
            values = self.code.derive(member, names[0]) if names else None
        if values is None:
            return _abi.UNSUPPORTED
        count = batch.contents.count
        view(out, count)[:] = per_point(values, count, f"the rule for '{names[0]}'")
        return _abi.OK

    def unchecked(self, batch: Any, raw: Any, to: Any, _: int) -> int:
        with Member(batch.contents, raw.contents, self.vocabulary, "ultimate") as member:
            found = self.code.unchecked(member)
        if not found and not self.applying_to(member.kind):
            add_unchecked(to.contents, {"members": f"the code has no check of a {member.kind}"},
                          member.name)
        add_unchecked(to.contents, found or {}, member.name)
        return _abi.UNSUPPORTED if found is None else _abi.OK


def lend_code(code: Code, guard: Guard) -> _abi.Plugin:
    if not checks_of(code) or not getattr(code, "kinds", None):
        raise StudyError(f"the code '{code.name}' needs kinds, such as [\"bar\"], and a method "
                         "under @prumo.check")
    for _, spec in checks_of(code):
        for kind in listed(spec.kinds or ()):
            index_of(kind, listed(code.kinds), f"kind of member of the code '{code.name}'")
    for name, unit in code.properties.items():
        if convert(1, unit) != 1:
            raise StudyError(f"a code works in SI, so declare '{name}' in Pa, N or m, not {unit}")
    options = [option(key, _abi.OPTION_FLAG if isinstance(default, bool) else _abi.OPTION_TEXT
                      if isinstance(default, str) else _abi.OPTION_NUMBER,
                      fallback=json.dumps(default, ensure_ascii=False))
               for key, default in code.options.items()]
    independence = [Independence(f"the check '{spec.name}'") for _, spec in checks_of(code)]
    lender: Lender[CodeInstance] = Lender(guard)
    functions = _abi.Code(lender.method(_abi.COMBINE, CodeInstance.combine),
                          lender.method(_abi.LIST_CHECKS, CodeInstance.list_checks),
                          lender.method(_abi.CHECK, CodeInstance.check))
    if type(code).derive is not Code.derive:
        functions.derive = lender.method(_abi.DERIVE, CodeInstance.derive)
    return lender.plugin(lambda setup: CodeInstance(code, independence, setup), functions, options,
                         lender.unchecked(CodeInstance.unchecked), kind=_abi.KIND_CODE,
                         name=code.name.encode(), version=str(code.version or "python").encode(),
                         member_kinds="|".join(listed(code.kinds)).encode())
