// The steel values of tests/data/steel-values.json, through the program and its plugins. The file
// names the source of each.
#include "codes/nbr8800/members.hpp"
#include "tests/steel/rig.hpp"

namespace prumo::test {
namespace {

struct Published {
  explicit Published(const std::string& id)
      : entry(Json::parse(read_file(source_path("tests/data/steel-values.json")))["values"].find(
            "id", id)) {}

  Near operator[](const std::string& key) const {
    return within(entry["expected"][key].number(), entry["rel_tol"].number());
  }
  std::string section() const { return profile(entry["inputs"]["section"].text()); }
  Json entry;
};

/// A user's catalogue of one row, as the variable `own`.
struct OwnRow {
  OwnRow(const std::string& header, const std::string& row)
      : setting("design.own={catalogue = '" +
                folder.write("own.csv", "name," + header + "\nown," + row + "\n") + "'}") {}
  Folder folder;
  std::string setting;
};
const std::string i_columns = "depth (mm),width (mm),web (mm),flange (mm),fillet (mm),";
const std::string braced = ", unbraced_length = 0";

TEST_SUITE("slow") {
  TEST_CASE("aisc360 gives the design examples' strengths") {
    struct Row {
      std::string id, check, key, extra;
      Arguments settings;
    };
    const Arguments beam{"L=35 ft", "w=10 kN/m"};
    for (const Row& row : std::vector<Row>{
             {"S01", "buckling", "phiPn_kN", ", unbraced_length = '15 ft'", {"L=30 ft"}},
             {"S02", "buckling", "phiPn_kN", "", {"L=5 ft"}},
             {"S03", "buckling", "phiPn_kN", "", {"L=15 ft"}},
             {"S04", "buckling", "phiPn_kN", "", {"L=24 ft"}},
             {"S05", "bending", "phiMn_kNm", braced, beam},
             {"S06", "bending", "phiMn_kNm", ", unbraced_length = 'L / 3'", beam},
             {"S07", "bending", "phiMn_kNm", ", unbraced_length = 'L / 2'", beam},
             {"S08", "bending", "phiMn_kNm", braced, beam},
             {"S09", "lateral_bending", "phiMny_kNm", "", {}},
             {"S10", "bending", "phiMn_kNm", "", {"L=21 ft", "w=10 kN/m"}},
             {"S11", "bending", "phiMn_kNm", braced, {}},
             {"S12", "bending", "phiMn_kNm", braced, {}},
             {"S14", "shear", "phiVn_kN", "", {}},
             {"S15", "shear", "phiVn_kN", "", {"fy=46 ksi"}},
             {"S17", "lateral_shear", "phiVn_kN", "", {}}}) {
      CAPTURE(row.id);
      const Published value(row.id);
      CHECK(Tried("aisc360", value.section() + row.extra, row.settings).capacity(row.check) ==
            value[row.key]);
    }
    const auto tube = [](const std::string& diameter) {
      return "shape = 'tube', wall = '0.375 in', elastic_modulus = '29000 ksi', diameter = '" +
             diameter + "'";
    };
    CHECK(Tried("aisc360", tube("20 in"), {"fy=46 ksi"}).capacity("bending") ==
          Published("S13")["phiMn_kNm"]);
    CHECK(Tried("aisc360", tube("16 in"), {"fy=42 ksi", "L=16 ft"}).capacity("shear") ==
          Published("S16")["phiVn_kN"]);
  }

  TEST_CASE("aisc360 gives the design examples' interaction") {
    const Published pushed("S18"), pulled("S19");
    const Tried column("aisc360", pushed.section(),
                       {"L=14 ft", "N=1779.29 kN", "M1=338.954 kN*m", "Mz=108.465 kN*m"});
    CHECK(column.capacity("buckling") == pushed["phiPn_kN"]);
    CHECK(column.capacity("bending") == pushed["phiMn_kNm"]);
    CHECK(column.capacity("lateral_bending") == pushed["phiMny_kNm"]);
    CHECK(column.demand("interaction") == pushed["ratio"]);
    const Tried tie("aisc360", pulled.section() + ", moment_gradient = 1.41",
                    {"L=30 ft", "N=-773.991 kN", "M1=260.317 kN*m", "Mz=91.6533 kN*m"});
    CHECK(tie.capacity("yield") == pulled["phiPn_kN"]);
    CHECK(tie.capacity("bending") == pulled["phiMn_kNm"]);
    CHECK(tie.demand("interaction") == pulled["ratio"]);
  }

  TEST_CASE("effective lengths follow the alignment charts") {
    // G is 1 at a fixed base, and 2 under a beam of the column's section and twice its length.
    const std::string portal = R"(
[model]
use = "frame"
stability = false
grid = { x = ["8 m"], storeys = ["4 m"] }
loads = [{ case = "dead", member = "beams", wy = "-10 kN/m" }]
sections.s = { profile = "W14x90", yield_strength = "50 ksi" }
[code]
use = "aisc360"
)";
    for (const std::string frame : {"sway", "braced"}) {
      const Json result = run_study(portal, {"code.aisc360.effective_lengths=" + frame}).json();
      for (const Json& check : result["checks"].items()) {
        if (check["name"].text() != "buckling") continue;
        const double length = check["terms"]["Lcx"]["value"].number();
        if (contains(check["member"].text(), "beam")) {
          CHECK(length == near(8, 1e-9));
        } else {
          CHECK(length / 4 == Published("S20")["K_" + frame]);
        }
      }
    }
  }

