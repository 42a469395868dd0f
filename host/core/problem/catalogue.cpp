#include "host/core/problem/catalogue.hpp"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <numeric>
#include <prumo/internal/format.hpp>

#include "host/core/problem/constants.hpp"
#include "host/core/study/csv.hpp"
#include "host/core/study/input_files.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

std::vector<std::string> bundled_names(const Session& session) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& file : std::filesystem::directory_iterator(
           session.installed_path("share/prumo/catalogues"), ignored)) {
    if (file.path().extension() == ".csv") names.push_back(file.path().stem());
  }
  std::sort(names.begin(), names.end());
  return names;
}

const Csv& read_bundled(const std::string& name, const Symbols& symbols) {
  const std::string path =
      symbols.context().session.installed_path("share/prumo/catalogues/" + name + ".csv");
  const Csv* csv = symbols.study().files->table(path);
  if (csv == nullptr) throw BadInput("cannot read " + path);
  return *csv;
}

/// A file beside the study comes before a bundled catalogue of the same name.
const Csv& open_catalogue(const Value& name, Symbols& symbols) {
  const Study& study = symbols.study();
  if (name.expect_text().find_first_of("./") != std::string::npos ||
      study.files->bytes(study.beside(name.text)) != nullptr)
    return symbols.table(name);
  const std::vector<std::string> names = bundled_names(symbols.context().session);
  if (std::ranges::count(names, name.text) == 0)
    name.fail("there is no file of this name; the bundled catalogues are " + join(names, ", "));
  return read_bundled(name.text, symbols);
}

/// So that "W14X90" is "W14x90", and "IPE 300" is "IPE300".
std::string plain_name(std::string name) {
  std::erase(name, ' ');
  return lower(name);
}

/// "W" and "W14" are families of W14x90, but "W1" is not.
bool in_family(const std::string& row, const std::string& family) {
  const std::string name = plain_name(row), head = plain_name(family);
  if (head.empty() || !name.starts_with(head)) return false;
  const unsigned char last = head.back(), next = name[head.size()];
  if (std::isdigit(last) != 0) return std::isdigit(next) == 0 && next != '.';
  return std::isalpha(last) == 0 || std::isalpha(next) == 0;
}

/// A catalogue's numbers. As Names it stands for one row, before the study's own names.
struct CatalogueTable : Names {
  struct Numbers {
    std::string name;
    Term term;
    std::vector<double> values;
  };

  CatalogueTable(const Csv& csv, Symbols& study) : symbols(study) {
    for (size_t r = 0; r < csv.row_count(); ++r) rows.push_back(fmt::format("row {}", r + 1));
    for (size_t column = 0; column < csv.headings().size(); ++column) read_column(csv, column);
  }

  void read_column(const Csv& csv, size_t column) {
    const Value first = csv.cell(0, column);
    // Sizes such as 1/2 and 10m name the rows, where nothing else has yet.
    const bool quantity =
        first.is_number() ||
        (is_numeral(first) &&
         (named || (!first.unit.empty() && first.text.find(' ') != std::string::npos)));
    if (!quantity && csv.headings()[column].unit.empty()) {
      const bool earlier_names = named;
      for (size_t r = 0; r < rows.size() && !earlier_names; ++r) {
        if (const Value name = csv.cell(r, column)) {
          rows[r] = name.spelled();
          named = true;
        }
      }
      return;
    }
    Constants constants({}, symbols);
    std::vector<double> values;
    for (size_t r = 0; r < rows.size(); ++r) {
      const Value cell = csv.cell(r, column);
      if (!cell) cell.fail("the cell is empty; fill it or remove the row");
      values.push_back(constants.read(cell));
    }
    columns.push_back({Csv::comparable(csv.headings()[column].name), constants.term(), values});
  }

  bool defines(const std::string& name) const override {
    return std::ranges::count(columns, lower(name), &Numbers::name) != 0 || symbols.defines(name);
  }

  std::span<const ClientFunction> client_functions() const override {
    return symbols.client_functions();
  }

  Term resolve(const std::string& name, const Location& where, size_t depth) override {
    std::vector<std::string> known;
    for (const auto& [column, term, values] : columns) {
      if (column == lower(name))
        return {symbols.graph.constant(values[row]), term.dimension, term.unit};
      known.push_back(column);
    }
    if (symbols.defines(name)) return symbols.resolve(name, where, depth);
    throw BadInput(where, fmt::format("'{}' is none of the columns {}", name, join(known, ", ")));
  }

