// How each block of the manual is tested. A block that neither list reaches fails Manual.EveryBlockHasATest.
#pragma once

#include <string>

namespace mc::test {

/// Its blocks are run in order, in one folder that has the project's examples/ and build/.
struct SampledPage {
  std::string test, file;
  std::string given{};  ///< shell that makes the files that the page takes for granted
};

inline const std::string trial_csv = R"(awk 'BEGIN { print "cases,age,treated,years,clinic"
    for (i = 0; i < 240; ++i) print int((1 + i % 7) * (1 + i % 12) / 3) "," i % 17 "," i % 5 % 2 "," 1 + i % 7 ",c" i % 12
  }' >trial.csv)";

inline const SampledPage sampled_pages[] = {
    {"SlowReadme", "README.md"},
    {"Analysis", "docs/analysis.md"},
    {"Batched", "docs/batched.md"},
    {"CommandLine", "docs/command-line.md"},
    {"Curvature", "docs/curvature.md"},
    {"Data", "docs/data.md", R"(printf 'dose;site\n1,5;north\n' >trial.csv)"},
    {"Diagnostics", "docs/diagnostics.md"},
    {"SlowEvidence", "docs/evidence.md"},
    {"SlowFiles", "docs/files.md"},
    {"FromStan", "docs/from-stan.md"},
    {"LargeRuns", "docs/large-runs.md"},
    {"Library", "docs/library.md"},
    {"Methods", "docs/methods.md"},
    {"Models", "docs/models.md"},
    {"Modes", "docs/modes.md"},
    {"Moves", "docs/moves.md"},
    {"SlowPerfect", "docs/perfect.md"},
    {"Python", "docs/python.md"},
    {"SlowPythonModels", "docs/python-models.md"},
    {"Regression", "docs/regression.md", trial_csv},
    {"SlowReversibleJump", "docs/reversible-jump.md"},
    {"SlowTempering", "docs/tempering.md"},
    {"Tutorial", "docs/tutorial.md"},
    {"Variates", "docs/variates.md"}};

/// A block that its page's test leaves out.
struct BlockApart {
  std::string file, opening;
  std::string tested_by;  ///< a file of the project; empty if nothing can run it
};

inline const BlockApart blocks_apart[] = {
    {"README.md", "scripts/quickstart", "tests/install/quickstart"},
    {"README.md", "variable  ", "tests/examples/manual_test.cpp"},
    {"docs/gpus.md", "manychain devices --test", "tests/cli/gpus_test.cpp"},
    {"docs/install.md", "scripts/quickstart\ncmake --install", "tests/install/moved_tree"},
    {"docs/install.md", "sudo apt install", "tests/install/deb"},
    {"docs/install.md", "pip install", "tests/install/wheel"},
    {"docs/install.md", "include(FetchContent)", "tests/install/fetch_content"},
    {"docs/large-runs.md", "manychain fit data.csv 'y ~ .'", "tests/examples/manual_test.cpp"},
    {"docs/large-runs.md", "#!/bin/bash\n#SBATCH", "tests/examples/manual_test.cpp"},
    {"docs/architecture.md", "front end -> Description", ""},  // a diagram
    // The benchmarks take from 20 minutes to an hour.
    {"docs/performance.md", "bench/peers/run", ""},
    {"docs/tempering.md", "bench/tempering --model", ""}};

}  // namespace mc::test
