// Sobol' indices by the estimators of Saltelli and others (2010), on randomized Sobol' points.
#include <boost/random/sobol.hpp>
#include <numeric>
#include <prumo/analysis.hpp>
#include <prumo/random.hpp>

namespace prumo::sobol {
namespace {

/// Independent shifts of the points, whose scatter gives the intervals.
constexpr size_t replicates = 16;
/// Student's t at 97.5 %, for one degree of freedom fewer.
constexpr double student = 2.1314;
/// Points of each replicate in one batch. With fewer, an event of 1 in 1,000 could go unseen.
constexpr size_t block = 256;
constexpr size_t most_bars = 16;

/// A rare value that no sample has met leaves no trace in their scatter. So each variable's tails
/// are scanned, from 3 to 8 standard deviations.
constexpr size_t tail_steps = 25;
constexpr double tail_step = 0.2;
double tail_score(size_t step) { return 3 + tail_step * static_cast<double>(step); }

/// What lies where less than one of so many samples is expected.
double unseen_variance(const std::vector<double>& tails, double samples) {
  for (size_t step = 0; step < tail_steps; ++step) {
    if (samples * normal_cdf(-tail_score(step + 1)) < 1) return tails[step];
  }
  return 0;
}

/// Over pairs of points a and b. Variable j of a point ab_j is b's, and the others are a's.
struct Sums {
  explicit Sums(size_t dimension) : first(dimension), total(dimension) {}
  void add(const Sums& other, double sign) {
    pairs += sign * other.pairs;
    values += sign * other.values;
    squares += sign * other.squares;
    invalid += sign * other.invalid;
    for (size_t j = 0; j < first.size(); ++j) {
      first[j] += sign * other.first[j];
      total[j] += sign * other.total[j];
    }
  }
  double mean() const { return values / (2 * pairs); }
  double variance() const { return squares / (2 * pairs) - mean() * mean(); }

  double pairs = 0, values = 0, squares = 0, invalid = 0;
  std::vector<double> first;  ///< of f(b) (f(ab_j) - f(a))
  std::vector<double> total;  ///< of (f(ab_j) - f(a))^2 / 2, which is Jansen's
};

struct Index {
  double value = 0;
  double error = 0;  ///< half the 95 % interval
};

struct Share {
  std::string name;
  Index first{}, total{};
};

/// From all the replicates, with the jackknife's error.
Index estimate(const Sums& all, const std::vector<Sums>& all_but_one,
               std::vector<double> Sums::*kind, size_t j) {
  const auto ratio = [&](const Sums& s) { return (s.*kind)[j] / s.pairs / s.variance(); };
  double squares = 0;
  for (const Sums& rest : all_but_one) squares += std::pow(ratio(rest) - ratio(all), 2);
  const double error = student * std::sqrt(squares * (replicates - 1) / replicates);
  return {std::clamp(ratio(all), 0.0, 1.0), std::isnan(error) ? 1 : error};
}

class Sobol {
 public:
  static Info info() {
    return {
        .name = "sobol",
        .summary = "Each random variable's share of a formula's variance, alone and in all",
        .limits =
            "The variables must be independent, and none may be a process.\n"
            "It ranks what drives the variance, which need not be what drives a failure.",
        .example = "of = \"trial\"\ntolerance = 0.05",
        .options = {
            Option::input("of", PRUMO_UNIT_OF_VARIABLE, "the formula").required(),
            Option::number("tolerance", "", "half the widest 95 % interval")
                .fallback("0.005")
                .range(1e-5, 0.5),
            Option::integer("max_evaluations", "of the formula").fallback("50000000").range(1)}};
  }

  explicit Sobol(const Node& options)
      : node_(options["of"]),
        formula_(node_.input(PRUMO_UNIT_OF_VARIABLE)),
        tolerance_(options["tolerance"].number()),
        budget_(options["max_evaluations"].number()) {}

  void check(const Service& service, const Cases& /*cases*/) const {
    if ((formula_.varies & PRUMO_VARIES_WITH_RATING) != 0)
      node_.fail("a beta or a Pf has no variance; give a formula of random variables");
    const LimitStateInfo& info = service.limit_state(formula_.index);
    if (info.process_count > 0)
      node_.fail("it depends on a process, and Sobol' indices are of random variables alone");
    if (info.dimension == 0) node_.fail("it depends on no random variable");
    const std::string names = dependent_variables(service);
    if (!names.empty() || info.is_correlated != 0) {
      node_.fail("Sobol' indices need independent variables, but " +
                 (names.empty() ? "some of these" : names) +
                 " are correlated; remove their dependence, or read `importance` in a rating");
    }
  }