  TEST_CASE("en1993 gives the published resistances of cross-sections") {
    const Published s21("S21"), s23("S23"), s24("S24"), s25("S25");
    const Tried beam("en1993", s21.section() + braced, {"fy=355 MPa", "M1=100 kN*m"});
    CHECK(beam.term("local_buckling", "web_c_t") == s21["web_c_t"]);
    CHECK(beam.term("local_buckling", "flange_c_t") == s21["flange_c_t"]);
    CHECK(beam.term("local_buckling", "class") == s21["class"]);
    CHECK(beam.capacity("shear") == s21["VplRd_kN"]);
    CHECK(beam.capacity("shear") * std::sqrt(3) / 0.355 == s21["Av_mm2"]);
    CHECK(beam.capacity("bending") == s21["McRd_kNm"]);

    const OwnRow ub(i_columns + "area (mm2),Zx (mm3)", "467.2,192.8,11.4,19.6,10.2,12500,2230000");
    const Tried squeezed("en1993", profile("own"), {ub.setting, "fy=265 MPa", "N=1400 kN"});
    CHECK(squeezed.term("local_buckling", "class") == s23["web_class_in_compression"]);
    CHECK(squeezed.term("interaction", "MN_y") == s23["MNyRd_kNm"]);

    const OwnRow uc(i_columns + "area (cm2)", "260.3,256.3,10.3,17.3,12.7,113.3");
    const Tried biaxial("en1993", profile("own"),
                        {uc.setting, "fy=265 MPa", "N=1500 kN", "M1=89 kN*m", "Mz=7.9 kN*m"});
    CHECK(biaxial.term("interaction", "MN_y") == s24["MNyRd_kNm"]);
    CHECK(biaxial.term("interaction", "MN_z") == s24["MNzRd_kNm"]);
    CHECK(biaxial.term("interaction", "eq_6_41") == s24["eq_6_41"]);

    const OwnRow shs("depth (mm),width (mm),wall (mm),area (mm2)", "150,150,6.3,3580");
    const Tried tube("en1993", profile("own"),
                     {shs.setting, "fy=355 MPa", "N=600 kN", "M1=10 kN*m"});
    CHECK(tube.term("interaction", "MN_y") / tube.capacity("bending") == s25["MNRd_over_MplRd"]);
  }

  TEST_CASE("en1993 gives the published resistances of members") {
    const Published s22("S22"), s26("S26"), s27("S27");
    const Tried column("en1993", s22.section(), {"fy=355 MPa", "L=4.335 m"});
    CHECK(column.term("buckling", "lambda_z") == s22["lambda_z"]);
    CHECK(column.term("buckling", "chi_z") == s22["chi_z"]);
    CHECK(column.capacity("buckling") == s22["NbRd_kN"]);

    const OwnRow ipe(i_columns + "Iz (cm4),It (cm4),Iw (cm6),Wpl_y (cm3)",
                     "500,200,10.2,16,21,2142,88.57,1236000,2194");
    const Arguments beam{ipe.setting, "fy=235 MPa", "L=3.75 m", "M1=100 kN*m"};
    CHECK(Tried("en1993", profile("own"), beam).term("bending", "Mcr") == s26["Mcr_uniform_kNm"]);
    const Tried graded("en1993", profile("own") + ", moment_gradient = 1.194", beam);
    CHECK(graded.term("bending", "lambda_LT") == s26["lambda_LT"]);
    CHECK(graded.term("bending", "chi_LT") == s26["chi_LT"]);

    // That example states its Mcr, so the moment gradient is set to give it.
    const double uniform = Tried("en1993", s27.section(), {"M1=1 kN*m"}).term("bending", "Mcr");
    const Tried both(
        "en1993",
        s27.section() + ", unbraced_length = '4 m', moment_gradient = " + exact(220.9 / uniform),
        {"fy=235 MPa", "L=8 m", "N=300 kN", "w=4 kN/m", "code.en1993.gamma_m1=1.1",
         "code.en1993.lateral_torsional=rolled"});
    for (const char* term : {"chi_y", "chi_z"}) CHECK(both.term("buckling", term) == s27[term]);
    CHECK(both.term("bending", "chi_LT") == s27["chi_LT"]);
    for (const char* term : {"kyy", "kzy", "eq_6_61", "eq_6_62"})
      CHECK(both.term("interaction", term) == s27[term]);
  }

  const std::string old_edition = "code.nbr8800.edition=2008";

