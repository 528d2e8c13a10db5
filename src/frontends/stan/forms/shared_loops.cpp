// Finds the loops with one trace, and the cells of their additions with two more.
#include "frontends/stan/forms/shared_loops.hpp"

#include "frontends/stan/forms/independence.hpp"
#include "model/split.hpp"

namespace mc::detail::stan {

SharedLoops::SharedLoops(const Routine& routine, int dimension, double least_steps)
    : routine_(routine), dimension_(dimension) {
  const Code& code = routine.code;
  std::map<Id, Independence> candidates;
  std::set<Id> watched;
  for (const Id id : code.top) {
    if (code[id].op != Op::loop || code.fixed_count(code[id]) < 2) continue;
    const Independence& own = candidates.try_emplace(id, routine, id).first->second;
    watched.insert(own.watched.begin(), own.watched.end());
  }
  const double steps =
      trace(code, dimension, watched, [&](const Event& event) { candidates.at(event.loop).observe(event); });
  for (auto& [id, candidate] : candidates) {
    std::optional<SharedLoop> shared = candidate.watched.empty() ? std::nullopt : candidate.verdict();
    if (shared) shared->steps *= routine.steps / steps;
    if (shared && shared->steps >= least_steps) loops.emplace(id, std::move(*shared));
  }
}

double SharedLoops::longest(int threads) const {
  constexpr double of_a_barrier = 20;
  double steps = routine_.steps;
  for (const auto& [id, loop] : loops) {
    const int turns = routine_.code.fixed_count(routine_.code[id]);
    steps += loop.steps * RowShare{0, threads}.own(turns) / turns - loop.steps;
    steps += of_a_barrier * static_cast<double>(3 + 2 * loop.summed_scalars.size());
    for (const auto& [store, addition] : loop.additions)
      steps += 4 * std::min<double>(addition.width(), static_cast<double>(addition.times) / threads);
  }
  return steps;
}

void SharedLoops::for_each_cell(const std::function<void(Id, int, Id, int)>& use) const {
  std::set<Id> watched;
  for (const auto& [id, loop] : loops) {
    for (const auto& [store, addition] : loop.additions) {
      if (addition.window < 0) watched.insert({id, store});
    }
  }
  if (watched.empty()) return;
  trace(routine_.code, dimension_, watched, [&](const Event& event) {
    if (event.node != event.loop) use(event.loop, event.turn, event.node, event.index);
  });
}

long SharedLoops::lay_out(int threads) {
  long most = 0;
  for (auto& [id, loop] : loops) {
    int next = loop.own_tape;
    for (const bool is_scratch : {false, true}) {
      loop.first_cleared = next;
      for (auto& [array, first] : loop.own_arrays) {
        if (loop.scratch.contains(array) == is_scratch)
          first = std::exchange(next, next + std::max(routine_.code.arrays[array].capacity, 1));
      }
    }
    for (auto& [store, addition] : loop.additions)
      addition.window = long{addition.width()} * threads <= addition.times
                            ? std::exchange(next, next + addition.width())
                            : -1;
    most = std::max<long>(most, loop.first_cell = next);
  }
  std::map<std::pair<Id, int>, long> cells;
  for_each_cell([&](Id loop, int turn, Id /*store*/, int /*index*/) {
    most = std::max(most, loops.at(loop).first_cell + ++cells[{loop, turn % threads}]);
  });
  return most;
}

void SharedLoops::tabulate(int threads, int lanes) {
  const Code& code = routine_.code;
  std::map<std::pair<Id, Id>, std::vector<Contribution>> contributions;  // by loop and array
  for (const auto& [id, loop] : loops) {
    for (const auto& [store, addition] : loop.additions) {
      for (int k = 0; addition.window >= 0 && k < addition.width(); ++k) {
        for (int thread = 0; thread < threads; ++thread)
          contributions[{id, code[store].array()}].push_back(
              {addition.lowest + k, cell_of(thread, addition.window + k, lanes)});
      }
    }
  }
  std::map<std::pair<Id, int>, int> cells;
  for_each_cell([&](Id loop, int turn, Id store, int index) {
    const int thread = turn % threads;
    contributions[{loop, code[store].array()}].push_back(
        {index, cell_of(thread, loops.at(loop).first_cell + cells[{loop, thread}]++, lanes)});
  });
  for (const auto& [key, all] : contributions)
    loops.at(key.first).gathers[key.second] = table_of(gather_table(all));
}

}  // namespace mc::detail::stan
