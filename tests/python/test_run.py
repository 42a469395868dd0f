"""Studies in, results out: files, dicts, errors, silence and signals."""

import contextlib
import html
import json
import math
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas

import prumo
from studies import ENDLESS, EXAMPLES, Case, beta, margin, normal, rated

BEAM = EXAMPLES / "rc-beam/optimize.toml"


def untimed(result: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in result.items() if key != "timing"}


class Studies(Case):
    def test_a_file_a_dict_and_a_text_give_the_programs_result(self) -> None:
        printed = subprocess.check_output([sys.executable, "-B", "-m", "prumo", "run", BEAM,
                                           "--json", "--seed", "7", "--set", "parameters.L=5 m"])
        text = BEAM.read_text()
        forms: list[Any] = [BEAM, tomllib.loads(text), text]
        for study in forms:
            result = prumo.run(study, set={"parameters.L": "5 m"}, seed=7)
            self.assertEqual(untimed(result.to_dict()), untimed(json.loads(printed)))

    def test_values_of_numpy_and_pandas(self) -> None:
        study = rated("R - S", R=normal(np.int64(250), np.float32(30)), S=normal(100, 40))
        study |= {"seed": None, "title": 'a "β"\n\\ \x7f\u2028b',
                  "reliability": {"verify": np.True_},
                  "matrix": {"random.S.mean": np.array([100.0, 150.0]), "seed": range(1, 3)}}
        result = prumo.run(study)
        self.assertEqual(result.title, study["title"])
        np.testing.assert_allclose([case.reliability["g"].beta for case in result.cases],
                                   [3, 3, 2, 2], atol=1e-5)
        nodes = pandas.DataFrame({"id": [1, 2, 3], "x": [0, 2, 4], "y": [0.0, 2, 0]})
        truss = prumo.run({"model": {
            "use": "truss", "units": {"length": "m"}, "nodes": nodes, "self_weight": False,
            "members": [(1, 1, 2), (2, 2, 3), (3, 1, 3)], "supports": [[1, "pin"], [3, "roller"]],
            "loads": [{"case": "live", "node": 2, "fy": "-1 kN"}],
            "material": {"elastic_modulus": "200 GPa"}, "sections": {"a": {"area": "1 m^2"}}}})
        self.near(truss.outputs["volume"], 4 + 4 * math.sqrt(2))

    def test_the_manuals_code_runs(self) -> None:
        page = (EXAMPLES.parent / "docs/python.md").read_text()
        names: dict[str, Any] = {"print": lambda *_: None}
        with contextlib.chdir(EXAMPLES.parent):
            for block in page.split("```python")[1:]:
                exec(block.partition("```")[0], names)
                self.assertTrue(names["result"].ok)

    def test_errors(self) -> None:
        self.refuses("missing.toml", "missing.toml")
        with self.assertRaisesRegex(prumo.StudyError, r"^limit_states\.g\.g: unknown name 'Q'"):
            prumo.run(margin("R - Q"))
        self.refuses("random.R.mean: a study cannot hold", rated("R", R=normal(1j)))
        self.refuses("nan and inf", rated("R", R=normal(math.nan)))
        self.refuses("a study cannot hold None", margin(), set={"seed": None})
        self.refuses("threads", margin(), threads=0)
        endless: dict[str, Any] = {}
        endless["parameters"] = endless
        self.refuses("nested past", endless)
        with self.assertRaises(prumo.Error):
            prumo.run(margin(), out=BEAM / "out")
        self.assertEqual(prumo.validate(margin(), set=ENDLESS), [])
        self.assertRaises(prumo.StudyError, prumo.validate, margin("R - Q"))

    def test_a_failed_case_raises_and_keeps_the_others(self) -> None:
        with self.assertRaisesRegex(prumo.StudyError, "random.R.std") as caught:
            prumo.run({**margin(), "matrix": {"random.R.std": [30, -1]}})
        result = pickle.loads(pickle.dumps(caught.exception)).result
        self.assertEqual([case.status for case in result.cases], ["ok", "error"])
        self.assertIn("1 ok, 1 error", repr(result))
        self.assertIn("random.R.std", result.cases[1]._repr_html_())

    def test_a_program_runs_only_when_allowed(self) -> None:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            study = margin("y - S") | {"model": {
                "use": "external", "command": ["echo", "y", "{{x}}"], "inputs": {"x": "R"},
                "outputs": {"y": {"pattern": r"^y (\S+)"}}}}
            self.refuses("allow_commands", study)
            self.refuses("allow_commands", study, allow_commands="no")
            self.assertRaises(prumo.StudyError, prumo.validate, study)
            self.assertEqual(os.listdir(), [])
            self.near(beta(study, allow_commands=True), 3, 1e-3)

    def test_a_missed_target_is_a_result(self) -> None:
        result = prumo.run(margin(), set={"limit_states.g.target_beta": 3.8})
        self.assertEqual((result.status, result.ok), ("infeasible", False))
        self.assertIs(result.reliability["g"].target_met, False)

    def test_runs_on_several_threads_and_inside_a_function(self) -> None:
        with ThreadPoolExecutor(2) as pool:
            found = pool.map(lambda k: beta(margin(lambda R, S: R - S - 50 * k)), range(3))
        np.testing.assert_allclose(list(found), [3, 2, 1], atol=1e-4)
        inner = prumo.Function(lambda k: k * beta(margin()), vectorized=False)
        self.near(beta(rated("inner(1) - U", U=normal()), functions={"inner": inner}), 3)

    def test_prints_nothing_unless_asked(self) -> None:
        script = """
import numpy, prumo
law = {"distribution": "normal", "mean": 2, "std": 1}
study = {"random": {"X": law}, "limit_states": {"g": {"g": lambda X: numpy.sqrt(X) - 0.7}}}
for threads in (1, 2):
    assert prumo.run(study, {"reliability.use": "mc"}, threads=threads).warnings
try:
    prumo.run(study, {"limit_states.g.g": lambda X: X.missing})
except AttributeError:
    pass
"""
        done = subprocess.run([sys.executable, "-B", "-c", script], capture_output=True)
        self.assertEqual((done.returncode, done.stdout, done.stderr), (0, b"", b""))
        said: list[str] = []
        shares: list[float] = []
        result = prumo.run(rated("sqrt(X) - 0.7", X=normal(2)), {"reliability.use": "mc"},
                           log=said.append, progress=lambda _, done, of: shares.append(done / of))
        self.assertEqual(said, result.warnings)
        self.assertTrue(said and shares and 0 < max(shares) <= 1)


