"""What `run` raises. An exception in your own code comes back as itself."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .results import Result


class Error(Exception):
    """If some cases of a matrix failed, `result` holds all of them."""

    result: Result | None = None


class StudyError(Error, ValueError):
    """The input is at fault: the program's exit status 2."""


class RunError(Error, RuntimeError):
    """A plugin, the disk or Prumo failed: the program's exit status 3."""
