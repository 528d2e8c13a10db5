// The schools with a batched likelihood, for both back ends.
#include "batched/schools_kernels.hpp"
