"""Results as attributes. They are the keys of the JSON, which docs/results.md lists."""

from __future__ import annotations

import copy
import functools
import math
import types
import typing
from typing import TYPE_CHECKING, Any, Iterator, Mapping

from . import _display, _tables
from ._library import convert

if TYPE_CHECKING:
    import pandas


class Quantity(float):
    """A float in `unit`, or NaN if it does not exist. Arithmetic gives plain floats.

    A catalogue's row has its `name` and `columns` too. In a study, it stands for itself, with its
    unit.
    """

    unit: str
    name: str | None
    columns: dict[str, Quantity]

    def __new__(cls, value: float, unit: str = "", name: str | None = None,
                columns: Mapping[str, Quantity] | None = None) -> Quantity:
        self = super().__new__(cls, value)
        self.unit, self.name, self.columns = unit, name, dict(columns or {})
        return self

    @property
    def value(self) -> float:
        return float(self)

    def to(self, unit: str) -> float:
        return convert(self, self.unit, unit)

    def __repr__(self) -> str:
        return self.name or f"{self.value:.15g} {self.unit}".rstrip()


class Record:
    """A table of the JSON. A key that the result lacks is None, or an empty list or dict."""

    def __init__(self, keys: Mapping[str, Any]) -> None:
        self._keys = keys

    def to_dict(self) -> dict[str, Any]:
        """As the JSON has it."""
        return copy.deepcopy(dict(self._keys))

    def __getitem__(self, key: str) -> Any:
        hints = hints_of(self)
        if key not in hints and key not in self._keys:
            raise KeyError(key)
        return typed(self._keys.get(key), hints.get(key, Any))

    if not TYPE_CHECKING:  # so that a type checker finds a misspelt attribute
        def __getattr__(self, key):
            if key.startswith("_") or key not in dir(self):
                raise AttributeError(f"{type(self).__name__} has no attribute '{key}'",
                                     name=key, obj=self)
            return vars(self).setdefault(key, self[key])

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *hints_of(self), *self._keys})

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __contains__(self, key: str) -> bool:
        return key in self._keys

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._keys,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._keys == other._keys

    def __repr__(self) -> str:
        shown = (f"{key}={self[key]!r}" for key, value in self._keys.items()
                 if value not in (None, {}, []))
        return f"{type(self).__name__}({', '.join(shown)})"


def hints_of(record: Any) -> dict[str, Any]:
    hints: dict[str, Any] = cached_hints(type(record))
    return hints


cached_hints: Any = functools.cache(typing.get_type_hints)


def typed(value: Any, hint: Any) -> Any:
    origin, inner = typing.get_origin(hint), typing.get_args(hint)
    if isinstance(hint, types.UnionType):
        return None if value is None else typed(value, inner[0])
    if origin is dict:
        return {key: typed(item, inner[1]) for key, item in (value or {}).items()}
    if origin is list:
        return [typed(item, inner[0]) for item in value or ()]
    if hint is Quantity:
        return Quantity(typed(value["value"], float), value["unit"], value.get("name"),
                        typed(value.get("columns"), dict[str, Quantity]))
    if hint is float:
        return math.nan if value is None else float(value)
    if isinstance(hint, type) and issubclass(hint, Record):
        return hint(value)
    return value


class Check(Record):
    name: str
    member: str
    clause: str
    demand: float
    capacity: float
    unit: str
    utilisation: float
    met: bool
    combination: str | None
    station: Quantity | None
    terms: dict[str, Quantity]


class Constraint(Record):
    text: str
    lesser: float
    greater: float
    unit: str
    equality: bool
    met: bool


class Unchecked(Record):
    """A way to fail that applies, and was not checked."""

    name: str
    why: str
    members: list[str]


class Believed(Record):
    """`beta` and `pf` are NaN where they do not exist, as when no sample failed."""

    method: str
    beta: float
    pf: float


class Estimate(Believed):
    converged: bool
    evaluations: int
    invalid: int
    cov: float | None
    pf_interval: list[float] | None
    pf_upper: float | None


class Rating(Estimate):
    """Of a limit state. `beta` and `pf` are the first method's, so read `believed`."""

    believed: Believed
    second_opinion: str
    verification: Estimate | None
    target_beta: float | None
    target_pf: float | None
    target_met: bool | None
    design_point: dict[str, Quantity]
    alpha: dict[str, float]
    importance: dict[str, float]
    partial_factors: dict[str, float]
    sensitivity: dict[str, Quantity]
    figures: dict[str, float]
    member: str | None
    member_count: int | None
    members: list[dict[str, Any]]
    curve: dict[str, list[float]]


class Optimization(Record):
    method: str
    converged: bool
    proven: bool
    evaluations: int
    note: str
    strategy: str | None
    cycles: int | None
    limit_state_evaluations: int | None
    history: list[dict[str, float]]


class Result(Record):
    """Of a study. That of a matrix has `cases`, each a result with its `settings`."""

    status: str
    title: str
    warnings: list[str]
    error: str | None
    design: dict[str, Quantity]
    objective: Quantity | None
    outputs: dict[str, Quantity]
    checks: list[Check]
    skipped_checks: list[Check]
    unchecked: list[Unchecked]
    constraints: list[Constraint]
    characteristic_values: dict[str, Quantity]
    reliability: dict[str, Rating]
    optimization: Optimization | None
    analysis: dict[str, Any]
    tables: list[dict[str, Any]]
    variables: dict[str, Any]
    processes: dict[str, Any]
    cases: list[Result]
    settings: dict[str, Any]
    repeats: Any
    seed: int | None
    versions: dict[str, str]
    study: dict[str, Any]
    timing: dict[str, float]

    @property
    def ok(self) -> bool:
        """A valid answer. Read `warnings` and `unchecked` all the same."""
        return self.status == "ok"

    def to_dataframe(self, table: str = "cases") -> pandas.DataFrame:
        """Needs pandas.

        table: cases, design, outputs, checks, constraints, unchecked, reliability, design_points,
        history, or a table of the model or the analysis. A matrix's has its settings in front.
        """
        try:
            import pandas
        except ImportError as missing:
            raise ImportError("to_dataframe needs pandas; to_dict does not") from missing
        return pandas.DataFrame(_tables.rows(self._keys, table))

    def __repr__(self) -> str:
        return _display.text(self._keys)

    def _repr_html_(self) -> str:
        return _display.html(self._keys)
