// A value keeps one home all its life. Those that are used most densely choose first. The counts of most
// loops are known, so that density is nearly exact.
#include "frontends/stan/jit/registers.hpp"

#include <algorithm>
#include <bit>
#include <queue>

namespace mc::detail::stan::jit {
namespace {

struct Life {
  Value value = none;
  int first = -1, last = -1;  ///< it lives on after each of these instructions
  double gain = 0;            ///< from a register
  std::vector<Value> kin{};   ///< to share a register with one of these saves a move
};

/// The outermost loop around an instruction that began after a given one.
class OpenLoops {
 public:
  explicit OpenLoops(const Listing& listing) : ends_(listing.labels, -1) {
    for (int at = 0; at < std::ssize(listing.instructions); ++at) {
      if (listing.instructions[at].action == Action::next_turn) ends_[listing.instructions[at].number] = at;
    }
  }
  void enter(int at, const Instruction& own) {
    while (!open_.empty() && open_.back().second < at) open_.pop_back();
    if (own.action == Action::label && ends_[own.number] >= 0) open_.emplace_back(at, ends_[own.number]);
  }
  /// -1 if there is none.
  int end_of_first_after(int at) const {
    const auto found = std::ranges::upper_bound(open_, at, {}, &std::pair<int, int>::first);
    return found == open_.end() ? -1 : found->second;
  }

 private:
  std::vector<int> ends_;
  std::vector<std::pair<int, int>> open_;
};

std::vector<Life> lives_of(const Listing& listing) {
  std::vector<Life> lives(listing.values.size());
  OpenLoops loops(listing);
  for (int at = 0; at < std::ssize(listing.instructions); ++at) {
    const Instruction& own = listing.instructions[at];
    loops.enter(at, own);
    const auto touch = [&](Value value, int last, double gain) {
      Life& life = lives[value];
      if (life.first < 0) life = {value, at};
      life.last = std::max({life.last, last, loops.end_of_first_after(life.first)});
      life.gain += gain * own.frequency;
    };
    for (const Value value : own.from) {
      if (value == none || value == Listing::frame) continue;
      touch(value, at - 1, 1);
      if (own.to == none ||
          (own.action != Action::copy && (own.action < Action::fma || own.action > Action::fnma)))
        continue;
      lives[value].kin.push_back(own.to);
    }
    // An operand in memory is nearly free, but a variable there waits for its own store in every turn.
    if (own.to != none) touch(own.to, at, listing.values[own.to].is_variable ? 6 : 1);
    if (own.to != none && !listing.values[own.to].is_variable)
      lives[own.to].kin = {own.from.rbegin(), own.from.rend()};
  }
  std::erase_if(lives, [](const Life& life) { return life.first < 0; });
  return lives;
}

void sort_by_density(const Listing& listing, std::vector<Life>& lives) {
  std::vector<double> times{0};
  for (const Instruction& own : listing.instructions) times.push_back(times.back() + own.frequency);
  for (Life& life : lives) life.gain /= times[life.last + 1] - times[life.first] + 1e-9;
  std::ranges::stable_sort(lives, std::greater(), &Life::gain);
}

}  // namespace

Allocation::Allocation(const Listing& listing, const std::array<std::uint32_t, 3>& usable, int vector_bytes)
    : homes(listing.values.size()), frame_bytes((listing.frame_bytes + 63) / 64 * 64) {
  for (auto& own : live) own.resize(listing.instructions.size());
  for (const Instruction& own : listing.instructions) {
    if (own.action == Action::constant) homes[own.to] = {.is_constant = true, .bits = own.number};
  }
  std::vector<Life> lives = lives_of(listing);
  sort_by_density(listing, lives);
  std::vector<Life> spilled;
  for (const Life& life : lives) {
    const Type type = listing.values[life.value].type;
    Home& home = homes[life.value];
    home.file = type <= Type::word                             ? general
                : type == Type::mask && usable[predicate] != 0 ? predicate
                                                               : vector;
    std::vector<std::uint32_t>& taken = live[home.file];
    std::uint32_t free = home.is_constant && type == Type::integer ? 0 : usable[home.file];
    for (int at = life.first; at <= life.last && free != 0; ++at) free &= ~taken[at];
    if (free == 0) {
      if (!home.is_constant) spilled.push_back({life.value, life.first, life.last});
      continue;
    }
    const auto shares = [&](Value other) {
      return other != none && homes[other].file == home.file && homes[other].index >= 0 &&
             (free >> homes[other].index & 1U) != 0;
    };
    const auto partner = std::ranges::find_if(life.kin, shares);
    home.index = partner == life.kin.end() ? std::countr_zero(free) : homes[*partner].index;
    for (int at = life.first; at <= life.last; ++at) taken[at] |= 1U << home.index;
  }

  std::ranges::stable_sort(spilled, {}, &Life::first);
  using Slot = std::pair<int, std::int64_t>;  // until when it is taken, and its place
  std::priority_queue<Slot, std::vector<Slot>, std::greater<>> slots;
  for (const Life& life : spilled) {
    const bool is_free = !slots.empty() && slots.top().first < life.first;
    homes[life.value].offset =
        is_free ? slots.top().second : std::exchange(frame_bytes, frame_bytes + vector_bytes);
    if (is_free) slots.pop();
    slots.emplace(life.last, homes[life.value].offset);
  }
}

}  // namespace mc::detail::stan::jit
