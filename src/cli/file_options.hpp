// The options for what is read and written. Only arguments.cpp includes it, so that CLI11 compiles once.
#pragma once

#include <string>
#include <vector>

#include "cli/request.hpp"
#include "cli/section.hpp"

namespace mc::cli {

inline void add_quiet_option(Section& section, Request& request) {
  section.flag("--quiet", "Show no progress and no notices", request.quiet);
}

inline CLI::Option* add_format_option(Section& section, Request& request) {
  return section.choice("--format", "NAME,...", ", for the draws; they may be combined. Default: csv",
                        detail::choices_of(Format()), [&request](const std::string& text) {
                          request.has_formats = true;
                          request.options.writing.formats.clear();
                          detail::parse_into("--format", text, request.options.writing.formats);
                        });
}

inline void add_output_options(CLI::App& command, Request& request) {
  Section output(command, "Output");
  CLI::Option* folder = output.add(request.options, "--output");
  add_format_option(output, request)->needs(folder);
  output.flag("--force", "Replace a run that is in that folder", request.options.writing.force);
  output.add(request.options, "--keep");
  output.add(request.options, "--checkpoint-seconds")->needs(folder);
  output.flag("--dry-run", "Print the plan, with the memory and the disk that it needs, and stop",
              request.is_dry_run);
  add_quiet_option(output, request);
}

inline void add_table_options(CLI::App& command, TableFormat& format) {
  Section table(command, "Reading a table (each is detected by default)");
  table.add("--separator", "CHAR", "Between cells: a character, or tab or space", format.separator);
  table.add("--decimal", "CHAR", "The decimal mark: . or ,", format.decimal);
  table.add("--encoding", "NAME", "Any that iconv knows, such as windows-1251", format.encoding);
  table.add("--header-line", "N", "The line of the column names; those above are skipped",
            format.header_line);
}

}  // namespace mc::cli
