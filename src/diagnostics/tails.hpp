// Tail probabilities and quantiles of the distributions that diagnostics refer to. None throws: a
// NaN, or degrees of freedom that are not positive, give NaN.
#pragma once

namespace mc::detail {

/// P(F > f). An infinite f gives 0.
double f_upper_tail(double f, double df1, double df2);

/// P(|T| > |t|). An infinite t gives 0.
double student_two_sided(double t, double df);

/// The f whose upper tail has the given probability.
double f_upper_quantile(double probability, double df1, double df2);

double beta_quantile(double probability, double a, double b);

double normal_quantile(double probability);

}  // namespace mc::detail
