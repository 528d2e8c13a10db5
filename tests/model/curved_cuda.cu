// The curved posteriors, for both back ends.
#include "model/curved_kernels.hpp"
