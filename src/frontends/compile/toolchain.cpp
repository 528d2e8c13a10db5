// Finds compilers without running them, so that a cached start spawns nothing.
#include "frontends/compile/toolchain.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cctype>
#include <fstream>
#include <initializer_list>
#include <sstream>
#include <utility>

#include <manychain/error.hpp>

#include "base/library_file.hpp"
#include "base/messages.hpp"
#include "build_paths.hpp"
#include "device/instructions.hpp"
#include "frontends/compile/fingerprint.hpp"

namespace mc::detail {
namespace {

namespace fs = std::filesystem;

/// An absolute path, or "".
std::string find_program(const std::string& program) {
  const auto runnable = [](const fs::path& file) {
    std::error_code error;
    return fs::is_regular_file(file, error) && ::access(file.c_str(), X_OK) == 0;
  };
  if (program.find('/') != std::string::npos) return runnable(program) ? fs::absolute(program).string() : "";
  std::istringstream folders(environment_value("PATH"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (runnable(fs::path(folder) / program)) return fs::absolute(fs::path(folder) / program);
  }
  return {};
}

std::vector<std::string> find_compiler(const char* variable, std::initializer_list<const char*> defaults,
                                       std::string_view wanted) {
  const std::string chosen = environment_value(variable);
  if (std::vector<std::string> words = split_flags(chosen); !words.empty()) {
    // Either a path with spaces, or a command such as "ccache g++".
    if (std::string path = find_program(chosen); !path.empty()) return {path};
    words.front() = find_program(words.front());
    if (words.front().empty()) refuse("{} is '{}', which is not a program", variable, chosen);
    return words;
  }
  for (const char* program : defaults) {
    if (std::string path = find_program(program); !path.empty()) return {path};
  }
  refuse("compiling a model needs {}; install it, or set {} to its path", wanted, variable);
}

std::vector<std::string> find_nvcc() {
  return find_compiler("CUDACXX", {built_with::cuda_compiler, "nvcc", "/usr/local/cuda/bin/nvcc"},
                       "the CUDA Toolkit's nvcc");
}

/// The compiler runs in another folder, so paths that are relative to this one become absolute.
std::vector<std::string> users_flags() {
  std::vector<std::string> flags = split_flags(environment_value("MANYCHAIN_CXXFLAGS"));
  bool is_path = false;
  for (std::string& flag : flags) {
    if (is_path || flag.ends_with(".a") || flag.ends_with(".o")) {
      flag = fs::current_path() / flag;
    } else if (flag.size() > 2 && (flag.starts_with("-I") || flag.starts_with("-L"))) {
      flag.replace(2, std::string::npos, fs::current_path() / flag.substr(2));
    }
    is_path = flag == "-I" || flag == "-L" || flag == "-isystem" || flag == "-include";
  }
  return flags;
}

/// What -march=native depends on. Machines that share a home folder may differ in it.
std::string processor_identity() {
  std::ifstream info("/proc/cpuinfo");
  std::string identity;
  for (std::string line; std::getline(info, line) && !line.empty();) {
    for (const char* field : {"vendor_id", "model", "flags", "Features", "CPU part", "isa"}) {
      if (line.starts_with(field)) identity += line;
    }
  }
  return identity;
}

Toolchain make_toolchain(std::vector<std::string> compiler, std::vector<std::string> flags,
                         std::string extension) {
  Toolchain toolchain{std::move(compiler), std::move(flags), {}, std::move(extension), {}};
  // A module prefers its own copies of inline functions to the library's, built with other flags.
  for (const char* flag : {"-std=c++20", "-shared", "-Xlinker", "-Bsymbolic-functions"})
    toolchain.flags.emplace_back(flag);
  for (std::string& flag : users_flags()) toolchain.flags.push_back(std::move(flag));

  // nvcc hands its arguments to a shell, so our folders go by CPATH and not by -I.
  std::string folders = header_folders();
  if (const std::string more = environment_value("CPATH"); !more.empty()) folders += ":" + more;
  toolchain.environment = {"CPATH=" + folders, "LC_ALL=C"};

  toolchain.identity =
      fmt::format("{} {}", time_stamp(toolchain.compiler.front()), time_stamp(library_file()));
  for (const char* variable :
       {"CPLUS_INCLUDE_PATH", "NVCC_CCBIN", "NVCC_PREPEND_FLAGS", "NVCC_APPEND_FLAGS"}) {
    toolchain.identity += "\n" + environment_value(variable);
  }
  return toolchain;
}

Toolchain host_toolchain(std::vector<std::string> flags) {
  for (const char* flag :
       {"-fPIC", "-fvisibility-inlines-hidden", "-fno-math-errno", "-Werror=return-type"}) {
    flags.emplace_back(flag);
  }
  return make_toolchain(
      find_compiler("CXX", {built_with::cxx_compiler, "g++", "clang++", "c++"}, "g++ or clang++"),
      std::move(flags), ".cpp");
}

}  // namespace

Invocation Toolchain::invocation(const std::string& source, const std::string& module,
                                 const std::string& make_rule) const {
  std::vector<std::string> arguments = compiler;
  arguments.insert(arguments.end(), {source, "-o", module, "-MD", "-MF", make_rule});
  // After the source, where a linker looks for its libraries.
  arguments.insert(arguments.end(), flags.begin(), flags.end());
  return {std::move(arguments), environment};
}

std::string Toolchain::key() const {
  std::string text = identity;
  for (const auto* words : {&compiler, &flags, &environment}) {
    for (const std::string& word : *words) text.append(1, '\0').append(word);
  }
  return text;
}

Toolchain quick_toolchain() { return host_toolchain({"-O1", "-Werror=unused-result"}); }

Toolchain cpu_toolchain() {
  // The parameters let GCC keep a model's expressions in registers. Clang ignores them.
  Toolchain toolchain = host_toolchain({"-O2", fmt::format("-march={}", kernel_instructions().march),
                                        "--param=sra-max-propagations=10000",
                                        "--param=sra-max-scalarization-size-Ospeed=16384"});
  toolchain.identity += processor_identity();
  return toolchain;
}

Toolchain cuda_toolchain(int capability) {
  // -arch=sm_NN embeds PTX too, which serves a GPU that is newer than the toolkit.
  int architecture = capability;
  for (const int known : built_with::cuda_architectures) {
    if (known <= capability) architecture = known;
  }
  // A call to a host function must be an error: nvcc would drop it.
  std::vector<std::string> flags{"-O3",
                                 fmt::format("-arch=sm_{}", architecture),
                                 "--expt-relaxed-constexpr",
                                 "--cudart=shared",
                                 "--Werror=cross-execution-space-call",
                                 "--forward-unknown-to-host-compiler",
                                 "-Xcompiler=-fPIC",
                                 fmt::format("-DMANYCHAIN_CUDA_MAJOR={}", built_with::cuda_major)};
  if (const std::string host = find_program(built_with::cuda_host_compiler); !host.empty())
    flags.push_back("-ccbin=" + host);
  return make_toolchain(find_nvcc(), std::move(flags), ".cu");
}

std::string why_no_cuda_toolchain() {
  if constexpr (MANYCHAIN_HAS_CUDA == 0) return "manychain was built without CUDA";
  try {
    find_nvcc();
    return {};
  } catch (const InputError& error) {
    return error.what();
  }
}

std::vector<std::string> split_flags(std::string_view text) {
  std::vector<std::string> words(1);
  char quote = '\0';
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char character = text[at];
    if (character == '\\' && quote != '\'' && at + 1 < text.size()) {
      words.back() += text[++at];
    } else if (quote == '\0' ? character == '"' || character == '\'' : character == quote) {
      quote = quote == '\0' ? character : '\0';
    } else if (quote == '\0' && std::isspace(static_cast<unsigned char>(character)) != 0) {
      words.emplace_back();
    } else {
      words.back() += character;
    }
  }
  std::erase(words, "");
  return words;
}

}  // namespace mc::detail
