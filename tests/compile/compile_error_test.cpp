// The messages made from each compiler's output.
#include "frontends/compile/compile_error.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "frontends/compile/modules.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;
using testing::ThrowsMessage;

class CompileMessage : public testing::Test {
 protected:
  /// In `output`, {0} is the model and {1} a header of the library.
  std::string message(std::string_view output) const {
    return message_of(fmt::format(fmt::runtime(output), model_.file.string(), header_.string()));
  }

  std::string message_of(const std::string& output) const {
    try {
      detail::throw_compile_error(output, "/cache/log", model_);
    } catch (const detail::CompileError& error) {
      return error.what();
    }
  }

  /// The model's second line calls a template of the library that fails.
  void expect_the_call_to_be_blamed(const std::string& text) const {
    EXPECT_THAT(text, StartsWith(model_.file.string() + ":2: error"));
    EXPECT_THAT(text, HasSubstr("    2 | template <class T> int inner(T t) { return library(t); }\n"));
    EXPECT_THAT(text, HasSubstr(header_.string() + ":1"));
    EXPECT_THAT(text, testing::EndsWith("/cache/log"));
  }

  void compile_and_expect_the_call_to_be_blamed(const detail::Toolchain& toolchain) const {
    const std::string source =
        fmt::format("#include \"{}\"\n#include \"{}\"\n", header_.string(), model_.file.string());
    try {
      detail::ModuleLoader(folder_ / "cache", {}).load({{source, toolchain}});
      FAIL() << "it compiled";
    } catch (const detail::CompilerFailed& failure) {
      EXPECT_EQ(read_file(failure.log), failure.what());
      expect_the_call_to_be_blamed(message_of(failure.what()));
    }
  }

  ScratchFolder folder_;
  std::filesystem::path header_ =
      folder_.write("include/manychain/a.hpp", "template <class T> int library(T t) { return t.x; }\n");
  detail::ModelSource model_{folder_.write("my (1).hpp",
                                           "struct M {};\n"
                                           "template <class T> int inner(T t) { return library(t); }\n"
                                           "int outer() { return inner(1); }\n"),
                             "M", 1};
};

TEST_F(CompileMessage, BlamesTheUsersInnermostLineUnderGcc) {
  expect_the_call_to_be_blamed(
      message("{0}: In instantiation of 'void other()':\n"
              "{0}:1:1:   required from here\n"
              "{0}:1:5: warning: an error: of no account\n"
              "{1}: In instantiation of 'int library(T) [with T = int]':\n"
              "{1}:9:1:   required from 'int between(T)'\n"
              "{0}:2:51:   required from 'int inner(T) [with T = int]'\n"
              "{0}:3:27:   required from here\n"
              "{1}:1:48: error: request for member 'x' in 't'\n"
              "{0}:3:1: error: a later one\n"));
}

TEST_F(CompileMessage, BlamesTheUsersInnermostLineUnderClang) {
  expect_the_call_to_be_blamed(message(
      "In file included from unit.cpp:1:\n"
      "{1}:1:47: error: member reference base type 'int' is not a structure or union\n"
      "{0}:1:1: note: candidate function not viable\n"
      "{0}:2:44: note: in instantiation of function template specialization 'library<int>' requested here\n"
      "{0}:3:22: note: in instantiation of function template specialization 'inner<int>' requested here\n"));
}

TEST_F(CompileMessage, BlamesTheUsersInnermostLineUnderNvcc) {
  expect_the_call_to_be_blamed(
      message("{1}(1): error: expression must have class type but it has type \"int\"\n"
              "          detected during:\n"
              "            instantiation of \"int library(T) [with T=int]\" at line 2 of {0}\n"
              "            instantiation of \"int inner(T) [with T=int]\" at line 3 of {0}\n"));
}

TEST_F(CompileMessage, BlamesTheUsersLineWithTheRealCompiler) {
  compile_and_expect_the_call_to_be_blamed(detail::quick_toolchain());
}

TEST_F(CompileMessage, BlamesTheUsersLineWithTheRealCudaCompiler) {
  if (const std::string why = detail::why_no_cuda_toolchain(); !why.empty()) GTEST_SKIP() << why;
  compile_and_expect_the_call_to_be_blamed(detail::cuda_toolchain(75));
}

TEST_F(CompileMessage, NamesTheModelAsItWasTyped) {
  model_.file = std::filesystem::relative(model_.file);
  EXPECT_THAT(message_of(model_.absolute_file().string() + ":3:10: fatal error: b.hpp: No such file\n"),
              StartsWith(model_.file.string() + ":3: fatal error: b.hpp: No such file\n    3 | int outer()"));
}

TEST_F(CompileMessage, FallsBackOnTheModelsOwnLine) {
  EXPECT_THAT(message("unit.cpp:9:1:   required from here\n{1}:1:1: error: no member named 'density'\n"),
              StartsWith(model_.file.string() + ":1: error: no member named 'density'\n    1 | struct M"));
}

TEST_F(CompileMessage, TellsBadFlagsAndBreakdownsFromBadSource) {
  EXPECT_THAT([&] { message("g++: error: unrecognized command-line option '-x1'\n"); },
              ThrowsMessage<InputError>(HasSubstr("'-x1'")));
  EXPECT_THAT([&] { message("unit.cu:2:2: error: #error nvcc is of another release\n"); },
              ThrowsMessage<InputError>(StartsWith("nvcc is of another")));
  EXPECT_THROW(message("g++: fatal error: Killed signal terminated program cc1plus\n"), RunError);
  EXPECT_THROW(message(""), RunError);
}

}  // namespace
}  // namespace mc::test
