// The cache of compiled modules, on units so small that they compile at once.
#include <gmock/gmock.h>

#include <future>
#include <thread>

#include "frontends/compile/cache_folder.hpp"
#include "frontends/compile/fingerprint.hpp"
#include "frontends/compile/modules.hpp"
#include "frontends/compile/toolchain.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

/// Sets an environment variable for a scope.
class Setting {
 public:
  Setting(const char* variable, const std::string& value)
      : variable_(variable), before_(detail::environment_value(variable)) {
    ::setenv(variable, value.c_str(), 1);
  }
  ~Setting() { before_.empty() ? ::unsetenv(variable_) : ::setenv(variable_, before_.c_str(), 1); }

 private:
  const char* variable_;
  std::string before_;
};

class Cache : public testing::Test {
 protected:
  /// What the module returned, and whether it had to be compiled.
  using Result = std::pair<int, bool>;

  Result load() const {
    bool compiled = false;
    const auto note = [&](const Progress& progress) { return compiled = progress.phase == Phase::compile; };
    const int value = call(detail::ModuleLoader(cache_, note).load({unit_}).front());
    return {value, compiled};
  }

  static int call(const detail::Module& module) { return reinterpret_cast<int (*)()>(module.entry)(); }

  void set_value(int value) const {
    folder_.write("a $b #c/value.hpp", "#define VALUE " + std::to_string(value) + "\n");
  }

  /// Runs `script` in place of the compiler, which is its "$@".
  void wrap_compiler(const std::string& script) {
    auto& words = unit_.toolchain.compiler;
    words.insert(words.begin(), {"/bin/sh", folder_.write("wrapper.sh", script), folder_.path()});
  }

  void SetUp() override { set_value(1); }

  ScratchFolder folder_;
  fs::path cache_ = folder_ / "it's a \"$cache\"";
  fs::path header_ = folder_.write("a $b #c/model.hpp", "#include \"value.hpp\"\n");
  detail::Unit unit_{
      "#include \"" + header_.string() + "\"\nextern \"C\" int manychain_entry() { return VALUE; }\n",
      detail::quick_toolchain()};
};

TEST_F(Cache, CompilesOnceAndThenSpawnsNothing) {
  wrap_compiler("echo run >> \"$1/runs\"; shift; exec \"$@\"");
  EXPECT_EQ(load(), Result(1, true));
  set_value(1);  // a new date alone changes nothing
  EXPECT_EQ(load(), Result(1, false));
  EXPECT_EQ(read_file(folder_ / "runs"), "run\n");
}

TEST_F(Cache, BeginsALikelyUnitAndHandsItToTheNextCall) {
  wrap_compiler("echo run >> \"$1/runs\"; shift; exec \"$@\"");
  const detail::Unit likely{"extern \"C\" int manychain_entry() { return 7; }\n", unit_.toolchain};
  detail::ModuleLoader loader(cache_, {});
  EXPECT_EQ(call(loader.load({unit_}, {likely}).front()), 1);
  EXPECT_EQ(std::distance(fs::directory_iterator(cache_), {}), 2);
  EXPECT_EQ(call(loader.load({likely}).front()), 7);
  EXPECT_EQ(read_file(folder_ / "runs"), "run\nrun\n");
}

TEST_F(Cache, PassesOverAWrongGuessThatDoesNotCompile) {
  detail::ModuleLoader loader(cache_, {});
  EXPECT_EQ(call(loader.load({unit_}, {{"no C++", unit_.toolchain}}).front()), 1);
  const detail::Unit needed{"extern \"C\" int manychain_entry() { return 7; }\n", unit_.toolchain};
  EXPECT_EQ(call(loader.load({needed}).front()), 7);
}

TEST_F(Cache, NoticesAnIncludedFileThatKeepsItsSizeAndDate) {
  load();
  const fs::path included = header_.parent_path() / "value.hpp";
  const auto date = fs::last_write_time(included);
  set_value(2);
  fs::last_write_time(included, date);
  EXPECT_EQ(load(), Result(2, true));
}

TEST_F(Cache, NoticesFlags) {
  folder_.write(header_, "#ifndef VALUE\n#define VALUE 1\n#endif\n");
  load();
  const Setting flags("MANYCHAIN_CXXFLAGS", " '-DVALUE=3 + 4'  -DOTHER");
  unit_.toolchain = detail::quick_toolchain();
  EXPECT_EQ(load(), Result(7, true));
}

TEST_F(Cache, ServesCudaUnitsFromAwkwardPaths) {
  if (const std::string why = detail::why_no_cuda_toolchain(); !why.empty()) GTEST_SKIP() << why;
  unit_.toolchain = detail::cuda_toolchain(75);
  unit_.source += "#include <manychain/kernels/compose/launch.hpp>\n";
  EXPECT_EQ(load(), Result(1, true));
  EXPECT_EQ(load(), Result(1, false));
}

