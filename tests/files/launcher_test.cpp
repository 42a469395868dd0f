// Under mpirun and srun no process ends well with its work undone.
#include <filesystem>

#include "host/matrix/cluster.hpp"
#include "tests/files/shell.hpp"

using namespace prumo::test;

namespace {

bool has_mpi() { return std::filesystem::exists(build_path("lib/prumo/mpi/transport.so")); }

/// Each rank runs the script, with its number as $rank.
Run on_ranks(const Folder& folder, int ranks, const std::string& each,
             const std::string& flags = "") {
  folder.write("rank.sh", "rank=$OMPI_COMM_WORLD_RANK\n" + each);
  return script(
      folder,
      "export prumo build; timeout 100 mpirun --allow-run-as-root --oversubscribe --mca pml "
      "ob1 --mca btl self,vader --mca plm isolated --mca oob_tcp_if_include lo " +
          flags + " -n " + std::to_string(ranks) + " bash rank.sh");
}

}  // namespace

TEST_CASE("with a launcher's variables and no MPI behind them, a process does its own work") {
  const Folder folder;
  folder.write("study.toml", four_margins);
  const std::string command =
      R"(SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=2 SLURM_JOBID=7 SLURM_NODELIST=localhost \
SLURM_STEP_ID=0 "$prumo" run study.toml --json)";
  const Run run = script(folder, command);
  check_margins(run.json());
  CHECK_MESSAGE(contains(run.err, "alone"), run.err);
  const Run asked = script(folder, command + " --no-mpi");
  check_margins(asked.json());
  CHECK(asked.err.empty());
}

TEST_CASE("cores are shared only among the ranks that may run on them") {
  const auto rank = [](char machine, int first, int last) {
    prumo::host::RankInfo info{{}, {machine}, {}};
    for (int core = first; core <= last; ++core) CPU_SET(core, &info.cores);
    return info;
  };
  const std::vector all{rank('a', 0, 7), rank('a', 8, 15), rank('a', 8, 15), rank('b', 0, 15)};
  CHECK(ranks_on_cores_of(all[0], all) == 1);
  CHECK(ranks_on_cores_of(all[1], all) == 2);
  CHECK(ranks_on_cores_of(all[3], all) == 1);
}

TEST_SUITE("slow") {
  TEST_CASE("ranks with their own folders, and a second run of a script, all do their work") {
    if (!has_mpi()) return;
    const Folder folder;
    folder.write("study.toml", four_margins);
    const Run run = on_ranks(folder, 2, R"("$prumo" run study.toml --out own$rank &&
"$prumo" run study.toml --out shared)");
    REQUIRE_MESSAGE(run.status == 0, run.err);
    for (const char* out : {"own0", "own1", "shared"}) check_margins(result_in(folder, out));
  }

  TEST_CASE("the cases of a rank that is stopped or killed go to others") {
    if (!has_mpi()) return;
    const Folder folder;
    folder.write("study.toml", R"(model = { use = "faulty-model", size = "1 m" }
matrix."model.size" = { from = "1 m", to = "20 m", step = "1 m" })");
    const Run run = on_ranks(folder, 4, R"(
((rank == 0)) && exec >printed
FAULT=slow "$prumo" run study.toml --json --out out --plugin-dir "$build/tests/faulty/plugins" &
until [[ -s printed && $(wc -l <printed) -gt 0 ]]; do sleep 0.02; done
((rank == 1)) && kill -TERM $!
((rank == 2)) && kill -KILL $!
wait; true)",
                             "--enable-recovery");
    CHECK_MESSAGE(contains(run.err, "rank 1 has left"), run.err);
    CHECK_MESSAGE(contains(run.err, "rank 2 has fallen silent"), run.err);
    const Json cases = result_in(folder, "out")["cases"];
    for (size_t i = 0; i < 20; ++i)
      CHECK(cases[i]["outputs"]["area"]["value"].number() ==
            static_cast<double>((i + 1) * (i + 1)));
  }
}
