#include <algorithm>
#include <filesystem>

#include "tests/support/program.hpp"

using namespace prumo::test;
namespace fs = std::filesystem;

namespace {

const std::string beam = source_path("examples/rc-beam/optimize.toml");

std::string faulty(const std::string& name) {
  return build_path("tests/faulty/plugins/" + name + ".so");
}

Run with_fault(const std::string& fault, Arguments arguments) {
  arguments.insert(arguments.begin(), {"env", "FAULT=" + fault, build_path("bin/prumo")});
  return run_command(arguments);
}

Run run_faulty_model(const std::string& fault) {
  const Folder folder;
  fs::copy(faulty("faulty-model"), folder.path());
  const std::string study = folder.write("study.toml", R"(
design.d = { min = "1 m", max = "2 m" }
model = { use = "faulty-model", size = "d" }
optimize.minimize = "area")");
  return with_fault(fault, {"run", study, "--plugin-dir", folder.path(), "--threads", "1"});
}

}  // namespace

TEST_CASE("removing a plugin's file removes only that plugin") {
  const Folder prefix;
  fs::copy(build_path("bin"), prefix.path("bin"));
  fs::create_directories(prefix.path("lib/prumo"));
  fs::copy(build_path("lib/libprumo.so.1"), prefix.path("lib"));
  for (const auto& file : fs::directory_iterator(build_path("lib/prumo"))) {
    if (file.path().filename() != "ihlrf.so")
      fs::create_symlink(file, prefix.path("lib/prumo") / file.path().filename());
  }
  const Run missing = run_command({prefix.path("bin/prumo"), "run", beam});
  CHECK(missing.status == 2);
  CHECK_MESSAGE(contains(missing.err, "'ihlrf' is installed"), missing.err);
  CHECK(run_command({prefix.path("bin/prumo"), "run", beam, "--set", "reliability.use=form"})
            .status == 0);
}

TEST_CASE("a broken, foreign or too new library is skipped with one line each") {
  const Folder folder;
  folder.write("text.so", "not a library");
  folder.write("cut.so", read_file(build_path("lib/prumo/ga.so")).substr(0, 5000));
  for (const char* name : {"too-new", "foreign"}) fs::copy(faulty(name), folder.path());
  const Run run = run_prumo({"run", beam, "--plugin-dir", folder.path()});
  CHECK(run.status == 0);
  CHECK(std::count(run.err.begin(), run.err.end(), '\n') == 4);
  for (const char* reason :
       {"not a shared library", "cut short", "ABI version 2", "not a Prumo plugin"})
    CHECK_MESSAGE(contains(run.err, reason), run.err);
}

TEST_CASE("of two plugins with one name the first found wins, aloud") {
  const Folder folder;
  fs::copy(build_path("lib/prumo/ga.so"), folder.path("mine.so"));
  const Run run = run_command({"env", "PRUMO_PLUGIN_PATH=" + folder.path(), build_path("bin/prumo"),
                               "plugins", "show", "ga", "--json"});
  CHECK(run.json()["path"].text() == folder.path("mine.so"));
  CHECK(contains(run.err, "ga.so"));
}

TEST_CASE("the working directory is never searched") {
  const Run run = run_command({"env", "-C", build_path("tests/faulty/plugins"),
                               "PRUMO_PLUGIN_PATH=:", build_path("bin/prumo"), "plugins", "list"});
  CHECK(run.status == 0);
  CHECK(!contains(run.out, "faulty"));
}

TEST_CASE("a model that fails on its third call is named, with exit status 3") {
  CHECK(run_faulty_model("none").status == 0);
  const Run run = run_faulty_model("third-call");
  CHECK(run.status == 3);
  CHECK(contains(run.err, "faulty-model"));
  CHECK(contains(run.err, "the third call went wrong"));
}

TEST_SUITE("slow") {
  TEST_CASE("a crash in a run names the plugin") {
    const Run run = run_faulty_model("crash");
    CHECK(run.status == 3);
    CHECK(contains(run.err, "plugin 'faulty-model' crashed"));
  }

  TEST_CASE("every bundled plugin passes the conformance run") {
    const Json plugins = run_prumo({"plugins", "list", "--json"}).json()["plugins"];
    CHECK(plugins.size() >= 25);
    for (const Json& plugin : plugins.items()) {
      const Run run = run_prumo(
          {"plugins", "test", plugin["path"].text(), "--timeout", "120", "--allow-commands"});
      CHECK_MESSAGE(run.status == 0, run.out);
    }
  }

  TEST_CASE("each faulty plugin fails the conformance run first for its own fault") {
    struct Row {
      std::string plugin, fault, test, words;
    };
    const Row rows[] = {{"too-new", "", "ABI version", "version 2"},
                        {"faulty-model", "default", "declared options", "'scale'"},
                        {"faulty-model", "crash", "example", "crashed"},
                        {"faulty-model", "exit", "example", "ended the process"},
                        {"faulty-model", "drift", "repeatability", "asked again"},
                        {"faulty-model", "first-point", "batch equals one by one", "area"},
                        {"faulty-model", "static", "thread safety", "static"},
                        {"faulty-model", "throw-on-zero", "extreme inputs", "times 0"},
                        {"faulty-model", "hang-on-zero", "extreme inputs", "hung"},
                        {"faulty-code", "flat", "derivatives", "differences give"},
                        {"faulty-code", "inverse", "demand grows with load", "falls"},
                        {"faulty-code", "multiplied", "factors reduce capacity", "without"},
                        {"faulty-optimizer", "unseeded", "repeatability", "seed"}};
    for (const Row& row : rows) {
      INFO(row.plugin, " ", row.fault);
      const Run run = with_fault(row.fault, {"plugins", "test", faulty(row.plugin), "--json",
                                             "--timeout", row.words == "hung" ? "2" : "60"});
      REQUIRE(run.status == 1);
      for (const Json& test : run.json()["tests"].items()) {
        if (test["passed"].flag()) continue;
        CHECK(test["test"].text() == row.test);
        CHECK_MESSAGE(contains(test["finding"].text(), row.words), test["finding"].text());
        break;
      }
    }
    for (const char* sound : {"faulty-model", "faulty-code", "faulty-optimizer"})
      CHECK(with_fault("none", {"plugins", "test", faulty(sound)}).status == 0);
  }
}
