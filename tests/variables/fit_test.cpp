// The sea levels of Port Pirie are from Coles (2001). reference_fits.py fits them with SciPy.
#include "tests/support/program.hpp"

using namespace prumo::test;

namespace {

const std::string five_strengths = "specimen,f (MPa)\nA,31.2\nB,34.8\nC,29.5\nD,36.1\nE,33.0\n";

Run fit_table(const std::string& table, Arguments flags = {}) {
  const Folder folder;
  flags.insert(flags.begin(), {"fit", folder.write("tests.csv", table), "--json"});
  return run_prumo(flags);
}

}  // namespace

TEST_CASE("the laws fitted to Port Pirie's sea levels, with their standard errors") {
  const Json result =
      run_prumo({"fit", source_path("examples/reliability/port-pirie.csv"), "--json"}).json();
  CHECK(result["count"].number() == 65);
  CHECK(result["laws"][0]["distribution"].text() == "gumbel");
  const auto law = [&](const char* name) { return result["laws"].find("distribution", name); };
  const std::tuple<const char*, const char*, double, double> parameters[] = {
      {"gumbel", "location", 3.86944, 0.02549},
      {"gumbel", "scale", 0.194889, 0.01885},
      {"gev", "location", 3.87475, 0.02793},
      {"gev", "scale", 0.198044, 0.02025},
      {"gev", "shape", -0.0501095, 0.09826},
      {"lognormal", "median", 3.97363, 0.02905},
      {"lognormal", "log_std", 0.0589404, 0.005169},
      {"normal", "mean", 3.98062, 0.0296},
      {"normal", "std", 0.238656, 0.02093},
      {"gumbel-min", "location", 4.10726, 0.03569},
      {"gumbel-min", "scale", 0.270371, 0.02298},
      {"weibull", "scale", 4.09835, 0.0349},
      {"weibull", "shape", 15.4922, 1.336},
      {"frechet", "scale", 3.8643, 0.02521},
      {"frechet", "shape", 20.0777, 1.921},
      {"gamma", "scale", 0.013972, 0.002451},
      {"gamma", "shape", 284.899, 49.94},
      {"exponential", "mean", 3.98062, 0.4937}};
  for (const auto& row : parameters) {
    INFO(std::string(std::get<0>(row)), " ", std::string(std::get<1>(row)));
    const Json found = law(std::get<0>(row))["parameters"][std::get<1>(row)];
    CHECK(found["value"].number() == within(std::get<2>(row), 2e-5));
    CHECK(found["error"].number() == within(std::get<3>(row), 2e-3));
  }
  const std::tuple<const char*, double, double, double> figures[] = {
      {"gumbel", 4.21768, 4.62989, 0.1689},         {"gev", 4.33906, 4.57665, 0.1544},
      {"lognormal", 2.11960, 4.48496, 0.4597},      {"normal", 0.89666, 4.47075, 0.6425},
      {"gumbel-min", -10.43018, 4.47606, 2.4427},   {"weibull", -7.67827, 4.47557, 1.9947},
      {"frechet", 3.88545, 4.69324, 0.2193},        {"gamma", 1.74614, 4.47981, 0.5159},
      {"exponential", -154.79337, 15.5723, 26.5108}};
  for (const auto& row : figures) {
    CAPTURE(std::string(std::get<0>(row)));
    CHECK(law(std::get<0>(row))["log_likelihood"].number() == near(std::get<1>(row), 1e-4));
    CHECK(law(std::get<0>(row))["fractile_98"].number() == within(std::get<2>(row), 2e-5));
    CHECK(law(std::get<0>(row))["anderson_darling"].number() == near(std::get<3>(row), 1e-3));
  }
}

