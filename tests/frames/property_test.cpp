// Seeded random structures, checked against statics and against themselves turned in space.
#include <array>
#include <cmath>
#include <random>

#include "tests/frames/support.hpp"

namespace prumo::test {
namespace {

using Vector = std::array<double, 3>;

Vector cross(const Vector& a, const Vector& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// A turn by an angle about a unit axis.
struct Turn {
  Vector axis{0, 0, 1};
  double angle = 0;

  Vector operator()(const Vector& v) const {
    const Vector side = cross(axis, v);
    const Vector inward = cross(axis, side);
    Vector turned{};
    for (size_t i = 0; i < 3; ++i) {
      turned[i] = v[i] + std::sin(angle) * side[i] + (1 - std::cos(angle)) * inward[i];
    }
    return turned;
  }
};

/// Each node hangs on the three before it, and the first three are fixed.
class RandomStructure {
 public:
  static constexpr size_t node_count = 8;
  static constexpr size_t supports = 3;

  struct Member {
    size_t from, to;
    const char* release;
    Vector load;
  };

  RandomStructure(unsigned seed, bool is_frame, bool in_space)
      : frame(is_frame), dimension(in_space ? 3 : 2), engine_(seed) {
    for (size_t n = 0; n < node_count; ++n) {
      nodes.push_back(draw(4));
      forces.push_back(draw(20));
      moments.push_back(!frame ? Vector{} : in_space ? draw(10) : Vector{0, 0, draw(10)[0]});
      for (size_t back = 1; n >= supports && back <= 3; ++back) {
        const char* release =
            std::array{"none", "start", "end", "both"}[back == 1 ? 0 : engine_() % 4];
        members.push_back({n - back, n, release, frame ? draw(5) : Vector{}});
      }
    }
    turn.angle = draw(3)[0];
    if (in_space) turn.axis = Turn{{0.6, 0, 0.8}, draw(3)[0]}({0, 1, 0});
  }

  Outputs solve(const Turn& by, const std::string& analysis) const {
    std::string body = "analysis = \"" + analysis + R"("
units = { length = "m", force = "kN", moment = "kN*m", distributed = "kN/m" }
sections.pipe = { shape = "tube", diameter = "300 mm", wall = "12 mm", elastic_modulus = "200 GPa" }
supports = [["0 1 2", "fixed"]]
nodes = [)";
    std::string loads;
    for (size_t n = 0; n < node_count; ++n) {
      body += "{ id = " + std::to_string(n) + keys("", by(nodes[n]), 0, dimension) + " },";
      loads += "{ case = \"live\", node = " + std::to_string(n) +
               keys("f", by(forces[n]), 0, dimension) +
               (frame ? keys("m", by(moments[n]), dimension == 3 ? 0 : 2, 3) : "") + " },";
    }
    body += "]\nmembers = [";
    for (size_t m = 0; m < members.size(); ++m) {
      const Member& member = members[m];
      body += "[" + std::to_string(m) + "," + std::to_string(member.from) + "," +
              std::to_string(member.to) +
              (frame ? std::string(", \"pipe\", \"") + member.release + "\"" : "") + "],";
      if (!frame) continue;
      loads += "{ case = \"dead\", member = " + std::to_string(m) +
               keys("w", by(member.load), 0, dimension) + " },";
    }
    return analyse(frame ? "frame" : "truss", body + "]\nloads = [" + loads + "]");
  }

  bool frame;
  size_t dimension;
  std::vector<Vector> nodes, forces, moments;
  std::vector<Member> members;
  Turn turn;

 private:
  Vector draw(double size) {
    Vector v{};
    for (size_t i = 0; i < dimension; ++i)
      v[i] = size * (static_cast<double>(engine_()) / 0x1p31 - 1);
    return v;
  }

  static std::string keys(const std::string& prefix, const Vector& v, size_t first, size_t end) {
    std::string text;
    for (size_t i = first; i < end; ++i) text += ", " + prefix + "xyz"[i] + " = " + exact(v[i]);
    return text;
  }

  std::mt19937 engine_;
};

template <class Property>
void for_random_structures(Property property) {
  for (unsigned seed = 1; seed <= 16; ++seed) {
    CAPTURE(seed);
    property(RandomStructure(seed, (seed & 1) != 0, (seed & 2) != 0));
  }
}

TEST_CASE("reactions balance the loads, in force and in moment") {
  for_random_structures([](const RandomStructure& s) {
    const Outputs out = s.solve({}, "linear");
    Vector force{}, moment{};
    const auto add = [&](const Vector& at, const Vector& f, const Vector& couple) {
      for (size_t i = 0; i < 3; ++i) {
        force[i] += f[i];
        moment[i] += cross(at, f)[i] + couple[i];
      }
    };
    for (size_t n = 0; n < s.nodes.size(); ++n) add(s.nodes[n], s.forces[n], s.moments[n]);
    for (const RandomStructure::Member& member : s.members) {
      const Vector &a = s.nodes[member.from], &b = s.nodes[member.to], &w = member.load;
      const double half = std::hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]) / 2;
      for (const Vector& end : {a, b}) add(end, {half * w[0], half * w[1], half * w[2]}, {});
    }
    for (size_t n = 0; n < RandomStructure::supports; ++n) {
      Vector f{}, couple{};
      for (size_t i = 0; i < 3; ++i) {
        const std::string suffix = "xyz"[i] + ("." + std::to_string(n));
        if (i < s.dimension) f[i] = out["reaction_f" + suffix];
        if (s.frame && (i == 2 || s.dimension == 3)) couple[i] = out["reaction_m" + suffix];
      }
      add(s.nodes[n], f, couple);
    }
    for (size_t i = 0; i < 3; ++i) {
      CHECK(force[i] == near(0, 1e-6));
      CHECK(moment[i] == near(0, 1e-6));
    }
  });
}

void check_turning(const RandomStructure& s, const std::string& analysis) {
  const Outputs before = s.solve({}, analysis);
  const Outputs after = s.solve(s.turn, analysis);
  // Second order in space drops the squares of rotations, plane by plane, and the planes turn.
  const double tolerance = s.dimension == 3 && analysis != "linear" ? 1e-3 : 1e-5;
  CHECK(after["max_displacement"] == within(before["max_displacement"], tolerance / 100));
  for (size_t m = 0; m < s.members.size(); ++m) {
    const auto same = [&](const std::string& name) {
      const std::string output = name + "." + std::to_string(m);
      CHECK(after[output] == near(before[output], tolerance));
    };
    same("axial");
    if (!s.frame) continue;
    if (s.dimension == 2) {
      // Not the deflection: what holds a span up depends on which way is down.
      for (const char* name : {"shear", "moment"}) same(name);
    } else {
      same("torsion");
    }
  }
  if (!s.frame || s.dimension == 2) return;
  // A tube's top face still looks up after the turn, so compare the moments as vectors.
  for (size_t n = 0; n < RandomStructure::supports; ++n) {
    const auto couple = [n](const Outputs& out) {
      const std::string id = "." + std::to_string(n);
      return Vector{out["reaction_mx" + id], out["reaction_my" + id], out["reaction_mz" + id]};
    };
    for (size_t i = 0; i < 3; ++i)
      CHECK(couple(after)[i] == near(s.turn(couple(before))[i], tolerance));
  }
}

TEST_CASE("turning a structure with its loads changes no member force" *
          doctest::test_suite("slow")) {
  for_random_structures([](const RandomStructure& s) { check_turning(s, "linear"); });
}

TEST_CASE("nor does it in second order" * doctest::test_suite("slow")) {
  for_random_structures([](const RandomStructure& s) {
    if (s.frame) check_turning(s, "second-order");
  });
}

TEST_CASE("samples do not depend on the batches or threads that they fall in" *
          doctest::test_suite("slow")) {
  const std::string study = R"(
limit_states.sway = { g = "3.5 mm - ux.A1_2" }
reliability = { use = "mc", mc = { samples = 600, target_cov = 0 } }
[random]
E = { distribution = "lognormal", mean = "25 GPa", cov = 0.1 }
H = { distribution = "gumbel", mean = "8 kN", cov = 0.3 }
span = { distribution = "normal", mean = "5 m", cov = 0.01 }
)" + model_study("frame", R"(analysis = "second-order"
grid = { x = ["span", "span"], y = ["4 m"], storeys = ["3 m", "3 m"] }
sections.member = { shape = "rectangle", width = "20 cm", height = "30 cm", elastic_modulus = "E" }
loads = [{ case = "wind", node = "x_min", fx = "H" }, { case = "live", member = "beams", wz = "-20 kN/m" }])");
  const Json one = run_study(study, {}, {"--threads", "1"}).json()["reliability"];
  CHECK(one["sway"]["pf"].number() > 0);
  CHECK(one["sway"]["pf"].number() < 1);
  CHECK(run_study(study, {}, {"--threads", "2"}).json()["reliability"].dump_without_timing() ==
        one.dump_without_timing());
}

}  // namespace
}  // namespace prumo::test
