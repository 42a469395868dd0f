// Seeded frames under a code: what must not change a check, and patterns against brute force.
#include <algorithm>
#include <array>
#include <map>
#include <random>

#include "tests/frames/support.hpp"

namespace prumo::test {
namespace {

/// How one frame is written down.
struct Writing {
  bool split_members = false, split_case = false, renumbered = false, mirrored = false,
       in_inches = false;
};

/// Two bays and an overhang, on one or two storeys, with loads of every sort on its beams.
class SeededFrame {
 public:
  explicit SeededFrame(unsigned seed)
      : engine_(seed), storeys_(1 + seed % 2), concrete_(seed % 4 >= 2) {
    x_ = {0, draw(4, 7)};
    x_.push_back(x_[1] + draw(4, 7));
    x_.push_back(x_[2] + draw(1, 2));
    y_ = {0, draw(3, 4), draw(6, 7)};
    wind_ = draw(4, 12);
    for (size_t k = 1; k <= storeys_; ++k) {
      for (size_t i = 0; i < 3; ++i) {
        parts_.push_back({{i, k - 1}, {i, k}, draw(0.2, 0.8)});
        parts_.push_back({{i, k},
                          {i + 1, k},
                          draw(0.2, 0.8),
                          draw(5, 15),
                          draw(5, 15),
                          draw(5, 30),
                          draw(0.1, 0.9)});
      }
    }
  }

  size_t span_count() const { return 3 * storeys_; }

  /// With `by_span`, each span's live load is a case of its own, named q0, q1, ...
  std::string study(const Writing& how, bool by_span = false) const {
    const double unit = how.in_inches ? 0.0254 : 1, side = how.mirrored ? -1 : 1;
    std::map<std::string, std::string> nodes;
    std::vector<std::string> members;
    std::string loads, cases;
    const auto node = [&](const std::string& id, double x, double y) {
      nodes[id] = "[\"" + id + "\", " + exact(side * x / unit) + ", " + exact(y / unit) + "],";
      return "\"" + id + "\"";
    };
    const auto crossing = [&](Crossing c) {
      return node("n" + std::to_string(c[0]) + std::to_string(c[1]), x_[c[0]], y_[c[1]]);
    };
    for (size_t p = 0; p < parts_.size(); ++p) {
      const Part& part = parts_[p];
      const double dx = x_[part.to[0]] - x_[part.from[0]], dy = y_[part.to[1]] - y_[part.from[1]];
      std::vector<std::string> ends{crossing(part.from), crossing(part.to)};
      std::vector<double> cuts{0, 1};
      if (how.split_members) {
        ends.insert(ends.begin() + 1,
                    node("cut" + std::to_string(p), x_[part.from[0]] + part.cut * dx,
                         y_[part.from[1]] + part.cut * dy));
        cuts.insert(cuts.begin() + 1, part.cut);
      }
      for (size_t j = 0; j + 1 < ends.size(); ++j) {
        const bool turned = how.renumbered && (p + j) % 3 != 0;
        const std::string id = "\"m" + std::to_string(p) + "_" + std::to_string(j) + "\"";
        members.push_back("[" + id + ", " + ends[turned ? j + 1 : j] + ", " +
                          ends[turned ? j : j + 1] + (dx > 0 ? ", \"beam\"]," : ", \"column\"],"));
        if (dx == 0) continue;
        const auto add = [&](const std::string& load_case, const std::string& keys) {
          loads += "{ case = \"" + load_case + "\", member = " + id + ", " + keys + " },";
        };
        const std::string live = by_span                        ? "q" + std::to_string(p / 2)
                                 : how.split_case && p % 4 == 1 ? "more"
                                                                : "live";
        add("dead", "wy = \"-" + exact(part.dead) + " kN/m\"");
        add(live, "wy = \"-" + exact(part.live) + " kN/m\"");
        if (part.at < cuts[j] || part.at > cuts[j + 1]) continue;
        const double at = dx * (turned ? cuts[j + 1] - part.at : part.at - cuts[j]);
        add(live, "fy = \"-" + exact(part.point) + " kN\", at = " + exact(at / unit));
      }
      if (by_span && dx > 0) cases += "cases.q" + std::to_string(p / 2) + " = \"live\"\n";
    }
    std::string text = std::string("[model]\nuse = \"frame\"\nunits.length = ") +
                       (how.in_inches ? "\"in\"\n" : "\"m\"\n") + cases +
                       (how.split_case ? "cases.more = \"live\"\n" : "") +
                       (concrete_ ? concrete : steel) + "nodes = [";
    std::vector<std::string> rows;
    for (const auto& entry : nodes) rows.push_back(entry.second);
    for (auto* list : {&rows, &members}) {
      if (how.renumbered) std::shuffle(list->begin(), list->end(), std::mt19937(7));
      for (const std::string& row : *list) text += row;
      text += list == &rows ? "]\nmembers = [" : "]\n";
    }
    return text +
           "supports = [{ node = \"n00 n10 n20\", fix = \"fixed\", anchored = true }]\nloads = [" +
           loads + "{ case = \"wind\", node = \"n01\", fx = \"" + exact(side * wind_) +
           " kN\" }]\n[code]\nuse = " + (concrete_ ? "\"nbr6118\"\n" : "\"allowable-stress\"\n");
  }

