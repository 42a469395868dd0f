"""The Python code that a run brings along: functions, codes, models and SciPy's laws."""

import inspect
import re
from ctypes import addressof, c_void_p
from typing import Any, Callable, Mapping

from . import _abi, _scipy
from ._fingerprint import fingerprint
from ._guard import Guard
from .codes import Code, lend_code
from .errors import StudyError
from .functions import Function, lend_function, positional_parameters
from .models import Model, lend_model

Plugin = Code | Model | type[Code] | type[Model]

# With this many points, a call of NumPy costs little beside its work, and they still fit the cache.
LEAST_BATCH = 4096


def is_plugin(value: object) -> bool:
    return issubclass(value if isinstance(value, type) else type(value), (Code, Model))


class Guests:
    def __init__(self) -> None:
        self.functions: dict[str, Function] = {}
        self._plugins: dict[tuple[bool, str], tuple[Plugin, Code | Model]] = {}
        self._laws: dict[str, Any] = {}
        self._lent: list[object] = []

    def __bool__(self) -> bool:
        return bool(self.functions or self._plugins or self._laws)

    def add_function(self, name: str, given: Function | Callable[..., Any]) -> None:
        self.functions[name] = given if isinstance(given, Function) else Function(given)

    def add_formula(self, given: Function | Callable[..., Any], where: str) -> str:
        """The formula that calls a function with the study's values of its parameters' names."""
        function = given if isinstance(given, Function) else Function(given)
        parameters = positional_parameters(function.function) or []
        names = [p.name for p in parameters if p.default is inspect.Parameter.empty]
        if not names:
            raise StudyError(f"{where}: name the function's parameters after the study's "
                             "variables, or pass it in functions= and call it in a formula")
        # The prefix keeps it from taking the place of a built-in function.
        name = "py_" + re.sub(r"\W", "", getattr(function.function, "__name__", "function"))
        while name in self.functions:
            name += "_"
        self.functions[name] = function
        return f"{name}({', '.join(names)})"

    def add_plugin(self, given: Plugin) -> str:
        if not is_plugin(given):
            raise StudyError(f"expected a prumo.Code or a prumo.Model, not {given!r}")
        plugin = given() if isinstance(given, type) else given
        if not getattr(plugin, "name", ""):
            raise StudyError(f"{type(plugin).__name__} needs a name, for `use` to say")
        first, _ = self._plugins.setdefault((isinstance(plugin, Code), plugin.name),
                                            (given, plugin))
        if first is not given:
            raise StudyError(f"two plugins are named '{plugin.name}'; give each its own name")
        return plugin.name

    def add_law(self, law: Any, where: str) -> Mapping[str, Any]:
        """The keys of its random variable."""
        if (keys := _scipy.own_keys(law, where)) is not None:
            return keys
        label = _scipy.label_of(law)
        if _scipy.stock_name(law) is None:
            label += f" #{len(self._laws) + 1}"
        self._laws[label] = law
        return {"distribution": "scipy", "law": label}

    def _version(self) -> bytes | None:
        """None unless all of them say what they compute. A stock law's label is in the study."""
        plugins = [plugin for _, plugin in self._plugins.values()]
        versions = [f.version for f in self.functions.values()] + [p.version for p in plugins]
        if None in versions or None in map(_scipy.stock_name, self._laws.values()):
            return None
        return fingerprint([self.functions, plugins]).encode()

    def lend(self, guard: Guard, is_stored: bool) -> _abi.Guests:
        """Valid while this object lives."""
        functions = [lend_function(name, f, guard) for name, f in self.functions.items()]
        plugins = [lend_code(plugin, guard) if isinstance(plugin, Code)
                   else lend_model(plugin, guard) for _, plugin in self._plugins.values()]
        if self._laws:
            plugins.append(_scipy.lend_laws(self._laws, guard))
        self._lent += [functions, plugins]
        return _abi.Guests(_abi.array(c_void_p, map(addressof, functions)),
                           _abi.array(c_void_p, map(addressof, plugins)),
                           self._version() if is_stored else None, LEAST_BATCH)
