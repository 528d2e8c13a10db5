// Puts a model's data on the device.
#include <manychain/detail/storage.hpp>

#include "device/device.hpp"

namespace mc::detail {

template <class T>
T* Storage::allocate(std::size_t count) {
  bytes_ += count * sizeof(T);
  return static_cast<T*>(buffers_.emplace_back(device_->allocate(count * sizeof(T))).get());
}

template <class T>
const T* Storage::upload(std::span<const T> values) {
  T* memory = allocate<T>(values.size());
  device_->upload(memory, values.data(), values.size_bytes());
  return memory;
}

Numbers Storage::reserve(std::size_t count) { return {allocate<double>(count), allocate<float>(count)}; }

void Storage::write(Numbers to, std::size_t first, std::span<const double> values) {
  const std::vector<float> in_single(values.begin(), values.end());
  device_->upload(const_cast<double*>(to.in_double) + first, values.data(), values.size_bytes());
  device_->upload(const_cast<float*>(to.in_single) + first, in_single.data(),
                  std::span(in_single).size_bytes());
}

Numbers Storage::add(std::span<const double> values) {
  const Numbers numbers = reserve(values.size());
  write(numbers, 0, values);
  return numbers;
}

const int* Storage::add(std::span<const int> values) { return upload(values); }

const void* Storage::add_bytes(std::span<const std::byte> bytes) { return upload(bytes); }

bool Storage::is_on_host() const { return device_->backend() == Backend::cpu; }

Numbers Storage::borrow(Numbers given, std::size_t count) {
  const bool is_double = given.in_double != nullptr;
  device_->require_own(is_double ? static_cast<const void*>(given.in_double) : given.in_single);
  const Convert convert{given, is_double ? nullptr : allocate<double>(count),
                        is_double ? allocate<float>(count) : nullptr};
  device_->for_each(static_cast<std::int64_t>(count), convert);
  return is_double ? Numbers{given.in_double, convert.in_single}
                   : Numbers{convert.in_double, given.in_single};
}

std::vector<double> Storage::fetch(Numbers numbers, std::size_t count) {
  std::vector<double> values(count);
  device_->download(values.data(), numbers.in_double, count * sizeof(double));
  return values;
}

}  // namespace mc::detail
