// The output folder and its store: nothing in them is lost, stale or in the way.
#include <sqlite3.h>

#include <filesystem>

#include "tests/files/shell.hpp"

using namespace prumo::test;
namespace fs = std::filesystem;

namespace {

Run run_into(const Folder& folder, const std::string& flags = "") {
  return script(folder, "\"$prumo\" run study.toml --json --out out " + flags);
}
double reused_in(const Run& run) { return run.json()["timing"]["reused_cases"].number(); }

const std::string slow_sampling = R"(
random.U = { distribution = "gumbel", mean = 0, std = 1 }
reliability = { use = "mc", verify = false, mc = { samples = 3000000, target_cov = 0 } }
)";

/// Runs `action` while a run that has printed its first case stands still.
Run in_mid_run(const Folder& folder, const std::string& action) {
  return script(
      folder, R"(set -m; : >printed; "$prumo" run study.toml --json --threads 1 --out out >printed &
until (($(wc -l <printed) > 1)); do sleep 0.005; done; kill -STOP -- -$!; set +m; )" +
                  action + "; kill -CONT -- -$!; wait -f $!");
}

}  // namespace

TEST_CASE("a crash costs its case alone, however often the run is resumed") {
  const Folder folder;
  folder.write("study.toml", R"(model = { use = "faulty-model", size = "1 m" }
matrix."model.size" = { from = "1 m", to = "8 m", step = "1 m" })");
  const std::string command =
      R"( "$prumo" run study.toml --json --out out --plugin-dir "$build/tests/faulty/plugins")";
  for (const std::string& start : {"FAULT=crash-on-three" + command + " --threads 2",
                                   "FAULT=exit-on-three" + command + " --threads 1"}) {
    const Run run = script(folder, start);
    CHECK(run.status == 3);
    const Json cases = run.json()["cases"];
    REQUIRE(cases.size() == 8);
    CHECK(cases[2]["crashed"].flag());
    for (const size_t i : {0, 1, 3, 4, 5, 6, 7})
      CHECK(cases[i]["outputs"]["area"]["value"].number() ==
            static_cast<double>((i + 1) * (i + 1)));
  }
  const Run mended = script(folder, command);
  CHECK(mended.status == 0);
  CHECK(reused_in(mended) == 7);
}

TEST_CASE("another title reuses the cases, and is valid text in every file") {
  const Folder folder;
  folder.write("study.toml", four_margins);
  run_into(folder);
  const Run again = run_into(folder, R"(--set $'title=V\xe3o\x01A')");
  CHECK(reused_in(again) == 4);
  CHECK(again.json()["cases"][3]["title"].text() == "Vão\1A");
  CHECK(contains(read_file(folder.path("out/report.html")), "Vão A"));
  run_into(folder, R"(--set 'matrix={}' --set $'title=V\xe3o\x01A')");
  CHECK(contains(read_file(folder.path("out/results.csv")), "Vão A"));
}

TEST_CASE("prumo report makes the same files from the store alone") {
  for (const std::string flags : {"", "--set 'matrix={}'"}) {
    const Folder folder;
    folder.write("study.toml", four_margins);
    const Run run = run_into(folder, flags);
    CHECK(run.json()["inputs"][0]["sha256"].text() ==
          script(folder, "sha256sum study.toml").out.substr(0, 64));
    const Run report = script(
        folder, R"(rm study.toml; mkdir new; cp out/results.db new; "$prumo" report new --json)");
    CHECK(report.status == 0);
    CHECK(report.out == run.out);
    const Run differences = script(folder, "diff -r -x '*.db' -x '*.xlsx' out new");
    CHECK_MESSAGE(differences.status == 0, differences.out.substr(0, 500));
    CHECK(script(folder, "\"$prumo\" report .").status == 2);
  }
}

TEST_CASE("only the files that Prumo wrote are moved, and none of the user's is overwritten") {
  const Folder folder;
  folder.write("study.toml", four_margins);
  folder.write("out/figures/plan.svg", "mine");
  folder.write("out/tables/loads.csv", "mine");
  run_into(folder);
  run_into(folder, "--set random.S.std=2");
  CHECK(read_file(folder.path("out/figures/plan.svg")) == "mine");
  CHECK(read_file(folder.path("out/tables/loads.csv")) == "mine");
  folder.write("out/results.xlsx", "with my notes");
  CHECK(contains(run_into(folder, "--set random.S.std=2").err, "results.xlsx"));
  CHECK(script(folder, "grep -rq 'with my notes' out/previous").status == 0);
}

