"""Writes Python's values as the TOML that the library reads."""

import json
import numbers
import os
from typing import Any, Mapping

import numpy as np

from . import _scipy
from ._guests import Guests, is_plugin
from .errors import StudyError
from .functions import Function
from .results import Quantity

# The library's own limit. A dict that holds itself meets it too.
DEEPEST = 32


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def entries(table: Mapping[Any, Any], where: str, guests: Guests, depth: int = 0) -> list[str]:
    """A key whose value is None is left out."""
    if _scipy.is_law(table.get("distribution")):
        for key in ("mean", "std", "cov", "min", "max", "values", "weights", "scale", "data"):
            if key in table:
                raise StudyError(f"{where}.{key}: a SciPy distribution has its own parameters; "
                                 "it takes unit, nominal and truncate")
        table = {**table, **guests.add_law(table["distribution"], where)}
    return [f"{quoted(str(key))} = "
            + written(value, f"{where}.{key}" if where else str(key), guests, depth + 1)
            for key, value in table.items() if value is not None]


def written(value: Any, where: str, guests: Guests, depth: int = 0) -> str:
    if depth > DEEPEST:
        raise StudyError(f"{where}: nested past the limit of {DEEPEST} levels")
    if isinstance(value, Quantity) and (value.name or value.unit):
        return quoted(value.name or f"{value.value!r} {value.unit}")
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63:
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return quoted(os.fsdecode(value))
    if _scipy.is_law(value):
        value = {"distribution": value}
    if isinstance(value, Mapping):
        return "{" + ", ".join(entries(value, where, guests, depth)) + "}"
    if hasattr(value, "itertuples"):  # a DataFrame, whose empty cells are absent keys
        value = value.astype(object).where(value.notna(), None).to_dict("records")
    elif hasattr(value, "tolist"):  # an array or a Series
        return written(value.tolist(), where, guests, depth + 1)
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(written(item, f"{where}[{i}]", guests, depth + 1)
                               for i, item in enumerate(value, 1)) + "]"
    if is_plugin(value):
        return quoted(guests.add_plugin(value))
    if isinstance(value, Function) or callable(value):
        return quoted(guests.add_formula(value, where))
    raise StudyError(f"{where}: a study cannot hold {value!r}; give a number, a text, a list, a "
                     "dict, a function or a frozen distribution of scipy.stats")


def document(study: Mapping[str, Any], guests: Guests) -> str:
    return "\n".join(entries(study, "", guests))


def setting(key: str, value: Any, guests: Guests) -> str:
    if key.endswith(".distribution") and _scipy.is_law(value):
        raise StudyError(f"{key}: set the whole variable, {key.removesuffix('.distribution')}")
    return f"{key}={written(value, key, guests)}"
