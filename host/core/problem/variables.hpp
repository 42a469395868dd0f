#pragma once

#include <prumo/ext/copula.h>

#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/core/problem/law.hpp"
#include "host/core/problem/process.hpp"
#include "host/core/study/formula.hpp"
#include "host/core/study/value.hpp"

namespace prumo::host {

class Symbols;

/// Numbers are in SI. A catalogue's variable is the row, counted from 0.
struct DesignVariable {
  std::string name;
  Term term{};
  double min = 0;
  double max = 0;
  double start = std::nan("");
  std::vector<double> values{};                         ///< none if continuous
  std::vector<std::string> rows{};                      ///< a catalogue's names
  std::vector<std::pair<std::string, Term>> columns{};  ///< a catalogue's

  bool is_free() const { return min < max; }
};

/// A variable's score is drawn given that of its partner, which is nearer to the root of their
/// tree.
struct CopulaLink {
  size_t partner;
  const prumo_copula* family;
  double parameter;
};

struct RandomVariable {
  std::string name;
  const Value* spec = nullptr;
  std::shared_ptr<Law> law{};
  Term term{};
  NodeId mean = 0;  ///< these two are NaN where the plugin cannot say
  NodeId std = 0;
  NodeId cov = 0;  ///< and these two unless the study gives parameters of such names
  NodeId min = 0;
  NodeId nominal = 0;
  bool has_nominal = false;  ///< by the study's word
  bool is_strength_at_mean = false;
  bool is_discrete = false;
  std::optional<CopulaLink> link{};
  size_t group = 0;  ///< shared by the variables that copulas and correlations join; 0 for none
};

struct Process {
  std::string name;
  const Value* spec = nullptr;
  std::shared_ptr<Law> law{};  ///< of each step's value; null for the plain normal one
  Term term{};
  NodeId mean = 0;
  NodeId std = 0;
  NodeId nominal = 0;
  size_t steps = 0;
  Series series{};
  bool fitted = false;
};

DesignVariable read_design_variable(const Value& spec, Symbols& symbols);
/// Ignores case, and knows the other names that plugins declare.
const Plugin& law_named(const Value& name, const Registry& registry);
/// `allowed` holds the Sources that its parameters may have.
std::shared_ptr<Law> read_law(const Value& spec, Symbols& symbols, uint8_t allowed);
RandomVariable read_random_variable(const Value& spec, Symbols& symbols);
Process read_process(const Value& spec, Symbols& symbols);
/// Throws if these formulas or the model need a nominal value that is not known.
void refuse_unknown_nominals(const Symbols& symbols, std::vector<NodeId> formulas);

}  // namespace prumo::host
