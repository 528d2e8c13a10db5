// Two replicas of an Edwards-Anderson glass on a periodic square lattice, with 64 spins to a word. The data
// give each site's bonds `across` and `down`, as 1 or -1; without them it is the Ising model. The prior is
// uniform, so --evidence gives twice (ln Z less ln 2 for each site).
//   manychain run examples/spin_glass.hpp examples/data/spin_glass.json --evidence
#include <bit>
#include <cmath>
#include <cstdint>

#include <manychain/model.hpp>

/// The lattice is cut into tiles of 8 by 8, and the site (row, column) of one is its bit 8 row + column.
struct Lattice {
  using Word = std::uint64_t;
  static constexpr int most_tiles = 16, parts = 4;  // a coordinate holds 16 bits of a word
  static constexpr Word first_column = 0x0101010101010101, black = 0x55AA55AA55AA55AA;

#ifdef __CUDA_ARCH__
  static constexpr int abreast = 1;
#else
  static constexpr int abreast = 8;  // tiles that are bathed together, which a compiler makes one vector
#endif

  int side = 1;  // in tiles
  Word negative_across[most_tiles] = {}, negative_down[most_tiles] = {};

  MC_FN int tiles() const { return side * side; }

  /// By halves, since nvcc 13.0 compiles std::popcount of 64 bits to 0.
  static MC_FN int bits_in(Word word) {
    return std::popcount(static_cast<std::uint32_t>(word)) +
           std::popcount(static_cast<std::uint32_t>(word >> 32));
  }

  template <class Values>
  MC_FN void unpack(const Values& values, int replica, Word* spins) const {
    for (int tile = 0; tile < tiles(); ++tile) {
      spins[tile] = 0;
      for (int part = 0; part < parts; ++part)
        spins[tile] |= Word{static_cast<std::uint16_t>(values[(replica * tiles() + tile) * parts + part])}
                       << 16 * part;
    }
  }

  /// The broken bonds of each site, across and down; and then those that enter a tile from its left and top.
  MC_FN void find_broken(const Word* spins, Word (*broken)[most_tiles]) const {
    for (int first = 0; first < tiles(); first += side) {
      const int next_row = first + side < tiles() ? first + side : 0;
      for (int column = 0; column < side; ++column) {
        const int tile = first + column;
        const int right = column + 1 < side ? tile + 1 : first;
        const Word own = spins[tile];
        const Word beside = (own & ~first_column) >> 1 | (spins[right] & first_column) << 7;
        broken[0][tile] = own ^ beside ^ negative_across[tile];
        broken[1][tile] = own ^ (own >> 8 | spins[next_row + column] << 56) ^ negative_down[tile];
        broken[2][right] = broken[0][tile] >> 7 & first_column;
        broken[3][next_row + column] = broken[1][tile] >> 56;
      }
    }
  }

  /// The bonds that hold less those that are broken, in both replicas.
  template <class Values>
  MC_FN double agreement(const Values& values) const {
    int total = 0;
    for (int replica = 0; replica < 2; ++replica) {
      Word spins[most_tiles];
      Word broken[4][most_tiles];
      unpack(values, replica, spins);
      find_broken(spins, broken);
      for (int tile = 0; tile < tiles(); ++tile)
        total += 128 - 2 * (bits_in(broken[0][tile]) + bits_in(broken[1][tile]));
    }
    return total;
  }

  /// SplitMix64's word at this place in its stream, since the heat bath wants whole words of random bits.
  static MC_FN Word bits_at(Word place) {
    Word bits = place * 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }

  /// A heat bath on one colour of the first replica's checkerboard, and on the other of the second's. A spin
  /// whose bonds are split 4 to 0, or 3 to 1, ends up against the most of them with these chances, in 2^-64.
  MC_FN void bathe(Word (*spins)[most_tiles], Word (*broken)[4][most_tiles], Word colour, Word of_four,
                   Word of_three, Word& place) const {
    for (int replica = 0; replica < 2; ++replica) find_broken(spins[replica], broken[replica]);
    for (int first = 0; first < tiles(); first += abreast) {
      Word three[abreast], four[abreast], flips[abreast], undecided[abreast];
      for (Word k = 0; k < abreast; ++k) {
        const auto bonds = [&](int direction, Word sites) {
          return (broken[0][direction][first + k] & sites) | (broken[1][direction][first + k] & ~sites);
        };
        const Word a = bonds(0, colour);
        const Word b = bonds(1, colour);
        const Word c = bonds(2, colour) | (bonds(0, ~colour) << 1 & ~first_column);
        const Word d = bonds(3, colour) | bonds(1, ~colour) << 8;
        three[k] = a ^ b ^ c ^ d;
        four[k] = ~((a ^ b) | (c ^ d) | (a ^ c));
        undecided[k] = three[k] | four[k];
        const Word mostly_broken = (a & b & (c | d)) | (c & d & (a | b));
        flips[k] = mostly_broken ^ (bits_at(place + k) & ~undecided[k]);
      }
      place += abreast;
      // Each site compares a uniform with its chance, from the highest bit on, until all are decided.
      Word any = 1;
      for (int bit = 63; bit >= 0 && any != 0; --bit, place += abreast) {
        any = 0;
        for (Word k = 0; k < abreast; ++k) {
          const Word chance =
              (four[k] & (0 - (of_four >> bit & 1))) | (three[k] & (0 - (of_three >> bit & 1)));
          const Word differs = undecided[k] & bits_at(place + k);
          flips[k] ^= differs & chance;
          undecided[k] ^= differs;
          any |= undecided[k];
        }
      }
      for (Word k = 0; k < abreast; ++k) {
        spins[0][first + k] ^= flips[k] & colour;
        spins[1][first + k] ^= flips[k] & ~colour;
      }
    }
  }
};