class Results(Case):
    beam: prumo.Result

    @classmethod
    def setUpClass(cls) -> None:
        cls.beam = prumo.run(BEAM)

    def test_the_published_beam(self) -> None:
        beam = self.beam
        self.assertEqual((beam.design["h"], beam.design["h"].unit), (43, "cm"))
        self.assertEqual((repr(beam.design["h"]), beam.design["h"].to("mm")), ("43 cm", 430))
        self.assertRaises(prumo.StudyError, beam.design["h"].to, "kN")
        self.near(beam.outputs["cost"].value, 543.61, 0.005)
        self.near(beam.reliability["bending"].beta, 3.425, 0.001)
        self.assertIsNone(beam.reliability["bending"].target_met)
        self.assertIn("anchorage", [way.name for way in beam.unchecked])
        self.assertEqual((beam.checks[0].name, beam.checks[0].terms["d"]), ("bending", 38.5))
        self.assertRaises(AttributeError, getattr, beam, "desing")

    def test_a_design_goes_back_in_with_its_units(self) -> None:
        again = prumo.run(BEAM, set={"design": self.beam.design})
        self.assertIsNone(again.optimization)
        self.near(again.outputs["cost"], 543.61, 0.005)

    def test_no_failure_is_nan(self) -> None:
        sampled = {"reliability": {"use": "mc", "verify": False, "mc": {"samples": 1e4}}}
        rating = prumo.run(rated("9 - U", U=normal()), sampled).reliability["g"]
        self.assertTrue(math.isnan(rating.beta))
        self.near(rating.pf_upper or 0, 2.995e-4, 1e-6)

    def test_pickles(self) -> None:
        for value in (self.beam, self.beam.design, self.beam.reliability["bending"]):
            copy = pickle.loads(pickle.dumps(value))
            self.assertEqual((copy, repr(copy)), (value, repr(value)))

    def test_dataframes(self) -> None:
        self.assertEqual(self.beam.to_dataframe()["h (cm)"][0], 43)
        checks = self.beam.to_dataframe("checks").set_index("name")
        self.near(checks.demand["bending"], 1.4 * (30 + 25 * 0.14 * 0.43) * 4**2 / 8)
        self.near(self.beam.to_dataframe("design_points").importance.sum(), 1)
        for table in ("design", "outputs", "constraints", "unchecked", "reliability", "history"):
            self.assertFalse(self.beam.to_dataframe(table).empty)
        self.assertRaises(prumo.StudyError, self.beam.to_dataframe, "cheks")
        cases = prumo.run({**margin(), "matrix": {"random.S.mean": [100, 150]}}).to_dataframe()
        np.testing.assert_allclose(cases[["random.S.mean", "g.beta"]], [[100, 3], [150, 2]], 1e-5)

    def test_an_analysis_of_a_function(self) -> None:
        study = {"design": {"x": {"min": 1, "max": 2}}, "optimize": {"use": "sqp"},
                 "analysis": {"use": "pareto", "pareto": {"minimize": ["x", lambda x: 2 / x]}}}
        result = prumo.run(study)
        np.testing.assert_allclose([np.prod(p["objectives"]) for p in result.analysis["front"]], 2)
        self.assertEqual(len(result.to_dataframe("front")), len(result.analysis["front"]))
        self.assertIn("<table", result._repr_html_())

    def test_display_keeps_text_as_text(self) -> None:
        self.assertIn("Status: ok.", repr(self.beam))
        self.assertIn(">anchorage</td>", self.beam._repr_html_())
        named = margin() | {"title": "<img>", "parameters": {"a": 1}}
        for study in (named, named | {"matrix": {"v": [{"name": "<img>", "parameters.a": 2}]}}):
            shown = prumo.run(study)._repr_html_()
            self.assertTrue("<img>" in html.unescape(shown) and "<img>" not in shown)

    def test_writes_the_programs_files(self) -> None:
        with tempfile.TemporaryDirectory() as out:
            result = prumo.run(margin(lambda R, S: R - S), out=out)
            self.assertEqual(json.loads(Path(out, "result.json").read_text()), result.to_dict())
            self.assertTrue(Path(out, "report.html").exists())


