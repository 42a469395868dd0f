#pragma once

#include <prumo/ext/distribution.h>

#include <memory>
#include <prumo/column.hpp>
#include <prumo/internal/nataf.hpp>
#include <span>
#include <vector>

#include "host/core/registry/instance.hpp"
#include "host/core/study/formula.hpp"
#include "host/core/study/program.hpp"

namespace prumo::host {

class Symbols;

/// The distribution of a random variable at one design. An impossible one gives NaN, and so does
/// one whose parameters are random.
struct Marginal {
  void transform(size_t count, const double* u, double* x) const;
  double at(double u) const;
  internal::HermiteSeries series() const;

  const prumo_distribution* functions = nullptr;
  std::shared_ptr<void> law{};
  double mean = std::nan("");
  double std = std::nan("");
  uint64_t shape = 0;
  bool is_discrete = false;
  std::span<const double> jumps{};  ///< as prumo_marginal has them
};

/// Reads the parameters of one variable, which share a dimension. `allowed` holds their Sources.
class Parameters : public Reader, public Names {
 public:
  Parameters(const Value& spec, Symbols& symbols, uint8_t allowed = from_design);

  void expect(const Unit& unit) { like_ = {0, unit.dimension, unit}; }
  /// With the variable's dimension, or that of `unit`.
  Term read(const Value& value, const std::string& unit = PRUMO_UNIT_OF_VARIABLE);
  /// A new leaf with the variable's dimension.
  Term leaf(Source source) const;
  Unit unit() const { return like_.display_unit(); }
  /// Gives the plugin this as its `mean`, in the first input, whatever the study says.
  void stand_for_mean(const Term& term);

  double read_number(const Value& value, const std::string& unit, const Value* bare) override;
  prumo_input read_input(const Value& value, const std::string& unit, const Value* bare) override;
  const Csv& table(const Value& name) override;
  bool defines(const std::string& name) const override { return by_key_.contains(name); }
  Term resolve(const std::string& name, const Location& where, size_t depth) override;

  std::vector<NodeId> inputs;

 private:
  Symbols& symbols_;
  uint8_t allowed_;
  bool stands_for_mean_ = false;
  std::optional<Unit> bare_;
  Term like_{0, {}, {}, true};
  std::map<std::string, Term> by_key_;
};

/// A distribution plugin with the parameters of one variable, and with what a study may do to any
/// law: place it by a nominal value, truncate it, or take the extreme of several periods. Any
/// thread may use it.
class Law {
 public:
  Law(const Plugin& plugin, const Value& spec, Symbols& symbols, uint8_t allowed);
  /// A key that the study gives and the host reads, since the plugin has no such option; or null.
  static const Value& host_key(const Plugin& plugin, const Value& spec, const std::string& key);

  /// `columns` holds the inputs. If `strict`, an impossible distribution throws BadInput.
  Marginal fix(const Column* columns, bool strict) const;
  /// Where the parameters are random. `columns` holds the design and the parents.
  void transform_each(size_t count, Column* columns, Arena& arena, const double* u,
                      double* x) const;
  /// A PRUMO_MOMENT_* as it follows the design, with any parents at their nominal values; a
  /// constant NaN if it is not known.
  NodeId moment(uint32_t which, Graph& graph);
  /// What the study gives or implies as the nominal value, if anything.
  std::optional<NodeId> nominal(Graph& graph);
  bool is_reshaped() const { return min_ || max_ || periods_; }

 private:
  /// A key that the host reads, and its place among the inputs.
  struct Slot {
    const Value* value = nullptr;
    size_t input = 0;
    explicit operator bool() const { return value != nullptr; }
  };
  Value plugin_options(const Plugin& plugin, Symbols& symbols);
  void read_reshaping();
  Slot slot(const Value& value, const std::string& unit = PRUMO_UNIT_OF_VARIABLE);
  Marginal fix(std::vector<double>& inputs, bool strict, bool for_one_point = false) const;
  Marginal fix_parent(const double* inputs, bool strict) const;
  Marginal reshape(const Marginal& parent, const double* inputs, bool for_one_point) const;
  NodeId parent_moment(uint32_t which, Graph& graph);

  Value spec_;
  double fractile_ = std::nan("");
  bool solves_for_mean_ = false;

 public:
  /// Its inputs have any parents at their nominal values.
  Parameters parameters;
  Setup setup;
  Marginal constant;            ///< with no law if the parameters follow the design
  std::vector<size_t> parents;  ///< the random variables in its parameters
  Value fit;                    ///< if it was fitted to data: see fit_to_data()

 private:
  Instance instance_;
  Slot min_;
  Slot max_;
  Slot periods_;
  bool is_constant_ = false;
  Marginal constant_parent_;
  std::map<NodeId, NodeId> nominal_of_parent_;
  std::vector<NodeId> sampled_inputs_;
  Program sampled_program_;
};

}  // namespace prumo::host