struct SpinGlass {
  using Word = Lattice::Word;

  int size, sweeps;
  mc::Number coupling;
  Lattice lattice;
  mc::Vector words;
  mc::Derived bonds, overlap;

  explicit SpinGlass(mc::Builder& b)
      : size(b.integer("size")),
        sweeps(b.has("sweeps") ? b.integer("sweeps") : 4),
        coupling(b.number("coupling")) {
    if (size % 8 != 0 || size < 8 || size > 32 || sweeps < 1 || coupling < 0)
      throw mc::InputError("size must be 8, 16, 24 or 32, sweeps at least 1, and coupling at least 0.");
    lattice.side = size / 8;
    if (b.has("across")) {
      const mc::Column across = b.column("across", size * size);
      const mc::Column down = b.column("down", size * size);
      for (int site = 0; site < size * size; ++site) {
        const int tile = site / size / 8 * lattice.side + site % size / 8;
        const Word bit = Word{1} << (site / size % 8 * 8 + site % 8);
        if (across[site] < 0) lattice.negative_across[tile] |= bit;
        if (down[site] < 0) lattice.negative_down[tile] |= bit;
      }
    }
    words = b.latent([&] { return b.integers("words", 2 * lattice.tiles() * Lattice::parts, 0, 65535); });
    bonds = b.derived("bonds");
    overlap = b.derived("overlap");
  }

  template <class At>
  MC_FN void density(At& at) const {
    const auto agreement =
        at.value(mc::scalar([this](const double* x) { return lattice.agreement(x); }, at(words)));
    const auto count_unlike = [half = words.size() / 2](const double* x) {
      int count = 0;
      for (int k = 0; k < half; ++k)
        count += std::popcount(static_cast<std::uint32_t>(x[k]) ^ static_cast<std::uint32_t>(x[half + k]));
      return static_cast<double>(count);
    };
    at.likelihood(coupling * agreement);
    at.report(bonds, agreement / (2 * size * size));
    at.report(overlap, 1 - 2 * mc::scalar(count_unlike, at(words)) / (size * size));
  }

  /// The colours run black, white, ... black. That order is its own reverse, so the ratio of the proposal's
  /// densities is that of the model's, and it is always accepted.
  MC_FN auto sampler() const {
    return mc::propose(words, [this](auto& state, mc::Random& random, double power) {
      const double strength = power * coupling;
      const auto chance = [&](int bonds_broken) {
        return static_cast<Word>(0x1p64 / (1 + std::exp(2 * strength * bonds_broken)));
      };
      const Word of_four = chance(4);
      const Word of_three = chance(2);
      Word place = static_cast<Word>(random.below(1 << 30)) << 32;
      place += random.below(1 << 30);
      const auto values = state(words);
      const double before = lattice.agreement(values);
      Word spins[2][Lattice::most_tiles] = {};
      Word broken[2][4][Lattice::most_tiles] = {};
      for (int replica = 0; replica < 2; ++replica) lattice.unpack(values, replica, spins[replica]);
      for (int half = 0; half <= 2 * sweeps; ++half)
        lattice.bathe(spins, broken, half % 2 == 0 ? Lattice::black : ~Lattice::black, of_four, of_three,
                      place);
      for (int k = 0; k < values.size(); ++k) {
        const int word = k / Lattice::parts;
        values[k] = static_cast<std::uint16_t>(spins[word / lattice.tiles()][word % lattice.tiles()] >>
                                               16 * (k % Lattice::parts));
      }
      return strength * (before - lattice.agreement(values));
    });
  }
};
