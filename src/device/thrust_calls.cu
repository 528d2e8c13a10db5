// Device memory and model-free loops, through Thrust.
#include <thrust/device_malloc_allocator.h>
#include <thrust/device_vector.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system/cuda/execution_policy.h>

#include <manychain/error.hpp>

#include "device/matrix_tasks.hpp"
#include "device/thrust_calls.hpp"

namespace mc::detail {

/// After a failed launch every call fails, and Thrust's own allocator would throw from a destructor.
/// That failure has been reported by then.
struct QuietAllocator : thrust::device_malloc_allocator<char> {
  void deallocate(pointer memory, size_type /*count*/) noexcept { cudaFree(memory.get()); }
};

Buffer allocate_on_gpu(std::size_t bytes) {
  // Reserved, not resized: Thrust would fill it on the default stream, and wait.
  auto vector = std::make_shared<thrust::device_vector<char, QuietAllocator>>();
  vector->reserve(bytes);
  return {vector, thrust::raw_pointer_cast(vector->data())};
}

__global__ void do_nothing() {}

const void* library_kernel() { return reinterpret_cast<const void*>(do_nothing); }

template <class Task>
void for_each_on_gpu(CUstream_st* stream, std::int64_t count, const Task& task) {
  try {
    thrust::for_each_n(thrust::cuda::par_nosync.on(stream), thrust::counting_iterator<std::int64_t>(0), count,
                       task);
  } catch (const thrust::system_error& error) {
    throw RunError(std::string("a CUDA launch failed: ") + error.what());
  }
}

template void for_each_on_gpu(CUstream_st*, std::int64_t, const FanOut&);
template void for_each_on_gpu(CUstream_st*, std::int64_t, const SumSuperchains&);
template void for_each_on_gpu(CUstream_st*, std::int64_t, const Convert&);
template void for_each_on_gpu(CUstream_st*, std::int64_t, const CopyEntries&);
template void for_each_on_gpu(CUstream_st*, std::int64_t, const SumProducts<1>&);
template void for_each_on_gpu(CUstream_st*, std::int64_t, const SumProducts<product_tile>&);
template void for_each_on_gpu(CUstream_st*, std::int64_t, const MapDraws&);

}  // namespace mc::detail
