// Each branch of AISC 360 and NBR 8800, against its equation with the numbers put in.
#include "codes/aisc360/members.hpp"
#include "codes/nbr8800/members.hpp"
#include "tests/steel/sections.hpp"

namespace prumo::test {
namespace {

using enum steel::Form;
using steel::Section;
using steel::strong;
using steel::weak;
constexpr double pi_squared = std::numbers::pi * std::numbers::pi;

double mp(const Section& s, steel::Axis axis = strong) { return s.plastic_moment(axis); }
double my(const Section& s, steel::Axis axis = strong) { return s.yield_moment(axis); }

TEST_CASE("Cb, the interaction and the alignment charts") {
  check_branches({{"uniform", steel::cb(diagram_of({1, 1, 1, 1, 1})), 1},
                  {"parabola", steel::cb(diagram_of({0, .75, 1, .75, 0})), 12.5 / 11},
                  {"reversed", steel::cb(diagram_of({1, .5, 0, -.5, -1})), 12.5 / 5.5},
                  {"none", steel::cb({}), 1},
                  {"H1-1a", steel::combined_ratio(0.2, 0.45), 0.6},
                  {"H1-1b", steel::combined_ratio(0.1, 0.45), 0.5},
                  {"limit, a", steel::continuous_combined_ratio(0.6, 0.45), 1},
                  {"limit, b", steel::continuous_combined_ratio(0.1, 0.95), 1},
                  {"sway, fixed", steel::sway_length_factor(0, 0), 1},
                  {"braced, fixed", steel::braced_length_factor(0, 0), 0.5},
                  {"braced, pinned", steel::braced_length_factor(1e12, 1e12), 1}});
}

TEST_CASE("local buckling in compression") {
  const Section stocky = i_of(rolled_i, 8, 30), web = i_of(rolled_i, 8, 74.5);
  const Section flange = i_of(rolled_i, 28, 25), welded = i_of(welded_i, 20, 25);
  const Section box = box_of(73, 20);
  const auto lost = [](const Section& s, double stress) {
    return s.area - steel::effective_area(s, stress, 3);
  };
  const double z = 1.49 * 0.64 * std::sqrt(0.76) * 25 / 20;
  check_branches(
      {{"stocky", steel::effective_area(stocky, 1, 3), stocky.area},
       {"web", lost(web, 1), 0.4 * web.web * (1 - (1 - 0.18 * 0.655) * 0.655)},
       {"web at a low stress", steel::effective_area(web, 0.24, 3), web.area},
       {"flange", lost(flange, 1), 1.12 * 0.01 * (1 - (1 - 0.22 * 0.745) * 0.745)},
       {"welded flange", lost(welded, 1), 0.8 * 0.01 * (1 - (1 - 0.22 * z) * z)},
       {"box", lost(box, 1), 0.7 * 0.005 * (1 - (1 - 0.2 * 0.69) * 0.69)},
       {"round", steel::round_area_share(round_of(125)), 0.038 * 5 + 2. / 3},
       {"Qs 1", nbr8800::qs(stocky), 1},
       {"Qs rolled", nbr8800::qs(i_of(rolled_i, 20, 30)), 1.415 - 0.74 * 0.8},
       {"Qs rolled, elastic", nbr8800::qs(i_of(rolled_i, 30, 30)), 0.69 / 1.44},
       {"Qs welded", nbr8800::qs(i_of(welded_i, 15, 64)), 1.415 - 0.65 * 0.6 * std::sqrt(2)},
       {"Qs welded, elastic", nbr8800::qs(i_of(welded_i, 25, 64)), 0.45},
       {"Qa", nbr8800::q(i_of(rolled_i, 8, 100)), 1 - (1 - 0.48 * 0.915) / 3},
       {"Qa box", nbr8800::q(box_of(54, 20)),
        1 - 0.5 * 0.005 * (1 - 0.96 * 0.81) / box_of(54, 20).area}});
}

TEST_CASE("columns take the least of three elastic loads") {
  const Section s = i_of(rolled_i, 10, 30);
  const double about_x = pi_squared * 200e9 * s.inertia[strong];
  const double about_y = pi_squared * 200e9 * s.inertia[weak];
  const auto twisting = [&](double g) {
    return (pi_squared * 200e9 * s.warping_constant / 64 + g * s.torsion_constant) * s.area /
           (s.inertia[strong] + s.inertia[weak]);
  };
  const double squash = s.squash_load(), q = 1.415 - 0.74 * 0.8;
  const Section wide = i_of(rolled_i, 20, 30);
  check_branches({{"x", aisc360::elastic_load(s, {20, {20, 1}, 1}), about_x / 400},
                  {"y", aisc360::elastic_load(s, {8, {8, 8}, 8}), about_y / 64},
                  {"E4", aisc360::elastic_load(s, {8, {8, 2}, 8}), twisting(77.2e9)},
                  {"Nez", nbr8800::ne(s, {8, {8, 2}, 8}), twisting(77e9)},
                  {"E3-2", aisc360::pn(s, squash), 0.658 * squash},
                  {"E3-3", aisc360::pn(s, squash / 4), 0.877 * squash / 4},
                  {"2024", nbr8800::nc(s, squash, 2024, steel::column_curve), 0.658 * squash},
                  {"2008", nbr8800::nc(wide, q * wide.squash_load(), 2008, steel::column_curve),
                   0.658 * q * wide.squash_load()}});
}

TEST_CASE("AISC 360 chapter F, braced") {
  using aisc360::mn_braced;
  const Section compact = i_of(rolled_i, 8, 50), half = i_of(rolled_i, 17.25, 64);
  const Section thin = i_of(rolled_i, 50, 64), girder = i_of(welded_i, 8, 118.25);
  const Section welded = i_of(welded_i, (9.5 + 23.75 * std::sqrt(0.5 / 0.7)) / 2, 64);
  const Section flanged = box_of(40, 34.5), webbed = box_of(104.5, 20), wide = box_of(40, 53);
  const double cut = 0.25 * (1 - 0.96 * 0.81) * 0.005;
  check_branches(
      {{"F2-1", mn_braced(compact, strong), mp(compact)},
       {"F3-1", mn_braced(half, strong), (mp(half) + 0.7 * my(half)) / 2},
       {"F3-1 welded", mn_braced(welded, strong), (mp(welded) + 0.7 * my(welded)) / 2},
       {"F3-2", mn_braced(thin, strong), 0.9 * 0.5 * my(thin) / 4},
       {"F4-9", mn_braced(girder, strong), (mp(girder) + my(girder)) / 2},
       {"F6-1", mn_braced(compact, weak), std::min(mp(compact, weak), 1.6 * my(compact, weak))},
       {"F6-1 capped", mn_braced(i_of(rolled_i, 5, 25), weak),
        1.6 * my(i_of(rolled_i, 5, 25), weak)},
       {"F6-2", mn_braced(half, weak), (mp(half, weak) + 0.7 * my(half, weak)) / 2},
       {"F6-3", mn_braced(thin, weak), 0.69 * my(thin, weak) / 4},
       {"F7-1", mn_braced(box_of(40, 20), strong), mp(box_of(40, 20))},
       {"F7-2", mn_braced(flanged, strong), (mp(flanged) + my(flanged)) / 2},
       {"F7-2 weak", mn_braced(box_of(34.5, 40), weak), (mp(flanged) + my(flanged)) / 2},
       {"F7-3", mn_braced(wide, strong),
        my(wide) - fy * 2 * cut * (0.0975 * 0.0975 + 0.005 * 0.005 / 12) / 0.1},
       {"F7-6", mn_braced(webbed, strong), (mp(webbed) + my(webbed)) / 2},
       {"F8-1", mn_braced(round_of(40), strong), mp(round_of(40))},
       {"F8-2", mn_braced(round_of(125), strong), 1.105 * my(round_of(125))},
       {"F8-3", mn_braced(round_of(250), strong), 0.825 * my(round_of(250))}});
}

TEST_CASE("AISC 360 lateral-torsional buckling") {
  using aisc360::lateral_buckling;
  const Section beam = i_of(rolled_i, 8, 50), girder = i_of(welded_i, 8, 118.25);
  const Section box = box_of(60, 20);
  for (const Section& s : {beam, girder, box}) {
    const auto [lp, lr, unused] = lateral_buckling(s, 0);
    const double top = s.web < 0.004 ? (mp(s) + my(s)) / 2 : mp(s);
    CHECK(std::isinf(lateral_buckling(s, lp).moment));
    CHECK(lateral_buckling(s, (lp + lr) / 2).moment == within((top + 0.7 * my(s)) / 2, 1e-9));
    CHECK(lateral_buckling(s, 1.0001 * lr).moment == within(0.7 * my(s), 0.003));
  }
  // F2-4 is Timoshenko's critical moment, with G / (pi^2 E) rounded.
  const double lateral = pi_squared * 200e9 * beam.inertia[weak] / 400;
  CHECK(lateral_buckling(beam, 20).moment ==
        within(std::sqrt(lateral * (77.2e9 * beam.torsion_constant +
                                    pi_squared * 200e9 * beam.warping_constant / 400)),
               0.003));
  const double aw = 0.4 * girder.web / 0.0016;
  check_branches(
      {{"F2-5", lateral_buckling(beam, 0).lp, 44 * beam.gyration(weak)},
       {"F4-7", lateral_buckling(girder, 0).lp, 27.5 * 0.16 / std::sqrt(12 * (1 + aw / 6))},
       {"F7-11", lateral_buckling(box, 2 * lateral_buckling(box, 0).lr).moment, 0.35 * my(box)}});
  CHECK(std::isinf(lateral_buckling(box_of(30, 30), 1e3).moment));
}

TEST_CASE("NBR 8800 annex G, braced") {
  using nbr8800::m_braced;
  const Section half = i_of(rolled_i, (9.5 + 20.75 / std::sqrt(0.7)) / 2, 64);
  const Section thin = i_of(rolled_i, 50, 64), welded = i_of(welded_i, 50, 64);
  const Section girder = i_of(welded_i, 8, 118.25), compact = i_of(rolled_i, 8, 50);
  const Section flanged = box_of(40, 35.5), webbed = box_of(105.5, 20), wide = box_of(40, 74);
  const auto left = [&](double share) {
    return 1 -
           fy * 0.7 * (1 - share) * 0.005 * (0.0975 * 0.0975 + 0.005 * 0.005 / 12) / 0.1 / my(wide);
  };
  check_branches(
      {{"compact", m_braced(compact, strong, 2024), mp(compact)},
       {"1.5 W fy", m_braced(compact, weak, 2024), 1.5 * my(compact, weak)},
       {"FLM", m_braced(half, strong, 2024), (mp(half) + 0.7 * my(half)) / 2},
       {"FLM weak", m_braced(half, weak, 2024), (mp(half, weak) + 0.7 * my(half, weak)) / 2},
       {"FLM elastic", m_braced(thin, strong, 2024), 0.69 * my(thin) / 4},
       {"FLM welded", m_braced(welded, strong, 2024), 0.45 * my(welded) / 4},
       {"FLA", m_braced(girder, strong, 2024), (mp(girder) + my(girder)) / 2},
       {"box FLM", m_braced(flanged, strong, 2024), (mp(flanged) + my(flanged)) / 2},
       {"box FLA", m_braced(webbed, strong, 2024), (mp(webbed) + my(webbed)) / 2},
       {"box 2024", m_braced(wide, strong, 2024), my(wide) * left((1 - 0.2 * 0.69) * 0.69)},
       {"box 2008", m_braced(wide, strong, 2008),
        my(wide) * std::pow(left(48. / 70 * (1 - 9.5 / 70)), 2)},
       {"round", m_braced(round_of(125), strong, 2024), 1.105 * my(round_of(125))}});
}

TEST_CASE("NBR 8800 FLT, in both editions") {
  using nbr8800::flt;
  for (const Section& s : {i_of(rolled_i, 8, 50), box_of(60, 20)}) {
    const double ry = s.gyration(weak), middle = (mp(s) + 0.7 * my(s)) / 2;
    const nbr8800::Flt uniform = flt(s, 1, 1, 2008), graded = flt(s, 1, 1.5, 2024);
    const auto halfway = [&](const nbr8800::Flt& f) { return ry * (f.lambda_p + f.lambda_r) / 2; };
    const double far = 10 * ry * uniform.lambda_r, elastic = flt(s, far, 1, 2008).moment;
    check_branches({{"short", flt(s, ry * uniform.lambda_p, 1, 2024).moment, mp(s)},
                    {"line", flt(s, halfway(uniform), 1, 2024).moment, middle},
                    {"lifted", flt(s, halfway(uniform), 1.1, 2008).moment, 1.1 * middle},
                    {"lifted to Mp", flt(s, halfway(uniform), 2, 2008).moment, mp(s)},
                    {"lengthened", flt(s, halfway(graded), 1.5, 2024).moment, middle},
                    {"Cb up to 3", flt(s, far, 4, 2008).moment, 3 * elastic},
                    {"any Cb", flt(s, far, 4, 2024).moment, 4 * elastic}});
    // Lambda r is where the critical moment falls to Mr.
    CHECK(flt(s, ry * uniform.lambda_r, 1, 2008).critical == within(0.7 * my(s), 0.005));
    CHECK(flt(s, ry * graded.lambda_r, 1.5, 2024).critical == within(0.7 * my(s), 0.005));
  }
}

TEST_CASE("shear in AISC 360 and NBR 8800") {
  const auto web = [](double ratio) { return 0.6 * fy * 0.42 * 0.4 / ratio; };
  const double limit = 27.5 * std::sqrt(5.34), old_limit = 27.5 * std::sqrt(5);
  const double wall = 0.6 * fy * 2 * 0.005 * 0.005, plates = 0.6 * fy * 2 * 0.02 * 0.01;
  const auto aisc = [](const Section& s, steel::Axis axis = strong) {
    return aisc360::vn(s, axis, 5);
  };
  const auto nbr = [](const Section& s, int year = 2024, steel::Axis axis = strong) {
    return nbr8800::v(s, axis, 5, year);
  };
  check_branches(
      {{"G2-3", aisc(i_of(rolled_i, 8, 60)), web(60)},
       {"G2-4", aisc(i_of(welded_i, 8, 120)), web(120) * limit / 120},
       {"G4", aisc(box_of(53, 20)), wall * 50},
       {"G2-10", aisc(box_of(73, 20)), wall * old_limit},
       {"G2-11", aisc(box_of(103, 20)), wall * 100 * 1.51 * 5 / 16},
       {"G6", aisc(i_of(rolled_i, 8, 60), weak), plates * 8},
       {"G6 elastic", aisc(i_of(rolled_i, 50, 60), weak), plates * 50 * 1.51 * 1.2 / 4},
       {"G5 yield", aisc(round_of(40)), 0.3 * round_of(40).squash_load()},
       {"G5-2a", aisc(round_of(256)), 320e9 / std::sqrt(5 / 1.28) / 1024 * round_of(256).area / 2},
       {"G5-2b", aisc360::vn(round_of(256), strong, 500), 156e9 / 4096 * round_of(256).area / 2},
       {"plastic", nbr(i_of(rolled_i, 8, 60)), web(60)},
       {"inelastic", nbr(i_of(rolled_i, 8, 70)), web(70) * limit / 70},
       {"inelastic 2008", nbr(i_of(rolled_i, 8, 70), 2008), web(70) * old_limit / 70},
       {"elastic", nbr(i_of(welded_i, 8, 120)), web(120) * 1.24 * std::pow(limit / 120, 2)},
       {"flanges", nbr(i_of(rolled_i, 8, 60), 2024, weak), plates * 8},
       {"box", nbr(box_of(54, 20)), wall * 50}});
  CHECK(aisc360::stocky_rolled_web(i_of(rolled_i, 8, 55)));
  CHECK(!aisc360::stocky_rolled_web(i_of(rolled_i, 8, 57)));
  CHECK(!aisc360::stocky_rolled_web(i_of(welded_i, 8, 30)));
}

}  // namespace
}  // namespace prumo::test
