"""Repeats the calculations of a report from what it prints, as a checker with a calculator would.

Only the given values are read. Each formula is evaluated here, with this file's own units.
Usage: recompute.py REPORT.html...
"""
import html
import math
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

UNITS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "kN": 1e3, "MPa": 1e6}
POWERS = {"²": "^2", "³": "^3", "⁴": "^4", "⁶": "^6"}
FUNCTIONS: dict[str, Any] = {"sqrt": math.sqrt, "min": min, "max": max, "π": math.pi,
                             "choose": lambda test, yes, no: yes if test else no}


@dataclass
class Line:
    name: str
    formula: str
    shown: str
    unit: str
    found: float = math.nan  # in that unit

    def agrees(self) -> bool:
        """To the digits shown; an intermediate value, which has six, to four."""
        digits, _, exponent = self.shown.partition("e")
        last = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
        error = abs(self.found - float(self.shown))
        return error <= min(0.51 * last, 1e-3 * max(abs(self.found), 1)) + 1e-4 * abs(self.found)


@dataclass
class Calculation:
    title: str
    where: str
    lines: list[Line]

    def is_whole(self) -> bool:
        """Whether the demand and the capacity have formulas."""
        return all(line.formula for line in self.lines[-3:])


def plain(markup: str) -> str:
    joined = re.sub(r"<sub>(.*?)</sub>", lambda m: "_" + m[1].replace(",", "_"), markup)
    return html.unescape(joined)


def size_of(unit: str) -> float:
    for raised, power in POWERS.items():
        unit = unit.replace(raised, power)
    return float(eval(unit.replace("·", "*").replace("^", "**") or "1", dict(UNITS)))


def evaluate(formula: str, values: dict[str, float]) -> float:
    text = re.sub(r"(?<![\w.])([\d.]+) (MPa|mm|cm|m)(\^\d)?(?!\w)",
                  lambda m: repr(float(m[1]) * size_of(m[2] + (m[3] or ""))), formula)
    text = re.sub(r"\b(if|se)\(", "choose(", text)
    text = text.replace("·", "*").replace("^", "**").replace("√", "sqrt")
    return float(eval(text, dict(FUNCTIONS), values))


def calculations(page: str) -> list[Calculation]:
    commas = '<html lang="en"' not in page
    found = []
    section = r'<section class="calculation"><h3>(.*?)</h3><p[^>]*>(.*?)</p>(.*?)</section>'
    for title, where, body in re.findall(section, page, re.S):
        values: dict[str, float] = {}
        lines = []
        for row in re.findall(r"<tr.*?</tr>", body):
            cells = [plain(cell) for cell in re.findall(r"<td[^>]*>(.*?)</td>", row)][:4]
            if commas:
                cells = [cell.replace(",", ".").replace(";", ",") for cell in cells]
            line = Line(cells[0], cells[1].removeprefix("= "), cells[2], cells[3])
            size = size_of(line.unit)
            value = evaluate(line.formula, values) if line.formula else float(line.shown) * size
            values[line.name], line.found = value, value / size
            lines.append(line)
        found.append(Calculation(plain(title), plain(where), lines))
    return found


if __name__ == "__main__":
    for path in sys.argv[1:]:
        for one in calculations(Path(path).read_text()):
            wrong = [line for line in one.lines if one.is_whole() and not line.agrees()]
            state = wrong or ("repeated" if one.is_whole() else "has no formulas")
            print(f"{path}: {one.title} {one.lines[-1].shown}: {state}")
