// Every row of every bundled catalogue, under the three codes, at seeded strengths and gradients.
#include <memory>
#include <random>

#include "codes/aisc360/resistance.hpp"
#include "codes/en1993/resistance.hpp"
#include "codes/nbr8800/resistance.hpp"
#include "tests/steel/sections.hpp"

namespace prumo::test {
namespace {

struct Listed {
  std::string name;
  steel::Profile listed, computed;
};

std::vector<Listed> bundled_rows() {
  std::vector<Listed> all;
  for (const std::string name : {"aisc-w", "aisc-hss", "european", "brazilian-w"}) {
    for (const auto& row : read_rows(source_path("catalogues/" + name + ".csv"))) {
      const auto at = [&](const std::string& column, int power = 1) {
        const std::string tail = (power == 1 ? "" : std::to_string(power)) + ")";
        for (const auto& [unit, size] : {std::pair{"in", 0.0254}, {"cm", 1e-2}, {"mm", 1e-3}}) {
          const auto cell = row.find(column + " (" + unit + tail);
          if (cell != row.end()) return std::stod(cell->second) * std::pow(size, power);
        }
        return 0.0;
      };
      const steel::Profile computed =
          name == "aisc-hss" ? steel::box_section(at("depth"), at("width"), at("design_wall"))
                             : steel::i_section(steel::Form::rolled_i, at("depth"), at("width"),
                                                at("web"), at("flange"), at("fillet"));
      steel::Profile p = computed;
      p.area = at("area", 2);
      p.inertia = {at("Ix", 4), at("Iy", 4)};
      p.elastic_modulus = {at("Sx", 3), at("Sy", 3)};
      p.plastic_modulus = {at("Zx", 3), at("Zy", 3)};
      p.torsion_constant = at("J", 4);
      p.warping_constant = at("Cw", 6);
      p.listed_gyration = {at("rx"), at("ry")};
      all.push_back({row.at("name"), p, computed});
    }
  }
  return all;
}

std::vector<std::unique_ptr<steel::Resistance>> all_standards() {
  std::vector<std::unique_ptr<steel::Resistance>> all;
  all.push_back(
      std::make_unique<aisc360::MemberResistance>(aisc360::Factors{.9, .75, .9, .9, .9, 1}));
  for (const int edition : {2008, 2024})
    all.push_back(
        std::make_unique<nbr8800::MemberResistance>(nbr8800::Rules{edition}, 1.1, 1.35, 1));
  for (const bool other : {false, true})
    all.push_back(std::make_unique<en1993::MemberResistance>(
        en1993::Choices{1, 1, 1.25, 1, .49, other, other}));
  return all;
}

struct Capacities {
  std::array<double, 5> values;  ///< buckling, bending, lateral bending, shear, lateral shear
  double scope;
  std::array<int, 3> clause;  ///< what tells apart the clauses between which a standard jumps
};

Capacities capacities_of(steel::Resistance& standard, const steel::Section& s, double length,
                         const steel::Moments& moments) {
  const steel::Design design{s, {length, {length, length}, length}, {length, length}};
  const steel::Strengths strengths = standard.prepare(design);
  steel::Diagram diagram;
  diagram.stations.emplace_back();
  diagram.moments[steel::strong] = moments;
  diagram.segments = {{length, {moments, {}}, moments.peak(), true}};
  const Verdict scope = standard.scope(diagram, nullptr);
  Capacities found{{strengths.buckling, standard.bending(diagram, steel::strong, nullptr).capacity,
                    standard.bending(diagram, steel::weak, nullptr).capacity, strengths.shear[0],
                    strengths.shear[1]},
                   scope.demand / scope.capacity,
                   {}};
  if (dynamic_cast<en1993::MemberResistance*>(&standard) != nullptr) {
    found.clause = {en1993::section_class(en1993::plates(s, {0, {1, 0}})) > 2,
                    std::isinf(en1993::v_bw(s, steel::strong)),
                    std::isinf(en1993::v_bw(s, steel::weak))};
  } else if (dynamic_cast<aisc360::MemberResistance*>(&standard) != nullptr) {
    found.clause = {aisc360::stocky_rolled_web(s), aisc360::compact_web(s)};
  }
  return found;
}

/// The greatest step of any capacity between two arguments, after halving down to where it lies.
template <class At>
double greatest_jump(At at, double from, double to) {
  Capacities low = at(from), high = at(to);
  const auto gap = [](const Capacities& a, const Capacities& b) {
    double most = 0;
    for (size_t k = 0; k < a.values.size(); ++k)
      most = std::max(most, std::abs(std::log(a.values[k] / b.values[k])));
    return most;
  };
  for (int halving = 0; halving < 9; ++halving) {
    const double middle = (from + to) / 2;
    const Capacities there = at(middle);
    const bool left = gap(low, there) > gap(there, high);
    (left ? to : from) = middle;
    (left ? high : low) = there;
  }
  return low.clause == high.clause && high.scope <= 1 ? gap(low, high) : 0;
}

TEST_SUITE("slow") {
  TEST_CASE("the catalogues agree with their own dimensions") {
    const std::vector<Listed> rows = bundled_rows();
    CHECK(rows.size() == 289 + 525 + 66 + 108);
    for (const auto& [name, listed, computed] : rows) {
      const std::string row = name;
      CAPTURE(row);
      CHECK(computed.area == within(listed.area, 0.01));
      for (const size_t axis : {0, 1}) {
        CHECK(computed.inertia[axis] == within(listed.inertia[axis], 0.015));
        CHECK(computed.elastic_modulus[axis] == within(listed.elastic_modulus[axis], 0.015));
        CHECK(computed.plastic_modulus[axis] == within(listed.plastic_modulus[axis], 0.015));
      }
      CHECK(computed.torsion_constant == within(listed.torsion_constant, 0.05));
      CHECK(computed.warping_constant == within(listed.warping_constant, 0.05));
    }
  }

  TEST_CASE("no resistance rises with the unbraced length, or jumps where its clause does not") {
    // The standards' rounded constants leave steps of up to 1 % where two formulas meet.
    constexpr double rounding = 0.01;
    std::mt19937_64 random(15);
    const auto between = [&](double a, double b) {
      return a + (b - a) * static_cast<double>(random() >> 11) * 0x1p-53;
    };
    const auto standards = all_standards();
    for (const Listed& row : bundled_rows()) {
      const double strength = between(235e6, 450e6), end = between(-1, 1), load = between(0, 2);
      const steel::Moments moments =
          diagram_of({1, (3 + end) / 4 - 0.75 * load, (1 + end) / 2 - load,
                      (1 + 3 * end) / 4 - 0.75 * load, end});
      const double ry = row.listed.gyration(steel::weak), span = between(10, 200) * ry;
      for (size_t code = 0; code < standards.size(); ++code) {
        const auto by_length = [&](double length) {
          return capacities_of(*standards[code], in_steel(row.listed, strength), length, moments);
        };
        const auto by_strength = [&](double stress) {
          return capacities_of(*standards[code], in_steel(row.listed, stress), span, moments);
        };
        double rise = 0, jump = 0, strength_jump = 0;
        Capacities last = by_length(ry);
        for (double length = 1.5 * ry; length < 1000 * ry; length *= 1.5) {
          const Capacities next = by_length(length);
          for (size_t k = 0; k < 2; ++k) rise = std::max(rise, next.values[k] / last.values[k]);
          if (next.values[1] != last.values[1] || length < 150 * ry)
            jump = std::max(jump, greatest_jump(by_length, length / 1.5, length));
          last = next;
        }
        for (double stress = 235e6; stress < 450e6; stress *= 1.15)
          strength_jump =
              std::max(strength_jump, greatest_jump(by_strength, stress, 1.15 * stress));
        CAPTURE(row.name);
        CAPTURE(code);
        CHECK(rise <= 1 + 1e-12);
        CHECK(jump < rounding);
        CHECK(strength_jump < rounding);
      }
    }
  }
}

}  // namespace
}  // namespace prumo::test
