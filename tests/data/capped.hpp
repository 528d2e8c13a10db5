// Runs a refusal in a child process that has little memory and little time, and makes oversized texts.
#pragma once

#include <gmock/gmock.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <functional>
#include <iostream>
#include <string>

#include "support/refusal.hpp"

namespace mc::test {

/// 500 MiB more than the process has, and 10 seconds of CPU. A sanitizer maps its own memory, and is slower.
inline void cap_this_process() {
  const rlim_t seconds = MANYCHAIN_IS_SANITIZED ? 200 : 10;
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlim_t bytes = pages * getpagesize() + (rlim_t{500} << 20U);
  const rlimit time{seconds, seconds}, memory{bytes, bytes}, core{0, 0};
  if (setrlimit(RLIMIT_CPU, &time) != 0 || setrlimit(RLIMIT_CORE, &core) != 0) std::abort();
  if (!MANYCHAIN_IS_SANITIZED && setrlimit(RLIMIT_AS, &memory) != 0) std::abort();
}

inline void expect_quick_refusal(const std::function<void()>& action, const std::string& cause) {
  const auto in_child = [&] {
    cap_this_process();
    std::cerr << refusal_of(action) << std::endl;
    std::_Exit(0);
  };
  EXPECT_EXIT(in_child(), testing::ExitedWithCode(0), testing::HasSubstr(cause));
}

inline std::string repeated(std::string_view text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

/// x1+x2+x3 for ("x", "+", 3).
inline std::string numbered(const std::string& stem, const std::string& between, int count) {
  std::string all = stem + "1";
  for (int index = 2; index <= count; ++index) all.append(between).append(stem).append(std::to_string(index));
  return all;
}

}  // namespace mc::test
