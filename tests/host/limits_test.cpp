// Past a limit the refusal comes within the caps; just below it the work fits in them too.
#include "host/core/study/limits.hpp"

#include <functional>

#include "tests/support/program.hpp"

using namespace prumo::test;
namespace limits = prumo::host::limits;

namespace {

const std::string rated = "random.U = { distribution = \"normal\", mean = 0, std = 1 }\n";
const std::string sound = rated + "limit_states.g.g = \"3 - U\"\n";

/// An @ stands for the number of the copy.
std::string repeat(size_t count, const std::string& pattern) {
  std::string text;
  const bool numbered = contains(pattern, "@");
  for (size_t i = 0; i < count; ++i)
    text += numbered ? replaced(pattern, "@", std::to_string(i)) : pattern;
  return text;
}

/// With 1 GB of address space and 20 s of processor time.
Run capped(Arguments arguments) {
  arguments.insert(arguments.begin(),
                   {"prlimit", "--as=1073741824", "--cpu=20", build_path("bin/prumo")});
  return run_command(arguments);
}

void check_refused(const Run& run) {
  CHECK(run.status == 2);
  CHECK_MESSAGE(contains(run.err, "limit"), run.err.substr(0, 300));
}

void check_limit(const std::string& name, size_t below, size_t above,
                 const std::function<std::string(size_t)>& study) {
  CAPTURE(name);
  const Folder folder;
  const Run allowed = capped({"validate", folder.write("study.toml", study(below))});
  CHECK_MESSAGE(allowed.status == 0, allowed.err.substr(0, 300));
  check_refused(capped({"validate", folder.write("study.toml", study(above))}));
}

}  // namespace

TEST_SUITE("slow") {
  TEST_CASE("the size of a study, its formulas and its nesting") {
    check_limit("bytes", limits::study_bytes / 32, limits::study_bytes / 16,
                [](size_t n) { return sound + repeat(n, "parameters.p@ = 1\n"); });
    check_limit("length", limits::formula_length / 4 - 1, limits::formula_length, [](size_t n) {
      return rated + "limit_states.g.g = \"3" + repeat(n, " - U") + "\"";
    });
    check_limit("brackets", limits::formula_depth / 2, 5000, [](size_t n) {
      return rated + "limit_states.g.g = \"" + repeat(n, "(") + "U" + repeat(n, ")") + "\"";
    });
    check_limit("chain", limits::formula_depth / 4, 50000, [](size_t n) {
      std::string study = rated + "limit_states.g.g = \"p0\"\n";
      for (size_t i = 0; i < n; ++i)
        study += "parameters.p" + std::to_string(i) + " = \"p" + std::to_string(i + 1) + " + p" +
                 std::to_string(i + 1) + "\"\n";
      return study + "parameters.p" + std::to_string(n) + " = \"U\"";
    });
    const Folder folder;
    check_refused(capped({"validate", folder.write("keys.toml", repeat(200000, "a.") + "a = 1")}));
    check_refused(capped(
        {"validate", folder.write("lists.toml", "a = " + repeat(200, "[") + repeat(200, "]"))}));
    check_refused(capped({"validate", "/dev/zero"}));
  }

  TEST_CASE("variables, grids, systems and processes") {
    check_limit("random", limits::variables - 1, limits::variables, [](size_t n) {
      return sound + repeat(n, "random.x@ = { distribution = \"gumbel\", mean = 1, std = 1 }\n");
    });
    const std::string goal = "optimize.minimize = \"x0\"\n";
    check_limit("design", limits::variables, limits::variables + 1,
                [&](size_t n) { return goal + repeat(n, "design.x@ = { min = 0, max = 1 }\n"); });
    check_limit("values", limits::variable_values, size_t{1} << 50, [&](size_t n) {
      return goal + "design.x0 = { min = 1, step = 1, max = " + std::to_string(n) + " }";
    });
    check_limit("grid", 10, 1000, [&](size_t n) {
      return goal + repeat(n, "design.x@ = { min = 1, max = 1e6, step = 1 }\n");
    });
    check_limit("parts", limits::system_parts, limits::system_parts + 1, [](size_t n) {
      return sound + "limit_states.all.series = [" + repeat(n, "\"g\", ") + "]";
    });
    const std::string process = "limit_states.g.g = \"5 - q\"\n[process.q]\nmean = 0\nstd = 1\n";
    check_limit("steps", limits::process_steps, limits::process_steps + 1,
                [&](size_t n) { return process + "steps = " + std::to_string(n); });
    check_limit("order", limits::process_order, limits::process_order + 1, [&](size_t n) {
      return process + "steps = 9\nar = [" + repeat(n, "0.01, ") + "]";
    });
  }

  TEST_CASE("the cases of a matrix") {
    check_limit("cases", 1000, 1001, [](size_t n) {
      return sound +
             "[matrix]\n\"random.U.mean\" = { from = 1, to = 1000 }\nseed = { from = 1, to = " +
             std::to_string(n) + " }";
    });
    const Folder folder;
    check_refused(capped(
        {"run", folder.write("range.toml", sound + "matrix.seed = { from = 1, to = 1e15 }")}));
  }

  TEST_CASE("tables") {
    const Folder folder;
    const auto analyze = [&](const std::string& rows) {
      return capped({"analyze", folder.write("table.csv", "a,b,y\n" + rows), "--response", "y",
                     "--factors", "a,b"});
    };
    const std::string four_rows = "1,1,3\n1,2,5\n2,1,4\n2,2,9\n";
    CHECK(analyze(repeat(limits::table_cells / 13, four_rows) + "1,1,4\n").status == 0);
    check_refused(analyze(repeat(limits::table_cells / 11, four_rows)));
    check_refused(analyze(std::string(limits::table_bytes, ' ')));
    check_refused(analyze(repeat(limits::anova_terms + 2, "@,1,2\n@,2,3\n")));
  }
}
