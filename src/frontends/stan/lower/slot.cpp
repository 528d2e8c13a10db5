// A value from one of several branches lies in an array that is declared ahead of them all.
#include "frontends/stan/lower/value.hpp"

namespace mc::detail::stan {

void Slot::set(const Value& value, const std::vector<Id>& outer, const Indices& place) {
  if (!value.parts.empty()) {
    type_ = value.type.with_arrays(static_cast<int>(outer.size()));
    Slot unset(*out_);
    unset.depth_ = depth_;
    parts_.resize(value.parts.size(), unset);
    for (std::size_t k = 0; k < parts_.size(); ++k) parts_[k].set(value.parts[k], outer, place);
    return;
  }
  std::vector<Id> sizes = outer;
  sizes.insert(sizes.end(), value.sizes.begin(), value.sizes.end());
  if (!is_set()) {
    type_ = {value.type.base, value.type.arrays + static_cast<int>(outer.size())};
    array_ = out_->declare({"result", type_.base == Base::integer ? Kind::integer : Kind::real}, depth_);
    sizes_ = sizes;
    for (std::size_t axis = 0; axis < sizes.size(); ++axis)
      size_variables_.push_back(out_->declare({"size", Kind::integer, Memory::local, 1}, depth_));
  }
  for (std::size_t axis = 0; axis < sizes.size(); ++axis) {
    out_->store(size_variables_[axis], sizes[axis]);
    if (sizes_[axis] != sizes[axis]) sizes_[axis] = nothing;
  }
  out_->reserve(array_, sizes);
  out_->copy(out_->part(out_->stored_in(array_, type_, sizes), place), value);
}

Value Slot::get() {
  std::vector<Value> parts;
  parts.reserve(parts_.size());
  for (Slot& part : parts_) parts.push_back(part.get());
  if (!parts.empty()) return Values::tuple(std::move(parts), type_.arrays);
  for (std::size_t axis = 0; axis < sizes_.size(); ++axis) {
    if (sizes_[axis] == nothing || !out_->is_visible(sizes_[axis]))
      sizes_[axis] = out_->load(size_variables_[axis]);
  }
  return out_->settled(out_->stored_in(array_, type_, sizes_));
}

}  // namespace mc::detail::stan
