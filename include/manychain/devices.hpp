// What can run here, or why not.
#pragma once

#include <string>
#include <vector>

#include <manychain/options.hpp>

namespace mc {

struct DeviceInfo {
  Backend backend = Backend::cpu;
  bool usable = false;
  int index = 0;
  std::string name;
  std::string description;  ///< its size, or why it cannot be used
};

/// The CPU, then each GPU. Where there is no GPU, one unusable entry gives the reason. It loads a kernel on
/// each GPU, which takes a moment, and leaves no context behind.
std::vector<DeviceInfo> devices();

}  // namespace mc
