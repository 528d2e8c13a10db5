// A layer ends before the first link that reads one of its children, or writes one of its parents.
#include "device/map_layers.hpp"

#include <algorithm>
#include <array>

#include <manychain/kernels/moves/map.hpp>

#include "model/split.hpp"

namespace mc::detail {

MapLayers upload_layers(Device& device, std::span<const double> rows, int dimension) {
  const auto coordinate = [&](int link, int place) {
    return static_cast<int>(rows[link * std::size_t{LinkRow::size} + place]);
  };
  std::vector<MapLayer> layers;
  std::vector<std::vector<Contribution>> gains;
  // The last layer, from 1, in which each coordinate was a child or a parent.
  std::vector<std::size_t> as_child(dimension);
  std::vector<std::size_t> as_parent(dimension);
  for (int link = 0; link < std::ssize(rows) / LinkRow::size; ++link) {
    const int child = coordinate(link, LinkRow::child);
    const std::array parents{coordinate(link, LinkRow::scales), coordinate(link, LinkRow::scales + 1),
                             coordinate(link, LinkRow::location)};
    if (as_parent[child] == layers.size() || as_child[child] == layers.size() ||
        std::ranges::any_of(parents, [&](int parent) { return as_child[parent] == layers.size(); })) {
      layers.push_back({link, link});
      gains.emplace_back();
    }
    ++layers.back().end;
    as_child[child] = layers.size();
    for (int which = 0; which < 3; ++which) {
      as_parent[parents[which]] = layers.size();
      gains.back().push_back({parents[which], 3L * link + which});
    }
  }
  std::vector<int> tables;
  std::vector<std::size_t> starts;
  for (const std::vector<Contribution>& of_layer : gains) {
    starts.push_back(tables.size());
    std::ranges::copy(gather_table(of_layer), std::back_inserter(tables));
  }
  const std::size_t bytes = layers.size() * sizeof(MapLayer);
  const Buffer memory = device.allocate(bytes + tables.size() * sizeof(int));
  int* const on_device = static_cast<int*>(memory.get()) + bytes / sizeof(int);
  for (std::size_t layer = 0; layer < layers.size(); ++layer)
    layers[layer].to_parents = {on_device + starts[layer]};
  device.upload(memory.get(), layers.data(), bytes);
  device.upload(on_device, tables.data(), tables.size() * sizeof(int));
  return {memory, static_cast<int>(layers.size())};
}

}  // namespace mc::detail
