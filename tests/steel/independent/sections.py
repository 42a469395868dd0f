"""The bundled catalogues, in SI."""
import csv
import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
INCH = 0.0254
KIP = 4448.2216152605
KSI = KIP / INCH**2
POUND = 0.45359237
GRAVITY = 9.80665


@dataclass(frozen=True)
class Section:
    mass: float
    depth: float
    width: float
    area: float
    ix: float
    iy: float
    sx: float
    zx: float
    j: float
    web: float = 0
    flange: float = 0
    fillet: float = 0
    cw: float = 0
    design_wall: float = 0
    rx: float = 0
    ry: float = 0

    @property
    def flat(self) -> float:
        return self.depth - 2 * (self.flange + self.fillet)

    def radii(self) -> tuple[float, float]:
        return (self.rx or (self.ix / self.area) ** 0.5, self.ry or (self.iy / self.area) ** 0.5)


def in_si(unit: str) -> float:
    if "/" in unit:
        return {"kg/m": 1.0, "lb/ft": POUND / (12 * INCH)}[unit]
    return {"in": INCH, "mm": 1e-3, "cm": 1e-2}[unit[:2]] ** int(unit[2:] or 1)


def read_catalogues() -> dict[str, Section]:
    found = {}
    for path in sorted((ROOT / "catalogues").glob("*.csv")):
        for row in csv.DictReader(path.read_text().splitlines()):
            values = {}
            for heading, cell in row.items():
                match = re.fullmatch(r"(\w+) \((.*)\)", heading)
                if match and match[1].lower() in Section.__annotations__:
                    values[match[1].lower()] = float(cell) * in_si(match[2])
            found[row["name"]] = Section(**values)
    return found


SECTIONS = read_catalogues()
