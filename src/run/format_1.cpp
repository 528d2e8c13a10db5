// Format 1 counts rungs from the coldest. It keeps the tuning of HMC, the random walk or a model's proposal
// with the rung, and has no rows for their totals; only a sampler of parts counts its evaluations.
#include "adapt/warmed.hpp"
#include "run/checkpoints.hpp"

#include <manychain/kernels/core/grid.hpp>

namespace mc::detail {

namespace {

using Values = std::vector<double>;

class Upgrade {
 public:
  Upgrade(Archive& old, Archive& next) : old_(old), next_(next) {}

  void run() {
    auto scopes = read<std::vector<std::string>>("scopes");
    if (std::ranges::count(scopes, "tuned") == 0) {
      scopes.resize(std::min<std::size_t>(scopes.size(), 2));
      write("scopes", scopes);
      write("run/log/stages/count", 0);
      return;
    }
    dimension_ = std::ssize(read<Values>("identity/points")) / 32;
    write("tuned/is_tuned", read<std::string>("tuned/warmed/metric") != "untuned");
    write("sampling/population/counted/iterations", 0);
    write("sampling/population/counted/evaluations", 0);
    write("sampling/population/counted/evaluations_per_chain", 0);
    write("sampling/has_left_single", false);
    write("tuned/warmed/map", std::string());
    write("tuned/warmed/watched", Watched());
    upgrade_sampler();
    if (read<bool>("tuned/is_tempered")) upgrade_ladder();
  }

 private:
  template <class T>
  T read(const std::string& name) {
    T value{};
    old_(name, value);
    return value;
  }

  template <class T>
  void write(const std::string& name, T value) {
    next_(name, value);
  }

  /// The length of each of so many rows.
  long width_of(const Values& grid, long rows) const {
    old_.require(rows > 0 && std::ssize(grid) % rows == 0, "a grid");
    return std::ssize(grid) / rows;
  }

  void upgrade_part(const std::string& from, const std::string& to, const Values& numbers) {
    for (const char* name : {"step_size", "mean_steps", "log_constant", "log_bound"})
      write(to + name, read<double>(from + name));
    for (const char* name : {"climbing", "has_fixed_steps", "is_whitened", "dense", "rank"})
      write(to + name, read<int>(from + name));
    write(to + "is_settled", !read<bool>(from + "walks"));
    write(to + "numbers", numbers);
    write(to + "links", 0);
    write(to + "tolerance", 0.0);
    write(to + "most_legs", 1);
  }

  void upgrade_sampler() {
    const int rungs = read<int>("tuned/engine/count");
    Values ladder;
    long missing_rows = 0;
    for (int rung = 0; rung < rungs; ++rung) {
      const std::string from = "tuned/engine/" + std::to_string(rungs - 1 - rung) + "/";
      const std::string to = "tuned/sampler/" + std::to_string(rung) + "/";
      ladder.push_back(read<double>(from + "power"));
      const auto starts = read<std::vector<long>>(from + "part_starts");
      const auto numbers = read<Values>(from + "part_numbers");
      for (std::size_t part = 0; part < starts.size(); ++part) {
        const long end = part + 1 < starts.size() ? starts[part + 1] : std::ssize(numbers);
        old_.require(0 <= starts[part] && starts[part] <= end && end <= std::ssize(numbers), "part_starts");
        const std::string name = std::to_string(part) + "/";
        upgrade_part(std::string(from).append("parts/").append(name), to + name,
                     {numbers.begin() + starts[part], numbers.begin() + end});
      }
      if (!starts.empty()) continue;
      // Nothing reads such a part's center, scales or inverse. Perfect sampling has no metric, and now no
      // part.
      const auto metric = read<Values>(from + "metric");
      Values padded(padded_to_warps(2 * dimension_) + 2 * metric.size());
      std::ranges::copy(metric, padded.begin() + padded_to_warps(2 * dimension_));
      upgrade_part(from, to + "0/", padded);
      missing_rows = metric.empty() ? 1 : 4;
    }
    write("tuned/sampler/ladder", ladder);
    write("tuned/sampler/likelihood_offset", 0.0);
    write("tuned/sampler/precision", read<Precision>("tuned/warmed/precision"));
    write("tuned/sampler/tempers_prior", read<bool>("tuned/engine/tempers_prior"));
    write("tuned/sampler/prior_nodes", read<int>("tuned/engine/prior_nodes"));
    if (read<int>("tuned/engine/prior_nodes") > 0)
      write("tuned/sampler/prior", read<Values>("tuned/engine/prior"));

    const long rows = width_of(read<Values>("tuned/pilots"), read<long>("tuned/pilot_count"));
    const long shared_rows = 2 * dimension_ + 7;
    old_.require(rows >= shared_rows, "tuned/pilots");
    for (const char* name : {"tuned/pilots", "sampling/population/state"}) {
      auto grid = read<Values>(name);
      const long width = width_of(grid, rows);
      grid.insert(grid.begin() + shared_rows * width, missing_rows * width, 0);
      write(name, std::move(grid));
    }
  }

  /// Of `rows` in all, reverses each run of `count` that starts at one of `firsts`.
  void reverse_rows(const std::string& name, long rows, std::initializer_list<long> firsts, long count) {
    auto grid = read<Values>(name);
    const long width = width_of(grid, rows);
    const auto row = [&](long index) { return grid.begin() + index * width; };
    for (const long first : firsts) {
      for (long k = 0; k < count / 2; ++k)
        std::swap_ranges(row(first + k), row(first + k + 1), row(first + count - 1 - k));
    }
    write(name, std::move(grid));
  }

  void upgrade_ladder() {
    for (const auto& [from, to] : {std::pair("swap_rates", "swap_rates"),
                                   {"log_stones", "log_stones"},
                                   {"powers", "inverse_temperatures"},
                                   {"step_sizes", "reaches"}}) {
      const auto values = read<Values>(std::string("tuned/ladder/") + from);
      write(std::string("tuned/ladder/") + to, Values(values.rbegin(), values.rend()));
    }
    const long gaps = std::ssize(read<Values>("tuned/ladder/swap_rates"));
    const std::string own = "sampling/population/scheme/";
    if (read<int>("tuned/engine/count") == 1) {
      constexpr long first_visit_row = 11;
      reverse_rows(own + "walkers", first_visit_row + gaps + 1, {first_visit_row}, gaps + 1);
      auto paths = read<Values>(own + "paths");
      // The first row has the paths' lengths.
      for (std::size_t k = padded_to_warps(1); k < paths.size(); ++k)
        paths[k] = static_cast<double>(gaps) - paths[k];
      return write(own + "paths", paths);
    }
    reverse_rows(own + "exchange/sums", 2 * gaps + 2, {0, gaps}, gaps);
    for (int end = 0; end < read<int>(own + "stones/ends/count"); ++end)
      reverse_rows(own + "stones/ends/" + std::to_string(end) + "/sums/sums", 2 * gaps + 2, {0, gaps}, gaps);
    auto shifts = read<Values>(own + "exchange/shifts");
    for (long cycle = 0; cycle < width_of(shifts, gaps + 1); ++cycle)
      std::ranges::reverse(std::span(shifts).subspan(cycle * (gaps + 1), gaps + 1));
    for (double& shift : shifts) shift = -shift;
    write(own + "exchange/shifts", shifts);
  }

  Archive &old_, &next_;
  long dimension_ = 0;
};

}  // namespace

void upgrade_format_1(Archive& checkpoint) {
  checkpoint.amend([&](Archive& next) { Upgrade(checkpoint, next).run(); });
}

}  // namespace mc::detail