TEST_CASE("characteristic and design values by Annex D") {
  const Run run = fit_table(five_strengths);
  const Json values = run.json()["characteristic"]["laws"];
  CHECK(values["normal"]["value"].number() == near(26.707, 5e-4));
  CHECK(values["lognormal"]["value"].number() == near(27.153, 5e-4));
  CHECK(contains(run.err, "small sample of 5"));
  CHECK(run.json()["not_fitted"][0]["distribution"].text() == "gev");
  // For five tests, Table D1 has 1.80 with V known, and D2 has 3.37, or 7.85 with V unknown.
  CHECK((32.92 - values["normal"]["design_value"].number()) / 2.6603 == near(7.85, 0.02));
  const Json known = fit_table(five_strengths, {"--cov", "0.1"}).json()["characteristic"]["laws"];
  CHECK((32.92 - known["normal"]["value"].number()) / 3.292 == near(1.80, 0.005));
  CHECK((32.92 - known["normal"]["design_value"].number()) / 3.292 == near(3.37, 0.02));
  CHECK(fit_table(five_strengths, {"--fractile", "0.95"})
            .json()["characteristic"]["laws"]["normal"]["value"]
            .number() == near(2 * 32.92 - 26.707, 5e-4));
}

TEST_CASE("a study fits its list or its file, and warns of a small sample") {
  const Run listed = run_study(R"(
random.f = { distribution = "lognormal", data = [31.2, 28.4, 35.1, 29.9, 33.0, 26.7, 30.8, 32.3] }
limit_states.g.g = "f - 24"
reliability.verify = false)");
  CHECK(listed.json()["variables"]["f"]["mean"]["value"].number() == near(30.926, 5e-4));
  CHECK(listed.json()["variables"]["f"]["std"]["value"].number() == near(2.500, 1e-3));
  CHECK(listed.json()["reliability"]["g"]["pf"].number() == within(9.6621e-4, 1e-4));
  CHECK(contains(listed.err, "small sample of 8"));

  const Folder folder;
  folder.write("tests.csv", five_strengths);
  const Run predictive = run_file(folder.write("study.toml", R"(
random.f = { distribution = "normal", data = "tests.csv", predictive = true, fractile = 0.05 }
limit_states.g.g = "f - 26707.43 kPa"
reliability.verify = false)"));
  CHECK(predictive.json()["variables"]["f"]["nominal"]["value"].number() == near(26.707, 5e-4));
  CHECK(predictive.json()["reliability"]["g"]["pf"].number() == within(0.05, 1e-4));
  CHECK(predictive.err.empty());
}

TEST_CASE("a sample as people save it") {
  for (const std::string table :
       {"\xEF\xBB\xBF"
        "Ensaios\r\n\r\ncp;f (MPa)\r\n1;31,2\r\n2;34,8\r\n\r\n3;29,5\r\n4;36,1\r\n5;33\r\n",
        "f (knots)\n31.2\n34.8\n29.5\n36.1\n33.0\n"}) {
    CAPTURE(table);
    CHECK(fit_table(table).json()["characteristic"]["laws"]["normal"]["value"].number() ==
          near(26.707, 5e-4));
  }
  const Run missing = fit_table(five_strengths + "F,n/a\n");
  CHECK(missing.json()["count"].number() == 5);
  CHECK(contains(missing.err, "tests.csv:7"));
  for (const std::string row : {"Mean,32.92\n", "Std. dev.,2.66\n", "F,<20\n"}) {
    const Run run = fit_table(five_strengths + row);
    CHECK(run.status == 2);
    CHECK(contains(run.err, "tests.csv:7"));
  }
  CHECK(fit_table("f\n3\n3\n3\n").status == 2);
}

TEST_CASE("the probability plot has every value, and a heading stays text") {
  const Folder folder;
  const Run run =
      fit_table(replaced(five_strengths, "f (MPa)", "<b>f"), {"--out", folder.path("out")});
  REQUIRE(run.status == 0);
  const std::string plot = read_file(folder.path("out/probability-plot.svg"));
  size_t points = 0;
  for (size_t at = 0; (at = plot.find("<circle", at)) != std::string::npos; ++at) ++points;
  CHECK(points == 5 + 5);  // the legend has one for the sample, and for each of four laws
  const std::string page = read_file(folder.path("out/fit.html"));
  CHECK(contains(page, "26.707"));
  CHECK(contains(page, "&#60;b&#62;f"));
  CHECK(!contains(page, "<b>f"));
}
