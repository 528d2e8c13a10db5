// The runtime calls for streams and events, which decide when an asynchronous copy arrives.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "runtime.hpp"

namespace emu {

namespace {

/// Freed memory may have been unmapped, or else as a rule holds the allocator's own pointers.
bool still_holds(const void* from, const std::vector<u8>& bytes) {
  const u64 address = reinterpret_cast<u64>(from), into_page = address % sysconf(_SC_PAGESIZE);
  return msync(reinterpret_cast<void*>(address - into_page), into_page + bytes.size(), MS_ASYNC) == 0 &&
         std::memcmp(from, bytes.data(), bytes.size()) == 0;
}

}  // namespace

void deliver(cudaStream_t stream, u64 up_to) {
  bool is_intact = true;
  std::erase_if(state().pending, [&](const PendingCopy& c) {
    const bool due = c.order <= up_to && (is_default(stream) || c.streams.count(stream));
    if (due && c.to) std::copy(c.bytes.begin(), c.bytes.end(), static_cast<u8*>(c.to));
    if (due && c.from) is_intact &= still_holds(c.from, c.bytes);
    return due;
  });
  if (!is_intact)
    throw Fault("the source of an asynchronous copy was changed or freed before the host waited");
}
void wait(cudaStream_t stream, u64 up_to) {
  ++state().waits;
  deliver(stream, up_to);
}

}  // namespace emu

using namespace emu;

#pragma GCC visibility push(default)
extern "C" {

cudaError_t cudaStreamCreate(cudaStream_t* s) {
  return api([&] { *s = reinterpret_cast<cudaStream_t>(new Stream{current_device}); });
}
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* s, unsigned) { return cudaStreamCreate(s); }
cudaError_t cudaStreamCreateWithPriority(cudaStream_t* s, unsigned, int) { return cudaStreamCreate(s); }
cudaError_t cudaStreamDestroy(cudaStream_t s) {
  return api([&] {
    deliver(s);
    delete reinterpret_cast<Stream*>(s);
  });
}
cudaError_t cudaStreamGetDevice(cudaStream_t s, int* d) {
  return api([&] { *d = is_default(s) ? current_device : reinterpret_cast<Stream*>(s)->device; });
}
cudaError_t cudaStreamIsCapturing(cudaStream_t, cudaStreamCaptureStatus* status) {
  return api([&] { *status = cudaStreamCaptureStatusNone; });
}
cudaError_t cudaStreamSynchronize(cudaStream_t s) {
  return api([&] { wait(s); });
}
cudaError_t cudaStreamQuery(cudaStream_t s) {
  return api([&] { deliver(s); });
}
cudaError_t cudaStreamWaitEvent(cudaStream_t s, cudaEvent_t event, unsigned) {
  return api([&, e = reinterpret_cast<Event*>(event)] {
    for (PendingCopy& c : state().pending)
      if (c.order <= e->order && (is_default(e->stream) || c.streams.count(e->stream))) c.streams.insert(s);
  });
}
cudaError_t cudaEventCreate(cudaEvent_t* e) {
  return api([&] { *e = reinterpret_cast<cudaEvent_t>(new Event); });
}
cudaError_t cudaEventCreateWithFlags(cudaEvent_t* e, unsigned) { return cudaEventCreate(e); }
cudaError_t cudaEventDestroy(cudaEvent_t e) {
  return api([&] { delete reinterpret_cast<Event*>(e); });
}
cudaError_t cudaEventRecord(cudaEvent_t e, cudaStream_t s) {
  return api([&] { *reinterpret_cast<Event*>(e) = {Clock::now(), s, state().order}; });
}
cudaError_t cudaEventRecordWithFlags(cudaEvent_t e, cudaStream_t s, unsigned) {
  return cudaEventRecord(e, s);
}
cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  return api([e = reinterpret_cast<Event*>(event)] { wait(e->stream, e->order); });
}
cudaError_t cudaEventQuery(cudaEvent_t event) {
  return api([e = reinterpret_cast<Event*>(event)] { deliver(e->stream, e->order); });
}
cudaError_t cudaEventElapsedTime(float* ms, cudaEvent_t a, cudaEvent_t b) {
  return api([&] {
    *ms = std::chrono::duration<float, std::milli>(reinterpret_cast<Event*>(b)->time -
                                                   reinterpret_cast<Event*>(a)->time)
              .count();
  });
}

}  // extern "C"
#pragma GCC visibility pop
