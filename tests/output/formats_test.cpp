// Stan CSV and netCDF, as far as they can be checked without their readers.
#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdlib>

#include <manychain/error.hpp>

#include "files/folder.hpp"
#include "output/made_fit.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

std::string stan_chain(const MadeRun& made, const char* file = "stan/chain_1.csv") {
  const ScratchFolder folder;
  made.fit().write(folder.path(), {.formats = {Format::stan}, .report = false});
  return read_file(folder / file);
}

TEST(StanFiles, PutTheFirstIndexFastestAndSpellAsStanDoes) {
  MadeRun made(
      Draws{{"m[1,1]", "m[1,2]", "m[2,1]", "m[2,2]", "x"}, 2, 1, {0, 11, 0, 12, 0, 21, 0, 22, 0, -HUGE_VAL}});
  made.trace.statistics.values = {0, Estimate::undefined, 0, 0.5, 0, 2};
  EXPECT_THAT(
      stan_chain(made, "stan/chain_2.csv"),
      testing::AllOf(HasSubstr("\nlp__,accept_stat__,stepsize__,divergent__,m.1.1,m.2.1,m.1.2,m.2.2,x\n"),
                     HasSubstr("\nnan,0.5,0.25,1,11,21,12,22,-inf\n"), HasSubstr("# id = 2\n")));
}

TEST(StanFiles, RenameWhatReadersWouldMisreadAndSaySo) {
  std::vector<std::string> names = awkward_names;
  names.insert(names.end(), {"a.b", "a:b", "g[north]", "g[x,=2]", "lp__", "r[1]", "r[3]"});
  const std::string text = stan_chain(MadeRun(normal_draws(names, 1, 1)));
  EXPECT_THAT(text, HasSubstr("divergent__,<b>x,_=1+1,a__b_,a_b,a_b_2,g.1,g.2,lp_,r.1,r.2\n"));
  for (const char* comment : {"a_b_2 is a:b", "g.1 is g[north]", "g.2 is g[x%2C%3D2]", "r.2 is r[3]"}) {
    EXPECT_THAT(text, HasSubstr(std::string("# Column ") + comment + "\n"));
  }
}

TEST(StanFiles, MayOutnumberTheOpenFilesThatAProcessIsAllowed) {
  const ScratchFolder folder;
  const Fit fit = MadeRun(normal_draws({"a"}, 200, 2)).fit();
  rlimit before{};
  ASSERT_EQ(::getrlimit(RLIMIT_NOFILE, &before), 0);
  const rlimit few{64, before.rlim_max};
  ASSERT_EQ(::setrlimit(RLIMIT_NOFILE, &few), 0);
  EXPECT_NO_THROW(fit.write(folder.path(), {.formats = {Format::stan}}));
  ::setrlimit(RLIMIT_NOFILE, &before);
  EXPECT_EQ(names_in(folder / "stan").size(), 200);
}

TEST(NetcdfFile, TakesAnyNameOrIsRefusedBeforeTheRun) {
  const ScratchFolder folder;
  const WriteOptions options{.formats = {Format::netcdf}};
  if (MANYCHAIN_HAS_NETCDF == 0) {
    EXPECT_THAT([&] { detail::check_output(folder.path(), options); },
                testing::ThrowsMessage<InputError>(HasSubstr("libnetcdf-dev")));
    return;
  }
  std::vector<std::string> names = awkward_names;
  names.insert(names.end(),
               {"draw", "a/b ", "caf\xe9", std::string(300, 'x'), "g", "g[a]", "g_2_dim_0", "[1]"});
  MadeRun(normal_draws(names, 2, 5)).fit().write(folder.path(), options);
  EXPECT_THAT(read_file(folder / "draws.nc"), testing::StartsWith("\x89HDF"));
  EXPECT_EQ(read_fit(folder.path()).draws().variables.size(), names.size());
}

/// Exits with 0 if a write that lacks so many bytes throws RunError, and a smaller one still works.
[[noreturn]] void exit_after_a_full_disk(rlim_t lacking) {
  bool has_thrown = false;
  {
    const ScratchFolder folder;
    const Fit fit = MadeRun(normal_draws({"a", "b"}, 20, 1000)).fit();
    const WriteOptions options{.formats = {Format::netcdf}, .report = false};
    fit.write(folder / "whole", options);
    const rlim_t room = std::filesystem::file_size(folder / "whole/draws.nc") - lacking;
    const rlimit small{room, room};
    std::signal(SIGXFSZ, SIG_IGN);
    ::setrlimit(RLIMIT_FSIZE, &small);
    try {
      fit.write(folder / "out", options);
    } catch (const RunError& error) {
      has_thrown = std::string_view(error.what()).find("draws.nc") != std::string_view::npos;
    }
    MadeRun(normal_draws({"a"}, 2, 5)).fit().write(folder / "out", options);
  }
  std::exit(has_thrown ? 0 : 1);
}

TEST(NetcdfFile, LeavesACallerAliveAfterAFullDisk) {
  if (MANYCHAIN_HAS_NETCDF == 0) GTEST_SKIP() << "built without netCDF";
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  for (const rlim_t lacking : {1, 4'000, 100'000}) {
    EXPECT_EXIT(exit_after_a_full_disk(lacking), testing::ExitedWithCode(0), "") << lacking;
  }
}

}  // namespace
}  // namespace mc::test
