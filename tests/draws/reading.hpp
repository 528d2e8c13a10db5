// Reads draws from texts, each saved as a file.
#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include <manychain/error.hpp>

#include "draws/read.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {

inline detail::SavedDraws saved_as(const std::vector<std::string>& texts, std::size_t discard = 0) {
  const ScratchFolder folder;
  for (std::size_t index = 0; index < texts.size(); ++index) {
    folder.write("chain_" + std::to_string(index + 1) + ".csv", texts[index]);
  }
  return detail::read_saved_draws({folder.path()}, {}, discard);
}

inline void expect_refused(const std::vector<std::string>& texts, const std::string& cause) {
  EXPECT_THAT([&] { saved_as(texts); }, testing::ThrowsMessage<InputError>(testing::ContainsRegex(cause)));
}

}  // namespace mc::test