  TEST_CASE("nbr8800 gives the published resistances of rolled columns") {
    const Published s28("S28"), s29("S29");
    const Tried light(
        "nbr8800", s28.section(),
        {old_edition, "fy=345 MPa", "L=6 m", "N=42.97 kN", "M1=82.01 kN*m", "M2=0 kN*m"});
    CHECK(light.term("buckling", "Q") == s28["Q"]);
    CHECK(light.term("buckling", "Nez") == s28["Nez_kN"]);
    CHECK(light.capacity("buckling") == s28["NcRd_kN"]);
    CHECK(light.term("bending", "Cb") == s28["Cb"]);
    CHECK(light.term("bending", "lambda_r") == s28["lambda_r"]);
    CHECK(light.term("bending", "Mcr") == s28["Mcr_kNm"]);
    CHECK(light.capacity("bending") == s28["MRd_kNm"]);
    CHECK(light.demand("interaction") == s28["ratio"]);
    for (const std::string edition : {"2008", "2024"}) {
      const Tried heavy(
          "nbr8800", s29.section() + ", unbraced_length = '2 m'",
          {"code.nbr8800.edition=" + edition, "fy=345 MPa", "N=916.8 kN", "M1=220.32 kN*m"});
      CHECK(heavy.capacity("buckling") == s29["NcRd_kN"]);
      CHECK(heavy.capacity("bending") == s29["MRd_kNm"]);
      CHECK(heavy.demand("interaction") == s29["ratio"]);
    }
  }

  std::string welded(double depth, double width, double web, double flange) {
    const auto mm = [](double size) { return "'" + exact(size) + " mm'"; };
    return "shape = 'welded-i', height = " + mm(depth) + ", width = " + mm(width) +
           ", web = " + mm(web) + ", flange = " + mm(flange);
  }

  TEST_CASE("nbr8800 gives the published resistances of welded beams and a tube") {
    const OwnRow box("depth (mm),width (mm),wall (mm),Zx (cm3),Sx (cm3)", "300,220,6.3,652,550");
    for (const std::string year : {"2008", "2024"}) {
      const std::string edition = "code.nbr8800.edition=" + year;
      const Tried column("nbr8800", welded(450, 300, 12.5, 16),
                         {edition, "fy=250 MPa", "L=6 m", "M1=100 kN*m"});
      CHECK(column.term("bending", "lambda_r") == Published("S30")["lambda_r"]);
      CHECK(column.capacity("bending") == Published("S30")["MRd_kNm"]);
      const Tried girder("nbr8800", welded(850, 350, 8, 19) + braced, {edition, "fy=350 MPa"});
      CHECK(girder.capacity("bending") == Published("S31")["MRd_kNm"]);
      CHECK(1.1 * girder.capacity("bending") == Published("S31")["MRk_FLA_kNm"]);
      CHECK(Tried("nbr8800", profile("own") + braced, {edition, box.setting, "fy=345 MPa"})
                .capacity("bending") == Published("S34")["MRd_kNm"]);
    }
    // The web governs that girder, so no result shows what its flange could carry.
    steel::Section girder{steel::i_section(steel::Form::welded_i, 0.85, 0.35, 0.008, 0.019)};
    girder.yield_strength = 350e6;
    girder.modulus = 200e9;
    CHECK(nbr8800::m_flm(girder, steel::strong) / 1e3 == Published("S31")["MRk_FLM_kNm"]);

    Arguments tapering{"fy=250 MPa", "M1=100 kN*m", "M2=0 kN*m"};
    CHECK(Tried("nbr8800", welded(400, 200, 6.3, 9.5), tapering).capacity("bending") ==
          within(197.8, 0.005));  // the 2024 rule, from the entry's note
    tapering.push_back(old_edition);
    CHECK(Tried("nbr8800", welded(400, 200, 6.3, 9.5), tapering).capacity("bending") ==
          Published("S32")["MRd_kNm"]);
    CHECK(Tried("nbr8800", welded(550, 250, 6.3, 9.5), {old_edition, "fy=250 MPa"})
              .capacity("shear") == Published("S33")["VRd_kN"]);
  }

  TEST_CASE("a second-order analysis amplifies a storey's sway as B2 does") {
    // Two columns under a rigid beam, which 22.5 kN sways by 3.5 mm in first order.
    const std::string storey = R"(
[model]
use = "frame"
stability = false
analysis = "second-order"
self_weight = false
grid = { x = ["6 m"], storeys = ["3 m"], columns = "post", beams = "rigid" }
loads = [{ case = "dead", node = "roof", fx = "11.25 kN", fy = "-676.8 kN" }]
material = { elastic_modulus = "200 GPa" }
sections.post = { area = "1 m^2", inertia = "22.5 kN * (3 m)^3 / 24 / 200 GPa / 3.5 mm" }
sections.rigid = { area = "1 m^2", inertia = "1 m^4" }
)";
    const Json outputs = run_study(storey).json()["outputs"];
    CHECK(outputs["ux.A_1"]["value"].number() / 3.5 == Published("S35")["B2"]);
  }
}

}  // namespace
}  // namespace prumo::test
