// The search of catalogues, against dynamic programming.
#include "catalogue.hpp"

#include "tests/support/program.hpp"

using namespace prumo;
using namespace prumo::search;
using namespace prumo::test;

namespace {

struct WeldedI {
  double area, inertia, modulus;
};

/// Welded I sections in no order.
std::vector<WeldedI> welded_sections(Random& random) {
  std::vector<WeldedI> sections;
  for (int i = 0; i < 150; ++i) {
    const double depth = 20 + 70 * random.uniform(), web = depth / (40 + 30 * random.uniform());
    const double flanges = 2 * (10 + 60 * random.uniform());
    const double inertia = (web * depth / 12 + flanges / 4) * depth * depth;
    sections.push_back({web * depth + flanges, inertia, 2 * inertia / depth});
  }
  return sections;
}

struct Storey {
  double modulus;  ///< that its strength needs
  double sway;     ///< over the inertia, its share of the limit
};

/// The least summed area, from the designs that no other beats in both area and sway.
double least_area(const std::vector<WeldedI>& sections, const std::vector<Storey>& storeys) {
  std::vector<std::pair<double, double>> front{{0, 0}}, all;
  for (const Storey& storey : storeys) {
    all.clear();
    for (const WeldedI& section : sections) {
      if (section.modulus < storey.modulus) continue;
      for (const auto& [area, sway] : front)
        all.emplace_back(area + section.area, sway + storey.sway / section.inertia);
    }
    std::sort(all.begin(), all.end());
    front.clear();
    for (const auto& design : all) {
      if (design.second <= (front.empty() ? 1 : front.back().second)) front.push_back(design);
    }
  }
  return front.at(0).first;
}

}  // namespace

TEST_CASE("a row's neighbours are those like it, wherever they stand in the table") {
  const std::vector<double> costs{10, 11, 12, 13, 14};
  const Catalogue catalogue(0, {{100, 900, 110, 1000, 400}, {5, 50, 6, 40, 20}});
  CHECK_FALSE(catalogue.is_ordered());
  CHECK(catalogue.nearest(0, 2) == std::vector<size_t>{2, 4});
  CHECK(catalogue.nearest(1, 9).size() == 4);
  // Rows 2 and 4 give less of either property than a cheaper row does.
  CHECK(catalogue.economic(4, costs, 1) == std::vector<size_t>{0, 1, 3, 0, 1});
  CHECK(Catalogue(0, {{1, 2, 3}, {9, 4, 4}, {7, 7, 7}}).is_ordered());
}

TEST_SUITE("slow") {
  TEST_CASE("twelve storeys share a sway limit, with sections from an unsorted table") {
    Random random({7, 0});
    const std::vector<WeldedI> sections = welded_sections(random);
    std::string table = "area,inertia,modulus\n";
    for (const WeldedI& section : sections)
      table +=
          exact(section.area) + "," + exact(section.inertia) + "," + exact(section.modulus) + "\n";
    std::vector<Storey> storeys;
    std::string design = "[design]\n", area = "0", sway = "0", strengths;
    for (int i = 0; i < 12; ++i) {
      const Storey storey = storeys.emplace_back(
          Storey{300 + 2500 * random.uniform(), 1000 + 15000 * random.uniform()});
      const std::string name = "s" + std::to_string(i);
      design += name + " = { catalogue = 'sections.csv' }\n";
      area += " + " + name + ".area";
      sway += " + " + exact(storey.sway) + " / " + name + ".inertia";
      strengths += ", '" + exact(storey.modulus) + " / " + name + ".modulus <= 1'";
    }
    const Folder folder;
    folder.write("sections.csv", table);
    const std::string study =
        folder.write("study.toml", design + "[optimize]\nminimize = '" + area +
                                       "'\nconstraints = ['" + sway + " <= 1'" + strengths + "]\n");
    const double least = least_area(sections, storeys);
    for (const std::string optimizer : {"ga", "pso", "sqp"}) {
      CAPTURE(optimizer);
      const Run run = run_prumo({"run", study, "--json", "--set", "optimize.use=" + optimizer});
      REQUIRE_MESSAGE(run.status == 0, run.err);
      const double found = run.json()["objective"]["value"].number();
      CHECK(found >= least * (1 - 1e-6));
      CHECK(found <= least * 1.001);
    }
  }
}
