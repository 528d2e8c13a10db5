// Has a GPU evaluate in one form for as long as it lives, in this process and in those that it starts.
#pragma once

#include <cstdlib>

namespace mc::test {

class GpuForm {
 public:
  explicit GpuForm(const char* form) { ::setenv("MANYCHAIN_GPU_FORM", form, 1); }
  GpuForm(const GpuForm&) = delete;
  GpuForm& operator=(const GpuForm&) = delete;
  ~GpuForm() { ::unsetenv("MANYCHAIN_GPU_FORM"); }
};

}  // namespace mc::test
