// Each branch of EN 1993-1-1, against its equation with the numbers put in, or a published table.
#include "codes/en1993/members.hpp"
#include "tests/steel/sections.hpp"

namespace prumo::test {
namespace {

namespace en = en1993;
constexpr double s235 = 235e6;

steel::Section rolled(double flange, double web) {
  return i_of(steel::Form::rolled_i, flange, web, s235);
}

TEST_CASE("EN 1993 table 5.2") {
  const auto limit = [](double alpha, double psi, size_t k) {
    return en::internal_plate(1, 1, alpha, psi).limits[k - 1];
  };
  check_branches({{"bent 1", limit(0.5, -1, 1), 72},
                  {"bent 2", limit(0.5, -1, 2), 83},
                  {"bent 3", limit(0.5, -1, 3), 124},
                  {"compressed 1", limit(1, 1, 1), 33},
                  {"compressed 2", limit(1, 1, 2), 38},
                  {"compressed 3", limit(1, 1, 3), 42},
                  {"both 1", limit(0.75, 0, 1), 396 / 8.75},
                  {"both 3", limit(0.75, 0, 3), 42 / 0.67},
                  {"stretched 2", limit(0.25, -4, 2), 166},
                  {"stretched 3", limit(0.25, -4, 3), 620}});
  struct Row {
    steel::Section section;
    double n;  ///< over the squash load
    std::array<double, 2> moment;
    int expected;
  };
  const std::array<double, 2> bent{1e6, 0}, sideways{0, 1e6};
  int index = 0;
  for (const Row& row :
       {Row{rolled(9, 70), 0, bent, 1}, Row{rolled(10, 70), 0, bent, 2},
        Row{rolled(14, 70), 0, bent, 3}, Row{rolled(15, 70), 0, bent, 4},
        Row{rolled(9, 80), 0, bent, 2}, Row{rolled(9, 120), 0, bent, 3},
        Row{rolled(9, 125), 0, bent, 4}, Row{rolled(9, 60), 0.5, bent, 3},
        Row{rolled(9, 60), 0.6, bent, 4}, Row{rolled(9, 45), 0.1, bent, 1},
        Row{rolled(9, 45), 0.1, {}, 4}, Row{rolled(9, 45), 0.01, {}, 1},
        Row{box_of(70, 30, s235), 0, bent, 1}, Row{box_of(70, 44, s235), 0, bent, 3},
        Row{box_of(70, 30, s235), 0, sideways, 4}, Row{round_of(49, s235), 0, bent, 1},
        Row{round_of(69, s235), 0, bent, 2}, Row{round_of(89, s235), 0, bent, 3},
        Row{round_of(60, 355e6), 0, bent, 4}}) {
    CAPTURE(index);
    ++index;
    const en::Stressing stress{row.n * row.section.squash_load(), row.moment};
    CHECK(en::section_class(en::plates(row.section, stress)) == row.expected);
  }
}

TEST_CASE("EN 1993 cross-sections") {
  using steel::strong;
  using steel::weak;
  const steel::Section s = rolled(10, 40), box = box_of(40, 20, s235), tube = round_of(40, s235);
  const steel::Section welded = i_of(steel::Form::welded_i, 10, 100, s235);
  // The web is half of that I, so a = 0.5.
  check_branches({{"Av rolled", en::shear_area(s, strong), 0.0041},
                  {"Av welded", en::shear_area(welded, strong), 0.0016},
                  {"Av flanges", en::shear_area(s, weak), 0.004},
                  {"Av box", en::shear_area(box, weak), box.area / 3},
                  {"Av round", en::shear_area(tube, strong), 2 * tube.area / std::numbers::pi},
                  {"Vbw", en::v_bw(welded, strong), 0.83 * 0.864 * 0.0016 * s235 / std::sqrt(3)},
                  {"low shear", 1 + en::rho(0.5), 1},
                  {"rho", en::rho(0.75), 0.25},
                  {"6.30", en::reduced_by_shear(s, 1, {0.25, 0}).moment[strong],
                   s.plastic_moment(strong) - 0.25 * 0.4 * 0.4 * 0.01 / 4 * s235},
                  {"6.30 class 3", en::reduced_by_shear(s, 3, {0.25, 0}).moment[strong],
                   s.yield_moment(strong)},
                  {"6.2.10", en::reduced_by_shear(s, 1, {0.25, 0}).axial, 0.007 * s235},
                  {"flanges in shear", en::reduced_by_shear(s, 1, {0, 0.25}).moment[weak],
                   0.75 * s.plastic_moment(weak)},
                  {"6.33", en::m_n_share(s, strong, 0.2), 1},
                  {"6.36", en::m_n_share(s, strong, 0.625), 0.5},
                  {"6.37", en::m_n_share(s, weak, 0.5), 1},
                  {"6.38", en::m_n_share(s, weak, 0.75), 0.75},
                  {"6.39", en::m_n_share(box, strong, 0.625), 0.5},
                  {"6.40", en::m_n_share(box, weak, 0.5), 0.5 / (0.5 + 0.001 / box.area)},
                  {"round", en::m_n_share(tube, strong, 0.5), 1 - std::pow(0.5, 1.7)},
                  {"6.41 I", en::biaxial_ratio(s.form, 0.1, 0.5, 0.5), 0.75},
                  {"6.41 I, high n", en::biaxial_ratio(s.form, 0.6, 0.5, 0.5), 0.375},
                  {"6.41 round", en::biaxial_ratio(tube.form, 0.6, 0.5, 0.5), 0.5},
                  {"6.41 box", en::biaxial_ratio(box.form, 0, 0.5, 0.5), std::pow(0.5, 0.66)},
                  {"6.41 box, high n", en::biaxial_ratio(box.form, 0.99, 0.5, 0.5), 1. / 32}});
  CHECK(std::isinf(en::v_bw(rolled(10, 59), strong)));
}

TEST_CASE("EN 1993 buckling curves") {
  using enum steel::Form;
  struct Row {
    steel::Form form;
    double depth, flange;  ///< mm, at a width of 300
    double y, z, general, rolled;
  };
  for (const Row& row :
       {Row{rolled_i, 360, 20, .34, .49, .21, .34}, Row{rolled_i, 600, 40, .21, .34, .21, .34},
        Row{rolled_i, 700, 45, .34, .49, .34, .49}, Row{rolled_i, 350, 110, .76, .76, .21, .34},
        Row{welded_i, 600, 40, .34, .49, .49, .49}, Row{welded_i, 700, 45, .49, .76, .76, .76}}) {
    const auto s =
        in_steel(steel::i_section(row.form, row.depth / 1e3, 0.3, 0.02, row.flange / 1e3));
    CHECK(en::i_section_curve(s, steel::strong) == row.y);
    CHECK(en::i_section_curve(s, steel::weak) == row.z);
    CHECK(en::lateral_curve(s, false) == row.general);
    CHECK(en::lateral_curve(s, true) == row.rolled);
  }
  // The usual tables of chi, at a slenderness of 1.
  check_branches({{"a0", en::chi(1, 0.13), 0.7253},
                  {"a", en::chi(1, 0.21), 0.6656},
                  {"b", en::chi(1, 0.34), 0.5970},
                  {"c", en::chi(1, 0.49), 0.5399},
                  {"d", en::chi(1, 0.76), 0.4671},
                  {"plateau", en::chi(0.2, 0.76), 1},
                  {"6.57", en::chi(1, 0.34, 0.4, 0.75), 0.6997},
                  {"6.57 plateau", en::chi(0.4, 0.34, 0.4, 0.75), 1},
                  {"6.57 capped", en::chi(3, 0.34, 0.4, 0.75), 1. / 9}},
                 2e-4);
}

TEST_CASE("EN 1993 moment gradients") {
  const auto straight = [](double psi) {
    return diagram_of({1, (3 + psi) / 4, (1 + psi) / 2, (1 + 3 * psi) / 4, psi});
  };
  const steel::Moments parabola = diagram_of({0, .75, 1, .75, 0});
  check_branches({{"C1 1", en::c1(straight(1)), 1},
                  {"C1 0.5", en::c1(straight(0.5)), 1.31},
                  {"C1 0", en::c1(straight(0)), 1.77},
                  {"C1 -0.5", en::c1(straight(-0.5)), 2.33},
                  {"C1 -1", en::c1(straight(-1)), 2.55},
                  {"C1 uniform load", en::c1(parabola), 1.13},
                  {"C2 uniform load", en::c2(parabola, 1.13), 0.454}},
                 0.012);
  const auto with_span = [](double end, double span, double other) {
    return en::cm(diagram_of({end, 0, span, 0, other}));
  };
  check_branches({{"straight", en::cm(straight(0.5)), 0.8},
                  {"floor", en::cm(straight(-1)), 0.4},
                  {"alpha s > 0", with_span(1, 0.75, 0), 0.8},
                  {"alpha s < 0", with_span(-1, 0.5, -1), 0.5},
                  {"alpha s, psi < 0", with_span(-1, 0.5, 0.5), 0.55},
                  {"alpha h > 0", with_span(0.5, 1, 0), 0.975},
                  {"alpha h < 0", with_span(-0.5, 1, -0.5), 0.925},
                  {"alpha h, psi < 0", with_span(-0.5, 1, 0.5), 0.975}});
}

TEST_CASE("EN 1993 annex B") {
  const en::Strut stocky{0.3, 0.5, 0.8}, middling{0.7, 0.5, 0.8}, slender{1.5, 0.5, 0.8};
  check_branches({{"kyy", en::k_yy(middling, true), 0.8 * 1.25},
                  {"kyy capped", en::k_yy(slender, true), 0.8 * 1.4},
                  {"kyy class 3", en::k_yy(middling, false), 0.8 * 1.21},
                  {"kyy class 3 capped", en::k_yy(slender, false), 0.8 * 1.3},
                  {"kzz", en::k_zz(middling, true, true), 0.8 * 1.4},
                  {"kzz capped", en::k_zz(slender, true, true), 0.8 * 1.7},
                  {"kzz tube", en::k_zz(middling, true, false), 0.8 * 1.25},
                  {"kzz class 3", en::k_zz(middling, false, true), 0.8 * 1.21},
                  {"kyz", en::k_yz(2, true), 1.2},
                  {"kyz class 3", en::k_yz(2, false), 2},
                  {"kzy held", en::k_zy_held(2, true), 1.2},
                  {"kzy held, class 3", en::k_zy_held(2, false), 1.6},
                  {"kzy", en::k_zy_twisting(middling, 0.75, true), 0.93},
                  {"kzy capped", en::k_zy_twisting(slender, 0.75, true), 0.9},
                  {"kzy stocky", en::k_zy_twisting(stocky, 0.75, true), 0.9},
                  {"kzy class 3", en::k_zy_twisting(middling, 0.75, false), 0.965}});
}

}  // namespace
}  // namespace prumo::test
