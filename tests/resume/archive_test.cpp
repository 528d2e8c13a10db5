// The checkpoint's container.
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

}  // namespace
}  // namespace mc::test
