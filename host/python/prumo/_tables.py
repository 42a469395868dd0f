"""A result's JSON as rows of plain values."""

import math
from typing import Any, Callable, Iterator, Mapping

from .errors import StudyError

Keys = Mapping[str, Any]
Row = dict[str, Any]


def plain(keys: Keys) -> Row:
    return {key: value for key, value in keys.items() if not isinstance(value, (dict, list))}


def number(value: float | None) -> float:
    return math.nan if value is None else value


def heading(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def cell(name: str, quantity: Keys) -> Row:
    return {heading(name, quantity["unit"]): quantity.get("name", number(quantity["value"]))}


def case_row(case: Keys) -> Iterator[Row]:
    """Beta and Pf are the believed ones."""
    row = {"status": case["status"]}
    if case.get("objective"):
        row |= cell("objective", case["objective"])
    for group in ("design", "outputs"):
        for name, quantity in case.get(group, {}).items():
            if not quantity.get("detail"):
                row |= cell(f"{group}.{name}" if name in ("status", "objective") else name,
                            quantity)
    for name, rating in case.get("reliability", {}).items():
        row |= {f"{name}.{key}": number(rating["believed"][key]) for key in ("beta", "pf")}
    yield row | {"warnings": len(case.get("warnings", ())),
                 "unchecked": len(case.get("unchecked", ()))}


def quantities(group: str) -> Callable[[Keys], Iterator[Row]]:
    return lambda case: ({"name": name, "value": quantity.get("name", number(quantity["value"])),
                          "unit": quantity["unit"]}
                         for name, quantity in case.get(group, {}).items())


def ratings(case: Keys) -> Iterator[Row]:
    for name, rating in case.get("reliability", {}).items():
        believed = {f"believed_{key}": value for key, value in rating["believed"].items()}
        yield {"limit_state": name, **believed, **plain(rating)}


def design_points(case: Keys) -> Iterator[Row]:
    for name, rating in case.get("reliability", {}).items():
        for variable, quantity in rating["design_point"].items():
            yield {"limit_state": name, "variable": variable, **quantity,
                   **{key: number(rating[key].get(variable)) for key in ("alpha", "importance")}}


def declared_tables(case: Keys) -> list[Keys]:
    """The model's, and the analysis's."""
    display = case.get("analysis", {}).get("display", {})
    return [*case.get("tables", ()), *display.get("tables", ())]


def declared_table(name: str) -> Callable[[Keys], Iterator[Row]]:
    return lambda case: (
        {heading(column["name"], column["unit"]): value
         for column, value in zip(table["columns"], row)}
        for table in declared_tables(case) if table["name"] == name for row in table["rows"])


TABLES: dict[str, Callable[[Keys], Iterator[Row]]] = {
    "cases": case_row,
    "design": quantities("design"),
    "outputs": quantities("outputs"),
    "checks": lambda case: map(plain, case.get("checks", ())),
    "constraints": lambda case: map(plain, case.get("constraints", ())),
    "unchecked": lambda case: map(dict, case.get("unchecked", ())),
    "reliability": ratings,
    "design_points": design_points,
    "history": lambda case: map(dict, case.get("optimization", {}).get("history", ())),
}


def rows(result: Keys, name: str) -> list[Row]:
    cases = result.get("cases", [result])
    known = {table["name"]: declared_table(table["name"])
             for case in cases for table in declared_tables(case)} | TABLES
    if name not in known:
        raise StudyError(f"there is no table '{name}'; there are: {', '.join(known)}")
    found = []
    for case in cases:
        for row in known[name](case):
            settings = {f"matrix.{key}" if key in row else key: value
                        for key, value in case.get("settings", {}).items()}
            found.append(settings | row)
    return found
