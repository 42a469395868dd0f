#pragma once

#include <prumo/abi.h>
#include <prumo/ext/pieces.h>

#include <cstring>
#include <optional>
#include <prumo/plugin.hpp>
#include <span>
#include <string>
#include <vector>

namespace prumo {

using Process = prumo_process;

/// A limit state in independent standard normal space; variable j of point i is u[j * count + i].
/// Failure is g <= 0, and NaN marks a point that cannot be evaluated. Safe from any thread.
class LimitState {
 public:
  explicit LimitState(const prumo_limit_state* raw) : raw_(raw) {}

  size_t dimension() const { return raw_->dimension; }
  uint64_t seed() const { return raw_->seed; }

  void evaluate(size_t count, const double* u, double* g) const {
    detail::proceed(raw_->evaluate(raw_->context, count, u, g));
  }
  /// With the variables linear in z, so that only their means and covariances count.
  void evaluate_linear(size_t count, const double* z, double* g) const {
    detail::proceed(raw_->evaluate_linear(raw_->context, count, z, g));
  }

  /// g at one point and its gradient, unless differences of evaluate() are as cheap.
  bool differentiate(const double* u, double* g, double* gradient) const {
    if (!PRUMO_HAS(prumo_limit_state, raw_, differentiate) || raw_->differentiate == nullptr)
      return false;
    detail::proceed(raw_->differentiate(raw_->context, u, g, gradient));
    return true;
  }

  /// PRUMO_SINGLE, PRUMO_SERIES or PRUMO_PARALLEL; among pieces also PRUMO_CONDITION.
  uint32_t system() const { return raw_->system; }
  size_t part_count() const { return raw_->part_count; }
  LimitState part(size_t index) const { return LimitState(raw_->parts[index]); }

  /// The same failure as a system of smooth parts, if g's formula has min, max, abs or if.
  std::optional<LimitState> pieces() const {
    if (!PRUMO_HAS(prumo_limit_state, raw_, too_many_pieces) || raw_->pieces == nullptr) return {};
    return LimitState(raw_->pieces);
  }
  bool has_too_many_pieces() const {
    return PRUMO_HAS(prumo_limit_state, raw_, too_many_pieces) && raw_->too_many_pieces != 0;
  }
  /// The work of one evaluation, as a multiple of a short formula's.
  double effort() const { return PRUMO_HAS(prumo_limit_state, raw_, effort) ? raw_->effort : 1; }

  /// 0 for a limit state that knows no time.
  size_t steps() const { return raw_->steps; }
  std::span<const Process> processes() const { return {raw_->processes, raw_->process_count}; }
  bool uses_step() const { return raw_->uses_step != 0; }
  /// `z` has a column for each process; steps count from 1.
  void evaluate_step(size_t count, const double* u, const double* z, size_t step, double* g) const {
    detail::proceed(raw_->evaluate_step(raw_->context, count, u, z, step, g));
  }

 private:
  const prumo_limit_state* raw_;
};

struct RatingRequest {
  bool searching = false;           ///< inside an optimization: be quick, reuse the random numbers
  std::span<const double> start{};  ///< the design point of a nearby design, or empty
  /// For a second opinion: the first method's beta and the target. They only say when to stop.
  double claimed_beta = not_a_number;
  double target_beta = not_a_number;
};

struct Rating {
  bool converged = false;  ///< false if the figures cannot be trusted; a warning says why
  double beta = not_a_number;
  double pf = not_a_number;
  double cov = not_a_number;
  double pf_lower = not_a_number;  ///< 95 % confidence
  double pf_upper = not_a_number;
  double performance = not_a_number;  ///< inverse analysis: the quantile of g at the target
  uint64_t evaluations = 0;
  uint64_t invalid = 0;                 ///< samples that could not be evaluated
  std::vector<double> points{};         ///< design points, one after another, the nearest first
  std::vector<double> gradient{};       ///< of g at the first
  std::vector<prumo_figure> figures{};  ///< further results, named by string literals
  std::vector<double> curve{};          ///< Pf by each step
  std::vector<double> curve_lower{};
  std::vector<double> curve_upper{};
  std::vector<std::string> warnings{};
};

namespace detail {

template <class T>
struct ReliabilityGlue {
  using Plugin = T;
  explicit ReliabilityGlue(const Node& options) : plugin(options) {}

  static RatingRequest read(const prumo_rating_request* request, size_t dimension) {
    RatingRequest read{request->searching != 0,
                       {request->start, request->start != nullptr ? dimension : 0}};
    if (PRUMO_HAS(prumo_rating_request, request, target_beta)) {
      read.claimed_beta = request->claimed_beta;
      read.target_beta = request->target_beta;
    }
    return read;
  }

  void publish(size_t dimension, prumo_rating* out) {
    const auto data = [](const std::vector<double>& v) { return v.empty() ? nullptr : v.data(); };
    warnings.clear();
    for (const std::string& warning : last.warnings) warnings.push_back(warning.c_str());
    out->converged = last.converged ? 1 : 0;
    out->beta = last.beta;
    out->pf = last.pf;
    out->cov = last.cov;
    out->pf_lower = last.pf_lower;
    out->pf_upper = last.pf_upper;
    out->performance = last.performance;
    out->evaluations = last.evaluations;
    out->invalid = last.invalid;
    out->point_count = dimension == 0 ? 0 : last.points.size() / dimension;
    out->points = data(last.points);
    out->gradient = data(last.gradient);
    out->figure_count = last.figures.size();
    out->figures = last.figures.data();
    out->curve_count = last.curve.size();
    out->curve = data(last.curve);
    out->curve_lower = data(last.curve_lower);
    out->curve_upper = data(last.curve_upper);
    out->warning_count = warnings.size();
    out->warnings = warnings.data();
  }

  static prumo_status rate(void* self, const prumo_limit_state* state,
                           const prumo_rating_request* request, prumo_rating* out,
                           prumo_error* error) {
    auto& glue = *static_cast<ReliabilityGlue*>(self);
    return guard(error, [&] {
      glue.last = glue.plugin.rate(LimitState(state), read(request, state->dimension));
      glue.publish(state->dimension, out);
    });
  }

  static const void* extension([[maybe_unused]] const char* id) {
    if constexpr (requires { &T::invert; }) {
      static constexpr prumo_inverse inverse{
          sizeof(prumo_inverse),
          [](void* self, const prumo_limit_state* state, double target_beta,
             const prumo_rating_request* request, prumo_rating* out, prumo_error* error) {
            auto& glue = *static_cast<ReliabilityGlue*>(self);
            return guard(error, [&] {
              glue.last = glue.plugin.invert(LimitState(state), target_beta,
                                             read(request, state->dimension));
              glue.publish(state->dimension, out);
            });
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_INVERSE) == 0) return &inverse;
    }
    return nullptr;
  }
  static constexpr uint32_t kind = PRUMO_KIND_RELIABILITY;
  static constexpr prumo_reliability functions{sizeof(prumo_reliability), &rate};

  T plugin;
  Rating last;
  std::vector<const char*> warnings;
};

}  // namespace detail
}  // namespace prumo

/// Exports a class with `static Info info()`, a constructor from `const Node&`,
/// `Rating rate(const LimitState&, const RatingRequest&)` and, if it can,
/// `Rating invert(const LimitState&, double target_beta, const RatingRequest&)`.
#define PRUMO_RELIABILITY(Class) PRUMO_DETAIL_ENTRY(prumo::detail::ReliabilityGlue<Class>)
