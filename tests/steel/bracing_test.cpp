// What holds a member sideways. "Elements" are critical moments from independent/buckling.py.
#include <numbers>

#include "tests/concrete/checks.hpp"

namespace prumo::test {
namespace {

const std::string two_halves = R"(
[parameters]
rise = "0 m"
[model]
use = "frame"
units = { length = "m", force = "kN", distributed = "kN/m", moment = "kN*m", spring = "kN/m" }
material = { yield_strength = "355 MPa", elastic_modulus = "210 GPa" }
nodes = [["A", 0, 0], ["M", 5, "rise"], ["B", 10, 0]]
members = [["AM", "A", "M", "b"], ["MB", "M", "B", "b"]]
supports = [["A", "pin"], ["B", "roller"]]
loads = [{ case = "dead", member = "b", wy = -10 }]
sections.b = { profile = "IPE400" }
sections.t = { profile = "HSS3x3x1/4", axial_only = true }
[code]
use = "en1993"
)";

const Arguments every_code{"en1993", "aisc360", "nbr8800", "allowable-stress"};

Json framed(const Arguments& settings) { return run_study(two_halves, settings).json(); }

double term_of(const Json& result, const std::string& check, const std::string& term,
               const std::string& member = "") {
  return check_of(result, check, member)["terms"][term]["value"].number();
}

/// Between forks under a uniform moment, in kN m, from the tables' Iz, It and Iw.
double on_forks(const std::string& section, double length) {
  const bool light = section == "IPE400";
  const double wave = std::numbers::pi / length, lateral = 210e6 * (light ? 1318e-8 : 2142e-8);
  return wave * std::sqrt(lateral * (81e6 * (light ? 51.08e-8 : 89.29e-8) +
                                     210e6 * (light ? 490e-9 : 1249e-9) * wave * wave));
}

/// The nominal moment of lateral-torsional buckling, of a member so slender that it is elastic.
double elastic_moment(const std::string& code, Arguments settings, const std::string& member = "") {
  settings.push_back("code.use=" + code);
  const Json result = framed(settings);
  if (code == "en1993") return term_of(result, "bending", "Mcr", member);
  const char* check = code == "allowable-stress" ? "lateral_buckling" : "bending";
  return check_of(result, check, member)["capacity"].number() * (code == "aisc360"   ? 1 / 0.9
                                                                 : code == "nbr8800" ? 1.1
                                                                                     : 1.92);
}

std::string nodes_under(const Json& result, const std::string& name) {
  std::string all;
  for (const Json& entry : result["unchecked"].items()) {
    for (const Json& node : entry["members"].items())
      all += entry["name"].text() == name ? node.text() : "";
  }
  return all;
}

/// Safe against the elements' moment, and not below a share of it.
Near safely_below(double moment, double share) {
  return near(moment * (1 + share) / 2, moment * (1 - share) / 2);
}

TEST_CASE("a ridge is no brace, and lowers the critical moment") {
  for (const std::string& code : every_code) {
    CAPTURE(code);
    CHECK(elastic_moment(code, {"parameters.rise=0.5 m"}) == safely_below(77.8, 0.8));
  }
  const Json pitched = framed({"parameters.rise=0.5 m"});
  CHECK(pitched["status"].text() == "infeasible");
  CHECK(warns(pitched, "unbraced past its ends"));
  CHECK(term_of(pitched, "buckling", "Lcr_z") == within(2 * std::hypot(5, 0.5), 1e-9));
  CHECK(nodes_under(pitched, "out_of_plane_bracing") == "AB");
}

TEST_CASE("a cantilever under a uniform moment buckles as forks over twice its length do") {
  const Arguments tip_moment{"model.nodes=[['A', 0, 0], ['B', 8, 0]]",
                             "model.members=[['AB', 'A', 'B', 'b']]",
                             "model.supports=[['A', 'fixed']]",
                             "model.sections.b.profile=IPE500",
                             "model.self_weight=false",
                             "model.loads=[{case = 'dead', node = 'B', mz = -100}]"};
  for (const std::string& code : every_code) {
    CAPTURE(code);
    CHECK(elastic_moment(code, tip_moment) == within(on_forks("IPE500", 16), 0.03));
  }
}

TEST_SUITE("slow") {
  TEST_CASE("kinked beams stay below their critical moments") {
    CHECK(elastic_moment("en1993", {}) == within(134.5, 0.01));
    CHECK(elastic_moment("en1993", {"parameters.rise=2.5 m"}) == safely_below(16.0, 0.45));
    CHECK(elastic_moment("en1993", {"model.nodes=[['A', 0, 0], ['M', 7, 3], ['B', 10, 3]]"}) ==
          safely_below(64.4, 0.6));
    // Within 8 degrees the halves are one span, and it keeps its kink: the elements give 92.3.
    CHECK(elastic_moment("en1993", {"parameters.rise=0.34 m"}) == safely_below(92.3, 0.8));
  }

  TEST_CASE("a spring, a king post and a hanger hold a beam in its plane alone") {
    const Json sprung =
        framed({"model.supports=[['A', 'pin'], ['B', 'roller'], {node = 'M', ky = 0.001}]"});
    CHECK(term_of(sprung, "bending", "Mcr") == within(on_forks("IPE400", 10), 0.01));
    CHECK(term_of(sprung, "buckling", "Lcr_y") == near(10, 1e-9));
    const double load = 10 + 66.3 * 9.81e-3;
    CHECK(demand(sprung, "displacement") ==
          within(5 * load * 1e7 / (384 * 210e6 * 23130e-8), 0.005));
    CHECK(capacity(sprung, "displacement") == near(40, 1e-9));

    const Json trussed = framed(
        {"model.nodes=[['A', 0, 0], ['M', 5, 0], ['B', 10, 0], ['K', 5, -1]]",
         "model.members=[['AM', 'A', 'M', 'b'], ['MB', 'M', 'B', 'b'], ['MK', 'M', 'K', 't'], "
         "['AK', 'A', 'K', 't'], ['KB', 'K', 'B', 't']]"});
    CHECK(term_of(trussed, "buckling", "Lcr_y", "AM") == near(5, 1e-9));
    CHECK(term_of(trussed, "buckling", "Lcr_z", "AM") == near(10, 1e-9));
    CHECK(nodes_under(trussed, "out_of_plane_bracing") == "ABMK");  // the post's ends too

    const Json hung = framed({"model.nodes=[['A', 0, 0], ['B', 6, 0], ['T', 0, 3]]",
                              "model.members=[['AB', 'A', 'B', 'b'], ['TB', 'T', 'B', 't']]",
                              "model.supports=[['A', 'pin'], ['T', 'pin']]"});
    CHECK(term_of(hung, "buckling", "Lcr_z", "AB") == near(12, 1e-9));
    CHECK(term_of(hung, "bending", "Mcr") == within(on_forks("IPE400", 12), 0.01));
    CHECK(unchecked_names(hung).contains("displacement"));
  }

  TEST_CASE("a strutted bracket is two cantilevers, and its roots are listed") {
    const Json result = framed({"model.nodes=[['A', 0, 0], ['B', 4, 0], ['S', 0, -3]]",
                                "model.members=[['AB', 'A', 'B', 'b'], ['SB', 'S', 'B', 'b']]",
                                "model.supports=[['A', 'pin'], ['S', 'pin']]"});
    CHECK(term_of(result, "buckling", "Lcr_z", "SB") == near(10, 1e-9));
    CHECK(nodes_under(result, "cantilever_root") == "AS");
  }

  TEST_CASE("bracing is what the study states") {
    const double half = std::hypot(5, 0.5);
    for (const std::string stated :
         {"model.braced_nodes=M", "model.sections.b.unbraced_length=5.025"}) {
      const Json result = framed({"parameters.rise=0.5 m", stated});
      CHECK(term_of(result, "bending", "L") == within(half, 1e-3));
      CHECK(term_of(result, "buckling", "Lcr_z") == within(half, 1e-3));
      CHECK(unchecked_names(result).contains("lateral_bracing"));
    }
    CHECK(term_of(framed({"model.braced_nodes=M"}), "bending", "Mcr") ==
          within(on_forks("IPE400", 5), 0.01));
  }

  TEST_CASE("a portal is held at its eaves, and says so") {
    const Arguments portal{
        "model.nodes=[['A', 0, 0], ['B', 0, 4], ['C', 4, 7], ['D', 8, 4], ['E', 8, 0]]",
        "model.members=[['AB', 'A', 'B', 'b'], ['BC', 'B', 'C', 'b'], ['CD', 'C', 'D', 'b'], "
        "['DE', 'D', 'E', 'b']]",
        "model.supports=[['A', 'pin'], ['E', 'pin']]"};
    const Json result = framed(portal);
    CHECK(term_of(result, "buckling", "Lcr_z", "AB") == near(4, 1e-9));
    CHECK(term_of(result, "buckling", "Lcr_z", "BC") == near(10, 1e-9));
    CHECK(nodes_under(result, "out_of_plane_bracing") == "AEBD");
    Arguments rolling = portal;
    rolling.back() = "model.supports=[['A', 'pin'], ['E', 'roller']]";
    CHECK(term_of(framed(rolling), "buckling", "Lcr_z", "BC") == near(10, 1e-9));
  }

  TEST_CASE("in space a ridge or a bearing holds nothing sideways, and a purlin stops no twist") {
    const auto in_space = [](Arguments settings) {
      settings.insert(settings.begin(),
                      {"model.nodes=[['A', 0, 0, 0], ['M', 5, 0, 'rise'], ['B', 10, 0, 0], "
                       "['W', 5, 3, 'rise']]",
                       "model.members=[['AM', 'A', 'M', 'b'], ['MB', 'M', 'B', 'b'], "
                       "['MW', 'M', 'W', 't']]",
                       "model.supports=[['A', 'x y z rx'], ['B', 'y z rx'], ['W', 'pin']]",
                       "model.loads=[{case = 'dead', member = 'b', wz = -10}]"});
      return framed(settings);
    };
    const Json tied = in_space({"parameters.rise=0.5 m"});
    CHECK(term_of(tied, "buckling", "Lcr_z", "AM") == within(std::hypot(5, 0.5), 1e-9));
    CHECK(term_of(tied, "bending", "Mcr") == safely_below(77.8, 0.8));
    CHECK(nodes_under(tied, "twist_restraint") == "AB");
    const Json sliding =
        in_space({"model.supports=[['A', 'x y z rx'], ['M', 'z'], ['B', 'y z rx'], ['W', 'x z']]"});
    CHECK(term_of(sliding, "buckling", "Lcr_z", "AM") == near(10, 1e-9));
  }

  TEST_CASE("a cantilever's length follows its moments, from whichever end it is drawn") {
    const auto critical = [](const std::string& code, const std::string& ends, double couple) {
      return elastic_moment(
          code,
          {"model.nodes=[['A', 0, 0], ['B', 8, 0]]", "model.members=[[1, " + ends + ", 'b']]",
           "model.supports=[['A', 'fixed']]", "model.sections.b.profile=IPE500",
           "model.self_weight=false",
           "model.loads=[{case = 'dead', node = 'B', fy = -10, mz = " + exact(couple) + "}]"});
    };
    for (const std::string code : {"en1993", "allowable-stress"}) {
      for (const std::string ends : {"'A', 'B'", "'B', 'A'"}) {
        CHECK(critical(code, ends, 0) == within(on_forks("IPE500", 8), 0.03));     // elements: 475
        CHECK(critical(code, ends, -80) == within(on_forks("IPE500", 12), 0.03));  // 237
        CHECK(critical(code, ends, 80) == within(on_forks("IPE500", 16), 0.03));
      }
    }
    const Arguments post{"model.nodes=[['A', 0, 0], ['B', 0, 6], ['C', 3, 6]]",
                         "model.members=[['AB', 'A', 'B', 'b'], ['BC', 'B', 'C', 'b']]",
                         "model.supports=[['A', 'fixed']]", "model.sections.b.profile=IPE500",
                         "model.loads=[{case = 'live', node = 'C', fy = -37}]"};
    CHECK(elastic_moment("en1993", post, "AB") == safely_below(171.0, 0.95));
    CHECK(framed(post)["status"].text() == "infeasible");
    CHECK(unchecked_names(framed(post)).contains("load_height"));
  }

  TEST_CASE("thick plates, shear deformation and leaning columns are listed where they are") {
    const auto lists = [](const Arguments& settings, const std::string& name) {
      return unchecked_names(framed(settings)).contains(name);
    };
    const std::string plates =
        "model.sections.b={shape = 'welded-i', height = '50 cm', width = '45 cm', web = '3 cm', "
        "flange = ";
    CHECK(lists({plates + "'70 mm'}"}, "thick_plates"));
    CHECK_FALSE(lists({plates + "'40 mm'}"}, "thick_plates"));
    // 5 w L^4 / 384 EI is 15.4 mm of 16, and w L^2 / 8 G As adds 1.6 mm.
    CHECK(lists({"model.nodes=[['A', 0, 0], ['M', 2, 0], ['B', 4, 0]]",
                 "model.loads=[{case = 'dead', member = 'b', wy = -224}]"},
                "shear_deformation"));
    CHECK_FALSE(lists({}, "shear_deformation"));
    Arguments leaning{
        "code.use=aisc360", "model.nodes=[['A', 0, 0], ['B', 0, 4], ['C', 8, 4], ['D', 8, 0]]",
        "model.members=[['AB', 'A', 'B', 'b'], ['BC', 'B', 'C', 'b'], ['DC', 'D', 'C', 't']]",
        "model.supports=[['A', 'fixed'], ['D', 'pin']]"};
    CHECK_FALSE(lists(leaning, "leaning_columns"));
    leaning.emplace_back("code.aisc360.stability=effective-length");
    CHECK(lists(leaning, "leaning_columns"));
  }
}

TEST_CASE("a rating takes every load in full, or says what it has scaled") {
  const std::string study = two_halves + R"(
[random]
D = { distribution = "normal", mean = "20 kN/m", cov = 0.1 }
L = { distribution = "normal", mean = "6 kN/m", cov = 0.3 }
W = { distribution = "normal", mean = "6 kN/m", cov = 0.3 }
[limit_states.g]
check = "bending"
[reliability]
verify = false
)";
  Arguments settings{"model.self_weight=false", "model.sections.b.unbraced_length=0",
                     "model.loads=[{case = 'dead', member = 'b', wy = '-D'}, {case = 'live', "
                     "member = 'b', wy = '-L'}, {case = 'wind', member = 'b', wy = '-W'}]",
                     "code.use=en1993"};
  // Z fy against (D + psi L + W) 10^2 / 8, which is linear in normal variables.
  const auto exact_beta = [](double psi) {
    return (1307e-6 * 355e3 / 12.5 - 26 - 6 * psi) / std::hypot(2, 1.8 * psi, 1.8);
  };
  for (const std::string code : {"aisc360", "nbr8800", "en1993"}) {
    settings.back() = "code.use=" + code;
    CHECK(beta(run_study(study, settings).json(), "g") == near(exact_beta(1), 0.005));
  }
  settings.emplace_back("code.en1993.companions=reduced");
  const Json reduced = run_study(study, settings).json();
  CHECK(beta(reduced, "g") == near(exact_beta(0.7), 0.005));
  const Json read = reduced["reliability"]["g"]["combinations"];
  CHECK(read.find("name", "dead + 0.7 live + wind")["factors"]["live"].number() == 0.7);

  const Folder folder;
  Arguments command{"run", folder.write("study.toml", study)};
  for (const std::string& setting : settings) command.push_back("--set=" + setting);
  CHECK(contains(run_prumo(command).out, "dead + live + 0.6 wind or dead + 0.7 live + wind"));
}

}  // namespace
}  // namespace prumo::test
