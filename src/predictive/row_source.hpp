// A number for each row of some data under each of some draws. They are computed as they are needed, so that
// memory does not grow with rows times draws.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include <manychain/detail/generated.hpp>
#include <manychain/draws.hpp>

namespace mc::detail {

/// Some of a run's stored draws, as many from each of the first chains.
struct ChosenDraws {
  const Draws* all = nullptr;
  std::size_t chains = 0;
  std::vector<std::size_t> places{};  ///< in a variable's values, chain after chain

  /// About `count`, from as many chains as can be.
  static ChosenDraws spread(const Draws& draws, std::size_t count);

  std::size_t size() const { return places.size(); }
  double at(std::size_t variable, std::size_t draw) const { return (*all)[variable].values[places[draw]]; }
};

/// The place of each name among the run's variables. Throws InputError for one that it lacks.
std::vector<std::size_t> places_among(const Draws& draws, std::span<const std::string> names);
/// Those that are NAME or its elements.
std::vector<std::size_t> elements_of(const Draws& draws, std::string_view name);

struct RowSource {
  /// Fills in one row under all draws, or all rows under one draw.
  using Reader = std::function<void(std::size_t, std::span<double>)>;

  std::size_t rows = 0, draws = 0;
  std::function<Reader()> new_reader{};  ///< one for each thread
  bool is_by_draw = false;

  /// Calls use(row, values) for each, on that many threads. It may change the values.
  void for_each_row(int threads, const std::function<void(std::size_t, std::span<double>)>& use) const;
  /// Row after row.
  std::vector<double> whole(int threads) const;
};

/// Stored variables, a row for each.
RowSource stored_rows(const ChosenDraws& draws, const std::vector<std::size_t>& variables);

/// What a model takes of each draw: the variables at these places, with NaN for `no_place`.
inline constexpr std::size_t no_place = -1;
std::vector<double> variables_of(const ChosenDraws& draws, std::size_t draw,
                                 std::span<const std::size_t> places);

/// The terms of a model's likelihood.
RowSource likelihood_rows(const ChosenDraws& draws, const std::vector<std::size_t>& places,
                          const std::function<Pointwise()>& new_pointwise);

}  // namespace mc::detail
