#pragma once

#include <memory>
#include <prumo/distribution.hpp>
#include <vector>

/// The laws that are given by corners or by lists.
namespace prumo::laws {

class Triangular {
 public:
  struct Law {
    double min;
    double mode;
    double max;
    double mean;
    double std;
    double at(double u) const;
  };

  static Info info();
  explicit Triangular(const Node& options);
  Law fix(const Parameters& values) const;
  double value_at(const Parameters& values, double u) const;
  static const char* moment(uint32_t which);

 private:
  Node options_;
  Input min_;
  Input mode_;
  Input max_;
};

class Discrete {
 public:
  struct Law {
    const Discrete* lists;
    double mean;
    double std;
    double at(double u) const;
    const std::vector<double>& jumps() const { return lists->jumps_; }
  };

  static Info info();
  explicit Discrete(const Node& options);
  Law fix(const Parameters& /*values*/) const { return {this, mean_, std_}; }

 private:
  std::vector<double> values_;  ///< ascending
  std::vector<double> jumps_;
  double mean_ = 0;
  double std_ = 0;
};

/// A distribution function that is straight between given points, as a histogram's is.
class Tabulated {
 public:
  struct Law {
    const Tabulated* lists;
    double mean;
    double std;
    double at(double u) const;
  };

  static Info info();
  explicit Tabulated(const Node& options);
  Law fix(const Parameters& /*values*/) const { return {this, mean_, std_}; }

 private:
  std::vector<double> x_;
  std::vector<double> cdf_;
  double mean_ = 0;
  double std_ = 0;
};

}  // namespace prumo::laws
