"""What the figures show, against closed forms."""
import json
import re
import sqlite3
import unittest
from typing import Any

from reports import BEAM, SUPPORTS, Run, run


def labels(svg: str) -> list[str]:
    return re.findall(r"<text[^>]*>([^<]*)</text>", svg)[1:]


def appendix(done: Run) -> Any:
    with sqlite3.connect(done.folder / "results.db") as store:
        [(stored,)] = store.execute("select result from cases")
    return json.loads(stored)["report"]


class Drawings(unittest.TestCase):
    def test_supports_and_releases_are_what_they_are(self) -> None:
        svg = run(SUPPORTS).figure("drawing-Frame")
        self.assertEqual(sorted(re.findall(r'class="(\w+)"', svg)),
                         ["fixed"] * 4 + ["pin"] * 2 + ["roller", "slider"])
        self.assertEqual(svg.count('r="3.2"'), 1)  # the hinge

    def test_moments_and_shears(self) -> None:
        done = run(SUPPORTS)
        # w L^2 / 12 and / 24; P a b / L; w L^2 / 8 and 9 w L^2 / 128; w L^2 / 2.
        self.assertEqual(sorted(map(float, labels(done.figure("drawing-Bending"))[:-1])),
                         [-45, -30, -30, 15, 18, 25.31, 36])
        # w L / 2; P a / L at the left and P b / L at the right; 5 and 3 w L / 8; w L.
        self.assertEqual(set(map(float, labels(done.figure("drawing-Shear"))[:-1])),
                         {30, -30, 9, -18, 37.5, -22.5, 6})

    def test_deflected_shape(self) -> None:
        # The guided beam is half of a simple span: 5 w (2 L)^4 / (384 EI), with EI = 2000 kN m2.
        self.assertIn("135 mm", labels(run(SUPPORTS).figure("drawing-Deflected")))

    def test_a_beam_shows_the_moment_that_is_checked(self) -> None:
        done = run(BEAM, "--set", "code.use=nbr6118")
        design = json.loads((done.folder / "result.json").read_text())["design"]
        load = 1.4 * (30 + 25 * design["b"]["value"] * design["h"]["value"] / 1e4)
        self.assertAlmostEqual(float(labels(done.figure("drawing-Bending"))[0]), load * 4**2 / 8,
                               delta=0.006)


class Plots(unittest.TestCase):
    def test_the_path_ends_at_the_design_point(self) -> None:
        done = run("tests/report/plane.toml")
        distances = appendix(done)["ratings"]["g"]["distances"]
        self.assertEqual(distances[0], 0)
        self.assertAlmostEqual(distances[-1], 3, delta=2e-3)
        self.assertIn("g = 0", labels(done.figure("path-g")))

    def test_the_plane_has_the_constraint_and_the_target(self) -> None:
        done = run("tests/report/plane.toml")
        plane = appendix(done)["plane"]
        constraint, target = (curve["values"] for curve in plane["curves"])
        # At the corner x = 10, y = 1, which ends the first row.
        self.assertAlmostEqual(constraint[round(len(constraint) ** 0.5) - 1], 1 - 10 / 2)
        self.assertAlmostEqual(target[round(len(target) ** 0.5) - 1], (10 + 2 - 10) / 5**0.5 - 3,
                               delta=1e-3)
        self.assertIn("path of the search", labels(done.figure("design-plane")))

    def test_sampling_ends_at_the_reported_pf(self) -> None:
        done = run("tests/report/plane.toml", "--set", "design={x=4, y=5}", "--set",
                   "reliability.use=mc")
        rating = json.loads((done.folder / "result.json").read_text())["reliability"]["g"]
        samples, pf, _ = appendix(done)["ratings"]["g"]["estimates"][-1]
        self.assertEqual(samples, rating["evaluations"])
        self.assertAlmostEqual(pf / rating["pf"], 1, delta=1e-5)
        self.assertIn("samples", labels(done.figure("sampling-g")))

    def test_generations(self) -> None:
        for rows in appendix(run(BEAM, "--set", "code.use=nbr6118"))["generations"]:
            known = [row for row in rows if row[0] is not None]
            self.assertGreater(len(known), 5)
            self.assertEqual([row[0] for row in known], sorted((r[0] for r in known), reverse=True))
            self.assertTrue(all(best <= mean for best, mean in known))
