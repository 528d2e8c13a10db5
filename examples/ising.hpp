// The Ising model on a periodic square lattice: discrete states, with the model's own move.
// The prior is uniform, so --evidence gives ln Z less ln 2 for each site.
//   manychain run examples/ising.hpp examples/data/ising.json --tempering --evidence
// Its heat bath is monotone, so it also gives exact draws.
//   manychain run examples/ising.hpp examples/data/ising.json --move perfect
#include <cmath>

#include <manychain/model.hpp>

struct Ising {
  int size;
  mc::Number coupling, cubic, linear;
  mc::Vector up;  // 1 for a spin of +1, and 0 for -1
  mc::Derived bonds, abs_magnetisation;

  explicit Ising(mc::Builder& b)
      : size(b.integer("size")),
        coupling(b.number("coupling")),
        cubic((std::tanh(4 * coupling) - 2 * std::tanh(2 * coupling)) / 12),
        linear(std::tanh(2 * coupling) / 2 - cubic),
        up(b.latent([&] { return b.integers("up", size * size, 0, 1); })),
        bonds(b.derived("bonds")),
        abs_magnetisation(b.derived("abs_magnetisation")) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto spins = 2 * at(up) - 1;
    auto agreement = at.value(0);
    for (int row = 0; row < size; ++row) {
      const int below = row + 1 < size ? row + 1 : 0;
      for (int column = 0; column < size; ++column) {
        const int right = column + 1 < size ? column + 1 : 0;
        agreement += spins[row * size + column] * (spins[row * size + right] + spins[below * size + column]);
      }
    }
    at.likelihood(coupling * agreement);
    at.report(bonds, agreement / up.size());
    at.report(abs_magnetisation, mc::abs(mc::sum(spins)) / up.size());
  }

  /// Flips one spin. It returns log q(new -> old) - log q(old -> new), which is 0 by symmetry.
  template <class State>
  MC_FN double propose(State& state, mc::Random& random) const {
    const int site = random.below(up.size());
    state(up, site) = 1 - state(up, site);
    return 0;
  }

  /// The chance that a spin is up, given its neighbours. They have five sums, so a cubic gives it exactly.
  template <class State>
  MC_FN auto chance_up(const State& state, int site) const {
    const int sites = up.size();
    const int column = site % size;
    const auto neighbours = state(up, site + (site < size ? sites : 0) - size) +
                            state(up, site + size - (site + size < sites ? 0 : sites)) +
                            state(up, column + 1 < size ? site + 1 : site - column) +
                            state(up, column > 0 ? site - 1 : site + size - 1);
    const auto excess = neighbours - 2;
    return 0.5 + excess * (linear + cubic * excess * excess);
  }

  MC_FN int steps() const { return up.size(); }
  /// The even sites and then the odd, so that a step need not wait for the one before.
  MC_FN int site_of(int step) const { return 2 * step - (2 * step < up.size() ? 0 : (up.size() - 1) | 1); }

  template <class State, class Uniform>
  MC_FN void update(State& state, int step, Uniform uniform) const {
    const int site = site_of(step);
    state(up, site) = uniform < chance_up(state, site);
  }

  template <class State>
  void bottom(State& state) const {
    for (int site = 0; site < up.size(); ++site) state(up, site) = 0;
  }
  template <class State>
  void top(State& state) const {
    for (int site = 0; site < up.size(); ++site) state(up, site) = 1;
  }

  /// For --fill. A heat bath is its own reversal, and the uniforms under `chance` put the spin up.
  template <class State, class Uniform>
  MC_FN auto reverse(State& state, int step, Uniform uniform, Uniform share) const {
    const int site = site_of(step);
    const auto was_up = state(up, site);
    const auto chance = chance_up(state, site);
    state(up, site) = uniform < chance;
    return mc::where(was_up, share * chance, chance + share * (1 - chance));
  }
};
