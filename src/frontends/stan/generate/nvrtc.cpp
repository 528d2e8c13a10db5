// NVRTC's few functions are declared here, so that neither its header nor its library is needed to build.
#include "frontends/stan/generate/nvrtc.hpp"

#include "base/messages.hpp"

#if MANYCHAIN_HAS_CUDA
#include <cuda_runtime_api.h>
#endif

#if MANYCHAIN_HAS_CUDA && CUDART_VERSION >= 12080

#include <dlfcn.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <memory>
#include <mutex>
#include <sstream>
#include <thread>

#include "base/library_file.hpp"
#include "base/pending_file.hpp"
#include "device/gpus.hpp"
#include "frontends/compile/cache_folder.hpp"
#include "frontends/compile/fingerprint.hpp"
#include "frontends/compile/toolchain.hpp"

namespace mc::detail::stan {
namespace {

void* nvrtc_library() {
  static void* const handle = [] {
    const std::string chosen = environment_value("MANYCHAIN_NVRTC");
    if (!chosen.empty()) return ::dlopen(chosen.c_str(), RTLD_NOW | RTLD_LOCAL);
    const std::string name = fmt::format("libnvrtc.so.{}", CUDART_VERSION / 1000);
    void* const found = ::dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL);
    return found != nullptr ? found
                            : ::dlopen(("/usr/local/cuda/lib64/" + name).c_str(), RTLD_NOW | RTLD_LOCAL);
  }();
  return handle;
}

/// Returns whether it succeeded. The arguments must have the function's own types.
template <class... Arguments>
bool try_nvrtc(const char* function, Arguments... arguments) {
  void* const found = ::dlsym(nvrtc_library(), function);
  return found != nullptr && reinterpret_cast<int (*)(Arguments...)>(found)(arguments...) == 0;
}

template <class... Arguments>
void nvrtc(const char* function, Arguments... arguments) {
  if (!try_nvrtc(function, arguments...))
    fail_run("{} failed. Use --backend cpu, or set MANYCHAIN_NVRTC=none for nvcc.", function);
}

std::string fetched(void* program, const std::string& function) {
  std::size_t size = 0;
  nvrtc((function + "Size").c_str(), program, &size);
  std::string text(size, '\0');
  nvrtc(function.c_str(), program, text.data());
  return text;
}

/// The newest that NVRTC knows and the GPU can run.
int architecture_for(int capability) {
  int count = 0;
  nvrtc("nvrtcGetNumSupportedArchs", &count);
  std::vector<int> known(count);
  nvrtc("nvrtcGetSupportedArchs", known.data());
  const auto after = std::ranges::upper_bound(known, capability);
  return after == known.begin() ? capability : *(after - 1);
}

NvrtcImage compiled(const std::string& source, const std::vector<std::string>& names,
                    const std::vector<std::string>& flags, bool is_ptx) {
  const std::vector<const char*> standard{"cfloat",  "cmath",  "concepts",    "cstddef", "cstdint",
                                          "cstring", "limits", "type_traits", "utility"};
  const std::vector<const char*> contents(standard.size(),
                                          "#include <manychain/kernels/generated/standard.cuh>\n");
  void* program = nullptr;
  nvrtc("nvrtcCreateProgram", &program, source.c_str(), "model.cu", static_cast<int>(standard.size()),
        contents.data(), standard.data());
  const std::unique_ptr<void*, void (*)(void**)> owner(
      &program, [](void** own) { try_nvrtc("nvrtcDestroyProgram", own); });
  for (const std::string& name : names) nvrtc("nvrtcAddNameExpression", program, name.c_str());
  std::vector<const char*> words;
  words.reserve(flags.size());
  for (const std::string& flag : flags) words.push_back(flag.c_str());
  if (!try_nvrtc("nvrtcCompileProgram", program, static_cast<int>(words.size()), words.data()))
    fail_run("NVRTC failed on the generated code, so use --backend cpu. It says: {}",
             fetched(program, "nvrtcGetProgramLog").substr(0, 1000));
  NvrtcImage image{{}, fetched(program, is_ptx ? "nvrtcGetPTX" : "nvrtcGetCUBIN")};
  for (const std::string& name : names) {
    const char* symbol = nullptr;
    nvrtc("nvrtcGetLoweredName", program, name.c_str(), &symbol);
    image.symbols.emplace_back(symbol);
  }
  return image;
}

/// The file has a hash of the rest, a line for each symbol, and the code.
std::optional<NvrtcImage> cached(const std::filesystem::path& file, std::size_t kernels) {
  const std::string bytes = file_bytes(file).value_or("");
  std::string_view rest = std::string_view(bytes).substr(std::min(hash_length, bytes.size()));
  if (!bytes.starts_with(hash_of(rest))) return std::nullopt;
  NvrtcImage image;
  for (; image.symbols.size() < kernels; rest.remove_prefix(image.symbols.back().size() + 1))
    image.symbols.emplace_back(rest.substr(0, rest.find('\n')));
  image.code = rest;
  return image;
}

}  // namespace

