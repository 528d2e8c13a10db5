// Finds the coordinates of each part of a model's sampler.
#include <fmt/format.h>

#include <algorithm>

#include <manychain/options.hpp>

#include "base/messages.hpp"
#include "frontends/cpp/sampler.hpp"

namespace mc::detail {
namespace {

/// Tuning::skipped has a bit for each.
constexpr std::size_t most_parts = 64;

bool is_elementwise(const Declaration& declared) { return declared.kind <= Kind::between; }

Declaration share_of(Declaration declared, int first, int count) {
  if (count == declared.variables) return declared;
  declared.cut = declared.coordinates - count;
  declared.first_coordinate += first;
  declared.first_slot += first;
  declared.coordinates = declared.variables = count;
  return declared;
}

bool has_bound_in(const Declaration& bounded, const Declaration& other) {
  for (const Affine* bound : {&bounded.lower, &bounded.upper}) {
    for (int k = 0; k < bound->terms; ++k) {
      if (bound->slots[k] >= other.value_slot() && bound->slots[k] < other.value_slot() + other.variables)
        return true;
    }
  }
  return false;
}

/// The shares of declarations that a block's handles cover. It names the part too.
std::vector<Declaration> declarations_of(const ModelPlan& plan, DeclaredPart& part) {
  mc::Block block = part.block;
  if (block.handles == 0) block.slots[block.handles++] = {0, plan.slots, 1};
  std::vector<Declaration> shares;
  std::vector<std::string> names;
  for (const mc::Block::Slots& slots : std::span(block.slots, block.handles)) {
    for (std::size_t index = 0; index < plan.declarations.size(); ++index) {
      const Declaration& declared = plan.declarations[index];
      const int first = std::max(slots.first - declared.value_slot(), 0);
      const int count =
          std::min(slots.first + slots.count - declared.value_slot(), declared.variables) - first;
      if (declared.kind == Kind::derived || count <= 0) continue;
      std::string name = plan.names[index].name;
      if (count < declared.variables && !is_elementwise(declared))
        refuse("the elements of '{}' constrain each other, so a block must hold all of them.", name);
      if (count < declared.variables) name += fmt::format("[{}]", first + 1);
      if (names.empty() || names.back() != name) names.push_back(name);
      shares.push_back(share_of(declared, first, count));
    }
  }
  std::string verb(part.plan.role == PartPlan::Role::proposal ? "propose" : name(part.plan.move));
  if (part.plan.role == PartPlan::Role::jump) {
    const Route& route = part.plan.route;
    verb = part.plan.name;
    part.plan.indicators = names;
    if (names.empty()) refuse("a jump is given an indicator that was never declared. Use b.indicator.");
    if (route.first == route.last && verb == "jump")
      names.push_back(fmt::format("{}, {}", route.first, route.first + route.step));
  }
  part.plan.name = fmt::format("{}({}{})", verb, part.plan.is_local ? "each " : "", fmt::join(names, ", "));
  return shares;
}

std::vector<Declaration> groups_of(const DeclaredPart& part, const std::vector<Declaration>& shares) {
  const int groups = part.block.slots[0].groups;
  if (part.block.handles == 1 && std::ssize(shares) == groups) return shares;
  if (part.block.handles != 1 || shares.size() != 1 || !is_elementwise(shares.front())) {
    refuse(
        "{} needs one vector or matrix whose elements do not constrain each other, or one array of "
        "parameters.",
        part.plan.name);
  }
  const int size = shares.front().variables / groups;
  std::vector<Declaration> each;
  each.reserve(groups);
  for (int group = 0; group < groups; ++group) each.push_back(share_of(shares.front(), group * size, size));
  return each;
}

void place_block(ModelPlan& plan, DeclaredPart& part, std::vector<Declaration>& shares) {
  PartPlan& placed = part.plan;
  if (placed.is_local) {
    shares = groups_of(part, shares);
    placed.block.groups = static_cast<int>(shares.size());
  }
  for (const Declaration& share : shares) {
    for (int k = 0; k < share.coordinates; ++k) placed.coordinates.push_back(share.first_coordinate + k);
  }
  for (const int coordinate : placed.coordinates) {
    if (!plan.indicators.empty()) placed.presences.push_back(plan.presences[coordinate]);
  }
  std::vector<int> sorted = placed.coordinates;
  std::ranges::sort(sorted);
  if (sorted.empty() || std::ranges::adjacent_find(sorted) != sorted.end())
    refuse("the block of {} is empty, or holds a parameter twice.", placed.name);
  if (!(placed.share > 0 && placed.share <= 1))
    refuse("the weights of the mixture that holds {} must be positive and finite.", placed.name);

  // A user's code holds the other parameters' values fixed, and so moves the coordinates of any whose bounds
  // it moves.
  placed.has_density = static_cast<bool>(part.log_density);
  const std::size_t own = shares.size();
  for (const Declaration& other : plan.declarations) {
    if (placed.role == PartPlan::Role::move || other.lower.terms + other.upper.terms == 0) continue;
    placed.has_density = false;
    if (std::any_of(shares.begin(), shares.begin() + static_cast<long>(own),
                    [&](const Declaration& share) { return has_bound_in(other, share); })) {
      shares.push_back(other);
    }
  }
  placed.block.declarations =
      static_cast<const Declaration*>(plan.storage.add_bytes(std::as_bytes(std::span(shares))));
  placed.block.declaration_count = static_cast<int>(shares.size());
}

}  // namespace

std::vector<PlacedPart> place_parts(ModelPlan& plan, std::vector<DeclaredPart> declared) {
  if (declared.size() > most_parts) {
    refuse("the sampler has {} parts, and the most is {}. Use mc::each for many small blocks.",
           declared.size(), most_parts);
  }
  std::vector<PlacedPart> parts;
  std::vector<bool> is_moved(plan.coordinates, declared.empty());
  for (DeclaredPart& part : declared) {
    std::vector<Declaration> shares = declarations_of(plan, part);
    place_block(plan, part, shares);
    for (const int coordinate : part.plan.coordinates) is_moved[coordinate] = true;
    parts.push_back({std::move(part), std::move(shares)});
  }
  for (std::size_t index = 0; index < plan.declarations.size(); ++index) {
    const auto first = is_moved.begin() + plan.declarations[index].first_coordinate;
    if (std::all_of(first, first + plan.declarations[index].coordinates, [](bool moved) { return moved; }))
      continue;
    refuse("no part of the sampler moves all of '{}'. Add one that does.", plan.names[index].name);
  }
  return parts;
}

}  // namespace mc::detail
