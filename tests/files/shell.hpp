#pragma once

#include "tests/support/program.hpp"

namespace prumo::test {

/// Runs a bash script in the folder, with the program as $prumo and the build folder as $build.
inline Run script(const Folder& folder, const std::string& text) {
  return run_command({"bash", "-c", "prumo=$1/bin/prumo build=$1; cd \"$2\"; " + text, "bash",
                      build_path(""), folder.path()});
}

/// Beta is R - 1 in each of its four cases.
inline const std::string four_margins = R"(title = "Margins"
parameters.R = 3
random.S = { distribution = "normal", mean = 1, std = 1 }
limit_states.g.g = "R - S"
matrix."parameters.R" = [2, 3, 4, 5]
)";

inline void check_margins(const Json& result) {
  REQUIRE(result["cases"].size() == 4);
  for (size_t i = 0; i < 4; ++i) {
    CHECK(result["cases"][i]["reliability"]["g"]["beta"].number() ==
          near(static_cast<double>(i) + 1, 1e-6));
  }
}

inline Json result_in(const Folder& folder, const std::string& out) {
  return Json::parse(read_file(folder.path(out + "/result.json")));
}

}  // namespace prumo::test
