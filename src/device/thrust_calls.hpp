// All that the CUDA back end asks of Thrust, which is slow to compile and so has one file.
#pragma once

#include "device/device.hpp"

namespace mc::detail {

/// The memory is not initialised. Throws std::bad_alloc when the device is full.
Buffer allocate_on_gpu(std::size_t bytes);

/// It does nothing, and loads on a GPU if the library's other kernels do.
const void* library_kernel();

/// Does not wait. Task is one of those that Device::for_each takes.
template <class Task>
void for_each_on_gpu(CUstream_st* stream, std::int64_t count, const Task& task);

}  // namespace mc::detail
