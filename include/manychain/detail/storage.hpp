// Owns a model's data, in the memory of the back end that will read it.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include <manychain/kernels/core/grid.hpp>

namespace mc::detail {

class Device;

class Storage {
 public:
  explicit Storage(Device& device) : device_(&device) {}

  /// An empty one on the same device.
  Storage sibling() const { return Storage(*device_); }

  Device& device() const { return *device_; }

  Numbers add(std::span<const double> values);
  /// The same in pieces, so that the host need not hold all at once. What is not written is 0.
  Numbers reserve(std::size_t count);
  void write(Numbers to, std::size_t first, std::span<const double> values);
  const int* add(std::span<const int> values);
  const void* add_bytes(std::span<const std::byte> bytes);
  /// Whether the host can read what `add` gives.
  bool is_on_host() const;
  /// Uses a caller's device memory in place. It has one precision, and only the other is a copy, made on the
  /// device.
  Numbers borrow(Numbers given, std::size_t count);
  /// The host's copy of what `borrow` gave.
  std::vector<double> fetch(Numbers numbers, std::size_t count);

  std::size_t bytes() const { return bytes_; }

  /// Keeps a host object alive for the run.
  template <class T>
  T& hold(T value) {
    auto held = std::make_shared<T>(std::move(value));
    buffers_.push_back(held);
    return *held;
  }

 private:
  template <class T>
  T* allocate(std::size_t count);
  template <class T>
  const T* upload(std::span<const T> values);

  Device* device_;
  std::size_t bytes_ = 0;
  std::vector<std::shared_ptr<void>> buffers_;
};

}  // namespace mc::detail
