#include "host/report/page.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/internal/format.hpp>

#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

constexpr const char* head = R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body { font: 14px/1.45 Helvetica, Arial, sans-serif; color: #222; max-width: 960px;
       margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h1 { font-size: 1.7em }
h2 { font-size: 1.2em; margin-top: 1.7em; border-bottom: 1px solid #ccc; break-after: avoid }
table { border-collapse: collapse; margin-bottom: 1em; font-variant-numeric: tabular-nums }
th, td { padding: 3px 10px; text-align: left; border-bottom: 1px solid #e8e8e8; vertical-align: top }
td { white-space: pre-wrap }
.wide { font-size: 0.8em }
.wide th, .wide td { padding: 3px 4px }
tr, svg { break-inside: avoid }
svg { max-width: 100%; height: auto; margin: 0 20px 14px 0; vertical-align: top }
.number, td[data-key] { text-align: right; white-space: nowrap }
.governs { font-weight: bold }
.fails { color: #a0001e; font-weight: bold }
.good, .bad { padding: 8px 12px; border-left: 5px solid #009e73; background: #edf7f3 }
.bad { border-color: #a0001e; background: #fbeef0; font-weight: bold }
.note, footer { color: #555 }
footer { margin-top: 2em }
.scroll { overflow: auto; max-height: 36em }
.scroll th { position: sticky; top: 0; background: #f3f3f3; cursor: pointer }
.scroll td { white-space: nowrap }
th[aria-sort=ascending]::after { content: " ▲" }
th[aria-sort=descending]::after { content: " ▼" }
@media print {
  body { margin: 0; font-size: 10pt }
  svg { zoom: 0.72 }
  .scroll { overflow: visible; max-height: none; font-size: 5.5pt; page: wide }
  .scroll th, .scroll td { padding: 1px 2px; position: static; white-space: normal }
  .scroll th { overflow-wrap: anywhere }
}
@page wide { size: landscape }
</style>
)";

constexpr const char* sorting = R"(<script>
for (const head of document.querySelectorAll(".scroll th")) {
  head.onclick = () => {
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const body = head.closest("table").tBodies[0];
    const order = (a, b) => a.dataset.key && b.dataset.key ? sign * (a.dataset.key - b.dataset.key)
        : a.dataset.key ? -1 : b.dataset.key ? 1
        : sign * a.textContent.localeCompare(b.textContent, undefined, {numeric: true});
    body.append(...[...body.rows].sort((a, b) => order(a.cells[head.cellIndex], b.cells[head.cellIndex])));
  };
  head.onkeydown = (event) => event.key === "Enter" && head.click();
}
</script>
)";

const char* row_class(const std::vector<std::string>& row) {
  const std::string& remark = row.back();
  const bool fails =
      remark == "FAILS" || remark.starts_with("NOT CONVERGED") || remark.starts_with("MISSES");
  return fails ? R"( class="fails")" : remark.ends_with("governs") ? R"( class="governs")" : "";
}

/// Tables of tables become dotted keys; a list of tables or lists gets a line for each.
void add_inputs(Table& table, const std::string& key, const Value& value) {
  const auto nests = [](const Value& item) { return item.is_table() || item.is_list(); };
  if (value.is_table() &&
      (key.find('.') == std::string::npos || std::ranges::any_of(value.items, nests))) {
    for (const Value& item : value.items)
      add_inputs(table, key.empty() ? item.key : key + "." + item.key, item);
    return;
  }
  const auto inline_text = [](const Value& item) {
    std::vector<std::string> parts;
    for (const Value& part : item.items)
      parts.push_back((item.is_table() ? part.key + " = " : "") + shown(part, 15));
    return item.items.empty() ? shown(item, 15) : join(parts, ", ");
  };
  std::vector<std::string> lines;
  for (const Value& item : value.items) lines.push_back(inline_text(item));
  table.rows.push_back(
      {key, std::ranges::any_of(value.items, nests) ? join(lines, "\n") : inline_text(value)});
}

}  // namespace

Page::Page(const std::string& title) {
  report_.html = head + fmt::format("<title>{0}</title></head><body>\n<h1>{0}</h1>\n",
                                    escaped(title.empty() ? "Prumo study" : title));
}

void Page::heading(const std::string& text) {
  if (!text.empty()) report_.html += "<h2>" + escaped(text) + "</h2>\n";
}

void Page::verdict(const std::string& text, bool is_good) {
  report_.html += fmt::format("<p class=\"{}\">{}</p>\n", is_good ? "good" : "bad", escaped(text));
}

void Page::paragraph(const std::string& text) {
  if (!text.empty()) report_.html += "<p class=\"note\">" + escaped(text) + "</p>\n";
}

void Page::list(const std::string& title, const std::vector<std::string>& items) {
  if (items.empty()) return;
  heading(title);
  report_.html += "<ul>\n";
  for (const std::string& item : items) report_.html += "<li>" + escaped(item) + "</li>\n";
  report_.html += "</ul>\n";
}

void Page::table(const Table& table) {
  if (!table.has_rows()) return;
  heading(table.title);
  std::vector<bool> numeric;
  // More columns than this do not fit an upright page at the usual size.
  constexpr size_t most_columns = 8;
  report_.html += table.rows[0].size() > most_columns ? "<table class=\"wide\">\n" : "<table>\n";
  for (const std::vector<std::string>& row : table.rows) {
    if (row.empty()) continue;
    const bool is_header = &row == table.rows.data();
    report_.html += fmt::format("{}<tr{}>", is_header ? "<thead>" : "", row_class(row));
    for (size_t c = 0; c < row.size(); ++c) {
      if (c == numeric.size()) numeric.push_back(table.is_numeric(c));
      report_.html += fmt::format("<{0}{1}>{2}</{0}>", is_header ? "th" : "td",
                                  numeric[c] ? R"( class="number")" : "",
                                  escaped(row[c] == "<- governs" ? "governs" : row[c]));
    }
    report_.html += is_header ? "</tr></thead>\n" : "</tr>\n";
  }
  report_.html += "</table>\n";
  paragraph(table.note);
}

void Page::sortable_table(const std::string& title, const std::vector<std::string>& columns,
                          const std::string& rows) {
  heading(title);
  report_.html += "<div class=\"scroll\"><table><thead><tr>";
  for (const std::string& column : columns)
    report_.html += "<th tabindex=\"0\">" + escaped(column) + "</th>";
  report_.html += "</tr></thead><tbody>\n" + rows + "</tbody></table></div>\n" + sorting;
}

void Page::figures(const std::string& title, const std::vector<Figure>& figures,
                   const std::string& note) {
  if (std::ranges::all_of(figures, [](const Figure& figure) { return figure.svg.empty(); })) return;
  heading(title);
  paragraph(note);
  report_.html += "<div>\n";
  for (const Figure& figure : figures) {
    if (figure.svg.empty()) continue;
    report_.html += figure.svg;
    report_.figures.push_back(figure);
  }
  report_.html += "</div>\n";
}

Report Page::finish(const Value& result) {
  Table inputs{"Inputs", {{}}};
  add_inputs(inputs, "", result["study"]);
  table(inputs);
  std::vector<std::string> versions;
  for (const Value& version : result["versions"].items)
    versions.push_back(version.key + " " + version.text);
  report_.html += fmt::format(
      "<footer>{}.{} These results need an engineer's review before anything is built from "
      "them.</footer>\n</body></html>\n",
      escaped(join(versions, ", ")),
      result["seed"] ? " Seed " + result["seed"].spelled() + "." : "");
  return std::move(report_);
}

std::string table_row(const std::vector<std::string>& cells, const std::vector<double>& keys) {
  std::string html = "<tr>";
  for (size_t c = 0; c < cells.size(); ++c) {
    html += (std::isnan(keys[c]) ? "<td>" : fmt::format("<td data-key=\"{:.9g}\">", keys[c])) +
            escaped(cells[c]);
  }
  return html + "</tr>\n";
}

}  // namespace prumo::host
