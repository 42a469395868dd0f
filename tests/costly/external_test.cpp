// The model external, on small scripts that stand for a solver.
#include <prumo/normal.hpp>

#include "tests/costly/bench.hpp"

namespace prumo::test {
namespace {

/// The load is N(50, 10) kN and the sag 0.1 mm for each kN, so that 8 mm is 3 deviations away.
struct Spring : Bench {
  explicit Spring(const std::string& before = "") {
    write("study.toml", R"toml(
[random]
P = { distribution = "normal", mean = "50 kN", std = "10 kN" }
[model]
use = "external"
command = ["./solve", "deck.txt"]
templates = ["deck.txt"]
inputs.F = { value = "P", unit = "kN" }
outputs.sag = { file = "out.txt", pattern = '^sag (\S+)', unit = "mm" }
[limit_states.sag]
g = "8 mm - sag"
)toml");
    write("deck.txt", "load {{F}}\n");
    script("solve", before + "\n" +
                        R"(awk '/^load/ { printf "sag 0.5\nsag %.6e\n", $2 / 10 }' "$1" >out.txt)");
  }
  Run once(const Arguments& settings = {}) const {
    Arguments all{"limit_states={}"};
    all.insert(all.end(), settings.begin(), settings.end());
    return run(all);
  }
};

double sag_of(const Run& run) { return run.json()["outputs"]["sag"]["value"].number(); }

TEST_CASE("without --allow-commands no way of opening a study runs or writes anything") {
  const Spring spring;
  spring.write("matrix.toml", read_file(spring.path("study.toml")) + "[matrix]\nseed = [1, 2]\n");
  for (const char* command : {"run study.toml", "validate study.toml", "run matrix.toml",
                              "validate matrix.toml", "run study.toml --set model.cache=false"}) {
    CAPTURE(command);
    const Run run = spring.shell(std::string("\"$1\" ") + command);
    CHECK(run.status == 2);
    CHECK(contains(run.err, "--allow-commands"));
    CHECK(contains(run.err, "./solve deck.txt"));
  }
  CHECK(spring.runs() == 0);
  CHECK(!spring.has("prumo-runs"));
  const Run trial = run_prumo({"plugins", "test", build_path("lib/prumo/external.so")});
  CHECK(trial.status == 1);
  CHECK(contains(trial.out, "--allow-commands"));
  CHECK(spring.shell("\"$1\" validate study.toml --allow-commands").status == 0);
  CHECK(spring.runs() == 1);
}

TEST_CASE("a program's last match is read in its unit, and rated with no second opinion") {
  const Spring spring;
  const Run run = spring.run();
  REQUIRE_MESSAGE(run.status == 0, run.err);
  CHECK(run.err.empty());
  CHECK(sag_of(run) == near(5, 1e-9));
  const Json rating = run.json()["reliability"]["sag"];
  CHECK(rating["beta"].number() == near(3, 1e-3));
  CHECK(rating["second_opinion"].text() == "costly");

  const size_t first = spring.runs();
  CHECK(spring.run({}, {"--threads", "3"}).json().dump_without_timing() ==
        run.json().dump_without_timing());
  CHECK(spring.runs() == first);
}

TEST_CASE("a run is repeated only if something that decides it has changed") {
  const Spring spring("cat mesh.txt || exit 1");
  spring.write("mesh.txt", "coarse\n");
  spring.edit("study.toml", "templates", "files = [\"mesh.txt\"]\ntemplates");
  const auto new_runs = [&](const Arguments& settings = {}) {
    const size_t before = spring.runs();
    REQUIRE(spring.once(settings).status == 0);
    return spring.runs() - before;
  };
  CHECK(new_runs() == 1);
  CHECK(new_runs({"title=other", R"(model.outputs.sag.pattern='(\S+)$')"}) == 0);
  spring.write("deck.txt", "\xEF\xBB\xBFload {{ F }}\r\n");
  CHECK(new_runs() == 0);
  spring.write("deck.txt", "load {{F}}\nmore\n");
  CHECK(new_runs() == 1);
  spring.write("mesh.txt", "fine\n");
  CHECK(new_runs() == 1);
  spring.edit("solve", "/ 10", "/ 20");
  CHECK(new_runs() == 1);
  CHECK(sag_of(spring.once()) == near(2.5, 1e-9));
  spring.shell("for file in prumo-runs/*/out.txt; do echo 'sag 0.5' >$file; done");
  CHECK(sag_of(spring.once()) == near(2.5, 1e-9));
  CHECK(new_runs({"model.cache=false"}) == 1);
}

TEST_CASE("a stored case depends on its templates and on its program") {
  const Spring spring;
  spring.edit("study.toml", "./solve", "solve");
  spring.edit("study.toml", "[limit_states.sag]\ng = \"8 mm - sag\"", "[matrix]\nseed = [1, 2]");
  const auto reused = [&] {
    const Run run =
        spring.shell("PATH=$PWD/bin:$PATH \"$1\" run study.toml --json --allow-commands --out out");
    REQUIRE_MESSAGE(run.status == 0, run.err);
    return run.json()["timing"]["reused_cases"].number();
  };
  spring.shell("mkdir bin && mv solve bin");
  CHECK(reused() == 0);
  CHECK(reused() == 2);
  spring.write("deck.txt", "load {{F}}\nmore\n");
  CHECK(reused() == 0);
  spring.edit("bin/solve", "/ 10", "/ 20");
  CHECK(reused() == 0);
}

TEST_CASE("each way for a run to fail is named, with its log, and is tried again next time") {
  const std::pair<std::string, std::string> rows[] = {
      {"exit 7", "exited with 7"},
      {"kill -KILL $$", "signal 9"},
      {"exit 0", "wrote no file out.txt"},
      {"echo other >out.txt; exit 0", "no line in out.txt"},
      {"echo 'sag NaN' >out.txt; exit 0", "no finite number"},
      {"echo 'sag 0,5' >out.txt; exit 0", "'0,5'"},
      {"echo 'sag -4e11' >out.txt; exit 0", "not believable"},
      {"echo ' *ERROR in the solver'", "*ERROR in the solver"}};
  for (const auto& [fault, words] : rows) {
    const std::string row = fault;
    CAPTURE(row);
    const Spring spring("echo its last words\n" + fault);
    const Run run = spring.once();
    CHECK(run.status == 3);
    CHECK_MESSAGE(contains(run.err, words), run.err);
    CHECK(contains(run.err, "prumo.log"));
    CHECK(contains(run.err, "its last words") == !contains(fault, "ERROR"));
    spring.once();
    CHECK(spring.runs() == 2);
  }
}

TEST_CASE("numbers are read as programs print them") {
  for (const char* text : {"+1.25", "1.25D+00", "125.d-2", ".125E1", "0.125+001", "1.25\r"}) {
    CAPTURE(text);
    CHECK(sag_of(Spring(std::string("echo 'sag ") + text + "' >out.txt; exit 0").once()) == 1.25);
  }
  CHECK(sag_of(Spring("echo '1.5 2.5' >out.txt; exit 0")
                   .once({R"(model.outputs.sag.pattern=' (\S+)')"})) == 2.5);
  for (const char* pattern : {R"('sag ([\d.]+)')", R"('sag .*(\d\d)e')"})
    CHECK(contains(Spring().once({std::string("model.outputs.sag.pattern=") + pattern}).err,
                   "only a part"));
}

TEST_CASE("faults of the study are refused before any run") {
  const std::pair<std::string, std::string> rows[] = {
      {R"(model.command="./solve deck.txt")", "list the words"},
      {R"(model.command=["solve"])", "write ./solve"},
      {R"(model.command=["./deck.txt"])", "chmod"},
      {R"(model.templates=["none.txt"])", "there is no file"},
      {R"(model.templates=["other.txt"])", "other.txt:2: {{G}} has no value"},
      {R"(model.templates=[])", "list it under templates"},
      {R"(model.inputs.E="3 MPa")", "no template has {{E}}"},
      {"model.inputs.F.unit=mm", "model.inputs.F"},
      {"model.inputs.F.format=%s", "expected a format"},
      {"model.inputs.F.units=kN", "unknown key"},
      {"model.outputs.sag.unit=furlong", "no known unit"},
      {"model.outputs.sag.pattern='(a'", "no regular expression"},
      {"model.outputs.sag.pattern='(a)(b)'", "one pair of parentheses"},
      {"model.outputs.sag.file=../out.txt", "a folder of its own"},
      {R"(model.files=["out.txt"])", "an old result"}};
  const Spring spring;
  spring.write("other.txt", "{{F}} {{1 2} {3 4}}\n{{G}}\n");
  spring.write("out.txt", "sag 1\n");
  for (const auto& [setting, words] : rows) {
    const std::string row = setting;
    CAPTURE(row);
    const Run run = spring.run({setting});
    CHECK(run.status == 2);
    CHECK_MESSAGE(contains(run.err, words), run.err);
  }
  CHECK(spring.runs() == 0);
}

TEST_CASE("arguments reach the program as they are, with their markers filled") {
  const Spring spring(R"(echo "$2" >../../argument)");
  CHECK(spring
            .once({R"(model.command=["./solve", "deck.txt", " $HOME; * {{F}}"])",
                   "model.inputs.F.format=%6.1f"})
            .status == 0);
  CHECK(read_file(spring.path("argument")) == " $HOME; *   50.0\n");
}

TEST_SUITE("slow") {
  TEST_CASE("too few digits, or outputs that never change, bring a warning") {
    const Spring coarse;
    coarse.edit("solve", "%.6e", "%.3e");
    CHECK(contains(coarse.run().err, "set model.digits = 4"));
    const Run told = coarse.run({"model.digits=4"});
    CHECK(told.err.empty());
    CHECK(told.json()["reliability"]["sag"]["beta"].number() == near(3, 0.01));
    const Run deaf = Spring("echo 'sag 1.0' >out.txt; exit 0").run();
    CHECK(deaf.status == 1);
    CHECK(contains(deaf.err, "the same in all runs"));
  }

  TEST_CASE("failed runs count as failures, and the interval counts them both ways") {
    // It gives up under 40 kN, and 6 mm is passed over 60 kN: each has the probability Phi(-1).
    const Spring spring("awk '$2 < 40 { print \"no convergence\"; exit 1 }' deck.txt || exit 1");
    const Run run = spring.run(
        {"limit_states.sag.g=6 mm - sag", "reliability.use=mc", "reliability.mc.samples=300"});
    const Json rating = run.json()["reliability"]["sag"];
    CHECK(rating["pf"].number() == near(2 * normal_cdf(-1), 0.08));
    CHECK(rating["figures"]["pf_invalid"].number() == near(normal_cdf(-1), 0.06));
    CHECK(rating["pf_interval"][0].number() == near(normal_cdf(-1) - 0.03, 0.06));
    CHECK(contains(run.err, "If they are safe"));
    CHECK(contains(run.err, "no convergence"));

    const Spring broken("exit 1");
    const Run hopeless = broken.run({"reliability.use=mc"});
    CHECK(hopeless.status == 3);
    CHECK(contains(hopeless.err, "every run has failed"));
    CHECK(broken.runs() < 100);
  }

  TEST_CASE("runs go in parallel") {
    // Each waits until another has begun.
    const Spring spring("until [ \"$(wc -l <../../count)\" -ge 2 ]; do sleep 0.01; done");
    CHECK(
        spring.run({"model.timeout=20 s", "reliability.use=fosm"}, {"--threads", "2"}).err.empty());
  }

  TEST_CASE("a timeout, Ctrl-C and a kill each end the program and what it has started") {
    const std::string study = "\"$1\" run study.toml --allow-commands --set limit_states={} ";
    const std::string started = "& until [ -s child ]; do sleep 0.01; done; ";
    const std::pair<std::string, int> rows[] = {{"--set 'model.timeout=1 s'", 3},
                                                {started + "kill -INT $!; wait $!", 130},
                                                {started + "kill -KILL $!; wait $!", 137}};
    for (const auto& [ending, status] : rows) {
      const std::string row = ending;
      CAPTURE(row);
      const Spring spring("trap '' TERM; sleep 60 & echo $! >../../child; wait");
      const Run run = spring.shell(study + ending);
      CHECK(run.status == status);
      CHECK(contains(run.err, "timeout of 1 s") == (status == 3));
      CHECK(spring
                .shell(R"(child=$(cat child) || exit 2
for _ in $(seq 200); do grep -qs '^State:.[^Z]' /proc/$child/status || exit 0; sleep 0.05; done
exit 1)")
                .status == 0);
    }
  }

  TEST_CASE("the ranks of a cluster respect --allow-commands, and share the runs") {
    if (!std::filesystem::exists(build_path("lib/prumo/mpi/transport.so"))) return;
    const Spring spring;
    spring.edit("study.toml", "[limit_states.sag]\ng = \"8 mm - sag\"",
                "[matrix]\nseed = [1, 2, 3]");
    const std::string ranks =
        "mpirun --allow-run-as-root --oversubscribe -n 3 --mca pml ob1 --mca btl self,vader "
        "--mca plm isolated --mca oob_tcp_if_include lo \"$1\" run study.toml";
    CHECK(spring.shell(ranks).status == 2);
    CHECK(spring.runs() == 0);
    CHECK(spring.shell(ranks + " --allow-commands").status == 0);
    CHECK(spring.runs() == 1);
  }
}

}  // namespace
}  // namespace prumo::test
