// One direction of a user's jump, run on the host, in a form that the compiled library can check.
#pragma once

#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include <manychain/detail/model_target.hpp>
#include <manychain/kernels/jump/birth_death.hpp>

namespace mc::detail {

struct Passage {
  std::vector<int> read, written;  ///< slots
  std::vector<double> drawn, undrawn;
  std::vector<int> chosen, unchosen;
  int room = 0;  ///< for inputs, and for outputs
  bool overflows = false;
  double log_proposal_ratio = 0, log_jacobian = 0;
};

/// Moves the state. With `undone`, it draws and chooses what that left.
using Cross = std::function<Passage(const ModelLayout&, State<double>, bool is_forward, const Random&,
                                    const Passage* undone)>;

/// A source of draws that keeps them. nvcc compiles a model's code for the device too, where this does
/// nothing.
struct KeptDraws {
  FreshDraws fresh;
  Passage* passage;
  const Passage* undone;

  template <class Distribution>
  MC_INLINE double draw(const Distribution& distribution) {
    double value = fresh.draw(distribution);
    MC_ON_HOST(keep(value, passage->drawn, &Passage::undrawn));
    return value;
  }
  MC_INLINE int choose(int count) {
    int choice = fresh.choose(count);
    MC_ON_HOST(keep(choice, passage->chosen, &Passage::unchosen));
    // The code may use it as an index.
    return choice >= 0 && choice < count ? choice : 0;
  }
  MC_INLINE void note_unchosen([[maybe_unused]] int choice) const {
    MC_ON_HOST(passage->unchosen.push_back(choice));
  }

 private:
  template <class T>
  void keep(T& value, std::vector<T>& made, std::vector<T> Passage::*left) const {
    if (undone != nullptr && made.size() < (undone->*left).size()) value = (undone->*left)[made.size()];
    made.push_back(value);
  }
};

template <int size, class Forward, class Back>
Cross cross_of(const JumpPart<size, Forward, Back>& part) {
  return [part](const ModelLayout& layout, State<double> state, bool is_forward, const Random& random,
                const Passage* undone) {
    Passage passage;
    KeptDraws source{{random}, &passage, undone};
    Crossing<size, double, KeptDraws> crossing(state, part.indicator, source);
    const int destination = part.cross(crossing, is_forward);
    for (int k = 0; k < crossing.inputs.kept(); ++k) {
      if (crossing.inputs.slots[k] != no_slot) passage.read.push_back(crossing.inputs.slots[k]);
    }
    for (int k = 0; k < crossing.outputs.kept(); ++k) {
      if (crossing.outputs.slots[k] == no_slot) {
        passage.undrawn.push_back(crossing.results[k].value);
      } else {
        passage.written.push_back(crossing.outputs.slots[k]);
      }
    }
    passage.room = size;
    passage.overflows = crossing.inputs.count > size || crossing.outputs.count > size;
    passage.log_proposal_ratio = crossing.log_proposal_ratio();
    passage.log_jacobian = crossing.log_jacobian(layout, destination);
    return passage;
  };
}

}  // namespace mc::detail
