// The checkpoint's container, and a committed run folder of each format.
#include <cmath>

#include "archive/archive.hpp"
#include "resume/runs.hpp"

namespace mc::test {
namespace {

struct Sample {
  std::int64_t count = 0;
  std::optional<double> level;
  std::vector<std::pair<std::string, std::vector<double>>> lists;

  void persist(detail::Archive& archive) {
    archive("count", count), archive("level", level), archive("lists", lists);
  }
  bool operator==(const Sample&) const = default;
};

const Sample sample{
    -(std::int64_t{1} << 62) - 1, -HUGE_VAL, {{std::string("a\0b", 3), {0.1, 1e-320}}, {"", {}}}};

std::string archived(Sample value) {
  std::string bytes;
  detail::Archive archive([&](std::string_view more) { bytes += more; });
  archive("sample", value);
  archive.finish();
  return bytes;
}

Sample unarchived(const std::string& bytes) {
  Sample value;
  detail::Archive(bytes, "it")("sample", value);
  return value;
}

TEST(Archive, GivesBackWhatWasWritten) { EXPECT_TRUE(unarchived(archived(sample)) == sample); }

TEST(Archive, RefusesEveryFlippedBitAndEveryCut) {
  const std::string whole = archived(sample);
  for (std::size_t at = 0; at < whole.size(); ++at) {
    EXPECT_THROW(unarchived(whole.substr(0, at)), InputError) << at;
    std::string changed = whole;
    changed[at] = static_cast<char>(changed[at] ^ 1 << at % 8);
    EXPECT_THROW(unarchived(changed), InputError) << at;
  }
  EXPECT_THROW(unarchived(whole + '\n'), InputError);
}

TEST(Archive, HasTheStandardChecksum) { EXPECT_EQ(detail::checksum_of("123456789"), 0xCBF43926); }

/// The folders were written by format 1, and are never made again.
class FormatOne : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::copy(source_file("tests/resume/format_1"), scratch.path(),
                          std::filesystem::copy_options::recursive);
  }
  ScratchFolder scratch;
};

TEST_F(FormatOne, AFinishedRunOpensReportsAndExtends) {
  const Path folder = scratch / "finished";
  const Fit before = read_fit(folder);
  EXPECT_EQ(before.run().seed, 1);
  EXPECT_EQ(before.draws().values.size(), 4 * 8 * 25);
  EXPECT_EQ(before.trace().statistics.draws, 25);
  EXPECT_TRUE(has_ended(run_manychain({"report", folder})));
  EXPECT_THAT(read_file(folder / "report.html"), HasSubstr("antibiotics"));

  ASSERT_TRUE(has_ended(run_manychain({"resume", folder})));
  EXPECT_EQ(read_fit(folder).draws().values, before.draws().values);
  EXPECT_NEAR(read_fit(folder).summary()["unplanned"].mean, before.summary()["unplanned"].mean, 1e-14);
  ASSERT_TRUE(has_ended(run_manychain({"resume", folder, "--draws", "4000"})));
  const Fit after = read_fit(folder);
  EXPECT_TRUE(std::ranges::equal(after.draws()[3].chain(7).first(25), before.draws()[3].chain(7)));
  EXPECT_TRUE(converges_to(after, caesarean_posterior()));
}

TEST_F(FormatOne, InterruptedRunsCarryOn) {
  for (const char* name : {"in_warmup", "tempered"}) {
    ASSERT_TRUE(has_ended(run_manychain({"resume", scratch / name, "--draws", "4000"}))) << name;
    const Fit found = read_fit(scratch / name);
    EXPECT_EQ(found.run().resumes, 1);
    EXPECT_TRUE(converges_to(found, caesarean_posterior())) << name;
  }
}

}  // namespace
}  // namespace mc::test
