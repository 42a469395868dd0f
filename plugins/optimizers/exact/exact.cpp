// The proven optimum of an all-discrete problem, by branch and bound.
#include <fmt/format.h>

#include "local_search.hpp"

namespace prumo::search {
namespace {

/// A box of no more designs than this is cheaper to evaluate than to divide.
constexpr double leaf_size = 6;
/// In a larger box it pays to try every division before choosing one.
constexpr double trial_size = 2000;
/// Designs are evaluated in batches of about this many values, which fit the cache. A batch is
/// large enough to share among threads, and small enough for a new best design to prune the next.
constexpr size_t batch_values = 65536;
constexpr size_t least_batch = 64;
constexpr size_t greatest_batch = 1024;
/// Enough to tell the work's order of magnitude.
constexpr int walks = 200;
/// The local search for the first incumbent starts from the best of this many designs.
constexpr size_t first_sample = 32;
/// The evaluations allowed by default: minutes of work.
constexpr double usual_limit = 1e8;
constexpr double expensive_limit = 1e6;

/// The designs between two corners of the grid.
struct Box {
  Point lower, upper;
  std::vector<double> gains;  ///< by variable: how much halving it should raise the bound
  double bound = -infinity;

  double size() const {
    double product = 1;
    for (size_t j = 0; j < lower.size(); ++j) product *= upper[j] - lower[j] + 1;
    return product;
  }
};

class Tree {
 public:
  Tree(Archive& archive, const Host& host)
      : archive_(archive),
        problem_(archive.problem()),
        axes_(archive.axes()),
        host_(host),
        batch_size_(problem_.expensive()
                        ? least_batch
                        : std::clamp<size_t>(batch_values / (problem_.constraint_count() + 1),
                                             least_batch, greatest_batch)),
        least_(axes_.size()),
        most_(axes_.size()) {
    for (const Axis& axis : axes_) {
      root_.lower.push_back(axis.lower());
      root_.upper.push_back(axis.upper());
    }
    root_.gains.assign(axes_.size(), 0.0);
    root_.bound = bound(root_);
  }

  double size() const { return root_.size(); }

  /// The designs that the bounds leave to evaluate, by Knuth's random walks down the tree.
  double estimate_work(Random& random) {
    double sum = 0;
    Box box, other;
    for (int walk = 0; walk < walks; ++walk) {
      box = root_;
      double weight = 1;
      while (open(box) && box.size() > leaf_size) {
        divide(box, other);
        if (open(box) && open(other)) weight *= 2;
        if (!open(box) || (open(other) && random.uniform() < 0.5)) std::swap(box, other);
      }
      if (open(box)) sum += weight * box.size();
    }
    return sum / walks;
  }

  /// Returns whether every design was evaluated or ruled out within the limit.
  bool search(double limit) {
    std::vector<Box> stack{root_};
    for (size_t depth = 1; depth > 0;) {
      if (stack.size() == depth) stack.emplace_back();
      Box& box = stack[depth - 1];
      if (open(box) && box.size() > leaf_size) {
        divide(box, stack[depth]);
        if (box.bound < stack[depth].bound) std::swap(box, stack[depth]);
        ++depth;
        continue;
      }
      if (open(box)) {
        if (evaluated_ >= limit) return false;
        enqueue(box);
      }
      covered_ += box.size();
      --depth;
      if (queue_.size() >= batch_size_ * axes_.size()) flush();
    }
    flush();
    return true;
  }

 private:
  double ceiling() const {
    const Score& best = archive_.score(archive_.best());
    return best.feasible() ? best.objective : infinity;
  }

  bool open(const Box& box) const { return box.bound < ceiling(); }

  double bound(const Box& box) {
    for (size_t j = 0; j < axes_.size(); ++j) {
      least_[j] = axes_[j].value(box.lower[j]);
      most_[j] = axes_[j].value(box.upper[j]);
    }
    const double least = problem_.bound(least_.data(), most_.data());
    return least > box.bound ? least : box.bound;
  }

  /// Leaves the lower half of a variable's range in `box`, and puts the upper half in `other`.
  void halve(Box& box, size_t j, Box& other) {
    box.gains[j] /= 2;
    other = box;
    box.upper[j] = std::floor((box.lower[j] + box.upper[j]) / 2);
    other.lower[j] = box.upper[j] + 1;
    box.bound = bound(box);
    other.bound = bound(other);
  }

  void divide(Box& box, Box& other) {
    const bool try_all = box.size() > trial_size && std::isfinite(box.bound);
    const auto merit = [&](size_t j) {
      return std::pair(box.gains[j], box.upper[j] - box.lower[j]);
    };
    size_t chosen = SIZE_MAX;
    for (size_t j = 0; j < axes_.size(); ++j) {
      if (box.lower[j] == box.upper[j]) continue;
      if (try_all) {
        trial_ = box;
        halve(trial_, j, other);
        box.gains[j] = std::max(trial_.bound, other.bound) - box.bound;
      }
      if (chosen == SIZE_MAX || merit(j) > merit(chosen)) chosen = j;
    }
    if (box.gains[chosen] == infinity) box.gains[chosen] = 0;
    halve(box, chosen, other);
  }

