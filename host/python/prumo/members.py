"""A member as a design code sees it."""

from dataclasses import dataclass
from typing import Mapping, TypeVar

import numpy as np

from . import _abi
from ._arrays import Array, read_column, view
from ._library import decoded
from ._plugin import index_of
from .errors import StudyError

Factor = TypeVar("Factor", float, Array)


@dataclass(frozen=True)
class Combination:
    """Factors by the names of load cases. A case that is left out has the factor 0."""

    name: str
    factors: Mapping[str, float]
    kind: str = "ultimate"


@dataclass(frozen=True)
class Bars:
    """A layer of reinforcement, or one bar of a column. Its area is 0 where a point has none.

    What the model does not say, such as a layer's offset, is NaN.
    """

    face: str
    area: Array
    depth: Array
    offset: Array
    diameter: Array
    count: Array


def kind_bit(kind: str) -> int:
    return 1 << index_of(kind, _abi.COMBINATION_KINDS, "kind of combination")


@dataclass
class Vocabulary:
    """The numbers of a run's properties and effects, and its load cases."""

    properties: dict[str, int]
    effects: dict[str, int]
    cases: list[str]


class Member:
    """One member over the points of a batch, in SI. The last axis of every array is the points.

    It is valid only during the call that it was passed to.
    """

    def __init__(self, batch: _abi.Batch, raw: _abi.Member, vocabulary: Vocabulary, reads: str,
                 points: slice = slice(None)) -> None:
        self._source: tuple[_abi.Batch, _abi.Member] | None = batch, raw
        self._vocabulary = vocabulary
        self._reads = reads
        self._points = points
        info = raw.info.contents
        self.name: str = decoded(info.name)
        self.kind: str = decoded(info.kind)
        self.group: str = decoded(info.group)
        self.sampled: bool = batch.sampled != 0
        self._flags = info.flags

    def __enter__(self) -> "Member":
        return self

    def __exit__(self, *_: object) -> None:
        self._source = None

    def _open(self) -> tuple[_abi.Batch, _abi.Member]:
        if self._source is None:
            raise StudyError("a member is valid only during its call; keep its arrays instead")
        return self._source

    @property
    def flags(self) -> set[str]:
        """Of second_order, cantilever, plane, sway and simple_span."""
        return {name for bit, name in enumerate(_abi.MEMBER_FLAGS) if self._flags >> bit & 1}

    def factor(self, partial_factor: Factor) -> Factor | float:
        """A partial factor: itself for a design, 1 for a sample."""
        return 1.0 if self.sampled else partial_factor

    def __contains__(self, name: str) -> bool:
        raw = self._open()[1]
        known = self._vocabulary.properties
        if name not in known:
            raise StudyError(f"{name!r} is no common property; declare it in the code's properties")
        return bool(known[name] < raw.property_count and raw.properties[known[name]].values)

    def __getitem__(self, name: str) -> Array:
        """A property, such as "area"."""
        if name not in self:
            raise StudyError(f"the code needs '{name}' of member '{self.name}', which the model "
                             "does not give")
        batch, raw = self._open()
        column = raw.properties[self._vocabulary.properties[name]]
        return read_column(column, batch.count)[self._points]

    @property
    def bars(self) -> list[Bars]:
        batch, raw = self._open()
        return [Bars(_abi.FACES[layer.face],
                     *(read_column(column, batch.count)[self._points] for column in
                       (layer.area, layer.depth, layer.offset, layer.diameter, layer.count)))
                for layer in raw.bars[:raw.bars_count]]

    def _rows(self) -> list[int]:
        batch, bit = self._open()[0], kind_bit(self._reads)
        all_kinds = batch.combinations[:batch.combination_count]
        rows = [row for row, combination in enumerate(all_kinds) if combination.kind & bit]
        if not rows:
            raise StudyError(f"the code reads {self._reads} combinations, but makes none")
        return rows

    @property
    def combinations(self) -> list[Combination]:
        """Those of the check's kind, in the order of effect()'s first axis."""
        raw, cases = self._open()[0].combinations, self._vocabulary.cases
        return [Combination(decoded(raw[row].name), dict(zip(cases, raw[row].factors[:len(cases)])),
                            self._reads) for row in self._rows()]

    def effect(self, name: str) -> Array:
        """A force or a deflection, by combination, station and point. Tension is positive."""
        batch, raw = self._open()
        known = self._vocabulary.effects
        index_of(name, known, "effect")
        rows = self._rows()
        if known[name] >= raw.effect_count or not raw.effects[known[name]]:
            return np.zeros((len(rows), raw.station_count, batch.count))[..., self._points]
        shape = (batch.combination_count, raw.station_count, batch.count)
        whole = view(raw.effects[known[name]], shape[0] * shape[1] * shape[2]).reshape(shape)
        return whole[rows, :, self._points]
