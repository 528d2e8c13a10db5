// The whole grid is row after row, and within a row rung after rung.
#include "device/team_grid.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

#include <manychain/error.hpp>

namespace mc::detail {

TeamGrid TeamGrid::of(Device& device, const Team& team, const DeviceGrid& grid, std::int64_t chains,
                      std::int64_t rungs) {
  const std::int64_t columns = padded_to_warps(chains);
  return {&device, &team, grid.view(), grid.rows(), columns, team.share_of(columns), rungs};
}

std::int64_t TeamGrid::rows_at_once() const {
  return std::max<std::int64_t>(1, (std::int64_t{1} << 17) / (rungs * columns));
}

void TeamGrid::gather(const std::function<void(std::int64_t, std::span<const double>)>& use) const {
  std::vector<double> block, whole;
  for (std::int64_t first = 0; first < rows; first += rows_at_once()) {
    const std::int64_t count = std::min(rows_at_once(), rows - first);
    const std::int64_t width = rungs * share.count;
    block.resize(width > 0 ? (count - 1) * own.stride + width : 0);
    if (width > 0) device->download(block.data(), own.at(first, 0), block.size() * sizeof(double));
    for (std::int64_t row = 1; row < count && 0 < width && width < own.stride; ++row)
      std::memmove(&block[row * width], &block[row * own.stride], width * sizeof(double));
    block.resize(count * width);
    if (team->size() == 1) {
      use(first, block);
      continue;
    }

    if (team->is_leader()) whole.resize(count * rungs * columns);
    std::size_t column = 0;
    team->gather(bytes_of(std::span(block)), [&](std::string_view bytes) {
      const std::size_t piece = bytes.size() / (count * rungs);
      if (column + piece / sizeof(double) > static_cast<std::size_t>(columns))
        throw RunError("the ranks have lost step: their chains differ in number");
      for (std::int64_t run = 0; run < count * rungs && piece > 0; ++run)
        std::memcpy(&whole[run * columns + column], &bytes[run * piece], piece);
      column += piece / sizeof(double);
    });
    if (team->is_leader()) use(first, whole);
  }
}

void TeamGrid::persist(Archive& archive, std::string_view name) const {
  if (!archive.is_reading()) {
    archive.begin_numbers(name, rows * rungs * columns);
    return gather(
        [&](std::int64_t /*first_row*/, std::span<const double> values) { archive.append(values); });
  }
  const std::string_view whole = archive.numbers_at(name, rows * rungs * columns);
  for (std::int64_t first = 0; first < rows && share.count > 0; first += rows_at_once()) {
    const std::int64_t count = std::min(rows_at_once(), rows - first);
    std::vector<double> block((count - 1) * own.stride + rungs * share.count);
    for (std::int64_t run = 0; run < count * rungs; ++run) {
      std::memcpy(&block[run / rungs * own.stride + run % rungs * share.count],
                  &whole[((first * rungs + run) * columns + share.first) * sizeof(double)],
                  share.count * sizeof(double));
    }
    device->upload(own.at(first, 0), block.data(), block.size() * sizeof(double));
  }
}

}  // namespace mc::detail
