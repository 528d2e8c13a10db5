// Run by the build: writes the man page and the completions into the current folder.
#include <fstream>
#include <iostream>

#include "cli/usage.hpp"

int main() {
  using namespace mc::cli;
  const Usage usage = whole_usage();
  for (const auto& [file, page] :
       {std::pair("manychain.1", man_page(usage)), std::pair("manychain.bash", bash_completion(usage)),
        std::pair("_manychain", zsh_completion(usage)),
        std::pair("manychain.fish", fish_completion(usage))}) {
    if (std::ofstream(file) << page << std::flush) continue;
    std::cerr << "cannot write " << file << '\n';
    return 1;
  }
}
