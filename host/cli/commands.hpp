#pragma once

#include <prumo.h>

#include <cmath>
#include <string>
#include <vector>

namespace prumo::host {

/// Everything that the command line can say; each command reads its own part.
struct Arguments {
  std::string path;
  std::string name;
  std::string kind;
  std::vector<std::string> settings;
  std::vector<std::string> plugin_folders;
  std::string out;
  std::string seed;
  size_t threads = 0;
  bool json = false;
  bool quiet = false;
  bool allow_commands = false;
  bool decimal_comma = false;
  bool no_mpi = false;
  std::string language;
  std::string response;
  std::string factors;
  std::string order;
  std::string column;
  double fractile = 0.05;
  double known_cov = std::nan("");
  double timeout = 30;
};

class Csv;
/// Prints its warnings.
Csv read_table(const std::string& path);

/// Each returns the exit status, or throws.
int run_command(const Arguments& arguments);
int validate_command(const Arguments& arguments);
int report_command(const Arguments& arguments);
int list_plugins_command(const Arguments& arguments);
int show_plugin_command(const Arguments& arguments);
int new_plugin_command(const Arguments& arguments);
int test_plugin_command(const Arguments& arguments);
int analyze_command(const Arguments& arguments);
int fit_command(const Arguments& arguments);
int sample_command(const Arguments& arguments);

}  // namespace prumo::host