  void enqueue(const Box& box) {
    point_ = box.lower;
    for (size_t carried = 0; carried < point_.size();) {
      queue_.insert(queue_.end(), point_.begin(), point_.end());
      for (carried = 0; carried < point_.size() && ++point_[carried] > box.upper[carried];) {
        point_[carried] = box.lower[carried];
        ++carried;
      }
    }
  }

  /// Evaluates the queue. Only designs that beat the best enter the archive, so memory is constant.
  void flush() {
    if (queue_.empty()) return;
    const size_t n = axes_.size(), count = queue_.size() / n;
    x_.resize(queue_.size());
    for (size_t j = 0; j < n; ++j) {
      for (size_t i = 0; i < count; ++i) x_[j * count + i] = axes_[j].value(queue_[i * n + j]);
    }
    values_.resize(count * (problem_.constraint_count() + 2));
    double* constraints = values_.data() + count;
    problem_.evaluate(count, x_.data(), values_.data(), constraints,
                      archive_.score(archive_.best()).cutoff());
    archive_.count(count);
    evaluated_ += static_cast<double>(count);
    for (size_t i = 0; i < count; ++i) {
      if (!(values_[i] < ceiling())) continue;
      if (Score::of(problem_, values_[i], constraints + i, count) <
          archive_.score(archive_.best())) {
        point_.assign(&queue_[i * n], &queue_[i * n] + n);
        archive_.adopt(point_, &values_[i], count);
      }
    }
    queue_.clear();
    host_.progress(covered_, size());
  }

  Archive& archive_;
  const DesignProblem& problem_;
  const std::vector<Axis>& axes_;
  const Host& host_;
  size_t batch_size_;
  Box root_, trial_;
  Point point_;
  std::vector<double> least_, most_, queue_, x_, values_;
  double covered_ = 0, evaluated_ = 0;
};

class Exact {
 public:
  static Info info() {
    return {.name = "exact",
            .version = "2",
            .summary = "The proven optimum of an all-discrete problem, by branch and bound",
            .limits =
                "Every design variable must be discrete.\n"
                "A design that cannot be evaluated counts as infeasible.",
            .options = {Option::number("max_evaluations", "",
                                       "refuse a grid that needs more; by default 1e8, or 1e6 on "
                                       "costly constraints")
                            .range(1)}};
  }

  explicit Exact(const Node& options)
      : host_(options.host()),
        limit_(options["max_evaluations"] ? options["max_evaluations"].number() : 0) {}

  Optimum minimize(const DesignProblem& problem) const {
    Archive archive(problem);
    if (!archive.continuous().empty()) {
      throw InputError(fmt::format(
          "exact needs discrete variables, but '{}' is continuous; give it a `step` or `values`, "
          "or use sqp or ga",
          problem.variables()[archive.continuous().front()].name));
    }
    Random random({problem.seed(), 0});
    find_incumbent(archive, random);

    Tree tree(archive, host_);
    const double limit = limit_ > 0 ? limit_ : problem.expensive() ? expensive_limit : usual_limit;
    const double work = tree.size() > limit ? tree.estimate_work(random) : 0;
    if (work > limit) {
      throw InputError(fmt::format(
          "exact would have to evaluate about {:.1e} of the {:.1e} designs, and its limit is "
          "{:.1e}; use ga, narrow the ranges, or raise optimize.exact.max_evaluations",
          work, tree.size(), limit));
    }
    if (!tree.search(limit)) {
      return archive.optimum(PRUMO_NOT_CONVERGED,
                             "branch and bound, stopped at `max_evaluations` without a proof");
    }
    const std::string note =
        fmt::format("branch and bound over a grid of {:.0f} designs", tree.size());
    if (!problem.noisy()) return archive.optimum(PRUMO_PROVEN, note);
    return archive.optimum(PRUMO_CONVERGED, note + "; sampled constraints allow no proof");
  }

 private:
  /// A good design at the outset lets the bounds rule out most of the grid.
  void find_incumbent(Archive& archive, Random& random) const {
    std::vector<Id> ids{archive.add(start_point(archive.axes()))};
    for (const Point& point : scatter(archive.axes(), first_sample, random))
      ids.push_back(archive.add(point));
    archive.rate(ids);
    LocalSearch(archive, read_catalogues(host_, archive.problem())).improve(archive.best());
  }

  Host host_;
  double limit_;
};

}  // namespace
}  // namespace prumo::search

PRUMO_OPTIMIZER(prumo::search::Exact)
