// Liang and Wong's (2001) mixture of 20 narrow normals, which no single chain crosses. It needs no data.
//   manychain run examples/liang_wong.hpp --tempering
// With the data {"unequal": 1}, a mode at the distance D from (5, 5) has a weight of 1 / D and a
// variance of D / 20.
#include <cmath>
#include <vector>

#include <manychain/model.hpp>

struct LiangWong {
  mc::Column first, second;      // each mode's place
  mc::Column log_height, slope;  // its log density is log_height + slope * distance^2
  mc::Vector x;

  explicit LiangWong(mc::Builder& b)
      : first(b.column("first", {2.18, 8.67, 4.24, 8.41, 3.93, 3.25, 1.70, 4.59, 6.91, 6.87,
                                 5.41, 2.70, 4.98, 1.14, 8.33, 4.93, 1.83, 2.26, 5.54, 1.69})),
        second(b.column("second", {5.76, 9.59, 8.48, 1.68, 8.82, 3.47, 0.50, 5.60, 5.81, 5.40,
                                   2.65, 7.88, 3.70, 2.39, 9.50, 1.50, 0.09, 0.31, 6.86, 8.11})),
        x(b.vector("x", 2, mc::between(-3, 13))) {
    const bool is_unequal = b.has("unequal") && b.integer("unequal") != 0;
    std::vector<double> heights, slopes;
    double total = 0;
    for (int k = 0; k < first.size(); ++k) {
      const double distance = std::hypot(first[k] - 5, second[k] - 5);
      const double weight = is_unequal ? 1 / distance : 1;
      const double variance = is_unequal ? distance / 20 : 0.01;
      total += weight;
      heights.push_back(weight / (2 * mc::pi * variance));
      slopes.push_back(-0.5 / variance);
    }
    for (double& height : heights) height = std::log(height / total);
    log_height = b.column("log_height", heights);
    slope = b.column("slope", slopes);
  }

  // The prior is uniform on the box.
  template <class At>
  MC_FN void density(At& at) const {
    at.likelihood(
        mc::log_sum_exp(log_height + slope * (mc::square(at(x, 0) - first) + mc::square(at(x, 1) - second))));
  }
};
