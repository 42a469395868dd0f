#pragma once

#include <algorithm>
#include <prumo/reliability.hpp>
#include <prumo/trace.hpp>

#include "vectors.hpp"

/// What the sampling methods share: their budget, and work in blocks that stay in the cache.
namespace prumo::reliability {

struct Budget {
  explicit Budget(const Node& options)
      : samples(static_cast<uint64_t>(options["samples"].integer())),
        target_cov(options["target_cov"].number()) {}

  static std::vector<Option> options(const char* default_samples, double least_samples) {
    return {Option::integer("samples", "the most evaluations of g")
                .fallback(default_samples)
                .range(least_samples, 1e15),
            Option::number("target_cov", "",
                           "stop when the standard error is this share of Pf; 0 never stops early")
                .fallback("0.02")
                .range(0, 1)};
  }

  /// Above Pf = 0.5, beta depends on the error of 1 - Pf.
  bool met(double pf, double cov) const {
    return target_cov > 0 && cov * std::max(1.0, pf / (1 - pf)) <= target_cov;
  }

  uint64_t samples;
  double target_cov;
};

/// The number of samples up to the next look at the error. It depends on nothing but the number
/// done, so that neither the threads nor a small change of design move the point of stopping.
inline uint64_t next_round(uint64_t done, uint64_t budget) {
  constexpr uint64_t unit = 2048;
  return std::min(budget - done, unit * std::clamp<uint64_t>(done / (4 * unit), 1, 512));
}

/// One thread's points and their g.
class alignas(64) Block {
 public:
  static constexpr size_t largest = 256;

  /// A power of two, so that blocks start where the random numbers are quickest to make.
  static size_t capacity(size_t dimension) {
    return dimension <= 12 ? largest : dimension <= 200 ? 128 : 64;
  }

  void resize(size_t dimension, size_t count) {
    size_ = count;
    const size_t stride = (count + 7) / 8 * 8;
    storage_.resize(stride + dimension * count + 7);
    // Vector loads are quickest from the start of a cache line.
    g_ = storage_.data() + (8 - reinterpret_cast<uintptr_t>(storage_.data()) / 8 % 8) % 8;
    u_ = g_ + stride;
  }

  size_t size() const { return size_; }
  double* column(size_t variable) { return u_ + variable * size_; }
  const double* evaluate(const LimitState& state) {
    state.evaluate(size_, u_, g_);
    return g_;
  }
  /// `point` has the block's dimension.
  void read(size_t index, Vector& point) const {
    for (size_t j = 0; j < point.size(); ++j) point[j] = u_[j * size_ + index];
  }

 private:
  Vector storage_;
  double* g_ = nullptr;
  double* u_ = nullptr;
  size_t size_ = 0;
};

/// Shares samples out among the host's threads.
class Sampler {
 public:
  explicit Sampler(Host host) : host_(host), trace_(host), blocks_(host.thread_count()) {}

  const Host& host() const { return host_; }
  Block& block(size_t thread) { return blocks_[thread]; }

  /// Inside an optimization the progress bar is the optimizer's.
  void show_progress(const RatingRequest& request, uint64_t done, const Budget& budget) const {
    if (request.searching) return;
    host_.progress(static_cast<double>(done), static_cast<double>(budget.samples));
  }

  void trace(uint64_t samples, double pf, double standard_error) const {
    trace_.add(PRUMO_TRACE_ESTIMATE, {static_cast<double>(samples), pf, standard_error});
  }

  /// Calls `work(block, its first sample, result)` for `count` samples from `first`, and adds the
  /// results to `total` in the order of the samples, whatever the threads did.
  /// Blocks grow to `least_block`, past Block::largest, while each thread still has one.
  template <class Result, class Work>
  void run(size_t dimension, uint64_t first, uint64_t count, Result& total, Work work,
           size_t least_block = 0) {
    size_t capacity = Block::capacity(dimension);
    while (capacity < least_block && 2 * capacity * blocks_.size() <= count) capacity *= 2;
    const size_t task_size = capacity * std::clamp<size_t>(count / (64 * capacity), 1, 16);
    std::vector<Result> results((count + task_size - 1) / task_size);
    host_.parallel_for(results.size(), [&](size_t task, size_t thread) {
      const uint64_t end = std::min<uint64_t>(count, (task + 1) * task_size);
      Result result;
      for (uint64_t at = task * task_size; at < end; at += capacity) {
        blocks_[thread].resize(dimension, std::min<uint64_t>(capacity, end - at));
        work(blocks_[thread], first + at, result);
      }
      results[task] = std::move(result);
    });
    for (const Result& result : results) total.add(result);
  }

 private:
  Host host_;
  Trace trace_;
  std::vector<Block> blocks_;
};

}  // namespace prumo::reliability
