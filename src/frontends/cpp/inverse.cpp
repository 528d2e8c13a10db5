// Runs one direction of a jump, and then the other on what the first left.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "frontends/cpp/sampler.hpp"

namespace mc::detail {
namespace {

bool is_same_number(double a, double b) { return std::abs(a - b) <= 1e-6 * (1e-3 + std::abs(b)); }
bool cancel(double a, double b) { return std::abs(a + b) <= 1e-5 * (1 + std::abs(b)); }

bool lists(const std::vector<int>& slots, int slot) { return std::ranges::count(slots, slot) > 0; }

class RoundTrip {
 public:
  RoundTrip(const HostModel& model, const PlacedPart& jump, Point start, std::int64_t trial)
      : model_(model), jump_(jump), point_(std::move(start)), slots_(model.plan.slots), trial_(trial) {
    constrain<double>(model.plan.declarations.data(), model.layout.declaration_count, {point_.data()},
                      {slots_.data()});
  }

  void run(bool is_forward) {
    const Point start = point_;
    const Point values = slots_;
    const Passage out = cross(is_forward, nullptr);
    // A jump that would be rejected for certain need have no way back.
    if (out.log_proposal_ratio == -math::infinity || !has_possible_values(out)) return;
    require_matching_sizes(out, start);
    if (!std::isfinite(out.log_jacobian))
      refuse(
          "its Jacobian is 0 or not finite, so it is not one to one. Each output must depend on the inputs");

    const Point middle = point_;
    const Passage home = cross(!is_forward, &out);
    require_matching_sizes(home, middle);
    if (home.drawn.size() != out.undrawn.size() || home.undrawn.size() != out.drawn.size() ||
        home.chosen.size() != out.unchosen.size() || home.unchosen != out.chosen) {
      refuse(
          "it does not match the other direction. Each draw needs an undraw there, and each choose an "
          "unchoose of the same choice, in the same order");
    }
    for (const std::vector<int>* written : {&out.written, &home.written}) {
      for (const int slot : *written) {
        if (has_slot(start, slot)) require_back(model_.name_of_slot(slot), values[slot], slots_[slot]);
      }
    }
    for (std::size_t k = 0; k < out.drawn.size(); ++k)
      require_back(fmt::format("draw {}", k + 1), out.drawn[k], home.undrawn[k]);
    if (!cancel(home.log_proposal_ratio, out.log_proposal_ratio)) {
      refuse(
          "its distributions are not those of the other direction. Give each undraw and unchoose just what "
          "the draw or choose there has");
    }
    if (!cancel(home.log_jacobian, out.log_jacobian)) {
      refuse(
          "its Jacobian is not the inverse of the other direction's. Compute with the functions in mc::, on "
          "the numbers that the jump gives");
    }
  }

 private:
  [[noreturn]] void refuse(const std::string& fault) const {
    mc::refuse("in {}, from the model {} to {}, {}.", jump_.plan.name, from_, to_, fault);
  }

  Passage cross(bool is_forward, const Passage* undone) {
    double& indicator = point_[jump_.plan.coordinates.front()];
    from_ = static_cast<int>(indicator);
    indicator = to_ = from_ + (is_forward ? 1 : -1) * jump_.plan.route.step;
    Passage passage = jump_.cross(model_.layout, state_of<double>({slots_.data() + constant_slot + 1}, 0),
                                  is_forward, Random(Stream<double>(0, 0, trial_)), undone);
    if (passage.overflows) {
      refuse(fmt::format(
          "it reads and draws, or sets and undraws, more than {} numbers. Make room, as in mc::jump<{}>(...)",
          passage.room, 2 * passage.room));
    }
    for (const int slot : passage.written) {
      const Kind kind = declaration_of(model_.layout, slot).kind;
      if (kind != Kind::integer && kind < Kind::simplex) continue;
      refuse(
          fmt::format("it sets {}, but a jump cannot set an integer, a simplex, a constrained matrix or an "
                      "angle. Its own "
                      "indicator is set for it",
                      model_.name_of_slot(slot)));
    }
    return passage;
  }

  bool has_slot(const Point& point, int slot) const {
    const Presence presence = presence_of(model_.layout, slot);
    return !presence.varies() || presence.in_model(point[presence.indicator]);
  }

  bool has_possible_values(const Passage& passage) {
    const Point before = point_;
    for (const Declaration& declared : model_.plan.declarations)
      untransform<double>(declared, {slots_.data()}, {point_.data()});
    for (int k = 0; k < model_.plan.coordinates; ++k) {
      if (!model_.is_present(point_, k)) point_[k] = before[k];
    }
    return std::isfinite(passage.log_proposal_ratio) &&
           std::ranges::all_of(point_, [](double x) { return std::isfinite(x); }) &&
           model_.is_possible(point_);
  }

  /// What the jump takes from one model, with its draws, must be as many numbers as it gives the other.
  void require_matching_sizes(const Passage& passage, const Point& before) const {
    std::size_t inputs = passage.drawn.size();
    for (int slot = constant_slot + 1; slot < model_.plan.slots; ++slot) {
      if (slot < declaration_of(model_.layout, slot).value_slot()) continue;
      const bool had = has_slot(before, slot);
      const bool has = has_slot(point_, slot);
      const bool is_read = lists(passage.read, slot);
      const bool is_set = lists(passage.written, slot);
      const auto require = [&](bool holds, const char* fault) {
        if (!holds) refuse(fmt::format(fmt::runtime(fault), model_.name_of_slot(slot)));
      };
      require(had || !is_read, "it reads {}, which the first does not have");
      require(has || !is_set, "it sets {}, which the second does not have");
      require(had || !has || is_set, "it does not set {}, which is new in the second");
      require(!had || is_read || (has && !is_set), "it loses {} without reading it, so there is no way back");
      if (is_read && (is_set || !has)) ++inputs;
    }
    const std::size_t outputs = passage.written.size() + passage.undrawn.size();
    if (inputs == outputs) return;
    refuse(
        fmt::format("it turns {} numbers into {}, and a bijection keeps their count. Add a draw or an undraw",
                    inputs, outputs));
  }

  void require_back(const std::string& name, double before, double after) const {
    if (is_same_number(after, before)) return;
    refuse(fmt::format("it is not the inverse of the other direction: {} was {:.6g}, and came back as {:.6g}",
                       name, before, after));
  }

  const HostModel& model_;
  const PlacedPart& jump_;
  Point point_, slots_;
  std::int64_t trial_;
  int from_ = 0, to_ = 0;
};

}  // namespace

void check_inverse(const HostModel& model, const PlacedPart& jump, const Point& point, bool is_forward,
                   std::int64_t trial) {
  RoundTrip(model, jump, point, trial).run(is_forward);
}

}  // namespace mc::detail
