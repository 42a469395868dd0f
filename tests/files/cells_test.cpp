// A cell means what it means in a spreadsheet, or is refused by its place.
#include <numbers>

#include "host/core/study/csv.hpp"
#include "tests/fuzz/parsers.hpp"
#include "tests/support/program.hpp"

using namespace prumo::test;
using prumo::host::BadInput;
using prumo::host::Csv;

namespace {

prumo::host::Value numeral_in(const std::string& cell) {
  return as_numeral(Csv::parse("name;x\na;" + cell + "\nb;1\n", "t.csv").cell(0, 1));
}

Run with_table(const std::string& study, const std::string& table, const Arguments& flags = {}) {
  const Folder folder;
  folder.write("t.csv", table);
  return run_file(folder.write("study.toml", study), {}, flags);
}

const std::string cheapest_tube = R"(design.t = { catalogue = "t.csv" }
[optimize]
use = "exact"
minimize = "t.price"
constraints = ["pi * (t.diameter - t.wall) * t.wall >= 600 mm^2"])";

const std::string moments = R"toml(parameters = { L = "4 m", load = "10 kN/m" }
optimize.minimize = "load * L^2 / 8 / (1 kNm)"
matrix.beam = { file = "t.csv" })toml";

double objective_of(const Json& result) { return result["objective"]["value"].number(); }

}  // namespace

TEST_CASE("fractions, money, brackets and percentages are numbers") {
  const std::pair<std::string, double> cells[] = {
      {"1-1/2", 1.5},     {"1 1/2", 1.5},       {"-1-1/2", -1.5},    {"1½", 1.5},
      {"¾", 0.75},        {"11/2", 5.5},        {"(250.5)", -250.5}, {"(1.250,5)", -1250.5},
      {"250,5-", -250.5}, {"−2,5", -2.5},       {"R$ 20,50", 20.5},  {"$1,250.75", 1250.75},
      {"-R$ 5", -5},      {"(R$ 5,25)", -5.25}, {"20,5 €", 20.5},    {"12,5%", 0.125},
      {"1-1/2 in", 1.5},  {"(2,5 kN)", -2.5},   {"1.5E+3", 1500}};
  for (const auto& cell : cells) {
    CAPTURE(cell.first);
    CHECK(numeral_in(cell.first).as_number() == cell.second);
  }
  CHECK(numeral_in("1-1/2 in").unit == "in");
}

TEST_CASE("ranges, dates, sums and placeholders are refused by their cell") {
  for (const std::string cell :
       {"10-12", "10 – 12 mm", "2024-01-02", "1/2/2024", "1+250", "03/24", "3/2024", "1-3/2",
        "1 - 1/2", "1/0", "n/a", "-", "#DIV/0!", "=A1*2", "(1.250)", "R$ 1.250", "1.250kN"}) {
    CAPTURE(cell);
    CHECK_THROWS_WITH_AS(numeral_in(cell), doctest::Contains("t.csv:2: x: '"), BadInput);
  }
  CHECK_THROWS_WITH_AS(Csv::parse("a;p\nA;R$ 5\nB;€ 5\n", "t.csv").cell(1, 1),
                       doctest::Contains("one currency"), BadInput);
}

TEST_CASE("a cell with names in it is still a formula") {
  for (const std::string cell : {"L/2", "2-t", "2 / t", "2 * t", "-P", "(t)", "2.1*10^5"})
    CHECK(numeral_in(cell).text == cell);
}

TEST_CASE("rows named like comments are rows, and comments stand above the header") {
  for (const std::string rest : {"", "20M,300\n25M,500\n"}) {
    const Json result = with_table(R"(design.bar = { catalogue = "t.csv" }
optimize = { use = "exact", minimize = "bar.area", constraints = ["bar.area >= 120"] })",
                                   "# Bars, 2024\nname,area\n# 3,71\n# 4,129\n# 5,200\n" + rest)
                            .json();
    CHECK(result["design"]["bar"]["name"].text() == "# 4");
    CHECK(objective_of(result) == 129);
  }
}

TEST_CASE("a tube of 1-1/2 in has 633 mm2, and keeps its name") {
  const Json result =
      with_table(cheapest_tube,
                 "name,diameter (in),wall (in),price\n1-1/2,1-1/2,1/4,20\n2-1/2,2-1/2,1/4,30\n")
          .json();
  CHECK(result["design"]["t"]["name"].text() == "1-1/2");
  CHECK(result["constraints"][0]["greater"].number() ==
        within(std::numbers::pi * 1.25 * 0.25 * 25.4 * 25.4, 1e-9));
}

TEST_CASE("prices are read from a heading or from the cells") {
  for (const std::string rows : {"price (R$/m)\nA;48,3;3,6;20,50\nB;60,3;3,6;30,10\n",
                                 "price\nA;48,3;3,6;R$ 20,50\nB;60,3;3,6;R$ 30,10\n"}) {
    CHECK(objective_of(with_table(cheapest_tube, "name;diameter (mm);wall (mm);" + rows).json()) ==
          30.1);
  }
  const std::string priced = replaced(moments, "\"10 kN/m\"", "1");
  CHECK(contains(with_table(priced, "name;load (R$/t)\na;8000\n").err, "per m"));
}

