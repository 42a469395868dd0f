#include "host/core/problem/symbols.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <utility>

#include "host/core/study/csv.hpp"
#include "host/core/study/input_files.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

void refuse_too_many(const Value& table) {
  if (table.expect_table().size() > limits::variables) {
    table.fail(fmt::format("more than the limit of {} variables", limits::variables));
  }
}

}  // namespace

Symbols::Symbols(const Study& study, const Registry& plugins, Context& context)
    : registry(plugins), study_(study), context_(context) {
  const Value& root = study.root;
  context.folder = study.beside("");
  for (const char* table : {"design", "random", "process"}) refuse_too_many(root[table]);
  step = graph.leaf(from_time);
  for (const Value& spec : root["parameters"].expect_table()) {
    declare(spec, [this, &spec] { return read(spec); });
  }
  for (const Value& spec : root["design"].items) {
    declare(spec, [this, &spec, i = design.size()] {
      return (design[i] = read_design_variable(spec, *this)).term;
    });
    design.push_back({spec.key});
  }
  for (const Value& spec : root["random"].items) {
    declare(spec, [this, &spec, i = random.size()] {
      return (random[i] = read_random_variable(spec, *this)).term;
    });
    random.push_back({spec.key});
  }
  for (const Value& spec : root["process"].items) {
    declare(spec, [this, &spec, i = processes.size()] {
      return (processes[i] = read_process(spec, *this)).term;
    });
    processes.emplace_back().name = spec.key;
  }
  offer("step", [this] { return Term{step}; });
  size_t state = 0;
  for (const Value& spec : root["limit_states"].expect_table()) {
    offer(spec.key + ".beta", [this, state] { return Term{rating_of(state).beta}; });
    // So that interval arithmetic knows that a probability is not negative.
    offer(spec.key + ".pf", [this, state] {
      return Term{graph.make(Op::max, rating_of(state).pf, graph.constant(0))};
    });
    ++state;
  }
}

Symbols::Rating Symbols::rating_of(size_t state) {
  const auto found = std::ranges::find(ratings, state, &Rating::state);
  if (found != ratings.end()) return *found;
  return ratings.emplace_back(Rating{state, graph.leaf(from_rating), graph.leaf(from_rating)});
}

void Symbols::declare(const Value& spec, std::function<Term()> define) {
  if ((spec.key == "correlation" || spec.key == "copula") && spec.is_list()) {
    spec.fail(spec.key + " belongs at the top of the file, above the first [table]");
  }
  if (!is_valid_name(spec.key)) {
    spec.fail("a name has letters, digits and _, and does not start with a digit");
  }
  const auto [entry, is_new] = entries_.try_emplace(spec.key, Entry{&spec, std::move(define)});
  if (!is_new) {
    spec.fail(fmt::format("'{}' is also defined at {}; keep one of the two", spec.key,
                          entry->second.spec->where.text()));
  }
}

void Symbols::offer(const std::string& name, std::function<Term()> make) {
  entries_.try_emplace(name, Entry{nullptr, std::move(make)});
}

bool Symbols::defines(const std::string& name) const { return entries_.contains(name); }

Term Symbols::resolve(const std::string& name, const Location& where, size_t depth) {
  if (!defines(name)) return catalogue_column(name, where, depth);
  entries_[name].used = true;
  Term term = define(name, where, depth);
  const auto is_catalogue = [&](const DesignVariable& v) {
    return v.name == name && !v.rows.empty();
  };
  if (const auto found = std::find_if(design.begin(), design.end(), is_catalogue);
      found != design.end()) {
    throw BadInput(where, fmt::format("'{0}' is a catalogue; use one of its columns, as in {0}.{1}",
                                      name, found->columns.front().first));
  }
  return term;
}

Term Symbols::define(const std::string& name, const Location& where, size_t depth) {
  Entry& entry = entries_[name];
  if (entry.term) return *entry.term;
  if (const auto again = std::find(defining_.begin(), defining_.end(), name);
      again != defining_.end()) {
    throw BadInput(where, fmt::format("circular definition: {} -> {}; give one of them a value",
                                      join({again, defining_.end()}, " -> "), name));
  }
  defining_.push_back(name);
  const size_t outer = std::exchange(depth_, depth);
  entry.term = entry.define();
  depth_ = outer;
  defining_.pop_back();
  return *entry.term;
}

Term Symbols::catalogue_column(const std::string& name, const Location& where, size_t depth) {
  const std::string head = name.substr(0, name.find('.'));
  std::vector<std::string> known;
  for (const DesignVariable& variable : design) {
    if (variable.name != head) continue;
    define(head, where, depth);
    for (const auto& [column, term] : variable.columns) {
      if (lower(head + "." + column) == lower(name)) return term;
      known.push_back(head + "." + column);
    }
  }
  if (known.empty()) {
    for (const auto& entry : entries_) known.push_back(entry.first);
  }
  const std::string hint = suggestion(name, known);
  if (find_simple_unit(name)) {
    throw BadInput(
        where,
        fmt::format("unknown name '{0}'; as a unit it must follow a number, as in (1 {0})", name));
  }
  throw BadInput(where, fmt::format("unknown name '{}'{}", name,
                                    hint.empty() ? "; define it under [parameters]" : hint));
}

