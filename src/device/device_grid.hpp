// A Grid that owns its memory, and the host's copy of some of its rows.
#pragma once

#include <cstdint>
#include <vector>
#include <xsimd/memory/xsimd_aligned_allocator.hpp>

#include "device/device.hpp"

namespace mc::detail {

struct HostGrid {
  /// Aligned, since Eigen orders the terms of a sum by their addresses, and the bits would follow the heap.
  std::vector<double, xsimd::aligned_allocator<double, 64>> values;
  std::int64_t stride = 0;

  double& operator()(std::int64_t row, std::int64_t chain) { return values[row * stride + chain]; }
  double operator()(std::int64_t row, std::int64_t chain) const { return values[row * stride + chain]; }
};

class DeviceGrid {
 public:
  /// Rows are padded to an odd number of warps: the last warp or vector is whole, and the rows of a
  /// chain do not all fall in one cache set.
  static std::int64_t stride_for(std::int64_t chains) { return ((chains + 31) / 32 | 1) * 32; }

  DeviceGrid(Device& device, std::int64_t rows, std::int64_t chains)
      : device_(&device),
        rows_(rows),
        chains_(chains),
        stride_(stride_for(chains)),
        buffer_(device.allocate(bytes(rows))) {}

  std::int64_t rows() const { return rows_; }
  std::int64_t chains() const { return chains_; }
  Grid view(std::int64_t first_row = 0) const {
    return {static_cast<double*>(buffer_.get()) + first_row * stride_, stride_};
  }

  void clear(std::int64_t first_row, std::int64_t rows) {
    device_->clear(view(first_row).values, bytes(rows));
  }
  void upload(const HostGrid& grid) {
    device_->upload(buffer_.get(), grid.values.data(), grid.values.size() * sizeof(double));
  }
  HostGrid download() const {
    HostGrid grid;
    download(grid);
    return grid;
  }
  void download(HostGrid& grid, std::int64_t first_row = 0) const {
    grid.values.resize(rows_ * stride_);
    grid.stride = stride_;
    device_->download(grid.values.data() + first_row * stride_, view(first_row).values,
                      bytes(rows_ - first_row));
  }

 private:
  std::size_t bytes(std::int64_t rows) const { return rows * stride_ * sizeof(double); }

  Device* device_;
  std::int64_t rows_, chains_, stride_;
  Buffer buffer_;
};

}  // namespace mc::detail
