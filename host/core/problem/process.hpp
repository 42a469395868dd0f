#pragma once

#include <prumo/ext/process.h>

#include <string>
#include <vector>

#include "host/core/registry/context.hpp"
#include "host/core/registry/registry.hpp"
#include "host/core/study/history.hpp"

namespace prumo::host {

/// A process of mean 0 and variance 1, as the distribution that knows time describes it.
class Series {
 public:
  Series() = default;
  /// From its coefficients. `where` takes the blame for bad ones.
  Series(std::vector<double> autoregressive, std::vector<double> moving_average,
         const Location& where, const Registry& registry);
  /// Fitted to a history.
  Series(const History& history, size_t ar_count, size_t ma_count, const Registry& registry);

  prumo_process raw() const {
    return {ar.size(), ma.size(), ar.data(), ma.data(), innovation_std_, start_factor_.data()};
  }

  std::vector<double> ar;
  std::vector<double> ma;
  Value figures = Value::table();  ///< of a fit
  std::vector<std::string> warnings;

 private:
  template <class Call>
  void ask(const Registry& registry, const Location& where, Call call);

  double innovation_std_ = 0;
  std::vector<double> start_factor_;
};

}  // namespace prumo::host