 private:
  using Crossing = std::array<size_t, 2>;
  struct Part {
    Crossing from, to;
    double cut, dead = 0, live = 0, point = 0, at = 0;
  };
  static constexpr const char* steel =
      R"(material = { elastic_modulus = "200 GPa", yield_strength = "350 MPa", density = "7850 kg/m^3" }
sections.beam = { shape = "tube", diameter = "320 mm", wall = "10 mm" }
sections.column = { shape = "tube", diameter = "160 mm", wall = "8 mm" }
)";
  static constexpr const char* concrete =
      R"(material = { concrete_strength = "30 MPa", steel_strength = "500 MPa", cover = "30 mm", stirrup_diameter = "6.3 mm", bar_diameter = "16 mm" }
sections.beam = { shape = "concrete-beam", width = "25 cm", height = "55 cm", bottom_steel = "8 cm^2", top_steel = "9 cm^2", stirrups = "6 cm^2/m" }
sections.column = { shape = "concrete-column", width = "25 cm", height = "22 cm", steel = "12 cm^2", stirrups = "6 cm^2/m" }
)";

  double draw(double least, double most) {
    return least + (most - least) * static_cast<double>(engine_()) / 0x1p32;
  }

  std::mt19937 engine_;
  size_t storeys_;
  bool concrete_;
  std::vector<double> x_, y_;
  double wind_ = 0;
  std::vector<Part> parts_;
};

/// By check and physical member.
std::map<std::string, double> utilisations(const std::string& study) {
  const Run run = run_study(study);
  REQUIRE_MESSAGE(run.status <= 1, run.err);
  std::map<std::string, double> all;
  for (const Json& check : run.json()["checks"].items()) {
    const std::string member = check["member"].text();
    double& kept = all[check["name"].text() + " " +
                       (member[0] == 'm' ? member.substr(0, member.find('_')) : member)];
    kept = std::max(kept, check["utilisation"].number());
  }
  return all;
}

TEST_CASE("how a frame is written down changes no check" * doctest::test_suite("slow")) {
  for (unsigned seed = 1; seed <= 8; ++seed) {
    const SeededFrame frame(seed);
    const auto plain = utilisations(frame.study({}));
    int variant = 0;
    for (const Writing& how : {Writing{.split_case = true},
                               {.renumbered = true},
                               {.mirrored = true},
                               {.in_inches = true},
                               {.split_members = true},
                               {.split_members = true, .renumbered = true}}) {
      INFO("seed " << seed << ", variant " << variant++);
      const auto other = utilisations(frame.study(how));
      REQUIRE(other.size() == plain.size());
      // In second order a member's pieces follow its self-weight and its bow a little more closely.
      for (const auto& check : plain) {
        const double tolerance = (how.split_members ? 1e-3 : 1e-6) * std::max(check.second, 1.0);
        CHECK_MESSAGE(other.at(check.first) == near(check.second, tolerance), check.first);
      }
    }
  }
}

TEST_CASE("the envelope of the patterns is that of every one of them" *
          doctest::test_suite("slow")) {
  for (unsigned seed = 1; seed <= 8; ++seed) {
    CAPTURE(seed);
    const SeededFrame frame(seed);
    std::string every, all_spans;
    for (size_t pattern = 0; pattern < size_t{1} << frame.span_count(); ++pattern) {
      std::string factors = "factors = { dead = 1.3, wind = 0.8";
      for (size_t s = 0; s < frame.span_count(); ++s)
        factors += ", q" + std::to_string(s) + ((pattern >> s & 1) != 0 ? " = 1.5" : " = 0");
      all_spans = "[combinations.u" + std::to_string(pattern) + "]\n" + factors +
                  " }\n[combinations.s" + std::to_string(pattern) +
                  "]\nkind = \"characteristic\"\n" + factors + " }\n";
      every += all_spans;
    }
    const Json found =
        run_study(frame.study({}, true) + all_spans, {"model.stability=false"}).json()["outputs"];
    const Json tried =
        run_study(frame.study({}, true) + every, {"model.stability=false", "model.actions=false"})
            .json()["outputs"];
    for (const std::string& name : tried.keys())
      CHECK_MESSAGE(found[name]["value"].number() == near(tried[name]["value"].number(), 1e-7),
                    name);
  }
}

TEST_CASE("a leaning frame's reactions balance its loads") {
  const Json result = run_study(R"([model]
use = "frame"
grid = { x = ["6 m"], storeys = ["4 m", "4 m"] }
self_weight = false
loads = [{ case = "dead", member = "beams", fy = "-900 kN", at = "2 m" }]
material = { elastic_modulus = "200 GPa", yield_strength = "355 MPa" }
sections.tube = { shape = "tube", diameter = "500 mm", wall = "25 mm" }
[code]
use = "en1993"
[combinations.only]
factors = { dead = 1 }
)")
                          .json()["outputs"];
  const auto sum = [&](const std::string& a, const std::string& b) {
    return result[a]["value"].number() + result[b]["value"].number();
  };
  CHECK(sum("reaction_fy.A_0.min", "reaction_fy.B_0.max") == within(1800, 1e-9));
  CHECK(result["reaction_fy.A_0.max"]["value"].number() >
        result["reaction_fy.A_0.min"]["value"].number() + 1);
}

}  // namespace
}  // namespace prumo::test
