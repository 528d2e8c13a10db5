// What the command line asks for.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <manychain/options.hpp>
#include <manychain/regression.hpp>
#include <manychain/table.hpp>

namespace mc::cli {

enum class Command { print_text, fit, run, anneal, devices };

struct Request {
  Command command = Command::print_text;
  std::string text;  ///< the help or the version

  std::optional<std::filesystem::path> data;
  TableFormat format;
  Options options;
  std::optional<std::filesystem::path> output;
  bool force = false;
  bool quiet = false;

  Regression regression;

  std::filesystem::path model_file;
  std::string model_type;
  std::vector<std::filesystem::path> start_files;
};

/// Throws InputError on bad usage. Ranges are left to the library.
Request parse_arguments(int count, const char* const* arguments);

}  // namespace mc::cli