TEST_SUITE("slow") {
  TEST_CASE("a catalogue that is edited during a run does not reach its cases") {
    const Folder folder;
    folder.write("bars.csv", "name,mass\na,5\n");
    folder.write("study.toml", slow_sampling + R"(design.bar = { catalogue = "bars.csv" }
optimize = { use = "exact", minimize = "bar.mass" }
limit_states.g.g = "3 - U"
matrix.seed = { from = 1, to = 12 })");
    in_mid_run(folder, "sed -i s/5/3/ bars.csv");
    folder.write("bars.csv", "name,mass\na,5\n");
    const Run again = run_into(folder);
    CHECK(reused_in(again) == 12);
    for (const Json& each : again.json()["cases"].items())
      CHECK(each["objective"]["value"].number() == 5);
  }

  TEST_CASE("a run that is under way can be reported, and its missing cases are no success") {
    const Folder folder;
    folder.write(
        "study.toml",
        slow_sampling + "limit_states.g.g = \"3 - U\"\nmatrix.seed = { from = 1, to = 90 }");
    in_mid_run(folder, R"("$prumo" report out --json >early)");
    const Json early = Json::parse(read_file(folder.path("early")));
    CHECK(early["cases"][0]["status"].text() == "ok");
    CHECK(early["cases"][89]["status"].text() == "error");
    CHECK(result_in(folder, "out")["status"].text() == "ok");
  }

  TEST_CASE("another build of the same version reuses the cases") {
    const Folder folder;
    folder.write("study.toml", four_margins);
    run_into(folder);
    CHECK(reused_in(script(folder, R"(mkdir -p new/{bin,lib}; cp "$prumo" new/bin
cp -rL "$build"/lib/{libprumo.so.1,prumo} new/lib; echo | tee -a new/lib/{libprumo.so.1,prumo/form.so} >/dev/null
new/bin/prumo run study.toml --json --out out)")) == 4);
  }

  TEST_CASE("a store that is cut short loses only what cannot be read") {
    for (const std::string bytes : {"100", "5000"}) {
      const Folder folder;
      folder.write("study.toml", four_margins);
      run_into(folder);
      script(folder, "truncate -s -" + bytes + " out/results.db");
      const Run again = run_into(folder);
      REQUIRE_MESSAGE(again.status == 0, again.err);
      check_margins(again.json());
      CHECK(reused_in(again) < 4);
      CHECK(reused_in(run_into(folder)) == 4);
    }
  }

  TEST_CASE("a store at rest is one plain file, and a viewer does not block a run") {
    const Folder folder;
    folder.write("study.toml", four_margins);
    for (const bool is_in_a_query : {false, true}) {
      run_into(folder);
      // Bytes 18 and 19 of the header are 2 in write-ahead mode, which a read-only disk cannot
      // open.
      CHECK(read_file(folder.path("out/results.db")).substr(18, 2) == "\1\1");
      sqlite3* viewer = nullptr;
      sqlite3_open_v2(folder.path("out/results.db").c_str(), &viewer, SQLITE_OPEN_READONLY,
                      nullptr);
      const char* sql = is_in_a_query ? "BEGIN; SELECT * FROM cases" : "SELECT * FROM cases";
      CHECK(sqlite3_exec(viewer, sql, nullptr, nullptr, nullptr) == SQLITE_OK);
      const Run run = run_into(folder, is_in_a_query ? "--seed 2" : "--seed 3");
      CHECK_MESSAGE(run.status == 0, run.err);
      sqlite3_close(viewer);
    }
    for (const char* flags : {"", "--seed 2", "--seed 3"})
      CHECK(reused_in(run_into(folder, flags)) == 4);
  }

  TEST_CASE("a disk without locks is named as the cause") {
    const Folder folder;
    folder.write("study.toml", four_margins);
    const Run run = script(
        folder,
        R"(NO_LOCKS=1 LD_PRELOAD=$build/tests/files/odd_disk.so "$prumo" run study.toml --out out)");
    CHECK(run.status == 2);
    CHECK_MESSAGE(contains(run.err, "no file locks"), run.err);
  }

  TEST_CASE("a long case reaches the disk before it is shown, and so does a file's new name") {
    const Folder folder;
    folder.write("study.toml", R"(model = { use = "faulty-model", size = "3 m" }
matrix.seed = [1, 2])");
    const std::string told =
        script(folder, R"(FAULT=slow LD_PRELOAD=$build/tests/files/odd_disk.so \
"$prumo" run study.toml --json --threads 1 --out out --plugin-dir "$build/tests/faulty/plugins")")
            .out;
    const std::string out = fs::canonical(folder.path("out"));
    for (const std::string seed : {"1", "2"})
      CHECK(contains(replaced(told, "\n,\n", "\n\n"),
                     "results.db-wal\n\n{\"settings\":{\"seed\":" + seed));
    CHECK(contains(told, "result.json.partial\nrename out/result.json\nsync " + out + "\n"));
  }

  TEST_CASE("a stop is answered even where nothing looks for it") {
    const Folder folder;
    // The study is a pipe, so it never finishes loading.
    const Run run = script(folder, R"(mkfifo study.toml; "$prumo" run study.toml --json &
exec 3>study.toml; kill -TERM $!; wait $!)");
    CHECK(run.status == 130);
    CHECK(run.json()["error"].text() == "interrupted");
  }
}
