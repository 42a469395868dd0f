"""The four benchmark frames, built from tests/data/steel-frames.json and not from the studies."""
import json
from itertools import accumulate
from math import sqrt
from typing import Any

from .clauses import Design, aisc360
from .frame import Frame, Loads, Member, Point
from .sections import INCH, KIP, KSI, POUND, ROOT, SECTIONS

FRAMES = {frame["name"]: frame for frame in
          json.loads((ROOT / "tests/data/steel-frames.json").read_text())["frames"]}


def assess(frame: dict[str, Any], design: dict[str, str]) -> tuple[float, float, float]:
    """The weight in lb, the greatest H1 ratio, and the greatest sway over its limit."""
    xs = [x * INCH for x in accumulate(frame["bays_in"], initial=0)]
    ys = [y * INCH for y in accumulate(frame["storeys_in"], initial=0)]
    columns, beams, loads = [], [], Loads()
    for group in frame["groups"]:
        name = design[group["variable"]]
        assert group["allowed"] == "any W" or name.split("x")[0] in group["allowed"].split()
        for k in range(group["storeys"][0], group["storeys"][1] + 1):
            for i in group.get("lines", []):
                columns.append(Member(f"c{i},{k}", (xs[i - 1], ys[k - 1]), (xs[i - 1], ys[k]),
                                      SECTIONS[name]))
            for i in group.get("bays", []):
                beams.append(Member(f"b{i},{k}", (xs[i - 1], ys[k]), (xs[i], ys[k]),
                                    SECTIONS[name]))
                level = "roof" if k == len(ys) - 1 else "floor"
                load = frame[level + "_load_kip_per_ft"][i - 1] * KIP / (12 * INCH)
                loads.members.append((beams[-1].name, 0, -load))
    loads.points = [((0, y), h * KIP, 0) for y, h in zip(ys[1:], frame["lateral_kip"])]
    e, fy = frame["E_ksi"] * KSI, frame["Fy_ksi"] * KSI
    model = Frame(columns + beams, {(x, 0): "xyr" for x in xs}, e)
    forces = model.solve(loads)

    def g(joint: Point) -> float:
        def stiffness(members: list[Member]) -> float:
            return sum(m.section.ix / m.length for m in members if joint in (m.start, m.end))
        return 1 if joint[1] == 0 else stiffness(columns) / stiffness(beams)

    designs = {m.name: Design(m.section, fy, e, m.length, frame["beam_unbraced_segments"])
               for m in beams}
    sway = 0.0
    for m in columns:
        a, b = g(m.start), g(m.end)
        k_factor = sqrt((1.6 * a * b + 4 * (a + b) + 7.5) / (a + b + 7.5))
        designs[m.name] = Design(m.section, fy, e, m.length, kx=k_factor)
        top = model.displacement(m.end, 0)
        drift = abs(top - model.displacement(m.start, 0))
        sway = max(sway, drift / m.length * (frame["storey_drift_limit"] or 0))
        if frame["top_sway_limit_in"]:
            sway = max(sway, abs(top) / (frame["top_sway_limit_in"] * INCH))
    strength = max(aisc360(d, forces[name])["interaction"] for name, d in designs.items())
    return sum(m.section.mass * m.length for m in model.members) / POUND, strength, sway


def best_known(frame: dict[str, Any]) -> dict[str, str]:
    return {group["variable"]: name
            for group, name in zip(frame["groups"], frame["best_known"]["design"])}
