// The model external on a real solver: Debian's calculix-ccx.
#include "tests/costly/bench.hpp"

namespace prumo::test {
namespace {

/// The example's bar, with 10 cm2 and at its means: P L / (E A) in mm.
constexpr double stretch = 50e3 * 2000 / (210e3 * 1000);

struct Bar : Bench {
  Bar() {
    copy_example("bar");
    const std::string study = read_file(path("study.toml"));
    write("study.toml", study.substr(0, study.find("[limit_states")));
    edit("study.toml", "[design]\narea = { min = \"2 cm2\", max = \"50 cm2\" }",
         "[parameters]\narea = \"10 cm2\"");
  }
};

/// The least area in cm2 at which the stretch, which is lognormal, stays under 0.8 mm.
double least_area(double beta) {
  const double load = std::log(1 + 0.2 * 0.2);
  const double modulus = std::log(1 + 0.05 * 0.05);
  return 10 * stretch / 0.8 * std::exp((modulus - load) / 2 + beta * std::sqrt(load + modulus));
}

TEST_SUITE("slow") {
  TEST_CASE("what CalculiX gets wrong ends in the right number, an error or a warning") {
    struct Row {
      std::string from, to, setting;
      int status;
      std::string words;
    };
    const Row rows[] = {
        {"", "", "model.inputs.F=50 kN * (1 + 1e-15)", 0, ""},
        {"", "", R"(model.inputs.F={ value = "P", format = "%.15e" })", 2, "would be read as"},
        {"2,2000,", "2,2.000000000000000e+03,", "", 2, "bar.inp:4: 2.000000000000000e+03 would"},
        {"*CLOAD", "*CLAOD", "", 0, "*WARNING"},
        {"1,1,3\n", "1,2,3\n", "", 3, "is a support missing?"},
        {"2,1,{{F}}", "2,1,nan\n** {{F}}", "", 3, "no finite number"},
        {"2,1,{{F}}", "2,1,50000,5\n** {{F}}", "", 2, "write a decimal point"},
        {"", "", R"(model.command=["ccx", "-i", "none"])", 3, "*ERROR"},
        {"", "", R"(model.command=["ccx", "-i", "bar.inp"])", 3, "*ERROR"},
        {"{{F}}", "{{F}}\n2,1,{{G}}", "", 2, "{{G}} has no value"},
        {"{{F}}", "{{F}}\n2,1,{G}", "", 3, "exited with 201"},
        {"", "", "model.inputs.E.value=-modulus", 3, "exited with 201"},
        {"", "", "parameters.area=0 cm2", 3, "exited with 201"},
        {"", "", "parameters.area=-10 cm2", 3, "exited with 255"},
        // It yields at 30 kN, and bar.dat holds the increments before that.
        {"{{E}},0\n", "{{E}},0\n*PLASTIC\n30,0\n", "", 3, "exited with 201"}};
    for (const Row& row : rows) {
      INFO(row.to, row.setting);
      const Bar bar;
      if (!row.from.empty()) bar.edit("bar.inp", row.from, row.to);
      if (contains(row.to, "PLASTIC")) bar.edit("bar.inp", "*STATIC", "*STATIC\n0.25,1,0.05");
      const Run run = bar.run(row.setting.empty() ? Arguments() : Arguments{row.setting});
      CHECK_MESSAGE(run.status == row.status, run.err);
      CHECK_MESSAGE(contains(run.err, row.words), run.err);
      if (!row.words.empty()) continue;
      CHECK(run.err.empty());
      CHECK(run.json()["outputs"]["ux"]["value"].number() == within(stretch, 1e-6));
    }
  }

  // Beta is FORM's on the closed form of the sag, which is in figures.py.
  TEST_CASE("the 23-bar truss, killed half way, resumes to FORM's beta and repeats no run") {
    const Bench truss;
    truss.copy_example("truss");
    truss.script("counted", "exec ccx -i truss");
    truss.edit("study.toml", R"(["ccx", "-i", "truss"])", R"(["./counted"])");
    const Run killed = truss.shell(R"sh(touch count
"$1" run study.toml --allow-commands --threads 2 --set reliability.form.restarts=0 &
while [ "$(wc -l <count)" -lt 60 ] && kill -0 $!; do sleep 0.05; done
kill -KILL $!; wait $!
dirname "$PWD"/prumo-runs/*/prumo.finished >finished; : >count)sh");
    REQUIRE(killed.status == 0);

    const Run run = truss.run({"reliability.form.restarts=0"});
    REQUIRE_MESSAGE(run.status == 0, run.err);
    CHECK(run.json()["outputs"]["uy"]["value"].number() == within(-7.783612e-2, 1e-6));
    CHECK(run.json()["reliability"]["sag"]["beta"].number() == near(3.172, 0.005));
    CHECK(truss.runs() > 10);
    CHECK(std::stoi(truss.shell("wc -l <finished").out) >= 50);
    CHECK(truss.shell("sort count finished | uniq -d").out.empty());
  }

  TEST_CASE("a bar is sized on outputs of 7 digits, to a limit and to a target") {
    const Bench bar;
    bar.copy_example("bar");
    const Run limited = bar.run({"limit_states={}", R"(optimize.constraints=["ux <= 0.8 mm"])",
                                 "optimize.use=sqp", "optimize.sqp.starts=1"});
    REQUIRE_MESSAGE(limited.status == 0, limited.err);
    CHECK(limited.json()["objective"]["value"].number() == within(10 * stretch / 0.8, 1e-4));

    const Run aimed =
        bar.run({"reliability.use=form", "optimize.use=sqp", "optimize.sqp.starts=1"});
    REQUIRE_MESSAGE(aimed.status == 0, aimed.err);
    CHECK(aimed.json()["objective"]["value"].number() == within(least_area(3.8), 1e-3));
    // Beta is the log of the area over the deviation of the stretch's log.
    CHECK(aimed.json()["reliability"]["stretch"]["sensitivity"]["area"]["value"].number() ==
          within(1 / (least_area(3.8) * std::sqrt(std::log(1.04 * 1.0025))), 0.01));

    const Run learnt = bar.run();
    REQUIRE_MESSAGE(learnt.status == 0, learnt.err);
    CHECK(learnt.json()["optimization"]["strategy"].text() == "surrogate");
    CHECK(learnt.json()["objective"]["value"].number() == within(least_area(3.8), 3e-3));
  }
}

}  // namespace
}  // namespace prumo::test
