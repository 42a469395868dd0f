"""Runs a study."""

import json
import os
import re
from ctypes import c_char_p, pointer
from typing import Any, Callable, Iterable, Mapping

from . import _abi, _study
from ._guard import Guard
from ._guests import Guests, Plugin
from ._library import Session, decoded
from .errors import RunError, StudyError
from .functions import Function
from .results import Result

Path = str | os.PathLike[str]
Study = Path | Mapping[str, Any]
Functions = Mapping[str, Function | Callable[..., Any]]
Progress = Callable[[str, float, float], object]

# In place of a file's name. A dict's lines are those of its TOML, which the user never sees.
NO_FILE = "<study>"
LINE_OF_A_DICT = re.compile(NO_FILE + r"(:\d+)?: ")


def run(study: Study, set: Mapping[str, Any] | None = None, *, functions: Functions | None = None,
        plugins: Iterable[Plugin] = (), seed: int | None = None, threads: int | None = None,
        out: Path | None = None, decimal_comma: bool = False, plugin_dirs: Iterable[Path] = (),
        allow_commands: bool = False, log: Callable[[str], object] | None = None,
        progress: Progress | None = None, lang: str = "en") -> Result:
    """Optimizes, checks and rates, as `prumo run` does. It prints nothing.

    study: a file, a dict of the same keys, or the TOML itself if it has several lines.
    set: values by dotted key, as --set.
    functions: by the name that formulas call them. Each takes and returns arrays.
    plugins: design codes and models written in Python.
    threads: by default every core; but with Python code in the study, only this thread.
    out: a folder for the results, the report and the store.
    lang: the language of that report, as --lang.
    plugin_dirs: folders of compiled plugins.
    allow_commands: lets the study run the programs that it names.
    log: is called with each warning.
    progress: is called with the activity, the work done, and the total.

    A result that is infeasible or has not converged is returned: look at its `status`. Bad input
    raises StudyError, a failure RunError, and an exception in your own code comes back as itself.
    """
    settings = {**(set or {}), **({} if seed is None else {"seed": seed})}
    flags = _abi.JOB_DECIMAL_COMMA if decimal_comma else 0
    request = Request(study, settings, functions, plugins, plugin_dirs, allow_commands)
    request.job.language = encoded(lang)
    return request.submit(flags, threads, out, log, progress)


def validate(study: Study, set: Mapping[str, Any] | None = None, *,
             functions: Functions | None = None, plugins: Iterable[Plugin] = (),
             plugin_dirs: Iterable[Path] = (), allow_commands: bool = False) -> list[str]:
    """Looks for faults without running, as `prumo validate` does. Returns the warnings."""
    request = Request(study, set or {}, functions, plugins, plugin_dirs, allow_commands)
    return request.submit(_abi.JOB_VALIDATE, None, None, None, None).warnings


def encoded(text: Path) -> bytes:
    raw = text.encode(errors="surrogateescape") if isinstance(text, str) else os.fsencode(text)
    if b"\0" in raw:
        raise StudyError(f"there is a null character in {raw[:80]!r}")
    return raw


class Request:
    def __init__(self, study: Study, settings: Mapping[str, Any], functions: Functions | None,
                 plugins: Iterable[Plugin], plugin_dirs: Iterable[Path],
                 allow_commands: bool) -> None:
        self.guests = Guests()
        for name, function in (functions or {}).items():
            self.guests.add_function(name, function)
        for plugin in plugins:
            self.guests.add_plugin(plugin)
        self.is_dict = isinstance(study, Mapping)
        self.job = _abi.Job(path=NO_FILE.encode())
        if isinstance(study, Mapping):
            self.job.text = encoded(_study.document(study, self.guests))
        elif isinstance(study, str) and "\n" in study:
            self.job.text = encoded(study)
        else:
            self.job.path = encoded(study)
        self.job.settings = _abi.array(c_char_p, [encoded(_study.setting(key, value, self.guests))
                                                  for key, value in settings.items()])
        folders = [plugin_dirs] if isinstance(plugin_dirs, (str, os.PathLike)) else plugin_dirs
        self.options = _abi.SessionOptions(
            plugin_folders=_abi.array(c_char_p, map(encoded, folders)),
            allow_commands=allow_commands is True)
        self.warnings: list[str] = []
        self.errors: list[str] = []

    def reworded(self, text: str) -> str:
        return LINE_OF_A_DICT.sub("", text) if self.is_dict else text

    def listen(self, guard: Guard, log: Callable[[str], object] | None,
               progress: Progress | None) -> None:
        def take(_: int, is_error: int, message: bytes) -> None:
            text = self.reworded(decoded(message))
            (self.errors if is_error else self.warnings).append(text)
            if log is not None and not is_error:
                log(text)

        def report(_: int, activity: bytes, done: float, total: float) -> None:
            if progress is not None:
                progress(decoded(activity), done, total)

        self.options.log = _abi.LOG(guard.callback(take, None))
        if progress is not None:
            self.options.progress = _abi.PROGRESS(guard.callback(report, None))

    def submit(self, flags: int, threads: int | None, out: Path | None,
               log: Callable[[str], object] | None, progress: Progress | None) -> Result:
        if threads is not None and threads < 1:
            raise StudyError(f"threads is {threads}; give 1 or more, or None")
        guard = Guard()
        self.job.flags = flags
        self.job.out = None if out is None else encoded(out)
        self.options.threads = threads or (1 if self.guests else 0)
        on_this_thread = bool(self.guests) and self.options.threads == 1
        if self.guests:
            self.job.guests = pointer(self.guests.lend(guard, out is not None))
        if on_this_thread:
            self.options.stop = _abi.STOP(lambda _: guard.fault is not None)
        self.listen(guard, log, progress)
        with Session(self.options) as session:
            guard.stop = session.stop
            status = guard.run(lambda: session.run(self.job), on_this_thread)
            answer = json.loads(self.reworded(session.answer()) or "{}")
        return self.outcome(status, answer)

    def outcome(self, status: int, answer: dict[str, Any]) -> Result:
        # Those of the session too, such as a plugin that did not load.
        answer["warnings"] = list(dict.fromkeys(answer.get("warnings", []) + self.warnings))
        if status < _abi.RUN_BAD_INPUT:
            return Result(answer)
        # A matrix with a failed case, or a result that could not be written, is still answered.
        message = self.errors[0] if self.errors else answer.get("error", "the library failed")
        if "give the number its unit" in message and self.guests.functions:
            message += " (a Python function's is that of prumo.Function(f, unit=...))"
        error = (StudyError if status == _abi.RUN_BAD_INPUT else RunError)(message)
        error.result = Result(answer) if "cases" in answer or "error" not in answer else None
        raise error
