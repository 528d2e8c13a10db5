// Lends a batch to a Python function, on the host or on a GPU, and takes its results.
#if MANYCHAIN_HAS_CUDA
#include <cuda_runtime_api.h>
#endif

#include <fmt/format.h>

#include <algorithm>

#include "base/messages.hpp"
#include "native.hpp"

namespace mc::python {
namespace {

using DeviceNumbers = nb::ndarray<const double, nb::c_contig, nb::device::cuda>;

nb::capsule keeping(const std::shared_ptr<void>& memory) {
  return {new std::shared_ptr<void>(memory),
          [](void* own) noexcept { delete static_cast<std::shared_ptr<void>*>(own); }};
}

/// It speaks DLPack, but knows of no stream.
nb::object on_gpu(double* values, std::size_t rows, std::size_t columns, int device,
                  const std::shared_ptr<void>& memory) {
  return nb::ndarray<nb::array_api, double>(values, {rows, columns}, keeping(memory), {}, nb::dtype<double>(),
                                            nb::device::cuda::value, device)
      .cast();
}

#if MANYCHAIN_HAS_CUDA

void check_cuda(cudaError_t status) {
  if (status != cudaSuccess) fail_run("CUDA failed on a function's array: {}", cudaGetErrorString(status));
}

/// Makes a GPU the current one for a while.
class OnGpu {
 public:
  explicit OnGpu(int device) {
    check_cuda(cudaGetDevice(&before_));
    check_cuda(cudaSetDevice(device));
  }
  ~OnGpu() { cudaSetDevice(before_); }
  OnGpu(const OnGpu&) = delete;
  OnGpu& operator=(const OnGpu&) = delete;

 private:
  int before_ = 0;
};

/// It waits, since the array's library may use its memory again once it is let go.
void copy_from_gpu(double* target, const DeviceNumbers& source, cudaMemcpyKind kind, cudaStream_t stream) {
  const nb::gil_scoped_release released;
  const OnGpu current(source.device_id());
  check_cuda(cudaMemcpyAsync(target, source.data(), source.nbytes(), kind, stream));
  check_cuda(cudaStreamSynchronize(stream));
}

/// Streams come as DLPack numbers them, which is as CUDA does: 1 is the legacy one.
void make_wait(std::uintptr_t waiting, std::uintptr_t awaited, int device) {
  const OnGpu current(device);
  cudaEvent_t event = nullptr;
  check_cuda(cudaEventCreateWithFlags(&event, cudaEventDisableTiming));
  const std::unique_ptr<CUevent_st, decltype(&cudaEventDestroy)> held(event, cudaEventDestroy);
  check_cuda(cudaEventRecord(event, reinterpret_cast<cudaStream_t>(awaited)));
  check_cuda(cudaStreamWaitEvent(reinterpret_cast<cudaStream_t>(waiting), event, 0));
}

nb::object uploaded(const HostNumbers& points, int device) {
  const OnGpu current(device);
  void* memory = nullptr;
  check_cuda(cudaMalloc(&memory, points.nbytes()));
  const std::shared_ptr<void> held(memory, cudaFree);
  check_cuda(
      cudaMemcpyAsync(memory, points.data(), points.nbytes(), cudaMemcpyHostToDevice, cudaStreamLegacy));
  check_cuda(cudaStreamSynchronize(cudaStreamLegacy));
  return on_gpu(static_cast<double*>(memory), points.shape(0), points.shape(1), device, held);
}

#endif

DeviceNumbers device_numbers(nb::handle capsule) {
  DeviceNumbers numbers;
  if (!nb::try_cast(capsule, numbers, false))
    refuse("on a GPU, `start` and the function's results must be contiguous arrays of float64 on that GPU.");
  return numbers;
}

template <class Numbers>
void require_shape(const Numbers& numbers, std::initializer_list<std::int64_t> shape) {
  if (std::equal(shape.begin(), shape.end(), numbers.shape_ptr(), numbers.shape_ptr() + numbers.ndim()))
    return;
  const auto text = [](const std::int64_t* sizes, std::size_t count) {
    return fmt::format("({}{})", fmt::join(sizes, sizes + count, ", "), count == 1 ? "," : "");
  };
  refuse("the function returned an array of shape {}, where {} is needed: a row for each point.",
         text(numbers.shape_ptr(), numbers.ndim()), text(shape.begin(), shape.size()));
}

void take(const Batch& batch, nb::handle result, double* target, std::initializer_list<std::int64_t> shape) {
  if (batch.device < 0) {
    const auto numbers = nb::cast<HostNumbers>(result);
    require_shape(numbers, shape);
    std::copy_n(numbers.data(), numbers.size(), target);
    return;
  }
  const DeviceNumbers numbers = device_numbers(result);
  require_shape(numbers, shape);
#if MANYCHAIN_HAS_CUDA
  copy_from_gpu(target, numbers, cudaMemcpyDeviceToDevice, batch.stream);
#endif
}

}  // namespace

std::function<void(const Batch&)> batched(nb::handle function) {
  return [function](const Batch& batch) {
    const nb::gil_scoped_acquire held;
    // The library never reads them back, so a function may write over them.
    auto* const values = const_cast<double*>(batch.positions);
    const auto rows = static_cast<std::size_t>(batch.chains);
    const auto columns = static_cast<std::size_t>(batch.parameters);
    const nb::object positions =
        batch.device < 0
            ? nb::ndarray<nb::numpy, double>(values, {rows, columns}, keeping(*batch.owner)).cast()
            : on_gpu(values, rows, columns, batch.device, *batch.owner);
    const nb::object results =
        function(positions, reinterpret_cast<std::uintptr_t>(batch.stream), batch.gradients != nullptr);
    take(batch, nb::object(results[0]), batch.log_likelihoods, {batch.chains});
    if (batch.gradients != nullptr)
      take(batch, nb::object(results[1]), batch.gradients, {batch.chains, batch.parameters});
  };
}

void bind_functions(nb::module_& module) {
  module.attr("has_cuda") = MANYCHAIN_HAS_CUDA != 0;
#if MANYCHAIN_HAS_CUDA
  module.def("make_wait", make_wait);
  module.def("upload", uploaded);
  module.def("download", [](nb::handle capsule) {
    const DeviceNumbers numbers = device_numbers(capsule);
    std::vector<double> values(numbers.size());
    copy_from_gpu(values.data(), numbers, cudaMemcpyDeviceToHost, cudaStreamLegacy);
    return array_of(std::move(values), {numbers.shape_ptr(), numbers.shape_ptr() + numbers.ndim()});
  });
#endif
}

}  // namespace mc::python