  bool meets(size_t index, const std::string& condition, const Value& source) {
    row = index;
    return std::ranges::all_of(
        parse_relations(condition, source.where, symbols.graph, *this), [&](const Relation& r) {
          const double a = symbols.constant_of(source, r.lesser);
          const double b = symbols.constant_of(source, r.greater);
          const bool equal = std::abs(a - b) <= 1e-12 * std::abs(b);  // but for a change of unit
          return r.equality ? equal : equal ? !r.strict : a < b;
        });
  }

  /// The rows that `family` and `where` leave.
  std::vector<size_t> narrow(const Value& spec) {
    std::vector<size_t> kept(rows.size());
    std::iota(kept.begin(), kept.end(), 0);
    const auto texts = [](const Value& v) {
      return v.is_text() ? std::vector{v.text} : v.expect_texts();
    };
    const std::vector<std::string> families = texts(spec["family"]);
    for (const std::string& family : families) {
      if (std::ranges::any_of(rows, [&](auto& name) { return in_family(name, family); })) continue;
      spec["family"].fail(fmt::format("no row is of the family '{}'; names run from {} to {}",
                                      family, rows.front(), rows.back()));
    }
    std::erase_if(kept, [&](size_t r) {
      return !families.empty() &&
             std::ranges::none_of(families, [&](auto& f) { return in_family(rows[r], f); });
    });
    for (const std::string& condition : texts(spec["where"])) {
      std::erase_if(kept, [&](size_t r) { return !meets(r, condition, spec["where"]); });
      if (kept.empty()) spec["where"].fail("no row is left by '" + condition + "'; loosen it");
    }
    return kept;
  }

  Symbols& symbols;
  std::vector<std::string> rows;
  std::vector<Numbers> columns;
  bool named = false;
  size_t row = 0;
};

}  // namespace

void read_catalogue(const Value& spec, Symbols& symbols, DesignVariable& variable) {
  spec.allow_keys({"catalogue", "family", "where", "start", "value"});
  const Csv& csv = open_catalogue(spec["catalogue"], symbols);
  if (csv.row_count() == 0) spec["catalogue"].fail("the catalogue has no rows");
  CatalogueTable table(csv, symbols);
  if (table.columns.empty()) spec["catalogue"].fail("the catalogue has no column of numbers");
  const std::vector<size_t> kept = table.narrow(spec);
  variable.term = {symbols.graph.leaf(from_design)};
  for (const size_t row : kept) {
    variable.values.push_back(static_cast<double>(variable.rows.size()));
    variable.rows.push_back(table.rows[row]);
  }
  for (auto& [name, term, values] : table.columns) {
    std::vector<double> numbers;
    for (const size_t row : kept) numbers.push_back(values[row]);
    term.node = symbols.graph.lookup(variable.term.node, std::move(numbers));
    variable.columns.emplace_back(name, term);
  }
  const auto row_of = [&](const Value& name) {
    auto found = std::ranges::find(variable.rows, name.spelled());
    if (found == variable.rows.end())
      found = std::ranges::find(variable.rows, plain_name(name.spelled()), plain_name);
    if (found != variable.rows.end()) return static_cast<double>(found - variable.rows.begin());
    name.fail(std::ranges::count(table.rows, name.spelled()) != 0
                  ? "this row is left out by family or where; widen those"
                  : "no row has this name" + suggestion(name.spelled(), variable.rows));
  };
  if (spec["start"]) variable.start = row_of(spec["start"]);
  if (spec["value"]) variable.values = {variable.start = row_of(spec["value"])};
}

Value Symbols::catalogue_row(const Value& name) {
  Value row = Value::table();
  row.where = name.where;
  std::vector<std::string> known;
  for (const DesignVariable& variable : design) {
    if (known.emplace_back(variable.name) != name.expect_text()) continue;
    define(name.text, name.where, 0);
    if (variable.rows.empty()) name.fail("this variable is no catalogue; give it `catalogue`");
    for (const auto& column : variable.columns)
      row.set(column.first, name.text + "." + column.first).where = name.where;
    return row;
  }
  for (const std::string& catalogue : bundled_names(context().session)) {
    const Csv& csv = read_bundled(catalogue, *this);
    for (size_t r = 0; r < csv.row_count(); ++r) {
      if (plain_name(known.emplace_back(csv.text(r, 0))) != plain_name(name.expect_text()))
        continue;
      for (size_t c = 1; c < csv.headings().size(); ++c)
        row.set(Csv::comparable(csv.headings()[c].name), csv.cell(r, c));
      return row;
    }
  }
  name.fail("this is neither a catalogue variable under [design] nor a row of a bundled catalogue" +
            suggestion(name.text, known));
}

}  // namespace prumo::host
