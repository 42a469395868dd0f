"""Workbooks both ways, against openpyxl. Usage: workbooks.py PROGRAM [--save FOLDER]

The files in libreoffice/ are those that --save writes, after LibreOffice 7.4 has opened and saved
them: soffice --headless --convert-to xlsx --outdir libreoffice FOLDER/*.xlsx
"""

import csv
import datetime
import json
import math
import shutil
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path
from typing import Any

import openpyxl

PROGRAM = sys.argv[1]
SAVED = Path(__file__).parent / "libreoffice"
Rows = list[list[Any]]

TABLES: dict[str, Rows] = {
    "schedule": [["name", "L", "load", "share", "Pavimento"], [None, "m", "kN/m"],
                 ["V1 térreo", 3.125, 10, 0.5, "T1"], [], ["V2", 6, 1250, 0.125, "T1"]],
    "tubes": [["name", "diameter (in)", "wall (in)", "price (R$/m)"],
              ["# 1", 1.25, "1/4", 10], ["# 2", "1-1/2", 0.25, 20.5], ["# 3", 3, 0.25, 40]],
    "nodes": [["id", "x (m)", "y (m)"], [1, 0, 0], [2, 2.25, 3], [3, 4.5, 0]],
    "members": [["id", "from", "to"], ["a", 1, 2], ["b", 2, 3], ["c", 1, 3]],
    "loads": [["case", "node", "fy (kN)"], ["live", 2, -1.125]],
    "levels": [["date", "level (m)"]] + [
        [datetime.date(2020 + i // 12, i % 12 + 1, 1), round(5 + math.sin(i * i), 3)]
        for i in range(40)],
}
BOOKS = {"schedule": ["schedule"], "tubes": ["tubes"], "truss": ["nodes", "members", "loads"],
         "levels": ["levels"]}

SCHEDULE = """parameters = { L = "1 m", load = "1 kN/m", share = 1 }
optimize.minimize = "share * load * L^2 / 8 / (1 kNm)"
matrix.beam = { file = "<schedule>" }"""
CATALOGUE = """design.t = { catalogue = "<tubes>" }
optimize = { use = "exact", minimize = "t.price", constraints = [
  "pi * (t.diameter - t.wall) * t.wall >= 600 mm^2"] }"""
TRUSS = """[model]
use = "truss"
nodes = "<nodes>"
members = "<members>"
loads = "<loads>"
supports = [[1, "pin"], [3, "roller"]]
self_weight = false
material = { elastic_modulus = "200 GPa" }
sections.bars = { area = "10 cm2" }"""


def save_books(folder: Path, with_formulas: bool) -> None:
    """With a cover, a title, a margin, number formats and merged cells, as people lay them out."""
    for name, sheets in BOOKS.items():
        book = openpyxl.Workbook()
        book.active.append(["Read me"])
        book.active.append(["The tables follow"])
        for table in sheets:
            sheet = book.create_sheet(table.title())
            sheet["B1"] = "Obra nº 12"
            sheet.merge_cells("B1:C1")
            for line, row in enumerate(TABLES[table], 3):
                for column, cell in enumerate(row, 2):
                    sheet.cell(line, column, cell)
        if name == "schedule":
            sheet["E5"].number_format, sheet["E7"].number_format = "0%", "0.0%"
            sheet["C5"].number_format = '0.0 "m"'
            sheet.merge_cells("F5:F7")
            if with_formulas:
                sheet["D7"] = "=125*D5"
        if name == "tubes":
            sheet["E5"].number_format = "[$R$-416] #,##0.00;[Red](#,##0.00)"
            sheet["D5"].number_format = "# ?/?"
        book.save(folder / f"{name}.xlsx")


class Workbooks(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def prumo(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True,
                              cwd=self.folder, timeout=60)

    def answer(self, *arguments: str) -> Any:
        done = self.prumo(*arguments, "--json")
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout, object_hook=lambda table: {
            key: table[key] for key in table if key not in ("timing", "study")})

    def answers(self, paths: dict[str, str]) -> list[Any]:
        found = [self.answer("fit", paths["levels"], "--arma", "1,0"),
                 self.answer("fit", paths["levels"])]
        for study in (SCHEDULE, CATALOGUE, TRUSS):
            for table, path in paths.items():
                study = study.replace(f"<{table}>", path)
            (self.folder / "study.toml").write_text(study)
            found.append(self.answer("run", "study.toml"))
        return found

    def test_workbooks_give_what_their_csv_files_give(self) -> None:
        for table, rows in TABLES.items():
            with open(self.folder / f"{table}.csv", "w", newline="") as file:
                csv.writer(file).writerows(rows)
        expected = self.answers({table: f"{table}.csv" for table in TABLES})
        for case, moment in zip(expected[2]["cases"], (0.5 * 10 * 3.125**2 / 8, 1250 * 36 / 64)):
            self.assertAlmostEqual(case["objective"]["value"], moment)
        self.assertEqual(expected[3]["design"]["t"]["name"], "# 2")
        self.assertAlmostEqual(expected[4]["outputs"]["volume"]["value"], 12e-3)
        paths = {table: f"{name}.xlsx" + (f"#{table}" if len(sheets) > 1 else "")
                 for name, sheets in BOOKS.items() for table in sheets}
        save_books(self.folder, with_formulas=False)
        self.assertEqual(self.answers(paths), expected)
        shutil.copytree(SAVED, self.folder, dirs_exist_ok=True)
        self.assertEqual(self.answers(paths), expected)

    def refusal(self, file: str) -> str:
        (self.folder / "study.toml").write_text(SCHEDULE.replace("<schedule>", file))
        done = self.prumo("run", "study.toml")
        self.assertEqual(done.returncode, 2, done.stdout)
        return done.stderr

    def test_a_unit_that_a_format_shows_is_read(self) -> None:
        (self.folder / "study.toml").write_text(SCHEDULE.replace("<schedule>", "shown.xlsx"))
        for number, shown in ((400, '0.0" cm"'), (400, r"#,##0\ \c\m;[Red]-0"), (4000, '0.0,"m"'),
                              (400, 'General" CM"')):
            book = openpyxl.Workbook()
            book.active.append(["name", "L"])
            book.active.append(["V1", number])
            book.active["B2"].number_format = shown
            book.save(self.folder / "shown.xlsx")
            [case] = self.answer("run", "study.toml")["cases"]
            self.assertAlmostEqual(case["objective"]["value"], 4**2 / 8)

    def test_a_heading_that_hides_its_unit_is_refused(self) -> None:
        study = TRUSS
        for table in BOOKS["truss"]:
            with open(self.folder / f"{table}.csv", "w", newline="") as file:
                csv.writer(file).writerows(TABLES[table])
            study = study.replace(f"<{table}>", f"{table}.csv")
        (self.folder / "loads.csv").write_text("case,node,fx (kN),Fy_kN\nlive,2,1,-100\n")
        (self.folder / "study.toml").write_text(study)
        done = self.prumo("run", "study.toml")
        self.assertEqual(done.returncode, 2)
        self.assertIn("fy (kN)", done.stderr)

    def test_what_is_in_doubt_is_named(self) -> None:
        save_books(self.folder, with_formulas=True)
        self.assertIn("D7: the formula has no stored value", self.refusal("schedule.xlsx"))
        self.assertIn("did you mean 'Nodes'", self.refusal("truss.xlsx#node"))
        self.assertIn("the first is read", self.prumo("fit", "truss.xlsx").stderr)
        # A spreadsheet takes a typed 1/2 for a date.
        for cell in (datetime.date(2024, 1, 2), "1.250", "#DIV/0!"):
            book = openpyxl.Workbook()
            book.active.append(["name", "L (m)"])
            book.active.append(["V1", cell])
            book.save(self.folder / "odd.xlsx")
            self.assertIn("L (cell B2)", self.refusal("odd.xlsx"))

    def test_a_workbook_past_a_limit_is_refused(self) -> None:
        far = b'<row><c r="XFD1"><v>1</v></c></row>'
        for rows, method in ((b" " * (65 << 20), zipfile.ZIP_DEFLATED),
                             (b" " * (33 << 20), zipfile.ZIP_STORED),
                             (far * 5000, zipfile.ZIP_DEFLATED)):
            with (zipfile.ZipFile(SAVED / "tubes.xlsx") as source,
                  zipfile.ZipFile(self.folder / "big.xlsx", "w", method, compresslevel=1) as big):
                for name in source.namelist():
                    big.writestr(name, source.read(name).replace(b"</sheetData>",
                                                                 rows + b"</sheetData>"))
            self.assertIn("limit", self.refusal("big.xlsx"))

    def test_our_workbook_has_numbers_as_numbers_and_text_as_text(self) -> None:
        names = ["=1+1", "007", "<r>&</r>", "@a\x01b", "Vão <b>"]
        with open(self.folder / "t.csv", "w", newline="") as file:
            csv.writer(file).writerows([["name", "L (m)"]] + [[name, 4] for name in names])
        (self.folder / "study.toml").write_text(SCHEDULE.replace("<schedule>", "t.csv"))
        self.answer("run", "study.toml", "--out", "out")
        header, *rows = openpyxl.load_workbook(self.folder / "out/results.xlsx")["results"].rows
        with open(self.folder / "out/results.csv", newline="") as file:
            self.assertEqual([cell.value for cell in header], next(csv.reader(file)))
        objective = [cell.value for cell in header].index("objective")
        for name, row in zip(names, rows, strict=True):
            self.assertEqual((row[0].data_type, row[0].value.strip()),
                             ("s", name.replace("\x01", " ")))
            self.assertEqual((row[objective].data_type, row[objective].value), ("n", 2))


if __name__ == "__main__":
    if "--save" in sys.argv:
        save_books(Path(sys.argv[-1]), with_formulas=True)
    else:
        unittest.main(argv=sys.argv[:1])
