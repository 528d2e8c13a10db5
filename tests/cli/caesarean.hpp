// The command that fits the Caesarean example.
#pragma once

#include "support/command.hpp"
#include "support/reference_data.hpp"

namespace mc::test {

inline Words caesarean_with(const Words& options) {
  return joined({"fit", source_file("examples/caesarean.csv"),
                 "cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics", "--family", "probit",
                 "--prior", "normal(0, 3.162278)"},
                options);
}

}  // namespace mc::test