class Signals(Case):
    def interrupted(self, study: dict[str, Any], threads: int | None = None,
                    number: int = signal.SIGINT,
                    expected: type[BaseException] = KeyboardInterrupt) -> None:
        """The signal is sent once the run shows progress."""
        timer = threading.Timer(0.01, os.kill, (os.getpid(), number))
        before = signal.getsignal(number)

        def start(*_: object) -> None:
            if timer.ident is None:
                timer.start()

        with self.assertRaises(expected):
            prumo.run(study, ENDLESS, threads=threads, progress=start)
        self.assertIs(signal.getsignal(number), before)
        self.near(beta(margin()), 3)

    def setUp(self) -> None:
        # A shell starts its background jobs with the signal ignored.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, before)

    def test_ctrl_c(self) -> None:
        for threads in (1, 2):
            self.interrupted(margin(), threads)
            self.interrupted(margin(lambda R, S: R - S), threads)
        self.interrupted({**margin(), "parameters": {"k": lambda one: one, "one": 1}})

    def test_ctrl_c_breaks_into_a_function(self) -> None:
        def stuck(R: prumo.Array) -> None:
            threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGINT)).start()
            time.sleep(600)

        self.assertRaises(KeyboardInterrupt, prumo.run, margin(stuck))

    def test_any_handler_may_raise(self) -> None:
        def give_up(*_: object) -> None:
            raise TimeoutError

        self.addCleanup(signal.signal, signal.SIGUSR1, signal.signal(signal.SIGUSR1, give_up))
        self.interrupted(margin(lambda R, S: R - S), None, signal.SIGUSR1, TimeoutError)
