"""A digest of Python code, and of the values that it can be seen to read.

No digest sees all that code depends on, such as files and other modules. So this one only backs up
a user's `version`, for the day that it is forgotten.
"""

import functools
import hashlib
import types
from typing import Any, Iterator

import numpy as np

PLAIN = (type(None), bool, int, float, complex, str, bytes, range, np.generic)


def global_names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from global_names(constant)


def parts_of(value: Any) -> list[Any]:
    if isinstance(value, (list, tuple)):
        return list(value)
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=repr)
    if isinstance(value, dict):
        return [part for item in value.items() for part in item]
    if isinstance(value, np.ndarray):
        return [value.shape, str(value.dtype),
                value.tolist() if value.dtype.hasobject else value.tobytes()]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
    if isinstance(value, types.FunctionType):
        # An installed package's insides, with their caches, are no part of the user's function.
        is_installed = "-packages/" in value.__code__.co_filename
        names = () if is_installed else global_names(value.__code__)
        return [value.__code__, value.__defaults__, value.__kwdefaults__, vars(value),
                value.__closure__, {name: value.__globals__.get(name) for name in names}]
    if isinstance(value, types.CellType):
        try:
            return [value.cell_contents]
        except ValueError:  # it is not yet assigned
            return []
    if isinstance(value, (types.MethodType, staticmethod, classmethod)):
        return [value.__func__, getattr(value, "__self__", None)]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, type):
        return [value.__qualname__, value.__bases__,
                {key: item for key, item in vars(value).items()
                 if key == "__call__" or not key.startswith("__")}]
    if isinstance(value, (types.ModuleType, types.BuiltinFunctionType, np.ufunc)):
        return [value.__name__]
    return [type(value), getattr(value, "__dict__", None)]


def fingerprint(root: object) -> str:
    digest = hashlib.sha256()
    # They are kept, so that no later value takes an earlier one's id.
    seen: dict[int, tuple[int, object]] = {}
    stack = [root]
    while stack:
        value = stack.pop()
        if isinstance(value, PLAIN):
            text = repr(value)
        elif id(value) in seen:
            text = f"as {seen[id(value)][0]}"
        else:
            seen[id(value)] = len(seen), value
            parts = parts_of(value)
            stack += parts
            text = f"{type(value).__name__} of {len(parts)}"
        digest.update(f"{len(text)}:{text}".encode(errors="replace"))
    return digest.hexdigest()
