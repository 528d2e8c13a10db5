// Checks the shape and the values of what a model reads, and places it on the device.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "frontends/cpp/plan.hpp"

namespace mc::detail {

inline constexpr int largest_int = std::numeric_limits<int>::max();

/// One entry of the data, with its values on the host.
class Datum {
 public:
  /// A lone number that is padded with empty cells must not cost the table its other rows.
  Datum(ModelPlan& plan, const std::string& name, bool is_number = false)
      : plan_(plan), name_(name), entry_(plan.data.at(name)), shape_(entry_.shape), values_(entry_.values) {
    if (plan.has_table() && !is_number && !shape_.empty()) {
      values_ = complete_values(plan, name, values_);
      shape_ = {values_.size()};
    }
    std::size_t count = 1;
    for (const std::size_t size : shape_) count *= size;
    if (count > largest_int) refuse(fmt::format("has {} values, and the most is {}", count, largest_int));
    if (entry_.device_doubles != nullptr || entry_.device_floats != nullptr) {
      try {
        on_device_ = plan.storage.borrow({entry_.device_doubles, entry_.device_floats}, count);
      } catch (const InputError& error) {
        mc::refuse("'{}' cannot be used: {}", name, error.what());
      }
      // The host checks the model against the data once; the kernels read the caller's memory.
      values_ = plan.storage.hold(plan.storage.fetch(*on_device_, count));
    }
    if (is_number) require_rank(0, "a number");
    require_each([](double value) { return !std::isnan(value); }, "is missing. Drop that row, or fill it in");
  }

  std::span<const double> values() const { return values_; }
  const std::vector<std::size_t>& shape() const { return shape_; }

  /// R and tables write a lone number and a vector of one alike, and JSON every empty array.
  void require_rank(std::size_t rank, const char* wanted) const {
    const bool is_ambiguous = rank < 2 ? values_.size() == 1 : values_.empty();
    if (shape().size() != rank && !is_ambiguous)
      refuse(fmt::format("is {}, but the model needs {}", describe_shape(shape()), wanted));
  }

  void require_shape(const std::vector<int>& wanted) const {
    const std::vector<std::size_t> sizes(wanted.begin(), wanted.end());
    const bool is_empty = values_.empty() && std::ranges::count(wanted, 0) > 0;
    const bool is_lone = values_.size() == 1 && wanted == std::vector{1};
    if (sizes != shape() && !is_empty && !is_lone) {
      refuse(fmt::format("is {}{}, but the model needs {}", describe_shape(shape()),
                         shape_ == entry_.shape ? "" : " without the rows that miss values",
                         describe_shape(sizes)));
    }
  }

  template <class Holds>
  void require_each(Holds holds, const std::string& otherwise) const {
    const auto bad = std::ranges::find_if_not(values_, holds);
    if (bad == values_.end()) return;
    std::vector<std::size_t> place(shape().size());
    std::size_t flat = bad - values_.begin();
    for (std::size_t axis = place.size(); axis-- > 0; flat /= shape()[axis])
      place[axis] = flat % shape()[axis] + 1;
    if (shape_ != entry_.shape) place[0] = plan_.complete.rows[place[0] - 1] + 1;  // as the file counts
    refuse(fmt::format(fmt::runtime(otherwise), *bad),
           place.empty() ? "" : fmt::format("[{}]", fmt::join(place, ",")));
  }

  void require_whole(double least, double most) const {
    const std::string range = most == largest_int ? (least < 0 ? "" : fmt::format(" of {} or more", least))
                                                  : fmt::format(" from {} to {}", least, most);
    require_each([&](double value) { return value == std::floor(value) && value >= least && value <= most; },
                 "is {}, but the model needs a whole number" + range);
  }

  Column place() const { return place_column(plan_, name_, values_, on_device_); }

  static Column place_column(ModelPlan& plan, const std::string& name, std::span<const double> values,
                             std::optional<Numbers> numbers) {
    if (!numbers) numbers = plan.storage.add(values);
    const float* on_host = plan.storage.is_on_host()
                               ? numbers->in_single
                               : plan.storage.hold(std::vector<float>(values.begin(), values.end())).data();
    return {{},
            plan.keep(name),
            {values.data(), numbers->in_double},
            {on_host, numbers->in_single},
            static_cast<int>(values.size())};
  }

 private:
  [[noreturn]] void refuse(const std::string& fault, const std::string& element = "") const {
    mc::refuse("'{}{}' in {} {}.", name_, element,
               plan_.data.source().empty() ? "the data" : plan_.data.source(), fault);
  }

  ModelPlan& plan_;
  std::string name_;
  const Data::Entry& entry_;
  std::vector<std::size_t> shape_;
  std::span<const double> values_;
  std::optional<Numbers> on_device_;
};

inline Datum read_rank(ModelPlan& plan, const std::string& name, std::size_t rank) {
  Datum datum(plan, name, rank == 0);
  if (rank > 0) datum.require_rank(rank, rank == 1 ? "a vector" : "a matrix");
  return datum;
}

}  // namespace mc::detail