  Answer analyse(const Service& service, const Cases& cases) {
    const LimitStateInfo& info = service.limit_state(formula_.index);
    const size_t d = info.dimension;
    const Design design = service.open(service.design());
    std::vector<Sums> sums(replicates, Sums(d));
    boost::random::sobol sequence(2 * d);
    std::vector<uint64_t> bits(2 * d * block);
    // Sums are of the excess over a typical value, so that a large mean costs no precision.
    design.evaluate(formula_.index, 1, std::vector<double>(d).data(), &centre_);
    const auto block_cost = static_cast<double>(replicates * block * (d + 2));
    const std::vector<double> tails = scan_tails(design, d);
    double widest = infinity;
    for (size_t blocks = 1;; ++blocks) {
      // Boost's sequence leaves out its first point, the origin, which the balance needs.
      for (size_t i = blocks == 1 ? 1 : 0; i < block; ++i) {
        for (size_t j = 0; j < 2 * d; ++j) bits[j * block + i] = sequence();
      }
      service.host().parallel_for(replicates, [&](size_t r, size_t /*thread*/) {
        sample(design, bits, {service.seed(), r}, sums[r]);
      });
      const double spent = block_cost * static_cast<double>(blocks);
      service.host().progress(std::max(spent / budget_, tolerance_ / widest), 1);
      if ((blocks & (blocks - 1)) != 0) continue;  // the points are balanced at powers of two

      const std::vector<Share> shares = shares_of(info, sums);
      if (shares.empty())
        return Answer::table()
            .add("status", "not_converged")
            .add("display", Display{"No indices were found."});
      widest = 0;
      for (const Share& share : shares)
        widest = std::max({widest, share.first.error, share.total.error});
      const auto samples = static_cast<double>(2 * replicates * block * blocks);
      widest = std::max(widest, unseen_variance(tails, samples) / (std_ * std_));
      if (widest > tolerance_ && 2 * spent <= budget_) continue;
      if (widest > tolerance_) {
        service.host().warn(
            "sobol: the indices are not within `tolerance`, or values too rare to be sampled hold "
            "much of the variance; raise it, or `max_evaluations`");
      }
      return report(with_unused(shares, cases), spent, widest <= tolerance_);
    }
  }

 private:
  /// For each step into the tails: the most variance that lies beyond it, along any one variable.
  std::vector<double> scan_tails(const Design& design, size_t d) const {
    constexpr size_t count = 2 * tail_steps;
    std::vector<double> most(tail_steps), u(d * count), f(count);
    for (size_t j = 0; j < d; ++j) {
      for (size_t i = 0; i < count; ++i)
        u[j * count + i] = (i % 2 == 0 ? 1 : -1) * (tail_score(i / 2) + tail_step / 2);
      design.evaluate(formula_.index, count, u.data(), f.data());
      std::fill_n(&u[j * count], count, 0.0);
      double beyond = 0;
      for (size_t i = count; i-- > 0;) {
        const size_t step = i / 2;
        const double mass = normal_cdf(-tail_score(step)) - normal_cdf(-tail_score(step + 1));
        if (std::isfinite(f[i])) beyond += mass * (f[i] - centre_) * (f[i] - centre_);
        most[step] = std::max(most[step], beyond);
      }
    }
    return most;
  }

  /// Those that move with another's standard normal variable, and those others.
  std::string dependent_variables(const Service& service) const {
    // A discrete variable may stand still at any one point.
    constexpr size_t trials = 8;
    const LimitStateInfo& info = service.limit_state(formula_.index);
    const Design design = service.open(service.design());
    std::vector<bool> is_dependent(info.dimension);
    Random random({0, 0});
    std::vector<double> u(info.dimension);
    for (size_t trial = 0; trial < trials; ++trial) {
      for (double& score : u) score = normal_quantile(random.uniform());
      const std::vector<double> here = design.physical(formula_.index, u);
      for (size_t j = 0; j < u.size(); ++j) {
        u[j] = -u[j];
        const std::vector<double> there = design.physical(formula_.index, u);
        u[j] = -u[j];
        for (size_t k = 0; k < u.size(); ++k) {
          if (k != j && std::abs(there[k] - here[k]) > 0) is_dependent[j] = is_dependent[k] = true;
        }
      }
    }
    std::string names;
    for (size_t j = 0; j < u.size(); ++j) {
      if (is_dependent[j]) names.append(names.empty() ? "" : ", ").append(info.variable_names[j]);
    }
    return names;
  }

  void sample(const Design& design, const std::vector<uint64_t>& bits, Stream stream,
              Sums& sums) const {
    const size_t d = sums.first.size();
    std::vector<double> u(bits.size());
    Random shifts(stream);
    for (size_t j = 0; j < 2 * d; ++j) {
      const uint64_t shift = shifts.bits();
      for (size_t i = j * block; i < (j + 1) * block; ++i)
        u[i] = normal_quantile((static_cast<double>((bits[i] ^ shift) >> 12) + 0.5) * 0x1p-52);
    }
    double* const a = u.data();
    double* const b = a + d * block;
    const auto at = [&](const double* points) {
      std::array<double, block> f{};
      design.evaluate(formula_.index, block, points, f.data());
      for (double& value : f) {
        value -= centre_;
        if (!std::isfinite(value)) ++sums.invalid;
      }
      return f;
    };
    const auto fa = at(a);
    const auto fb = at(b);
    sums.pairs += block;
    for (size_t i = 0; i < block; ++i) {
      sums.values += fa[i] + fb[i];
      sums.squares += fa[i] * fa[i] + fb[i] * fb[i];
    }
    for (size_t j = 0; j < d; ++j) {
      const auto trade = [&] {
        std::swap_ranges(a + j * block, a + (j + 1) * block, b + j * block);
      };
      trade();
      const auto mixed = at(a);
      trade();
      for (size_t i = 0; i < block; ++i) {
        const double change = mixed[i] - fa[i];
        sums.first[j] += fb[i] * change;
        sums.total[j] += change * change / 2;
      }
    }
  }

