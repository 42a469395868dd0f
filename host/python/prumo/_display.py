"""A result as a terminal and a notebook show it. The library lays out a single case."""

import json
import math
from collections import Counter
from html import escape

from . import _abi, _tables
from ._library import Session
from ._tables import Keys

# Of a matrix. to_dataframe() has them all.
MOST_ROWS = 40

STYLE = """<style>
.prumo { max-height: 44em; overflow: auto }
.prumo h1 { font-size: 1.3em !important }
.prumo h2 { font-size: 1.1em !important }
.prumo h3 { font-size: 1em !important }
.prumo table { margin-left: 0 !important; font-variant-numeric: tabular-nums }
.prumo th, .prumo td { text-align: left !important; padding: 2px 10px }
.prumo .number { text-align: right !important }
.prumo svg { max-width: 100%; background: white }
.prumo .good, .prumo .bad { padding: 4px 12px; border-left: 5px solid #009e73 }
.prumo .bad { border-color: #d1344f }
.prumo .governs, .prumo .bad, .prumo .fails { font-weight: bold }
.prumo .fails { color: #d1344f }
</style>"""


def presented(result: Keys, form: int) -> str:
    with Session() as session:
        return session.present(json.dumps(result), form)


def shown(value: object) -> str:
    if isinstance(value, float):
        return "-" if math.isnan(value) else f"{value:.5g}"
    return "".join(c if c.isprintable() else " " for c in str(value))


def matrix_table(result: Keys) -> list[list[str]]:
    rows = _tables.rows({"cases": result["cases"][:MOST_ROWS]}, "cases")
    columns = list(dict.fromkeys(key for row in rows for key in row))
    return [list(map(shown, columns))] + [[shown(row.get(key, "-")) for key in columns]
                                          for row in rows]


def matrix_status(result: Keys) -> str:
    counts = Counter(case["status"] for case in result["cases"])
    total = len(result["cases"])
    return (f"{total} cases: " + ", ".join(f"{count} {word}" for word, count in counts.items())
            + (f". The first {MOST_ROWS} are shown." if total > MOST_ROWS else "."))


def text(result: Keys) -> str:
    if "cases" in result:
        table = matrix_table(result)
        widths = [max(map(len, column)) for column in zip(*table)]
        lines = [shown(result["title"]), *("  ".join(map(str.rjust, row, widths)) for row in table),
                 matrix_status(result)]
    elif result["status"] == "error":
        lines = [f"Error: {shown(result['error'])}"]
    else:
        lines = [presented(result, _abi.AS_TEXT).rstrip()]
    lines += [f"Warning: {shown(warning)}" for warning in result.get("warnings", ())]
    return "\n".join(filter(None, lines))


def html(result: Keys) -> str:
    if "cases" in result:
        head, *rows = matrix_table(result)
        body = (f"<h1>{escape(result['title'])}</h1>"
                f"<p class=\"{'good' if result['status'] == 'ok' else 'bad'}\">"
                f"{matrix_status(result)}</p><table><thead>{html_row('th', head)}</thead>"
                + "".join(html_row("td", row) for row in rows) + "</table><ul>"
                + "".join(f"<li>{escape(warning)}</li>" for warning in result["warnings"])
                + "</ul>")
    elif result["status"] == "error":
        body = f"<p class=\"bad\">{escape(result['error'])}</p>"
    else:
        # The report, less its style, which would restyle the notebook, its inputs and its foot.
        page = presented({key: result[key] for key in result if key != "study"}, _abi.AS_HTML)
        body = page[page.index("<body>") + len("<body>"):page.rindex("<footer")]
    return f'{STYLE}<div class="prumo">{body}</div>'


def html_row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f'<{tag} class="number">{escape(cell)}</{tag}>'
                            for cell in cells) + "</tr>"