Term Symbols::read(const Value& value, const std::optional<Unit>& bare) {
  if (value.is_cell && value.is_text()) {
    if (const Value numeral = as_numeral(value); numeral.is_number()) return read(numeral, bare);
  }
  if (value.is_list())
    value.fail("expected a single value; to run several, list them under [matrix]");
  if (!value.is_number() && !value.is_text())
    value.fail("expected a number, or a formula in quotes");
  Term term = value.is_number() ? Term{graph.constant(value.number), {}, {}, value.number == 0}
                                : parse_formula(value.text, value.where, graph, *this, depth_);
  const std::optional<Unit> unit = value.unit.empty() ? bare : parse_unit(value.unit, value.where);
  if (unit && term.dimension.none() && !term.unit) {
    const NodeId node = graph.is_constant(term.node)
                            ? graph.constant(unit->to_si(graph[term.node].value))
                            : graph.make(Op::multiply, graph.constant(unit->factor), term.node);
    term = {node, unit->dimension, unit};
  }
  if (graph.is_constant(term.node) && !std::isfinite(graph[term.node].value)) {
    value.fail(
        "the formula has no finite value; look for a division by zero or the root of a negative "
        "number");
  }
  return term;
}

Term Symbols::read_like(const Value& value, const Term& like, const std::optional<Unit>& bare) {
  Term term = read(value, bare);
  if (like.any_dimension) return term;
  if (term.any_dimension) return {term.node, like.dimension, like.unit};
  if (term.dimension == like.dimension) return term;
  const std::string unit = like.display_unit().name;
  if (term.dimension.none() && parse_number(value.spelled())) {
    value.fail(fmt::format("a unit is missing; write \"{} {}\", or the unit that you mean",
                           value.spelled(), unit));
  }
  value.fail(fmt::format("expected {}, but '{}' is {}; {}", describe(like.dimension),
                         value.spelled(), describe(term.dimension),
                         like.dimension.none()
                             ? "remove the unit, or give one to the values that go with it"
                             : "use a unit such as " + unit));
}

void Symbols::restrict(const Value& value, const Term& term, uint8_t allowed) const {
  constexpr std::pair<Source, const char*> sources[] = {{from_rating, "a beta or a Pf"},
                                                        {from_model, "the model's results"},
                                                        {from_time, "a process or the step"},
                                                        {from_random, "a random variable"},
                                                        {from_design, "a design variable"}};
  for (const auto& [source, words] : sources) {
    if ((graph[term.node].sources & ~allowed & source) == 0) continue;
    value.fail(fmt::format("this value cannot depend on {}; use constants{}", words,
                           (allowed & from_design) != 0 ? " and design variables" : ""));
  }
}

double Symbols::constant_of(const Value& value, const Term& term) const {
  restrict(value, term, 0);
  return graph[term.node].value;
}

Term Symbols::read_in(const Value& value, const std::string& unit, const Value* bare_unit) {
  if (unit == PRUMO_UNIT_OF_VARIABLE) return read(value);
  const Unit wanted = parse_unit(unit, value.where);
  std::optional<Unit> bare;
  if (bare_unit != nullptr) {
    bare = parse_unit(bare_unit->expect_text(), bare_unit->where);
    if (!(bare->dimension == wanted.dimension)) {
      bare_unit->fail(
          fmt::format("expected the unit of {}, not '{}'", describe(wanted.dimension), bare->name));
    }
  }
  return read_like(value, {0, wanted.dimension, wanted}, bare);
}

double Symbols::read_number(const Value& value, const std::string& unit, const Value* bare_unit) {
  return constant_of(value, read_in(value, unit, bare_unit));
}

size_t Symbols::read_count(const Value& value, size_t least, size_t most) {
  const double number = read_number(value);
  if (number != std::floor(number) || number < static_cast<double>(least) ||
      number > static_cast<double>(most)) {
    value.fail(fmt::format("expected a whole number from {} to the limit of {}", least, most));
  }
  return static_cast<size_t>(number);
}

prumo_input Symbols::read_input(const Value& value, const std::string& unit,
                                const Value* bare_unit) {
  const Term term = read_in(value, unit, bare_unit);
  restrict(value, term, UINT8_MAX ^ from_rating);
  const auto [column, is_new] =
      input_columns_.try_emplace(term.node, static_cast<uint32_t>(inputs.size()));
  if (is_new) inputs.push_back(term.node);
  const uint8_t sources = graph[term.node].sources;
  if (sources == 0) return {column->second, 0, graph[term.node].value};
  // The nominal value of a random variable may follow the design.
  const bool sampled = (sources & (from_random | from_time)) != 0;
  return {column->second,
          PRUMO_VARIES_WITH_DESIGN | (sampled ? uint32_t{PRUMO_VARIES_WITH_SAMPLE} : 0U),
          std::nan("")};
}

const Csv& Symbols::table(const Value& name) {
  const std::string path = study_.beside(name.expect_text());
  const Csv* csv = study_.files->table(path);
  if (csv == nullptr) {
    name.fail(fmt::format("there is no file {}; names are relative to the study's folder", path));
  }
  for (const std::string& warning : csv->warnings()) context_.warn(warning);
  return *csv;
}

void Symbols::finish() {
  for (const char* table : {"parameters", "design", "random", "process"}) {
    for (const Value& spec : study_.root[table].items) define(spec.key, spec.where, 0);
  }
}

void Symbols::refuse_unused_settings() const {
  for (const std::string& name : study_.added_parameters) {
    const auto entry = entries_.find(name);
    if (entry == entries_.end() || entry->second.used) continue;
    std::vector<std::string> others = study_.root["parameters"].keys();
    std::erase(others, name);
    entry->second.spec->fail("the study has no such parameter" + suggestion(name, others));
  }
}

}  // namespace prumo::host
