#include "tests/steel/rig.hpp"

namespace prumo::test {
namespace {

/// The row of least `objective` among those that `keys` leave.
Run choose(const std::string& keys, const std::string& objective = "w.mass") {
  return run_study("[parameters]\nroom = '300 mm'\n[design]\nw = { " + keys +
                   " }\n[optimize]\nuse = 'exact'\nminimize = '" + objective + "'\n");
}
std::string chosen(const std::string& keys, const std::string& objective = "w.mass") {
  return choose(keys, objective).json()["design"]["w"]["name"].text();
}
void check_refused(const Run& run, const std::string& words) {
  CAPTURE(run.err);
  CHECK(run.status == 2);
  CHECK(contains(run.err, words));
}

TEST_CASE("a catalogue is narrowed by family, by a property or to a value") {
  CHECK(chosen("catalogue = 'european', family = 'HEB'") == "HEB100");
  CHECK(chosen("catalogue = 'european', family = ['ipe', 'HEA'], where = 'depth <= room'",
               "-w.Ix") == "HEA300");
  CHECK(chosen("catalogue = 'european', family = 'IPE', where = 'depth <= 0.3 m'", "-w.Ix") ==
        "IPE300");
  CHECK(chosen("catalogue = 'european', family = 'IPE', where = 'depth < 0.3 m'", "-w.Ix") ==
        "IPE270");
  CHECK(
      chosen(
          "catalogue = 'brazilian-w', family = 'HP', where = ['width > 250 mm', 'web < 11 mm']") ==
      "HP250x62.0");
}

TEST_SUITE("slow") {
  TEST_CASE("the American catalogues are found by name") {
    CHECK(chosen("catalogue = 'aisc-w', family = 'W4'") == "W4x13");
    CHECK(chosen("catalogue = 'aisc-w', family = 'W14'", "-w.mass") == "W14x873");
    CHECK(chosen("catalogue = 'aisc-w', value = 'W14X90'") == "W14x90");
    CHECK(chosen("catalogue = 'aisc-hss', where = 'depth == width', family = 'HSS4'") ==
          "HSS4x4x1/8");
  }

  TEST_CASE("a catalogue's faults are named") {
    check_refused(choose("catalogue = 'aisc'"), "aisc-hss, aisc-w, brazilian-w, european");
    check_refused(choose("catalogue = 'lost.csv'"), "there is no file");
    check_refused(choose("catalogue = 'aisc-w', family = 'W1'"), "no row is of the family 'W1'");
    check_refused(choose("catalogue = 'european', where = 'depth > 2 m'"), "no row is left");
    check_refused(choose("catalogue = 'european', where = 'deep > 2 m'"), "none of the columns");
    check_refused(choose("catalogue = 'european', family = 'IPE', value = 'HEA200'"), "left out");
    check_refused(run_study(rig, {"model.sections.s.profile=IPE305"}), "IPE300");
  }

  const std::string plates = "name,depth (mm),width (mm),web (mm),flange (mm),fillet (mm)";

  Arguments own_table(const Folder& folder, const std::string& text) {
    return {"design.own={catalogue = '" + folder.write("own.csv", text) + "'}",
            "model.sections.s.profile=own", "parameters.w=10 kN/m"};
  }

  TEST_CASE("a user's table of dimensions gives what the bundled row does") {
    const Folder folder;
    const Tried bundled("en1993", profile("IPE 300"), {"w=10 kN/m"});
    for (const std::string& table :
         {plates + "\nmine,300,150,7.1,10.7,15\n",
          std::string("Section;h (mm);b (mm);tw (mm);tf (mm);r (mm);Iy (cm4);Iz (cm4)\r\n"
                      "mine;300;150;7,1;10,7;15;8356;603,8\r\n")}) {
      const Tried own("en1993", profile("own"), own_table(folder, table));
      for (const char* check : {"bending", "lateral_bending", "shear", "buckling"})
        CHECK(own.capacity(check) == within(bundled.capacity(check), 0.003));
      CHECK(own.result["outputs"]["mass"]["value"].number() == within(4 * 42.24, 0.001));
    }
  }

  TEST_CASE("a table that is no doubly symmetric section is refused") {
    const Folder folder;
    check_refused(
        run_study(rig, own_table(folder, plates + ",Iy (cm4)\nUPN200,200,75,8.5,11.5,11.5,148\n")),
        "Iy is 1.8");
    check_refused(
        run_study(rig, own_table(folder, plates + ",Zx (mm3)\nIPE300,300,150,7.1,10.7,15,628\n")),
        "Zx is");
    check_refused(run_study(rig, own_table(folder, "name,area (cm2)\nrod,5\n")),
                  "needs the columns");
    check_refused(run_study(rig, {"model.sections.s={shape = 'box', height = '100 mm', width = '50 "
                                  "mm', wall = '3 cm'}"}),
                  "do not fit");
    check_refused(run_study(rig, {"model.sections.s={shape = 'rectangle', height = '1 m', width = "
                                  "'1 m', elastic_modulus = '200 GPa'}"}),
                  "need its plates");
  }
}

}  // namespace
}  // namespace prumo::test
