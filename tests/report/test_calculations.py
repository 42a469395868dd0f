"""A report's calculations can be repeated from the page alone."""
import hashlib
import json
import re
import sqlite3
import subprocess
import unittest

from recompute import calculations
from reports import BEAM, CONCRETE_FRAME, PRUMO, ROOT, STEEL_PORTAL, run

CONCRETE = ["nbr6118", "en1992", "aci318"]


class Calculations(unittest.TestCase):
    def repeat(self, study: str, wanted: set[str], *flags: str) -> None:
        """Each calculation gives what it shows. The governing and the wanted ones are whole."""
        done = run(study, *flags)
        self.assertIn(done.status, (0, 1), done.err)
        found = calculations(done.page)
        checks = json.loads((done.folder / "result.json").read_text())["checks"]
        self.assertTrue(found[0].is_whole(), found[0].title)
        # A size that is given at its very limit, such as a cover, does not count as governing.
        governing = max(c["utilisation"] for c in checks
                        if "combination" in c or abs(c["utilisation"] - 1) > 1e-12)
        self.assertAlmostEqual(found[0].lines[-1].found, governing, delta=1e-4)
        whole = [one for one in found if one.is_whole()]
        self.assertLessEqual(wanted, {one.title for one in whole})
        for one in whole:
            self.assertEqual([line for line in one.lines if not line.agrees()], [], one.title)
            for line in one.lines:
                if line.name == "balance":
                    self.assertAlmostEqual(line.found, 1, delta=1e-4)

    def test_concrete_beam(self) -> None:
        for code in CONCRETE:
            with self.subTest(code):
                self.repeat(BEAM, {"bending", "shear", "strut", "deflection", "ductility"},
                            "--set", f"code.use={code}")

    def test_concrete_frame(self) -> None:
        for code in CONCRETE:
            with self.subTest(code):
                self.repeat(CONCRETE_FRAME,
                            {"sagging", "hogging", "axial_bending", "shear", "drift"},
                            "--set", f"code.use={code}")

    def test_steel_portal(self) -> None:
        for code in ["en1993", "aisc360", "nbr8800"]:
            with self.subTest(code):
                self.repeat(STEEL_PORTAL, {"bending", "interaction", "buckling", "shear", "drift"},
                            "--set", f"code.use={code}")

    def test_allowable_stress(self) -> None:
        self.repeat("examples/frame/portal.toml", {"stress"})

    def test_in_portuguese(self) -> None:
        self.repeat(BEAM, {"flexão", "cortante", "flecha"}, "--lang", "pt")
        self.repeat(STEEL_PORTAL, {"flexão", "flambagem"}, "--lang", "pt")

    def test_a_wrong_figure_is_noticed(self) -> None:
        page = run(BEAM, "--set", "code.use=nbr6118").page
        spoiled = re.sub(r"(<td>fyk</td><td></td><td[^>]*>)500", r"\g<1>501", page)
        [bending] = [one for one in calculations(spoiled) if one.title == "bending"]
        self.assertFalse(bending.lines[-2].agrees())

    def test_it_says_where_the_check_governs(self) -> None:
        page = run(BEAM, "--set", "code.use=nbr6118").page
        [bending] = [one for one in calculations(page) if one.title == "bending"]
        self.assertEqual(bending.where,
                         "Member beam; clause 17.2; combination 1.4 dead + 1.4 live; at 2 m")

    def test_only_the_store_holds_the_appendix(self) -> None:
        done = run(STEEL_PORTAL, "--json")
        self.assertNotIn("report", json.loads(done.out))
        self.assertNotIn("report", json.loads((done.folder / "result.json").read_text()))
        with sqlite3.connect(done.folder / "results.db") as store:
            [(stored,)] = store.execute("select result from cases")
        self.assertGreater(len(json.loads(stored)["report"]["drawing"]), 50)

    def test_the_store_gives_the_same_report_in_any_language(self) -> None:
        done = run(STEEL_PORTAL, "--quiet")
        subprocess.run([PRUMO, "report", done.folder, "--lang", "pt"], check=True,
                       capture_output=True)
        self.assertEqual(done.page, run(STEEL_PORTAL, "--lang", "pt").page)
        self.assertIn(hashlib.sha256((ROOT / STEEL_PORTAL).read_bytes()).hexdigest(), done.page)
