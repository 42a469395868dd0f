#pragma once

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
  bool is_strength_at_mean = false;
};

struct Process {
  std::string name;
  Term term{};
  NodeId mean = 0;
  NodeId std = 0;
  NodeId nominal = 0;
  size_t steps = 0;
  Series series{};
  bool fitted = false;
};

DesignVariable read_design_variable(const Value& spec, Symbols& symbols);
RandomVariable read_random_variable(const Value& spec, Symbols& symbols);
Process read_process(const Value& spec, Symbols& symbols);

}  // namespace prumo::host
