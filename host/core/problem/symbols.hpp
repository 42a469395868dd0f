#pragma once

#include <functional>
#include <map>
#include <prumo/column.hpp>
#include <string>
#include <vector>

#include "host/core/problem/variables.hpp"
#include "host/core/registry/context.hpp"
#include "host/core/registry/options.hpp"
#include "host/core/study/study.hpp"

namespace prumo::host {

/// The names of a study, each defined when it is first used, so that their order is free.
class Symbols : public Names, public Reader {
 public:
  Symbols(const Study& study, const Registry& plugins, Context& context);

  /// Any value that may be a formula. A plain number is in `bare`, if given.
  Term read(const Value& value, const std::optional<Unit>& bare = {});
  /// As read(), with the dimension of `like`.
  Term read_like(const Value& value, const Term& like, const std::optional<Unit>& bare = {});
  /// As read(), with the dimension of `unit`.
  Term read_in(const Value& value, const std::string& unit, const Value* bare_unit);
  /// Throws if the term depends on a Source outside `allowed`.
  void restrict(const Value& value, const Term& term, uint8_t allowed) const;
  double constant_of(const Value& value, const Term& term) const;
  double read_number(const Value& value, const std::string& unit = "",
                     const Value* bare_unit = nullptr) override;
  /// A whole number in a range.
  size_t read_count(const Value& value, size_t least, size_t most);
  prumo_input read_input(const Value& value, const std::string& unit,
                         const Value* bare_unit) override;
  void declare_strength(uint32_t input, bool as_given) override;
  double typical_input(uint32_t input) const override;
  std::vector<uint32_t> random_in_input(uint32_t input) const override;
  const double* column_of(const std::string& variable, size_t index) const override;
  const Csv& table(const Value& name) override;
  Value catalogue_row(const Value& name) override;
  bool defines(const std::string& name) const override;
  Term resolve(const std::string& name, const Location& where, size_t depth) override;
  std::span<const ClientFunction> client_functions() const override { return registry.functions; }

  /// Adds a name of the model's or the code's, unless the study uses it itself.
  void offer(const std::string& name, std::function<Term()> make);
  /// Defines what no formula has used, to find its faults too.
  void finish();
  /// A parameter that a setting added and no formula uses is a misspelling.
  void refuse_unused_settings() const;

  const Study& study() const { return study_; }
  Context& context() const { return context_; }

  const Registry& registry;
  Graph graph;
  std::vector<DesignVariable> design;
  std::vector<RandomVariable> random;
  std::vector<Process> processes;
  std::vector<NodeId> inputs;  ///< the model's, by column
  NodeId step = 0;
  size_t grid_values = 0;

  /// The leaves of NAME.beta and NAME.pf.
  struct Rating {
    size_t state;
    NodeId beta;
    NodeId pf;
  };
  std::vector<Rating> ratings;  ///< of the limit states that a formula reads
  /// Gives those among some leaves their columns, for a batch of designs. Empty without any.
  std::function<void(const std::vector<NodeId>& leaves, size_t count, Column*, Arena&)> rate;

 private:
  struct Entry {
    const Value* spec = nullptr;
    std::function<Term()> define;
    std::optional<Term> term{};
    bool used = false;
  };
  void declare(const Value& spec, std::function<Term()> define);
  Rating rating_of(size_t state);
  Term catalogue_column(const std::string& name, const Location& where, size_t depth);
  Term define(const std::string& name, const Location& where, size_t depth);

  const Study& study_;
  Context& context_;
  std::map<std::string, Entry> entries_;
  std::map<NodeId, uint32_t> input_columns_;
  std::vector<std::string> defining_;
  size_t depth_ = 0;
};

}  // namespace prumo::host
