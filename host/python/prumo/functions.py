"""Python functions in formulas."""

import inspect
from ctypes import c_char_p
from dataclasses import KW_ONLY, dataclass
from typing import Any, Callable, Sequence

import numpy as np

from . import _abi
from ._arrays import Array, Independence, per_point, real_numbers, view
from ._guard import Guard
from .errors import StudyError

# Of a function that takes any number: more than a formula has room for.
MOST_ARGUMENTS = 100_000


@dataclass(frozen=True)
class Function:
    """A function for formulas, with more said of it than a plain one can.

    arguments: the unit of each, in which it arrives. Without them they arrive in SI.
    unit: of what it returns. Without it, that is a pure number.
    vectorized: False calls it with floats, a point at a time.
    version: lets a matrix reuse stored results. Change it whenever results may change.
    """

    function: Callable[..., Any]
    _: KW_ONLY
    arguments: Sequence[str] = ()
    unit: str = ""
    vectorized: bool = True
    version: str | None = None

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise StudyError(f"expected a function, not {self.function!r}")
        if isinstance(self.arguments, str):
            raise StudyError(f"give a unit for each argument: arguments=[{self.arguments!r}]")


def positional_parameters(function: Callable[..., Any]) -> list[inspect.Parameter] | None:
    """None if the function does not tell, or takes any number."""
    if isinstance(function, np.ufunc):
        return None
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    if any(p.kind is p.VAR_POSITIONAL for p in parameters):
        return None
    return [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]


def argument_counts(name: str, function: Function) -> tuple[int, int]:
    least, most = 1, MOST_ARGUMENTS
    if isinstance(function.function, np.ufunc):
        least = most = function.function.nin  # one more would be taken for its output
    elif (parameters := positional_parameters(function.function)) is not None:
        least, most = sum(p.default is p.empty for p in parameters), len(parameters)
    units = len(function.arguments)
    if units > 0 and not least <= units <= most:
        raise StudyError(f"the function '{name}' takes {least} arguments, but has {units} units")
    return (units, units) if units > 0 else (least, most)


def lend_function(name: str, function: Function, guard: Guard) -> _abi.Function:
    what = f"the function '{name}'"
    own = function.function
    independence = Independence(what)

    def of_batch(arguments: Array) -> Array:
        count = arguments.shape[1]
        values = real_numbers(own(*arguments.copy()), what)
        if values.shape != (count,) and not count == values.size == 1:
            raise StudyError(
                f"{what} gave shape {values.shape} for arrays of {count} points. Return one value "
                "for each point, or use prumo.Function(f, vectorized=False) to get floats")
        return values

    def evaluate(_: int, count: int, argument_count: int, given: int, out: int) -> int:
        arguments = view(given, argument_count * count).reshape(argument_count, count)
        values = view(out, count)
        if not function.vectorized:
            for i, point in enumerate(arguments.T.tolist()):
                if guard.fault is not None:
                    return _abi.FAILED
                values[i] = per_point(own(*point), 1, what)[0]
            return _abi.OK
        values[:] = of_batch(arguments)
        if count >= independence.next_count:
            independence.confirm(values, lambda i: of_batch(arguments[:, i:i + 1]).reshape(1))
        return _abi.OK

    units = _abi.array(c_char_p, (unit.encode() for unit in function.arguments))
    return _abi.Function(name.encode(), *argument_counts(name, function), units,
                         function.unit.encode(), None, _abi.FUNCTION(guard.callback(evaluate)))
