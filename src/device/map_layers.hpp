// Cuts a map into the layers that the threads of a split chain share.
#pragma once

#include <span>

#include "device/device.hpp"

namespace mc::detail {

struct MapLayers {
  Buffer memory;  ///< the layers, and behind them their tables
  int count = 0;
};

/// `rows` are those of the links.
MapLayers upload_layers(Device& device, std::span<const double> rows, int dimension);

}  // namespace mc::detail
