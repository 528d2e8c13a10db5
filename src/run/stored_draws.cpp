// The spool is a row of windows. Each holds chain after chain, within a chain its variables and then its
// statistics, and within those draw after draw.
#include "run/stored_draws.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <manychain/kernels/compose/record.hpp>

namespace mc::detail {
namespace {

std::vector<std::string> statistic_names() { return {"log_density", "acceptance", "diverged"}; }

Draws sized(std::vector<std::string> variables, std::int64_t chains, std::int64_t draws) {
  std::vector<double> values(variables.size() * chains * draws);
  return {std::move(variables), static_cast<std::size_t>(chains), static_cast<std::size_t>(draws),
          std::move(values)};
}

std::span<double> series_of(Draws& draws, std::size_t variable, std::size_t chain) {
  return std::span(draws.values).subspan((variable * draws.chains + chain) * draws.draws, draws.draws);
}

/// Turns totals into what happened since the stored draw before. `before` is the totals that precede the
/// first.
void take_differences(Draws& totals, double moves, std::int64_t thin, std::array<double, 2> before = {}) {
  for (std::size_t chain = 0; chain < totals.chains; ++chain) {
    const std::span acceptance = series_of(totals, acceptance_total, chain);
    const std::span diverged = series_of(totals, divergence_total, chain);
    std::array last = before;
    for (std::size_t draw = 0; draw < totals.draws; ++draw) {
      const double covered = moves * static_cast<double>(draw == 0 ? 1 : thin);
      const std::array earlier = std::exchange(last, {acceptance[draw], diverged[draw]});
      acceptance[draw] = std::min((last[0] - earlier[0]) / covered, 1.0);
      diverged[draw] = last[1] > earlier[1] ? 1 : 0;
    }
  }
}

}  // namespace

StoredDraws::StoredDraws(const Engine& engine, const Sizes& sizes, std::optional<std::int64_t> planned,
                         int moves_per_draw, std::filesystem::path spool)
    : engine_(&engine),
      sizes_(sizes),
      moves_(moves_per_draw),
      values_(engine, engine.shape().variables, sizes, planned),
      statistics_(engine, statistic_count, sizes, planned),
      spool_(std::move(spool)) {}

std::int64_t StoredDraws::width() const { return engine_->shape().variables + statistic_count; }

std::int64_t StoredDraws::room_until(std::int64_t recorded, std::int64_t draws) const {
  return sizes_.window == 0 ? draws : std::min(draws, (recorded / sizes_.window + 1) * sizes_.window);
}

void StoredDraws::prepare(std::int64_t recorded, std::int64_t draws, Recording& recording) {
  recording.keep = values_.prepare(recorded, draws);
  recording.statistics = statistics_.prepare(recorded, draws).values;
}

void StoredDraws::flush(std::int64_t recorded) {
  if (sizes_.window > 0 && recorded % sizes_.window == 0) empty_window(sizes_.window);
}

void StoredDraws::clear() {
  values_.clear();
  statistics_.clear();
  spool_.start_again();
}

void StoredDraws::persist(Archive& archive) {
  archive("draws", values_)("statistics", statistics_);
  if (sizes_.window > 0 && engine_->team().is_leader()) archive("spool", spool_);
}

void StoredDraws::empty_window(std::int64_t draws) {
  const bool is_leader = engine_->team().is_leader();
  std::vector<double> window(is_leader ? sizes_.chains * width() * draws : 0);
  const auto take = [&](const DrawStore& store, std::int64_t first, std::int64_t count) {
    store.grid(draws).gather([&](std::int64_t row, std::span<const double> values) {
      for (; !values.empty(); values = values.subspan(sizes_.chains), ++row) {
        double* const to = &window[(first + row % count) * draws + row / count];
        for (std::int64_t chain = 0; chain < sizes_.chains; ++chain)
          to[chain * width() * draws] = values[chain];
      }
    });
  };
  take(values_, 0, engine_->shape().variables);
  take(statistics_, engine_->shape().variables, statistic_count);
  if (is_leader) spool_.append(window, draws == sizes_.window);
}

void StoredDraws::read_blocks(
    std::int64_t chains, std::int64_t draws,
    const std::function<void(Draws&, Draws&, std::size_t, std::size_t)>& use) const {
  const std::int64_t variables = engine_->shape().variables;
  const std::int64_t together = std::max<std::int64_t>(1, streamed_numbers / (draws * width()));
  const std::int64_t stretch =
      together > 1 ? draws
                   : std::max<std::int64_t>(1, streamed_numbers / (sizes_.window * width())) * sizes_.window;
  std::vector<double> piece;
  for (std::int64_t first_chain = 0; first_chain < chains; first_chain += together) {
    for (std::int64_t first_draw = 0; first_draw < draws; first_draw += stretch) {
      const std::int64_t count = std::min(together, chains - first_chain);
      const std::int64_t length = std::min(stretch, draws - first_draw);
      Draws values = sized(engine_->model().variables, count, length);
      Draws totals = sized(statistic_names(), count, length);
      for (std::int64_t start = 0; start < length; start += sizes_.window) {
        const std::int64_t run = std::min(sizes_.window, length - start);
        piece.resize(count * width() * run);
        spool_.read(((first_draw + start) * sizes_.chains + first_chain * run) * width(), piece);
        for (std::int64_t series = 0; series < count * width(); ++series) {
          const std::int64_t row = series % width();
          const std::span to = row < variables ? series_of(values, row, series / width())
                                               : series_of(totals, row - variables, series / width());
          std::copy_n(&piece[series * run], run, &to[start]);
        }
      }
      use(values, totals, first_chain, first_draw);
    }
  }
}

Fetched StoredDraws::read_sample(std::int64_t draws) const {
  const std::int64_t keep = usual_keep(engine_->model());
  const std::int64_t chains = stored_chains_for(keep, sizes_.chains, draws);
  const std::int64_t thin = (draws - 1) / (keep / chains) + 1;
  const std::int64_t length = (draws - 1) / thin + 1;
  Fetched sample{
      sized(engine_->model().variables, chains, length), sized(statistic_names(), chains, length), thin, {}};
  read_blocks(
      chains, draws, [&](Draws& values, Draws& totals, std::size_t first_chain, std::size_t first_draw) {
        for (const auto& [from, to] :
             {std::pair(&values, &sample.draws), std::pair(&totals, &sample.statistics)}) {
          for (std::size_t series = 0; series < from->variables.size() * from->chains; ++series) {
            const std::span all = series_of(*from, series / from->chains, series % from->chains);
            const std::span kept = series_of(*to, series / from->chains, first_chain + series % from->chains);
            for (std::size_t slot = (first_draw + thin - 1) / thin; slot * thin < first_draw + all.size();
                 ++slot) {
              kept[slot] = all[slot * thin - first_draw];
            }
          }
        }
      });
  if (chains < sizes_.chains || thin > 1) sample.all = blocks(draws);
  return sample;
}

DrawBlocks StoredDraws::blocks(std::int64_t draws) const {
  const auto for_each = [this, draws](const DrawBlocks::Use& use) {
    std::array<double, 2> last{};
    read_blocks(sizes_.chains, draws, [&](Draws& values, Draws& totals, std::size_t chain, std::size_t draw) {
      const std::array before = std::exchange(last, {series_of(totals, acceptance_total, 0).back(),
                                                     series_of(totals, divergence_total, 0).back()});
      take_differences(totals, moves_, 1, draw > 0 ? before : std::array<double, 2>());
      use({values, totals, chain, draw});
    });
  };
  return {static_cast<std::size_t>(sizes_.chains), static_cast<std::size_t>(draws), 1, for_each};
}

Fetched StoredDraws::fetch(std::int64_t draws, Grid divergences, bool leaves_on_device) {
  Fetched fetched;
  if (sizes_.window == 0) {
    if (!leaves_on_device) fetched.draws = values_.download(draws, engine_->model().variables);
    fetched.statistics = statistics_.download(draws, statistic_names());
    fetched.thin = values_.thin();
  } else {
    if (draws % sizes_.window != 0) empty_window(draws % sizes_.window);
    if (engine_->team().is_leader()) fetched = read_sample(draws);
  }
  // A divergence after the last stored draw would otherwise be lost.
  TeamGrid stored = values_.grid(1);
  stored.own = divergences;
  stored.rows = 1;
  stored.gather([&](std::int64_t /*row*/, std::span<const double> totals) {
    for (std::size_t chain = 0; chain < fetched.statistics.chains; ++chain)
      series_of(fetched.statistics, divergence_total, chain).back() = totals[chain];
    take_differences(fetched.statistics, moves_, fetched.thin);
  });
  return fetched;
}

}  // namespace mc::detail
