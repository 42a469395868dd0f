"""What the plugins that are written in Python share."""

import itertools
import math
from ctypes import addressof, c_double, c_uint32
from typing import Any, Callable, Generic, Iterable, Mapping, TypeVar

from . import _abi
from ._guard import Aborted, Guard
from ._library import decoded
from .errors import StudyError

Instance = TypeVar("Instance")


def proceed(status: int) -> None:
    if status != _abi.OK:
        raise Aborted


def index_of(word: str, choices: Iterable[str], what: str) -> int:
    listed = list(choices)
    if word not in listed:
        raise StudyError(f"{word!r} is no {what}; there are: {', '.join(listed) or 'none'}")
    return listed.index(word)


def option(name: str, kind: int, unit: str = "", fallback: str = "") -> _abi.Option:
    """Required, if it has no fallback."""
    return _abi.Option(name.encode(), kind, not fallback, unit.encode(), fallback.encode(), b"",
                       -math.inf, math.inf, b"a value or a formula")


class Setup:
    """The host's services, and a plugin's options, while an instance is created."""

    def __init__(self, host: _abi.Host, options: int) -> None:
        self._host = host
        self._options = options

    def _node(self, key: str) -> Any:
        return self._host.node_child(self._options, key.encode())

    def _extension(self, name: bytes) -> int:
        return int(self._host.extension(self._host.context, name))

    def text(self, key: str) -> str:
        return decoded(self._host.node_text(self._node(key)))

    def number(self, key: str, unit: str = "") -> float:
        value = c_double()
        proceed(self._host.read_number(self._host.context, self._node(key), unit.encode(), None,
                                       value))
        return value.value

    def input(self, key: str, unit: str, is_strength: bool) -> int:
        """Its column in every batch."""
        read = _abi.Input()
        proceed(self._host.read_input(self._host.context, self._node(key), unit.encode(), None,
                                      read))
        if is_strength:
            strengths = _abi.Strengths.from_address(self._extension(b"prumo.strengths/1"))
            proceed(strengths.declare(self._host.context, read.index))
        return int(read.index)

    def declare(self, sort: int, name: str, unit: str = "") -> int:
        """The number of a property, an effect or an action."""
        number = c_uint32()
        names = _abi.Names.from_address(self._extension(b"prumo.names/1"))
        proceed(names.declare(self._host.context, sort, name.encode(), unit.encode(), number))
        return number.value

    def declared(self, sort: int) -> dict[str, _abi.Name]:
        """Those that plugins have declared so far."""
        names = _abi.Names.from_address(self._extension(b"prumo.names/1"))
        found: dict[str, _abi.Name] = {}
        while address := names.declared(self._host.context, sort, len(found)):
            name = _abi.Name.from_address(address)
            found[decoded(name.name)] = name
        return found


class Lender(Generic[Instance]):
    """Makes a plugin's descriptor, and keeps alive all that it points to."""

    def __init__(self, guard: Guard) -> None:
        self.instances: dict[int, Instance] = {}
        self._guard = guard
        self._handles = itertools.count(1)
        self._kept: list[object] = []

    def method(self, prototype: Any, work: Callable[..., Any], failed: Any = _abi.FAILED) -> Any:
        """`work` takes the instance, and the C function's arguments after its handle."""
        return prototype(self._guard.callback(
            lambda handle, *rest: work(self.instances[handle], *rest), failed))

    def unchecked(self, work: Callable[..., int]) -> dict[bytes, _abi.Sized]:
        return {b"prumo.unchecked/1": _abi.Unchecked(self.method(_abi.LIST_UNCHECKED, work))}

    def plugin(self, make: Callable[[Setup], Instance], functions: _abi.Sized,
               options: list[_abi.Option], extensions: Mapping[bytes, _abi.Sized],
               **fields: Any) -> _abi.Plugin:
        def create(host: Any, node: int, handle: Any, _: int) -> int:
            instance = make(Setup(host.contents, node))
            handle[0] = number = next(self._handles)
            self.instances[number] = instance
            return _abi.OK

        def destroy(handle: int) -> None:
            del self.instances[handle]

        self._kept += [functions, extensions]
        addresses = {name: addressof(table) for name, table in extensions.items()}
        plugin = _abi.Plugin(
            option_count=len(options), options=_abi.array(_abi.Option, options),
            create=_abi.CREATE(self._guard.callback(create)),
            destroy=_abi.RELEASE(self._guard.callback(destroy, None)),
            functions=addressof(functions), extension=_abi.EXTENSION(addresses.get), **fields)
        setattr(plugin, "lender", self)
        return plugin


def add_unchecked(to: _abi.UncheckedList, found: Mapping[str, str], member: str) -> None:
    for name, why in found.items():
        to.add(to.context, name.encode(), why.encode(), member.encode())
