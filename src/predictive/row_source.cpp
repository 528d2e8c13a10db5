// A source that gives all rows at once is read in as many passes as keep the memory bounded.
#include "predictive/row_source.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "base/workers.hpp"

namespace mc::detail {
namespace {

void require_draws(const Draws& draws) {
  if (draws.values.empty()) refuse("the run has no stored draws on the host. Run it without keep_on_device.");
}

}  // namespace

ChosenDraws ChosenDraws::spread(const Draws& draws, std::size_t count) {
  require_draws(draws);
  ChosenDraws chosen{&draws, std::min(draws.chains, count)};
  const std::size_t of_each = std::min((count + chosen.chains - 1) / chosen.chains, draws.draws);
  chosen.chains = std::min(chosen.chains, (count + of_each - 1) / of_each);
  for (std::size_t chain = 0; chain < chosen.chains; ++chain) {
    for (std::size_t k = 1; k <= of_each; ++k)
      chosen.places.push_back(chain * draws.draws + k * draws.draws / of_each - 1);
  }
  return chosen;
}

std::vector<std::size_t> places_among(const Draws& draws, std::span<const std::string> names) {
  std::unordered_map<std::string_view, std::size_t> exact;
  for (std::size_t place = 0; place < draws.variables.size(); ++place)
    exact.emplace(draws.variables[place], place);
  std::vector<std::size_t> places;
  for (const std::string& name : names) {
    auto found = exact.find(name);
    // Release 0.1.0 named a code's level by its number.
    if (found == exact.end()) found = exact.find(without_padding(name));
    places.push_back(found != exact.end() ? found->second : draws.index_of(name));
  }
  return places;
}

std::vector<std::size_t> elements_of(const Draws& draws, std::string_view name) {
  std::vector<std::pair<std::vector<long>, std::size_t>> found;
  for (std::size_t place = 0; place < draws.variables.size(); ++place) {
    const std::string& own = draws.variables[place];
    if (!own.starts_with(name) || (own.size() > name.size() && own[name.size()] != '[')) continue;
    // A spreadsheet may have sorted them by the alphabet.
    std::vector<long> indices;
    for (std::size_t at = name.size(); at < own.size(); at = own.find(',', at + 1))
      indices.push_back(std::strtol(own.c_str() + at + 1, nullptr, 10));
    found.emplace_back(std::move(indices), place);
  }
  std::ranges::sort(found);
  std::vector<std::size_t> places;
  places.reserve(found.size());
  for (const auto& each : found) places.push_back(each.second);
  return places;
}

void RowSource::for_each_row(int threads,
                             const std::function<void(std::size_t, std::span<double>)>& use) const {
  constexpr std::size_t most_values = 16'000'000;
  constexpr std::size_t in_a_task = 8;
  Workers workers(threads);
  std::vector<Reader> readers;
  readers.reserve(threads);
  for (int worker = 0; worker < threads; ++worker) readers.push_back(new_reader());
  std::vector<std::vector<double>> spare(threads, std::vector<double>(is_by_draw ? rows : draws));
  const auto share_out = [&](std::size_t count, const auto& body) {
    workers.for_each(
        static_cast<std::int64_t>((count + in_a_task - 1) / in_a_task), [&](std::size_t task, int worker) {
          for (std::size_t k = task * in_a_task; k < std::min(count, (task + 1) * in_a_task); ++k)
            body(k, worker);
        });
  };
  if (!is_by_draw) {
    return share_out(rows, [&](std::size_t row, int worker) {
      readers[worker](row, spare[worker]);
      use(row, spare[worker]);
    });
  }
  const std::size_t at_once = std::min(std::max<std::size_t>(most_values / draws, 1), rows);
  std::vector<double> held(at_once * draws);
  for (std::size_t first = 0; first < rows; first += at_once) {
    const std::size_t count = std::min(at_once, rows - first);
    share_out(draws, [&](std::size_t draw, int worker) {
      readers[worker](draw, spare[worker]);
      for (std::size_t row = 0; row < count; ++row) held[row * draws + draw] = spare[worker][first + row];
    });
    share_out(count, [&](std::size_t row, int /*worker*/) {
      use(first + row, std::span(held).subspan(row * draws, draws));
    });
  }
}

std::vector<double> RowSource::whole(int threads) const {
  std::vector<double> all(rows * draws);
  for_each_row(threads, [&](std::size_t row, std::span<double> values) {
    std::ranges::copy(values, &all[row * draws]);
  });
  return all;
}

RowSource stored_rows(const ChosenDraws& draws, const std::vector<std::size_t>& variables) {
  return {variables.size(), draws.size(), [=] {
            return [=](std::size_t row, std::span<double> values) {
              for (std::size_t draw = 0; draw < values.size(); ++draw)
                values[draw] = draws.at(variables[row], draw);
            };
          }};
}

std::vector<double> variables_of(const ChosenDraws& draws, std::size_t draw,
                                 std::span<const std::size_t> places) {
  std::vector<double> values;
  values.reserve(places.size());
  for (const std::size_t place : places)
    values.push_back(place == no_place ? std::nan("") : draws.at(place, draw));
  return values;
}

RowSource likelihood_rows(const ChosenDraws& draws, const std::vector<std::size_t>& places,
                          const std::function<Pointwise()>& new_pointwise) {
  std::vector<double> first;
  new_pointwise()(variables_of(draws, 0, places), first);
  const auto new_reader = [=]() -> RowSource::Reader {
    return [=, pointwise = new_pointwise(), terms = std::vector<double>()](std::size_t draw,
                                                                           std::span<double> values) mutable {
      pointwise(variables_of(draws, draw, places), terms);
      if (terms.size() != values.size()) {
        refuse(
            "the likelihood has {} terms at one draw and {} at another, so they are not its rows. Give the "
            "rows as log_lik.",
            values.size(), terms.size());
      }
      std::ranges::copy(terms, values.begin());
    };
  };
  return {first.size(), draws.size(), new_reader, true};
}

}  // namespace mc::detail
