"""Models written in Python."""

from ctypes import addressof, c_uint32, c_void_p, pointer
from dataclasses import KW_ONLY, dataclass
from typing import Any, Callable, Collection, Mapping, Sequence

import numpy as np

from . import _abi
from ._arrays import Array, Independence, pair, per_point, read_column, real_numbers
from ._guard import Guard
from ._library import convert, decoded
from ._plugin import Lender, Setup, add_unchecked, index_of, option
from .errors import StudyError


@dataclass(frozen=True)
class MemberSpec:
    """A member that a model hands to the study's code, with the properties that it supplies."""

    kind: str
    properties: Sequence[str]
    _: KW_ONLY
    group: str = ""
    flags: Sequence[str] = ()


class Model:
    """Subclass it, with evaluate(). Each number is in the unit that is declared for it here.

    name: what `model.use` says.
    inputs, outputs: each with its unit. The study gives each input under [model].
    checks: of the model's own, each with the unit of its demand and capacity.
    strengths: the inputs that, if random and without a nominal, are checked at their 5 % fractile.
    load_cases: each with its action: dead, live, wind, snow, or one of the code's.
    members: for a design code to check. Their numbers are in SI.
    unchecked: the ways to fail that the model leaves out, each with a reason.
    costly: so slow that no second opinion is sought unasked.
    resolution: the relative error of its outputs, such as 1e-6, to which differences are fitted.
    version: lets a matrix reuse stored results. Change it whenever results may change.

    evaluate() takes an array for each input, by keyword. It returns a dict with an array for each
    output, a pair of demand and capacity for each check, and a dict for each member. That holds
    its properties, and its effects by load case: {"area": A, "axial": {"dead": G, "live": Q}}.
    An effect has a value for each point, or a row of them for each station.
    """

    name: str
    inputs: Mapping[str, str]
    outputs: Mapping[str, str] = {}
    checks: Mapping[str, str] = {}
    strengths: Sequence[str] = ()
    load_cases: Mapping[str, str] = {}
    members: Mapping[str, MemberSpec] = {}
    unchecked: Mapping[str, str] = {}
    costly: bool = False
    resolution: float = 0
    version: str | None = None
    evaluate: Callable[..., Mapping[str, Any]]


def expect_keys(returned: Any, needed: Collection[str], optional: Collection[str],
                what: str) -> None:
    if not isinstance(returned, Mapping):
        raise StudyError(f"{what} gave {type(returned).__name__}; return a dict of "
                         + ", ".join(needed))
    for key in needed:
        if key not in returned:
            raise StudyError(f"{what} gave no '{key}'")
    for key in returned:
        if key not in needed and key not in optional:
            raise StudyError(f"{what} gave {key!r}, which it has not declared")


def number_of(name: str, sort: int, common: Sequence[str], setup: Setup, what: str) -> int:
    """Of a common name, or of one that the study's code has declared."""
    declared = setup.declared(sort)
    index_of(name, [*common, *declared], what)
    return setup.declare(sort, name, decoded(declared[name].unit) if name in declared else "")


class ModelMember:
    def __init__(self, name: str, spec: MemberSpec, cases: list[str], setup: Setup) -> None:
        self.name = name
        self.cases = cases
        self.properties = {
            key: number_of(key, _abi.NAME_PROPERTY, _abi.PROPERTIES, setup, "property")
            for key in spec.properties}
        flags = {1 << index_of(flag, _abi.MEMBER_FLAGS, "flag") for flag in spec.flags}
        self.info = _abi.MemberInfo(name.encode(), spec.kind.encode(), spec.group.encode(),
                                    sum(flags), len(self.properties),
                                    _abi.array(c_uint32, self.properties.values()))

    def read(self, returned: Any, count: int) -> dict[str, Array]:
        """Properties by point; effects by load case, station and point."""
        what = f"the member '{self.name}'"
        expect_keys(returned, self.properties, _abi.EFFECTS, what)
        found = {key: per_point(returned[key], count, f"'{key}' of {what}")
                 for key in self.properties}
        loaded = {}
        for effect in (key for key in _abi.EFFECTS if key in returned):
            expect_keys(returned[effect], (), self.cases, f"'{effect}' of {what}, by load case,")
            for case, given in returned[effect].items():
                loaded[effect, case] = real_numbers(given, f"'{effect}' of {what}")
        stations = max((len(values) for values in loaded.values() if values.ndim == 2), default=1)
        for (effect, case), values in loaded.items():
            if values.shape not in ((), (count,), (stations, count)):
                raise StudyError(f"'{effect}' of {what} has shape {values.shape}; give a value for "
                                 f"each of the {count} points, or a row of them for each station")
            whole = found.setdefault(effect, np.zeros((len(self.cases), stations, count)))
            whole[self.cases.index(case)] = values
        return found

    def fill(self, found: dict[str, Array], factors: Array) -> _abi.Member:
        """The load cases are superposed."""
        properties = _abi.array(_abi.Column, [_abi.Column()] * (max(self.properties.values(),
                                                                    default=0) + 1))
        for key, number in self.properties.items():
            properties[number] = _abi.Column(found[key].ctypes.data, 1)
        combined = {key: np.einsum("ck,ksp->csp", factors, found[key], order="C")
                    for key in _abi.EFFECTS if key in found}
        effects = _abi.array(c_void_p, (combined[key].ctypes.data if key in combined else None
                                        for key in _abi.EFFECTS))
        stations = max((values.shape[1] for values in combined.values()), default=1)
        self.arrays = found, combined
        self.raw = _abi.Member(pointer(self.info), len(properties), properties, 0, None, stations,
                               len(_abi.EFFECTS), effects)
        return self.raw


