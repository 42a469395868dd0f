#pragma once

#include <prumo/ext/distribution.h>

#include <memory>
#include <prumo/column.hpp>
#include <prumo/internal/nataf.hpp>
#include <vector>

#include "host/core/registry/instance.hpp"
#include "host/core/study/formula.hpp"

namespace prumo::host {

class Symbols;

/// The distribution of a random variable at one design. An impossible one gives NaN.
struct Marginal {
  void transform(size_t count, const double* u, double* x) const;
  double at(double u) const;
  internal::HermiteSeries series() const;

  const prumo_distribution* functions = nullptr;
  std::shared_ptr<void> law{};
  double mean = std::nan("");
  double std = std::nan("");
  uint64_t shape = 0;
};

/// Reads the parameters of one variable, which share a dimension and may follow the design.
class Parameters : public Reader, public Names {
 public:
  Parameters(const Value& spec, Symbols& symbols);

  void expect(const Unit& unit) { like_ = {0, unit.dimension, unit}; }
  /// With the variable's dimension, or that of `unit`.
  Term read(const Value& value, const std::string& unit = PRUMO_UNIT_OF_VARIABLE);
  /// A new leaf with the variable's dimension.
  Term leaf(Source source) const;

  double read_number(const Value& value, const std::string& unit, const Value* bare) override;
  prumo_input read_input(const Value& value, const std::string& unit, const Value* bare) override;
  std::string data_file(const Value& name) override;
  bool defines(const std::string& name) const override { return by_key_.contains(name); }
  Term resolve(const std::string& name, const Location& where, size_t depth) override;

  std::vector<NodeId> inputs;

 private:
  Symbols& symbols_;
  std::optional<Unit> bare_;
  Term like_{0, {}, {}, true};
  std::map<std::string, Term> by_key_;
};

/// A distribution plugin with the parameters of one variable. Any thread may use it.
class Law {
 public:
  Law(const Plugin& plugin, const Value& spec, Symbols& symbols);

  /// `columns` holds the inputs. If `strict`, an impossible distribution throws BadInput.
  Marginal fix(const Column* columns, bool strict) const;
  /// A PRUMO_MOMENT_* as it follows the design; a constant NaN if the plugin cannot say.
  NodeId moment(uint32_t which, Graph& graph);

  Parameters parameters;
  Setup setup;
  Marginal constant;  ///< with no law if the parameters follow the design

 private:
  Marginal fix(const double* inputs, bool strict) const;

  Instance instance_;
};

}  // namespace prumo::host
