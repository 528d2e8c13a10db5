// The draws that a run keeps, and the statistics beside them: in memory, or streamed to its folder.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "files/draw_blocks.hpp"
#include "run/draw_store.hpp"
#include "run/spool.hpp"

namespace mc::detail {

/// Only the leader's has values.
struct Fetched {
  Draws draws, statistics;
  std::int64_t thin = 1;
  /// Where `draws` are only a sample of those on disk. It refers to the StoredDraws.
  std::optional<DrawBlocks> all;
};

class StoredDraws {
 public:
  /// `planned` is the run's length, where that is known. The file is used if the sizes have a window.
  StoredDraws(const Engine& engine, const Sizes& sizes, std::optional<std::int64_t> planned,
              int moves_per_draw, std::filesystem::path spool);

  /// How far towards `draws` the chains can go from `recorded` without a call of `flush`.
  std::int64_t room_until(std::int64_t recorded, std::int64_t draws) const;
  void prepare(std::int64_t recorded, std::int64_t draws, Recording& recording);
  void flush(std::int64_t recorded);
  void clear();
  void persist(Archive& archive);
  std::size_t bytes() const { return values_.bytes() + statistics_.bytes(); }

  /// `divergences` has each chain's total.
  Fetched fetch(std::int64_t draws, Grid divergences, bool leaves_on_device);
  DeviceDraws share(std::int64_t draws) const { return values_.share(draws); }

 private:
  std::int64_t width() const;
  void empty_window(std::int64_t draws);
  /// From the spool, with the statistics as totals.
  void read_blocks(std::int64_t chains, std::int64_t draws,
                   const std::function<void(Draws&, Draws&, std::size_t chain, std::size_t draw)>& use) const;
  Fetched read_sample(std::int64_t draws) const;
  DrawBlocks blocks(std::int64_t draws) const;

  const Engine* engine_;
  Sizes sizes_;
  double moves_;
  DrawStore values_, statistics_;
  Spool spool_;
};

}  // namespace mc::detail