TEST_CASE("a coordinate in brackets is negative") {
  const Json result =
      with_table(R"([model]
use = "truss"
nodes = "t.csv"
members = [[1, "A", "B"], [2, "B", "C"], [3, "A", "D"], [4, "D", "C"], [5, "B", "D"]]
supports = [["A", "pin"], ["C", "roller"]]
loads = [{ case = "live", node = "B", fy = "-50 kN" }]
material = { elastic_modulus = "200 GPa", density = "7850 kg/m^3" }
sections.s = { area = "500 mm^2" })",
                 "id,x (mm),y (mm)\nA,0,0\nB,2250.5,1500\nC,4500,0\nD,2250,(250.5)\n")
          .json();
  const double length = std::hypot(2250.5, 1500) + std::hypot(2249.5, 1500) +
                        2 * std::hypot(2250, 250.5) + std::hypot(0.5, 1750.5);
  CHECK(result["outputs"]["volume"]["value"].number() == within(length * 500e-9, 1e-9));
}

TEST_CASE("a row that ends early is warned of, and shows the value that it took") {
  const Run run = with_table(moments, "name;L (m);load (kN/m)\nV1;2;6\nV2;6\n");
  CHECK(contains(run.err, "t.csv:3: the row ends early, so it takes the study's own load"));
  CHECK(run.json()["cases"][1]["settings"]["parameters.load"].text() == "10 kN/m");
  CHECK(objective_of(run.json()["cases"][1]) == near(45, 1e-9));
}

TEST_CASE("a descriptive column is carried along, and one meant to set something is refused") {
  const Run run = with_table(moments, "Beam;L (m);Pavimento;Pav. tipo\nV1;2;T1;sim\n");
  CHECK(run.json()["cases"][0]["settings"]["Pavimento"].text() == "T1");
  CHECK(run.err.empty());
  CHECK(contains(with_table(moments, "name;L (m);laod\nV1;2;6\n").err, "did you mean 'load'"));
  CHECK(with_table(moments, "name;span (m);load (kN/m)\nV1;2;6\n").status == 2);
  CHECK(contains(with_table(moments, "name;L (m);storey\nV1;2;6\n").err, "only labels"));
}

TEST_CASE("units under the header, and a table in Markdown") {
  for (const std::string table :
       {"name;L;load\n;m;kN/m\nV1;2,5;16\n", "name,L,load\nunits,(cm),[KN/M]\nV1,250,16\n",
        "Beam,Size,Action\nname,L (m),load (K N/m)\n,-,-\nV1,2.5,16\n",
        "```csv\nname,L (m),load (kN/m)\nV1,2.5,16\n```\n",
        "| name | L (m) | load (kN/m) |\n|---|--:|:-:|\n| V1 | 2.5 | 16 |\n"}) {
    CAPTURE(table);
    const Json cases = with_table(moments, table).json()["cases"];
    REQUIRE(cases.size() == 1);
    CHECK(objective_of(cases[0]) == near(12.5, 1e-9));
  }
  CHECK(Csv::parse("Lake\nlevel\nm\n1.5\n2.5\n", "t.csv").headings()[0].unit == "m");
  CHECK(contains(with_table(moments, "name,L (m)\nV1,n/a\n").err, "t.csv:2: L: 'n/a' is no value"));
}

TEST_CASE("a power that stands apart from its unit is ambiguous") {
  for (const char* formula : {"10 cm ^ 2", "10 cm^(2)", "10 cm ** 2", "3 kN / cm ^ 2"})
    CHECK_THROWS_WITH_AS(read_formula(formula), doctest::Contains("ambiguous"), BadInput);
  CHECK(!parses("formula", "10 K N"));
  CHECK(parses("formula", "10 cm^2 + (10 cm) ^ 2"));
}

TEST_CASE("the mean of 3 m and 250 cm is 2.75 m") {
  const Folder folder;
  const std::string study = folder.write("study.toml", R"(parameters = { L = "3 m", k = 1 }
optimize.minimize = "L"
[matrix]
"parameters.L" = ["3 m", "250 cm"]
"parameters.k" = { from = 1, to = 31 })");
  const Run run = run_prumo({"run", study, "--out", folder.path("out")});
  CHECK_MESSAGE(contains(run.out, " 2.75 "), run.out);
  CHECK(read_rows(folder.path("out/results.csv")).back().at("objective (m)") == "2.5");
}

TEST_CASE("a setting or an axis inside a table outlasts an axis of whole tables") {
  const std::string study = R"(random.R = { distribution = "normal", mean = 10, std = 1 }
random.S = { distribution = "normal", mean = 5, std = 1 }
limit_states.a.g = "R - S"
[matrix]
)";
  const std::string laws = R"("random.R" = [{ distribution = "normal", mean = 10, std = 1 }])";
  for (const Run& run : {run_study(study + laws, {"random.R.mean=7"}),
                         run_study(study + "\"random.R.mean\" = [7]\n" + laws)}) {
    CHECK(run.json()["cases"][0]["reliability"]["a"]["beta"].number() ==
          near(std::numbers::sqrt2, 1e-6));
  }
}

TEST_CASE("a workbook with any byte changed or missing is read or refused") {
  const std::string book = read_file(source_path("tests/files/libreoffice/schedule.xlsx"));
  REQUIRE(parses("workbook", book));
  size_t refused = 0;
  for (size_t at = 0; at < book.size(); at += 23) {
    std::string changed = book;
    changed[at] ^= 0x55;
    refused += parses("workbook", changed) ? 0 : 1;
    CHECK(!parses("workbook", book.substr(0, at)));
  }
  CHECK(refused > 0);
}