class ModelInstance:
    def __init__(self, model: Model, independence: Independence, setup: Setup) -> None:
        self.model = model
        self.what = f"the model '{model.name}'"
        self.independence = independence
        self.latest: tuple[object, tuple[Array, list[dict[str, Array]]]] | None = None
        self.inputs = {key: (setup.input(key, unit, key in model.strengths), convert(1, unit))
                       for key, unit in model.inputs.items()}
        outputs = [_abi.Output(key.encode(), unit.encode(), _abi.OUTPUT_SUMMARY)
                   for key, unit in model.outputs.items()]
        checks = []
        for key, unit in model.checks.items():
            checks.append(_abi.ModelCheck(key.encode(), model.name.encode(), len(outputs),
                                          len(outputs) + 1))
            outputs += [_abi.Output(b"", unit.encode(), _abi.OUTPUT_HIDDEN)] * 2
        self.to_si = np.array([convert(1, decoded(output.unit)) for output in outputs])[:, None]
        cases = [_abi.LoadCase(key.encode(),
                               number_of(action, _abi.NAME_ACTION, _abi.ACTIONS, setup, "action"))
                 for key, action in model.load_cases.items()]
        self.members = [ModelMember(key, spec, list(model.load_cases), setup)
                        for key, spec in model.members.items()]
        self.description = _abi.Description(
            len(outputs), _abi.array(_abi.Output, outputs), len(checks),
            _abi.array(_abi.ModelCheck, checks), len(cases), _abi.array(_abi.LoadCase, cases),
            len(self.members), _abi.array(c_void_p, (addressof(m.info) for m in self.members)))

    def describe(self) -> int:
        return addressof(self.description)

    def respond(self, call: _abi.ModelCall, first: int,
                count: int) -> tuple[Array, list[dict[str, Array]]]:
        """The outputs in SI, and the members, at some points of a batch."""
        model, whole = self.model, call.batch.contents.count
        returned = model.evaluate(**{
            key: read_column(call.inputs[column], whole)[first:first + count] / unit
            for key, (column, unit) in self.inputs.items()})
        expect_keys(returned, [*model.outputs, *model.checks, *model.members], (), self.what)
        rows = [per_point(returned[key], count, f"the output '{key}'") for key in model.outputs]
        for key in model.checks:
            what = f"the check '{key}'"
            rows += [per_point(side, count, what) for side in pair(returned[key], what)]
        return (np.reshape(rows, (-1, count)) * self.to_si,
                [member.read(returned[member.name], count) for member in self.members])

    def respond_once(self, call: _abi.ModelCall, first: int,
                     count: int) -> tuple[Array, list[dict[str, Array]]]:
        """The parts of a limit state, and the limit states, ask for the same points in turn."""
        points = count, [read_column(call.inputs[column], count).tobytes()
                         for column, _ in self.inputs.values()]
        if self.latest is None or self.latest[0] != points:
            self.latest = points, self.respond(call, first, count)
        return self.latest[1]

    def evaluate(self, raw: Any, _: int) -> int:
        call = raw.contents
        batch = call.batch.contents
        respond = self.respond_once if self.model.costly else self.respond
        self.outputs, members = respond(call, 0, batch.count)
        if batch.count >= self.independence.next_count and not self.model.costly:
            self.independence.confirm(stacked(self.outputs, members),
                                      lambda i: stacked(*self.respond(call, i, 1)))
        start = self.outputs.ctypes.data
        for i in range(len(self.outputs)):
            call.outputs[i] = _abi.Column(start + i * batch.count * self.outputs.itemsize, 1)
        cases = len(self.model.load_cases)
        factors = np.array([c.factors[:cases] for c in batch.combinations[:batch.combination_count]]
                           ).reshape(batch.combination_count, cases)
        for i, (member, found) in enumerate(zip(self.members, members)):
            if call.wanted_members[i]:
                call.members[i] = addressof(member.fill(found, factors))
        return _abi.OK

    def unchecked(self, _batch: Any, _member: Any, to: Any, _: int) -> int:
        add_unchecked(to.contents, self.model.unchecked, "")
        return _abi.OK


def stacked(outputs: Array, members: list[dict[str, Array]]) -> Array:
    count = outputs.shape[1]
    return np.vstack([outputs, *(values.reshape(-1, count)
                                 for member in members for values in member.values())])


def lend_model(model: Model, guard: Guard) -> _abi.Plugin:
    if not hasattr(model, "inputs") or not hasattr(model, "evaluate"):
        raise StudyError(f"the model '{model.name}' needs inputs, and the method evaluate")
    names = [*model.outputs, *model.checks, *model.members]
    if len(set(names)) < len(names):
        raise StudyError(f"the outputs, checks and members of '{model.name}' need distinct names")
    for key in model.strengths:
        index_of(key, model.inputs, f"input of the model '{model.name}'")
    independence = Independence(f"the model '{model.name}'")
    lender: Lender[ModelInstance] = Lender(guard)
    # The host cannot take a failure here, so the run's fault does not stop this one.
    describe = _abi.DESCRIBE(lambda handle: lender.instances[handle].describe())
    functions = _abi.Model(describe, lender.method(_abi.EVALUATE, ModelInstance.evaluate))
    extensions = lender.unchecked(ModelInstance.unchecked)
    resolution = float(model.resolution)
    extensions[b"prumo.black-box/1"] = _abi.BlackBox(_abi.RESOLUTION(lambda _: resolution))
    options = [option(key, _abi.OPTION_INPUT, unit) for key, unit in model.inputs.items()]
    return lender.plugin(lambda setup: ModelInstance(model, independence, setup), functions,
                         options, extensions, kind=_abi.KIND_MODEL,
                         traits=_abi.TRAIT_COSTLY if model.costly else 0, name=model.name.encode(),
                         version=str(model.version or "python").encode())
