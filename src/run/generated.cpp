// Threads take the draws a few at a time, so that the progress callback is heard between them.
#include "run/generated.hpp"

#include <mutex>

#include <manychain/kernels/random/random.hpp>

#include "base/messages.hpp"
#include "base/terminal_text.hpp"
#include "base/workers.hpp"

namespace mc::detail {
namespace {

struct Failures {
  std::int64_t count = 0;
  std::size_t first = 0;
  std::string cause;  ///< of the first
};

class Generating {
 public:
  Generating(const GeneratedQuantities& generated, const Run& record, std::function<void()> notify)
      : names_(generated.names),
        seed_(record.seed ^ own_key),
        workers_(std::max(record.threads, 1)),
        notify_(std::move(notify)) {
    for (int worker = 0; worker < workers_.size(); ++worker) generators_.push_back(generated.new_generator());
  }

  Failures extend(Draws& draws, std::size_t first_chain, std::size_t first_draw, std::size_t thin) {
    constexpr std::size_t in_a_task = 32;
    constexpr std::size_t tasks_in_a_round = 64;
    const std::size_t given = draws.variables.size();
    const std::size_t count = draws.chains * draws.draws;
    draws.variables.insert(draws.variables.end(), names_.begin(), names_.end());
    draws.values.resize(draws.variables.size() * count);
    Failures failures;
    std::mutex mutex;
    const auto generate = [&](std::size_t first, int worker) {
      // A task's draws lie side by side in each variable's row, so they go there together.
      const std::size_t length = std::min(in_a_task, count - std::min(first, count));
      std::vector<double> variables(given);
      std::vector<double> quantities(length * names_.size(), Estimate::undefined);
      for (std::size_t index = first; index < first + length; ++index) {
        for (std::size_t k = 0; k < given; ++k) variables[k] = draws.values[k * count + index];
        Random random(Stream<double>(seed_, first_chain + index / draws.draws,
                                     first_draw + index % draws.draws * thin));
        std::string cause = generators_[worker](
            variables, random, std::span(quantities).subspan((index - first) * names_.size(), names_.size()));
        if (cause.empty()) continue;
        const std::lock_guard lock(mutex);
        if (failures.count++ == 0 || index < failures.first)
          failures = {failures.count, index, std::move(cause)};
      }
      for (std::size_t k = 0; k < names_.size(); ++k) {
        for (std::size_t own = 0; own < length; ++own)
          draws.values[(given + k) * count + first + own] = quantities[own * names_.size() + k];
      }
    };
    for (std::size_t done = 0; done < count; done += in_a_task * tasks_in_a_round) {
      workers_.for_each(tasks_in_a_round,
                        [&](std::int64_t task, int worker) { generate(done + task * in_a_task, worker); });
      notify_();
    }
    return failures;
  }

 private:
  /// So that no number is one that the chains have used.
  static constexpr std::uint64_t own_key = 0xA0761D6478BD642F;

  std::vector<std::string> names_;
  std::uint64_t seed_;
  Workers workers_;
  std::vector<Generator> generators_;
  std::function<void()> notify_;
};

}  // namespace

void add_generated(const GeneratedQuantities& generated, Run& record, Fetched& stored, Summary& summary,
                   const std::function<void()>& notify) {
  if (generated.names.empty()) return;
  Draws& draws = stored.draws;
  if (draws.variables.empty())
    return add_to(record.notices, "The draws stay on the GPU, so there are no generated quantities.");
  const auto generating = std::make_shared<Generating>(generated, record, notify);
  const std::size_t given = draws.values.size();
  const Failures failures = generating->extend(draws, 0, 0, stored.thin);
  if (failures.count > 0) {
    add_to(record.notices, "The generated quantities are NaN for {} of {}. The first cause: {}",
           grouped(failures.count),
           counted(static_cast<std::int64_t>(draws.chains * draws.draws), "stored draw"), failures.cause);
  }
  SummaryOptions options{.threads = record.threads};
  if (record.superchains >= 2 && draws.chains % record.superchains == 0)
    options.superchains = record.superchains;
  const Draws own{generated.names,
                  draws.chains,
                  draws.draws,
                  {draws.values.begin() + static_cast<long>(given), draws.values.end()}};
  record.generated = std::ssize(generated.names);
  for (Estimate& row : mc::summarize(own, options).rows) summary.rows.push_back(std::move(row));
  if (!stored.all) return;
  stored.all->for_each = [generating, sampled = stored.all->for_each](const DrawBlocks::Use& use) {
    sampled([&](const DrawBlock& block) {
      Draws all = block.draws;
      generating->extend(all, block.first_chain, block.first_draw, 1);
      use({all, block.statistics, block.first_chain, block.first_draw});
    });
  };
}

}  // namespace mc::detail
