// Prints each notice once, as soon as it is known.
#pragma once

#include <iostream>
#include <set>
#include <string>
#include <vector>

#include "base/terminal_text.hpp"
#include "cli/request.hpp"

namespace mc::cli {

class NoticePrinter {
 public:
  explicit NoticePrinter(const Request& request) : speaks_(!request.quiet && request.leads()) {}

  void print(const std::vector<std::string>& notices) {
    for (const std::string& notice : notices) {
      if (speaks_ && printed_.insert(notice).second)
        std::cerr << "Notice: " + detail::printable(notice) + "\n";
    }
  }

 private:
  bool speaks_;
  std::set<std::string> printed_;
};

}  // namespace mc::cli
