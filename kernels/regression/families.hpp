// The log likelihood of a regression's rows, as a function of their linear predictors.
#pragma once

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/math/special.hpp>

namespace mc::detail {

/// `binary` is for binary.hpp.
enum class RowFamily { gaussian, binary, logistic, probit, poisson, negative_binomial, student };

template <class Real>
struct alignas(16) RowValues {
  Real response, failures, offset;
  Real constant;  ///< the terms of the data alone
};
inline constexpr int row_size = 4;

template <class Lane>
class FamilyRows {
 public:
  /// The derivatives, over the rows so far, in the logs of the family's own parameters.
  Lane first_derivative = Lane(0), second_derivative = Lane(0);

  /// `logs` holds log sigma and log nu, or log shape, as far as the family has them.
  template <class Logs>
  MC_INLINE FamilyRows(RowFamily family, Logs logs) : family_(family) {
    if (family == RowFamily::negative_binomial) {
      level_ = logs[0];
      shape_ = math::exp(logs[0]);
    } else if (family == RowFamily::gaussian || family == RowFamily::student) {
      level_ = -logs[0];
      precision_ = math::exp(Lane(-2) * logs[0]);
    }
    if (family == RowFamily::student) {
      shape_ = math::exp(logs[1]);
      precision_ /= shape_;
      const auto rising = math::log_rising(Lane(0.5) * shape_, Lane(0.5));
      level_ += rising.value - Lane(0.5) * (logs[1] + Lane(math::log_pi));
      level_derivative_ = Lane(0.5) * (shape_ * rising.derivative - Lane(1));
    }
  }

  /// The log likelihood of some rows. With `derivatives`, each predictor is replaced by the derivative in it.
  template <bool derivatives, class Predictors>
  MC_INLINE Lane add(const RowValues<RealOf<Lane>>* rows, int count, Predictors predictors) {
    const auto over_rows = [&](auto term_of) {
      Lane total(0);
      MC_NO_UNROLL
      for (int r = 0; r < count; ++r) {
        const auto row = rows[r];
        const Term term = term_of(predictors[r], Lane(row.response), Lane(row.failures));
        total += term.value + Lane(row.constant);
        if constexpr (derivatives) predictors[r] = term.derivative;
      }
      return total;
    };
    switch (family_) {
      case RowFamily::logistic: return over_rows([](Lane x, Lane y, Lane n) { return logistic(x, y, n); });
      case RowFamily::probit: return over_rows([](Lane x, Lane y, Lane n) { return probit(x, y, n); });
      case RowFamily::poisson: return over_rows([](Lane x, Lane y, Lane) { return poisson(x, y); });
      case RowFamily::gaussian: return over_rows([this](Lane x, Lane y, Lane) { return gaussian(y - x); });
      case RowFamily::student: return over_rows([this](Lane x, Lane y, Lane) { return student(y - x); });
      case RowFamily::negative_binomial:
        return over_rows([this](Lane x, Lane y, Lane) { return negative_binomial(x, y); });
      case RowFamily::binary: break;
    }
    return Lane(math::not_a_number);
  }

  /// The log likelihood of Gaussian rows that are fitted exactly.
  MC_INLINE Lane add_exact(int count) {
    first_derivative -= Lane(count);
    return Lane(count) * (level_ - Lane(math::log_root_two_pi));
  }

 private:
  using Term = math::WithDerivative<Lane>;

  static MC_INLINE Term logistic(Lane predictor, Lane successes, Lane failures) {
    const math::Logistic<Lane> p(predictor);
    return {successes * p.log_value + failures * p.log_complement,
            successes * p.complement - failures * p.value};
  }

  static MC_INLINE Term probit(Lane predictor, Lane successes, Lane failures) {
    const math::NormalTails<Lane> p(predictor);
    return {successes * p.log_value + failures * p.log_complement,
            successes * p.derivative - failures * p.complement_derivative};
  }

  static MC_INLINE Term poisson(Lane predictor, Lane count) {
    const Lane mean = math::exp(predictor);
    return {count * predictor - mean, count - mean};
  }

  MC_INLINE Term gaussian(Lane residual) {
    const Lane derivative = residual * precision_;
    first_derivative += residual * derivative - Lane(1);
    return {level_ - Lane(0.5) * residual * derivative, derivative};
  }

  MC_INLINE Term student(Lane residual) {
    const Lane ratio = residual * residual * precision_;
    const Lane half_log = Lane(0.5) * math::log1p(ratio);
    const Lane derivative = (shape_ + Lane(1)) * residual * precision_ / (Lane(1) + ratio);
    first_derivative += residual * derivative - Lane(1);
    second_derivative += level_derivative_ - shape_ * half_log + Lane(0.5) * residual * derivative;
    return {level_ - (shape_ + Lane(1)) * half_log, derivative};
  }

  /// The variance is mean + mean^2 / shape.
  MC_INLINE Term negative_binomial(Lane predictor, Lane count) {
    const math::Logistic<Lane> p(predictor - level_);
    const auto rising = math::log_rising(shape_, count);
    const Lane derivative = count * p.complement - shape_ * p.value;
    first_derivative += shape_ * (rising.derivative + p.log_complement) - derivative;
    return {rising.value + count * p.log_value + shape_ * p.log_complement, derivative};
  }

  RowFamily family_;
  Lane level_ = Lane(0);  ///< what each row adds, whatever its residual; for counts, log shape
  Lane level_derivative_ = Lane(0), precision_ = Lane(0), shape_ = Lane(0);
};

}  // namespace mc::detail