  /// None, with a warning, if there is no variance.
  std::vector<Share> shares_of(const LimitStateInfo& info, const std::vector<Sums>& sums) {
    Sums all(info.dimension);
    for (const Sums& one : sums) all.add(one, 1);
    if (all.invalid > 0 || !(all.variance() > 0)) {
      node_.host().warn(
          "sobol: " + node_.text() +
          (all.invalid > 0
               ? " has no value at some samples, and so no variance; bound the variables, or guard "
                 "the formula with max() or if()"
               : " took one value at every sample, so there is no variance to share out"));
      return {};
    }
    mean_ = centre_ + all.mean();
    std_ = std::sqrt(all.variance());
    std::vector<Sums> all_but_one(replicates, all);
    for (size_t r = 0; r < replicates; ++r) all_but_one[r].add(sums[r], -1);
    std::vector<Share> shares;
    for (size_t j = 0; j < info.dimension; ++j) {
      shares.push_back({info.variable_names[j], estimate(all, all_but_one, &Sums::first, j),
                        estimate(all, all_but_one, &Sums::total, j)});
    }
    return shares;
  }

  static std::vector<Share> with_unused(const std::vector<Share>& shares, const Cases& cases) {
    const Answer study = cases.study();
    std::vector<Share> all;
    for (const Answer& variable : study["random"].items()) {
      const auto found = std::ranges::find(shares, variable.key(), &Share::name);
      all.push_back(found != shares.end() ? *found : Share{variable.key()});
    }
    return all;
  }

  static double lower(const Index& index) { return std::max(index.value - index.error, 0.0); }
  static double upper(const Index& index) { return std::min(index.value + index.error, 1.0); }

  Answer report(const std::vector<Share>& shares, double evaluations, bool converged) const {
    Answer answer = Answer::table().add("status", converged ? "ok" : "not_converged");
    for (const auto& [name, kind] : {std::pair{"first", &Share::first}, {"total", &Share::total}}) {
      Answer values = Answer::table();
      Answer intervals = Answer::table();
      for (const Share& share : shares) {
        values.add(share.name, (share.*kind).value);
        intervals.add(share.name, Answer::list({lower(share.*kind), upper(share.*kind)}));
      }
      answer.add(name, values).add(name + std::string("_interval"), intervals);
    }
    answer.add("mean", mean_).add("std", std_).add("evaluations", evaluations);
    return answer.add("display", display(shares, evaluations));
  }

  Display display(std::vector<Share> shares, double evaluations) const {
    std::ranges::stable_sort(shares, std::greater(), [](const Share& s) { return s.total.value; });
    Display::Table table{
        "sobol",
        "Sobol' indices of " + node_.text(),
        {{"variable"}, {"first order", "", 3}, {"+-", "", 3}, {"total", "", 3}, {"+-", "", 3}},
        {},
        "Shares of the variance, with half their 95 % intervals."};
    Display::Figure figure{"sobol",
                           "Shares of the variance",
                           "",
                           "Sobol' index",
                           {{"first order", "bars"}, {"total", "bars"}}};
    double alone = 0;
    for (const auto& [name, first, total] : shares) {
      table.rows.push_back({name, first.value, first.error, total.value, total.error});
      alone += first.value;
      if (figure.categories.size() == most_bars) continue;
      for (size_t k = 0; k < 2; ++k) {
        const Index& index = k == 0 ? first : total;
        figure.series[k].x.push_back(static_cast<double>(figure.categories.size()));
        figure.series[k].y.push_back(index.value);
        figure.series[k].lower.push_back(lower(index));
        figure.series[k].upper.push_back(upper(index));
      }
      figure.categories.push_back(name);
    }
    const auto percent = [](double share) {
      return std::to_string(std::lround(100 * share)) + " %";
    };
    return {shares[0].name + " has a part in " + percent(shares[0].total.value) +
                " of the variance, and interactions make " + percent(std::max(1 - alone, 0.0)) +
                " of it. That took " + std::to_string(std::llround(evaluations)) + " evaluations.",
            {table},
            {figure}};
  }

  Node node_;
  Input formula_;
  double tolerance_, budget_;
  double centre_ = 0, mean_ = 0, std_ = 0;
};

}  // namespace
}  // namespace prumo::sobol

PRUMO_ANALYSIS(prumo::sobol::Sobol)
