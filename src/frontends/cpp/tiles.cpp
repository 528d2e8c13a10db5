// Finds the product of a large matrix with parameters in a user's model, and evaluates the model in tiles.
#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include <manychain/error.hpp>
#include <manychain/kernels/math/tile.hpp>

#include "device/tiled_model.hpp"
#include "frontends/cpp/shares.hpp"
#include "model/split.hpp"

namespace mc::detail {
namespace {

/// How a model multiplies one matrix by one vector.
struct MatrixUse {
  RowUse first{};  ///< the highest of its rows that is used
  double products = 0, turns = 0;
  int step = -1;

  int rows() const { return first.following / first.width + 1; }
  double numbers() const { return products * first.width; }
  /// Otherwise each row would take the products of all its neighbours.
  bool is_in_order() const { return turns * Tiling::step_rows <= 2 * products && 2 * products >= rows(); }
};

/// The one that takes the most work, if there is any.
std::optional<MatrixUse> main_matrix(const HostModel& model, const Cost& cost) {
  std::map<std::tuple<const double*, int, int>, std::size_t> places;
  std::vector<MatrixUse> uses;
  Inspector inspector = model.new_inspector();
  inspector.on_row_product = [&](const RowUse& row) {
    if (row.width == 0 || row.following % row.width != 0) return;
    const auto [place, is_new] =
        places.try_emplace({row.on_host + row.following, row.width, row.slot}, uses.size());
    MatrixUse& use = is_new ? uses.emplace_back(MatrixUse{row}) : uses[place->second];
    if (row.following > use.first.following) use.first = row;
    const int step = row.following / row.width / Tiling::step_rows;
    use.turns += std::exchange(use.step, step) == step ? 0 : 1;
    use.products += 1;
  };
  model.evaluate(Point(model.plan.coordinates), inspector);
  // One with more numbers than the gradient has work serves only a derived quantity, such as predictions.
  std::erase_if(uses, [&](const MatrixUse& use) {
    return std::min(use.numbers(), 1.0 * use.rows() * use.first.width) > cost.operations / 2;
  });
  if (uses.empty()) return std::nullopt;
  return std::ranges::max(uses, {}, &MatrixUse::numbers);
}

/// The most that each repay their own transforms and memory. Few would leave the GPU as idle as before.
int choose_chunks(const HostModel& model, const Description& description, const MatrixUse& use) {
  const int steps = (use.rows() - 1) / Tiling::step_rows + 1;
  if (forced_form() == Form::tiles) return std::min(steps + 1, TiledModel::fewest_chunks);

  const Shape& shape = description.shape;
  const double lanes = 2.0 * Tiling::padded(use.first.width) + shape.dimension + shape.workspace;
  Shares shares(model, true);
  for (int chunks = TiledModel::most_chunks; chunks >= TiledModel::fewest_chunks; chunks /= 2) {
    if (2 * chunks > steps || lanes * chunks * Tiling::most_chains > TiledModel::most_numbers) continue;
    Inspector one = model.new_inspector();
    // A product that goes into a derived sum adds no operations, and yet every chunk would repeat it.
    double multiplied = 0;
    one.on_row_product = [&](const RowUse& row) { multiplied += row.width; };
    shares.inspect({0, chunks}, one);
    const double of_a_chunk = std::max(one.operations, 2 * multiplied) + Cost::of_a_term * shape.dimension;
    if (chunks * of_a_chunk < 1.5 * description.cost.operations) return chunks;
  }
  return 0;
}

/// 0 where the rows cannot be shared.
int checked_chunks(const HostModel& model, const Description& description, const MatrixUse& use) {
  try {
    const int chunks = choose_chunks(model, description, use);
    return chunks > 0 && Shares(model, true).add_up(chunks) ? chunks : 0;
  } catch (const InputError&) {
    return 0;
  }
}

Numbers copy_in_tiles(const MatrixUse& use, Storage& storage) {
  const long columns = use.first.width;
  const Numbers whole = storage.reserve(tiled_size(use.rows(), columns, Tiling::step_rows) +
                                        Tiling::column_group * Tiling::height);
  constexpr long band = 16L * Tiling::step_rows;
  std::vector<double> tiled;
  for (long top = 0; top < use.rows(); top += band) {
    const long count = std::min(band, use.rows() - top);
    tiled.assign(tiled_size(count, columns, Tiling::height), 0);
    for (long index = 0; index < count * columns; ++index) {
      tiled[tiled_index(index / columns, index % columns, columns, Tiling::height)] =
          use.first.on_host[top * columns + index];
    }
    storage.write(whole, top * columns, tiled);
  }
  return whole;
}

}  // namespace

StagedModel* plan_tiles(const HostModel& model, const Description& description, TiledMatrix& matrix) {
  const std::optional<MatrixUse> use = main_matrix(model, description.cost);
  if (!use || !use->is_in_order()) return nullptr;
  // A row that the model leaves out is multiplied by 0.
  if (!std::ranges::all_of(std::span(use->first.on_host, use->first.width + use->first.following),
                           [](double entry) { return std::abs(entry) < 1e30; }))
    return nullptr;
  const int chunks =
      takes_tiles(use->rows(), use->first.width) ? checked_chunks(model, description, *use) : 0;
  // A thread for each chain reads the copy too. A larger matrix without tiles goes to blocks, which do not.
  constexpr double most_for_threads = 1 << 22;
  if (chunks == 0 && 1.0 * use->rows() * use->first.width > most_for_threads) return nullptr;
  Storage& storage = model.plan.storage;
  matrix = {use->first.on_device, copy_in_tiles(*use, storage), use->rows(), use->first.width,
            use->first.slot};
  if (chunks == 0) return nullptr;
  return storage
      .hold(std::make_unique<TiledModel>(storage.device(), chunks, matrix.columns, description.shape))
      .get();
}

}  // namespace mc::detail
