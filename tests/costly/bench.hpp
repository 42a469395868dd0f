#pragma once

#include <algorithm>
#include <filesystem>

#include "tests/support/program.hpp"

namespace prumo::test {

/// A study in a folder of its own, with the files of its program.
struct Bench : Folder {
  /// Each run of the script adds a line to the file `count` beside the study.
  void script(const std::string& name, const std::string& body) const {
    write(name, "#!/bin/sh\necho \"$PWD\" >>" + path("count") + "\n" + body + "\n");
    std::filesystem::permissions(path(name), std::filesystem::perms::owner_all);
  }
  void copy_example(const std::string& name) const {
    write("study.toml", read_file(source_path("examples/costly/" + name + ".toml")));
    write(name + ".inp", read_file(source_path("examples/costly/" + name + ".inp")));
  }
  void edit(const std::string& name, const std::string& from, const std::string& to) const {
    write(name, replaced(read_file(path(name)), from, to));
  }

  Run run(const Arguments& settings = {}, const Arguments& flags = {}) const {
    Arguments all{"run", path("study.toml"), "--json", "--allow-commands"};
    for (const std::string& setting : settings) all.insert(all.end(), {"--set", setting});
    all.insert(all.end(), flags.begin(), flags.end());
    return run_prumo(all);
  }
  /// In the folder, with the program as $1.
  Run shell(const std::string& commands) const {
    return run_command(
        {"bash", "-c", "cd \"$0\" || exit 99\n" + commands, path(), build_path("bin/prumo")});
  }
  bool has(const std::string& name) const { return std::filesystem::exists(path(name)); }
  size_t runs() const {
    return has("count") ? std::ranges::count(read_file(path("count")), '\n') : 0;
  }
};

inline std::string unit_normals(size_t count) {
  std::string text = "[random]\n";
  for (size_t j = 1; j <= count; ++j)
    text += "x" + std::to_string(j) + " = { distribution = \"normal\", mean = 0, std = 1 }\n";
  return text;
}

}  // namespace prumo::test
