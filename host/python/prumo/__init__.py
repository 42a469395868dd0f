"""Reliability-based design of structures. The manual's page is docs/python.md.

>>> result = prumo.run("beam.toml", set={"parameters.L": "5 m"})
>>> result.reliability["bending"].beta
"""

from ._arrays import Array
from ._library import convert, version as _version
from ._run import run, validate
from .codes import Code, Combination, LoadCase, check
from .errors import Error, RunError, StudyError
from .functions import Function
from .members import Bars, Member
from .models import MemberSpec, Model
from .results import (Believed, Check, Constraint, Estimate, Optimization, Quantity, Rating, Record,
                      Result, Unchecked)

__version__ = _version()

__all__ = [
    "Array", "Bars", "Believed", "Check", "Code", "Combination", "Constraint", "Error", "Estimate",
    "Function", "LoadCase", "Member", "MemberSpec", "Model", "Optimization", "Quantity", "Rating",
    "Record", "Result", "RunError", "StudyError", "Unchecked", "check", "convert", "run",
    "validate",
]