TEST_F(Cache, CompilesAgainAfterAnEditDuringTheCompile) {
  wrap_compiler(R"(folder=$1; shift; "$@" || exit
    [ -e "$folder/edited" ] || { touch "$folder/edited"; echo '#define VALUE 5' > "$folder"/'a $b #c/value.hpp'; })");
  EXPECT_EQ(load(), Result(5, true));
  EXPECT_EQ(load(), Result(5, false));
}

TEST_F(Cache, RebuildsADamagedEntry) {
  load();
  const fs::path entry = cache_ / *names_in(cache_).begin();
  for (const char* ending : {"manifest", ".so", "unit.cpp"}) {
    for (const std::string& name : names_in(entry)) {
      // A new file, since this process has the module mapped.
      const std::string bytes = read_file(entry / name);
      if (name.ends_with(ending) && fs::remove(entry / name)) {
        folder_.write(entry / name, bytes.substr(0, bytes.size() / 2));
      }
    }
    EXPECT_EQ(load(), Result(1, true)) << ending;
  }
}

TEST_F(Cache, CompilesEachUnitOnceForRunsThatStartTogether) {
  wrap_compiler("echo run >> \"$1/runs\"; shift; exec \"$@\"");
  const detail::Unit other{"extern \"C\" int manychain_entry() { return 9; }", unit_.toolchain};
  auto opposite = std::async(std::launch::async, [&] {
    return detail::ModuleLoader(cache_, {}).load({other, unit_});
  });
  const auto modules = detail::ModuleLoader(cache_, {}).load({unit_, other});
  EXPECT_EQ(call(modules.at(0)), 1);
  EXPECT_EQ(call(modules.at(1)), 9);
  EXPECT_EQ(call(opposite.get().at(0)), 9);
  EXPECT_EQ(read_file(folder_ / "runs"), "run\nrun\n");
}

TEST_F(Cache, EndsTheCompilerAndItsChildrenWhenCancelled) {
  wrap_compiler(R"((trap 'touch "$1/ended"; exit' TERM; sleep 60 & touch "$1/started"; wait) & wait)");
  const auto until_started = [&](const Progress&) { return !fs::exists(folder_ / "started"); };
  EXPECT_THROW(detail::ModuleLoader(cache_, until_started).load({unit_}), Cancelled);
  for (int waits = 0; waits < 1000 && !fs::exists(folder_ / "ended"); ++waits) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  EXPECT_TRUE(fs::exists(folder_ / "ended"));
}

TEST_F(Cache, NamesAFunctionThatIsNeverDefined) {
  folder_.write(header_, "int missing(double);\n#define VALUE missing(1)\n");
  EXPECT_THAT([&] { load(); }, testing::ThrowsMessage<InputError>(testing::HasSubstr("missing(double)")));
}

TEST_F(Cache, PrunesTheOldestEntriesThatAreNotInUse) {
  std::vector<std::string> names;
  for (const char letter : {'a', 'b', 'c'}) names.emplace_back(detail::hash_length, letter);
  detail::EntryLock in_use(cache_ / names[0]);
  ASSERT_TRUE(in_use.try_lock());
  auto date = fs::file_time_type::clock::now() - std::chrono::hours(9);
  for (const std::string& name : names) {
    fs::last_write_time(folder_.write(cache_ / name / "lock", ""), date += std::chrono::hours(1));
  }
  folder_.write(cache_ / "not ours/lock", "");
  detail::prune_cache(cache_, 1);
  EXPECT_THAT(names_in(cache_), ElementsAre(names[0], names[2], "not ours"));
}

TEST_F(Cache, FallsBackOnAPrivateFolder) {
  const Setting temporary("TMPDIR", folder_.path());
  const Setting usable("XDG_CACHE_HOME", folder_ / "xdg");
  EXPECT_EQ(detail::cache_folder(), folder_ / "xdg/manychain");

  const Setting unusable("XDG_CACHE_HOME", header_);
  const fs::path fallback = detail::cache_folder();
  EXPECT_EQ(fallback.parent_path(), folder_.path());
  EXPECT_EQ(fs::status(fallback).permissions(), fs::perms::owner_all);
  EXPECT_EQ(detail::cache_folder(), fallback);
  fs::permissions(fallback, fs::perms::all);
  EXPECT_NE(detail::cache_folder(), fallback);
}

TEST(Compilers, OneThatIsAskedForAndAbsentIsAnError) {
  const Setting compiler("CXX", "no-such-compiler");
  EXPECT_THAT([] { detail::quick_toolchain(); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("no-such-compiler")));
  const Setting cuda_compiler("CUDACXX", "no-such-nvcc");
  EXPECT_NE(detail::why_no_cuda_toolchain(), "");
}

}  // namespace
}  // namespace mc::test
