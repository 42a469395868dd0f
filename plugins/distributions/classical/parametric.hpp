#pragma once

#include <prumo/distribution.hpp>
#include <string>
#include <vector>

#include "moments.hpp"

namespace prumo::laws {

/// A law of a Family, by its mean and spread or by its own parameters.
class Parametric {
 public:
  static Info info(Family family);
  static const void* extension(Family family, const char* id);

  Parametric(Family family, const Node& options);
  Marginal fix(const Parameters& values) const;
  double value_at(const Parameters& values, double u) const;
  const char* moment(uint32_t which) const;

 private:
  struct Parameter {
    const char* key;
    double Given::*field;
    Node node;
    Input input;
  };
  const Parameter* find(std::string_view key) const;
  void check_keys() const;
  Placement place(const Parameters& values, Given& given) const;

  Family family_;
  Node options_;
  std::vector<Parameter> parameters_;
  bool has_own_parameters_ = false;
  bool shape_lasts_ = true;
  std::string moments_[2];  ///< by PRUMO_MOMENT_*
};

}  // namespace prumo::laws
