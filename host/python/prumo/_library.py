"""Finds and loads libprumo."""

import ctypes
import functools
import math
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_void_p
from pathlib import Path

from . import _abi
from .errors import RunError, StudyError

LIBRARY = "lib/libprumo.so.1"


@functools.cache
def prefix() -> Path:
    """A wheel's own, or the one that has the package in lib/python, or a checkout's build."""
    package = Path(os.path.abspath(__file__)).parent
    above = package.parent.parent.parent
    for place in (package / "_prefix", above, above / "build"):
        if (place / LIBRARY).exists():
            return place
    raise ImportError(f"there is no {LIBRARY} for {package}; install the wheel, or run ./dev build")


@functools.cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(str(prefix() / LIBRARY))
    for function, returned, arguments in (
            (loaded.prumo_version, c_char_p, []),
            (loaded.prumo_session_new, c_void_p, [POINTER(_abi.SessionOptions)]),
            (loaded.prumo_session_free, None, [c_void_p]),
            (loaded.prumo_run, c_int, [c_void_p, POINTER(_abi.Job)]),
            (loaded.prumo_answer, c_char_p, [c_void_p]),
            (loaded.prumo_stop, None, [c_void_p]),
            (loaded.prumo_present, c_int, [c_void_p, c_char_p, c_int]),
            (loaded.prumo_convert, c_double, [c_double, c_char_p, c_char_p])):
        setattr(function, "restype", returned)
        setattr(function, "argtypes", arguments)
    return loaded


def version() -> str:
    return decoded(library().prumo_version())


def decoded(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


class Session:
    def __init__(self, options: _abi.SessionOptions | None = None) -> None:
        self._handle = library().prumo_session_new(options)
        if not self._handle:
            raise RunError("the library cannot start a session")

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        handle, self._handle = self._handle, None
        library().prumo_session_free(handle)

    def run(self, job: _abi.Job) -> int:
        return int(library().prumo_run(self._handle, job))

    def stop(self) -> None:
        library().prumo_stop(self._handle)

    def answer(self) -> str:
        return decoded(library().prumo_answer(self._handle))

    def present(self, result: str, form: int) -> str:
        if library().prumo_present(self._handle, result.encode(), form) != 0:
            raise RunError("the library cannot read this result")
        return self.answer()


def convert(value: float, unit: str, to: str | None = None) -> float:
    """`value` in another unit, by default SI: `convert(25, "MPa")` is 25e6."""
    units = (unit.encode(), None if to is None else to.encode())
    if math.isnan(library().prumo_convert(1, *units)):
        raise StudyError(f"unknown unit '{unit}'" if to is None
                         else f"cannot convert '{unit}' to '{to}'")
    return float(library().prumo_convert(value, *units))