bool has_nvrtc() { return nvrtc_library() != nullptr; }

NvrtcImage nvrtc_image(const std::string& source, const std::vector<std::string>& names, int capability) {
  int major = 0;
  int minor = 0;
  int driver = 0;
  nvrtc("nvrtcVersion", &major, &minor);
  check(cudaDriverGetVersion(&driver), "read the driver's version");
  // A driver reads no PTX that is newer than itself, but runs the machine code of its whole major release.
  const bool is_ptx = driver >= 1000 * major + 10 * minor;
  std::vector<std::string> flags{
      "-std=c++20", "-default-device", "-w",
      fmt::format("-arch={}_{}", is_ptx ? "compute" : "sm", architecture_for(capability))};
  std::istringstream folders(header_folders());
  for (std::string folder; std::getline(folders, folder, ':');) flags.push_back("-I" + folder);

  std::string key = fmt::format("{} {}.{} {}", time_stamp(library_file()), major, minor, source);
  for (const auto* words : {&names, static_cast<const std::vector<std::string>*>(&flags)}) {
    for (const std::string& word : *words) key += '\n' + word;
  }
  const std::filesystem::path entry = cache_folder() / hash_of(key);
  EntryLock lock(entry);
  while (!lock.try_lock()) std::this_thread::sleep_for(std::chrono::milliseconds(10));
  if (std::optional<NvrtcImage> image = cached(entry / "image", names.size())) return std::move(*image);
  NvrtcImage image = compiled(source, names, flags, is_ptx);
  std::string bytes;
  for (const std::string& symbol : image.symbols) bytes += symbol + '\n';
  bytes += image.code;
  PendingFile file(entry / "image");
  file.write(hash_of(bytes) + bytes);
  file.publish();
  prune_cache(entry.parent_path(), cached_modules);
  return image;
}

std::vector<const void*> kernels_in(const NvrtcImage& image) {
  static std::mutex turn;
  static std::map<std::string, cudaLibrary_t> libraries;
  const std::lock_guard lock(turn);
  cudaLibrary_t& library = libraries[hash_of(image.code)];
  if (library == nullptr)
    check(cudaLibraryLoadData(&library, image.code.data(), nullptr, nullptr, 0, nullptr, nullptr, 0),
          "load the model's kernels");
  std::vector<const void*> handles;
  for (const std::string& symbol : image.symbols) {
    cudaKernel_t kernel = nullptr;
    check(cudaLibraryGetKernel(&kernel, library, symbol.c_str()), "find the model's kernel");
    handles.push_back(kernel);
  }
  return handles;
}

}  // namespace mc::detail::stan

#else

namespace mc::detail::stan {

bool has_nvrtc() { return false; }
NvrtcImage nvrtc_image(const std::string& /*source*/, const std::vector<std::string>& /*names*/,
                       int /*capability*/) {
  fail_run("this build has no NVRTC");
}
std::vector<const void*> kernels_in(const NvrtcImage& /*image*/) { fail_run("this build has no NVRTC"); }

}  // namespace mc::detail::stan

#endif
