#include "host/report/page.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/internal/format.hpp>
#include <utility>

#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"
#include "host/report/language.hpp"

namespace prumo::host {
namespace {

constexpr const char* head = R"(<head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body { font: 14px/1.45 Helvetica, Arial, sans-serif; color: #222; max-width: 960px;
       margin: 2em auto; padding: 0 1em; overflow-wrap: break-word; orphans: 1; widows: 1 }
h1 { font-size: 1.7em }
h2 { font-size: 1.2em; margin-top: 1.7em; border-bottom: 1px solid #ccc; break-after: avoid }
h3, h4 { font-size: 1em; margin: 1.4em 0 0.4em; break-after: avoid }
summary { margin: 1em 0; cursor: pointer; color: #0b5a8a }
.calculation p { margin: 0 0 0.4em; break-after: avoid }
.calculation table { width: 100%; font-size: 0.93em }
.calculation td { padding: 1px 8px }
.calculation td:first-child, .calculation td:nth-child(4) { white-space: nowrap }
.calculation td:last-child { color: #555; font-weight: normal }
.calculation tr.governs { break-before: avoid }
sub { line-height: 0 }
.small table { font-size: 0.88em }
.small td { padding: 1px 8px; overflow-wrap: anywhere }
.small td:first-child { min-width: 18em }
.small td:nth-child(2) { min-width: 7em }
td.short { white-space: pre }
.signatures { display: flex; gap: 3em; margin-top: 4em; break-inside: avoid }
.signatures span { flex: 1; border-top: 1px solid #555 }
table { border-collapse: collapse; margin-bottom: 1em; font-variant-numeric: tabular-nums }
th, td { padding: 3px 10px; text-align: left; border-bottom: 1px solid #e8e8e8; vertical-align: top }
td { white-space: pre-wrap }
#explorer select { max-width: 22em }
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
footer { margin-top: 2em; break-inside: avoid; break-before: avoid }
.scroll { overflow: auto; max-height: 36em }
.scroll th { position: sticky; top: 0; background: #f3f3f3; cursor: pointer }
.scroll td { white-space: nowrap }
th[aria-sort=ascending]::after { content: " ▲" }
th[aria-sort=descending]::after { content: " ▼" }
@media print {
  body { margin: 0; font-size: 10pt }
  svg { zoom: 0.72 }
  th, td { padding: 2px 6px }
  .wide { font-size: 7pt }
  table, .calculation p { font-size: 8.5pt }
  .calculation table, .small table { font-size: 8pt }
  .calculation td { padding: 1px 5px }
  .wide th, .wide td { padding: 2px 3px }
  select, label { display: none }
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

constexpr const char* exploring = R"(<script>
addEventListener("DOMContentLoaded", () => {
  const box = document.getElementById("explorer"), [across, up] = box.querySelectorAll("select");
  const svg = box.querySelector("svg"), heads = [...document.querySelectorAll(".scroll th")];
  const rows = [...document.querySelectorAll(".scroll tbody tr")].filter((_, i) => box.dataset.ok[i] === "1");
  const value = (row, column) => parseFloat(row.cells[column].dataset.key);
  heads.forEach((head, column) => {
    if (column === 0 || !rows.some((row) => isFinite(value(row, column)))) return;
    for (const list of [across, up]) list.add(new Option(head.textContent, column));
  });
  const add = (tag, attributes, text = "") => {
    const node = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const key in attributes) node.setAttribute(key, attributes[key]);
    node.textContent = text;
  };
  const axis = (values, from, to, tick) => {
    let least = Math.min(...values), most = Math.max(...values);
    if (most - least <= 1e-6 * Math.abs(most)) [least, most] = [least - (Math.abs(least) / 20 || 1), most + (Math.abs(most) / 20 || 1)];
    const power = 10 ** Math.floor(Math.log10((most - least) / 5));
    const step = power * [1, 2, 5, 10].find((k) => 5 * k * power >= most - least);
    const first = Math.floor(least / step), last = Math.ceil(most / step);
    const place = (v) => from + (to - from) * (v / step - first) / (last - first);
    for (let k = first; k <= last; ++k) tick(place(k * step), String(+(k * step).toPrecision(7)).replace(".", box.dataset.mark));
    return place;
  };
  const draw = () => {
    svg.replaceChildren();
    const counts = up.value === "";
    let points = rows.map((row) => [value(row, across.value || 0), counts ? 0 : value(row, up.value)]).filter((p) => isFinite(p[0] + p[1]));
    if (points.length === 0) return;
    let xs = points.map((p) => p[0]), width = 0;
    if (counts) {
      const least = Math.min(...xs), bins = Math.ceil(Math.log2(xs.length)) + 1;
      width = (Math.max(...xs) - least) / bins || Math.abs(least) / 100 || 1;
      points = Array.from({length: bins}, (_, k) => [least + k * width, 0]);
      for (const x of xs) ++points[Math.min(Math.floor((x - least) / width), bins - 1)][1];
      xs = [least, least + bins * width];
    }
    const y = axis(points.map((p) => p[1]).concat(counts ? [0, 5] : []), 260, 12, (at, text) => {
      add("path", {d: `M90,${at}H600`, stroke: "#e4e4e4"});
      add("text", {x: 84, y: at + 4, "text-anchor": "end"}, text);
    });
    const x = axis(xs, 90, 600, (at, text) => add("text", {x: at, y: 280, "text-anchor": "middle"}, text));
    for (const [a, b] of points) {
      if (counts) add("rect", {x: x(a), y: y(b), width: x(a + width) - x(a), height: y(0) - y(b), fill: "#0072b2", stroke: "#fff"});
      else add("circle", {cx: x(a), cy: y(b), r: 2.5, fill: "#0072b2", opacity: 0.6});
    }
    add("text", {x: 345, y: 302, "text-anchor": "middle"}, [up, across].map((list) => list.selectedOptions[0]?.text.slice(0, 36)).join(" × "));
  };
  across.onchange = up.onchange = draw;
  draw();
});
</script>
)";

const char* row_class(const std::vector<std::string>& row) {
  const auto has = [&](const char* words) {
    const std::string mark = say(words);
    return std::ranges::any_of(row,
                               [&](const std::string& cell) { return cell.starts_with(mark); });
  };
  if (has("FAILS") || has("NOT CONVERGED") || has("MISSES THE TARGET")) return R"( class="fails")";
  return has("<- governs") ? R"( class="governs")" : "";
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
    // A study is shown as it is typed, with decimal points in every language.
    const auto typed = [](const Value& v) {
      return v.is_number() ? short_text(v.number, 15) : shown(v);
    };
    std::vector<std::string> parts;
    for (const Value& part : item.items)
      parts.push_back((item.is_table() ? part.key + " = " : "") + typed(part));
    return item.items.empty() ? typed(item) : join(parts, ", ");
  };
  std::vector<std::string> lines;
  for (const Value& item : value.items) lines.push_back(inline_text(item));
  table.rows.push_back(
      {key, std::ranges::any_of(value.items, nests) ? join(lines, "\n") : inline_text(value)});
}

}  // namespace

Page::Page(const std::string& title) {
  report_.html = fmt::format(
      "<!doctype html>\n<html lang=\"{0}\">{1}<title>{2}</title></head><body>\n<h1>{2}</h1>\n",
      escaped(InLanguage::current().tag), head,
      escaped(title.empty() ? say("Prumo study") : title));
}

void Page::heading(const std::string& text) {
  const std::string section = std::exchange(waiting_section_, "");
  has_sections_ = has_sections_ || !section.empty();
  if (!section.empty()) report_.html += "<h2>" + escaped(section) + "</h2>\n";
  if (!text.empty() && text != section)
    report_.html += fmt::format("<h{0}>{1}</h{0}>\n", has_sections_ ? 3 : 2, escaped(text));
}

void Page::fold(const std::string& title) {
  heading("");
  report_.html += "<details><summary>" + escaped(title) + "</summary>\n";
}

void Page::end_fold() { report_.html += "</details>\n"; }

void Page::calculation(const std::string& title, const std::string& where,
                       const std::string& rows) {
  heading("");
  report_.html += fmt::format(
      "<section class=\"calculation\"><h3>{}</h3><p "
      "class=\"note\">{}</p>\n<table>\n{}</table></section>\n",
      escaped(title), escaped(where), rows);
}

void Page::small_table(const Table& given) {
  if (!given.has_rows()) return;
  report_.html += "<div class=\"small\">";
  table(given);
  report_.html += "</div>\n";
}

void Page::inputs(const Value& study) {
  // A longer study would push the results far down.
  constexpr long most_unfolded_lines = 90;
  Table given{"", {{}}};
  add_inputs(given, "", study);
  if (!study) return;
  long lines = 0;
  for (const auto& row : given.rows)
    lines += row.empty() ? 0 : 1 + std::ranges::count(row[1], '\n');
  heading("");
  if (lines > most_unfolded_lines) fold(say("The study, in {} lines", {std::to_string(lines)}));
  small_table(given);
  if (lines > most_unfolded_lines) end_fold();
}

void Page::explorer(const std::vector<bool>& counted) {
  std::string marks;
  for (const bool counts : counted) marks += counts ? '1' : '0';
  if (marks.find('1') == std::string::npos) return;
  heading(say("Any column"));
  report_.html += fmt::format(
      "<div id=\"explorer\" data-ok=\"{}\" data-mark=\"{}\"><p><label>x <select></select></label> "
      "<label>y <select><option value=\"\">{}</option></select></label></p><svg width=\"650\" "
      "height=\"312\" viewBox=\"0 0 650 312\" font-size=\"12\"></svg></div>\n{}",
      marks, InLanguage::current().has_decimal_comma ? ',' : '.', escaped(say("number of cases")),
      exploring);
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
  constexpr size_t shortest_wrapped = 10;  // so that a number keeps its unit beside it
  report_.html += table.rows[0].size() > most_columns ? "<table class=\"wide\">\n" : "<table>\n";
  for (const std::vector<std::string>& row : table.rows) {
    if (row.empty()) continue;
    const bool is_header = &row == table.rows.data();
    report_.html += fmt::format("{}<tr{}>", is_header ? "<thead>" : "", row_class(row));
    for (size_t c = 0; c < row.size(); ++c) {
      if (c == numeric.size()) numeric.push_back(table.is_numeric(c));
      report_.html +=
          fmt::format("<{0}{1}>{2}</{0}>", is_header ? "th" : "td",
                      numeric[c]                                            ? R"( class="number")"
                      : row[c].size() < shortest_wrapped && !row[c].empty() ? R"( class="short")"
                                                                            : "",
                      escaped(row[c] == say("<- governs") ? say("governs") : row[c]));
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
  section(say("Record"));
  std::vector<std::string> versions;
  for (const Value& version : result["versions"].items)
    versions.push_back(version.key + " " + version.text);
  Table record{"", {{}, {say("versions"), join(versions, ", ")}}};
  if (result["seed"]) record.rows.push_back({say("seed"), result["seed"].spelled()});
  for (const Value& input : result["inputs"].items) {
    std::vector<std::string> parts;
    for (const Value& part : input.items) {
      if (part.key != "file") parts.push_back(part.key + " " + part.spelled());
    }
    record.rows.push_back({input["file"].text, join(parts, ", ")});
  }
  small_table(record);
  report_.html += fmt::format(
      "<footer>{}<div class=\"signatures\"><span>{}</span><span>{}</span><span>{}</span>"
      "</div></footer>\n</body></html>\n",
      escaped(say("These results need an engineer's review before anything is built from them.")),
      escaped(say("Prepared by")), escaped(say("Checked by")), escaped(say("Date")));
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
