// A frame's columns or a dict's arrays, as the library's Table and Data.
#include <cmath>

#include "data/levels.hpp"
#include "native.hpp"

namespace mc::python {
namespace {

using detail::Kept;

/// Where there are levels, the values are places among them. A frame's categories have their own order.
void add_item(Kept& kept, const std::string& name, const HostNumbers& values,
              const std::optional<Words>& levels, bool keeps_order, const std::string& problem) {
  Table::Column column{name,
                       Table::Column::Kind::numeric,
                       {values.data(), values.data() + values.size()},
                       levels.value_or(Words()),
                       false,
                       problem};
  if (levels) column.kind = Table::Column::Kind::text;
  if (levels && !keeps_order) detail::settle_levels(column);
  kept.items.push_back({name,
                        {values.shape_ptr(), values.shape_ptr() + values.ndim()},
                        std::move(column.values),
                        column.kind,
                        std::move(column.levels),
                        problem});
}

}  // namespace

Table table_for(const cli::Request& request, const Kept* given) {
  return given != nullptr ? given->table() : read_table(request.data.value_or(""), request.format);
}

Data data_for(const cli::Request& request, const Kept* given) {
  if (given == nullptr) return request.data ? read_data(*request.data, request.format) : Data();
  // A model counts its texts from 1.
  Kept kept = *given;
  for (Kept::Item& item : kept.items) {
    if (item.kind != Table::Column::Kind::text) continue;
    for (double& value : item.values) ++value;
  }
  return kept.data();
}

nb::object array_of(std::vector<double> values, const std::vector<std::size_t>& shape) {
  auto* const held = new std::vector<double>(std::move(values));
  const nb::capsule owner(held, [](void* own) noexcept { delete static_cast<std::vector<double>*>(own); });
  return nb::ndarray<nb::numpy, double>(held->data(), shape.size(), shape.data(), owner).cast();
}

void bind_inputs(nb::module_& module) {
  using namespace nb::literals;
  nb::class_<Kept>(module, "Items")
      .def(nb::init<>())
      .def_rw("is_table", &Kept::is_table)
      .def("add", add_item, "name"_a, "values"_a, "levels"_a.none(), "keeps_order"_a, "problem"_a);
}

}  // namespace mc::python
