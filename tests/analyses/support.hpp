#pragma once

#include "tests/support/program.hpp"

namespace prumo::test {

inline std::string example(const std::string& name) {
  return "examples/analyses/" + name + ".toml";
}

inline void check_refusal(const Run& run, const std::string& key, const std::string& words) {
  CHECK(run.status == 2);
  CHECK_MESSAGE(contains(run.err, key), run.err);
  CHECK_MESSAGE(contains(run.err, words), run.err);
}

inline double tail(double beta) { return std::erfc(beta / std::sqrt(2.0)) / 2; }

/// Of a function that changes sign once in the range.
template <class Function>
double root_of(Function f, double low, double high) {
  for (int i = 0; i < 60; ++i) {
    const double middle = (low + high) / 2;
    ((f(middle) > 0) == (f(low) > 0) ? low : high) = middle;
  }
  return low;
}

}  // namespace prumo::test
