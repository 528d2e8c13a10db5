// wmma in the shape m16n16k8, with TF32 inputs and single-precision sums.
//
// CUDA does not say which lane holds which element, so each kind of fragment has another order here. Nor does
// it say how the sums round. Here each is cut towards 0, as GPUs have been measured to, and as an input is
// that the program has not rounded itself.
#include <cmath>

#include "machine.hpp"

namespace emu {
namespace {

constexpr u32 tf32_bits = 0xFFFFE000;

struct Fragment {
  int rows, columns, shuffle;
  std::vector<int> regs;

  static Fragment of(char kind, const Operand& o) {
    return kind == 'a'   ? Fragment{16, 8, 5, o.regs}
           : kind == 'b' ? Fragment{8, 16, 11, o.regs}
                         : Fragment{16, 16, 3, o.regs};
  }
  /// Calls use(row, column, register, lane).
  template <class Use>
  void for_each(Use use) const {
    for (int k = 0; k < rows * columns; ++k) use(k / columns, k % columns, regs[k / 32], k * shuffle % 32);
  }
};

void bind_transfer_of_fragment(Instruction& i, const Opcode& op, const std::vector<Operand>& o) {
  const bool stores = op.has("store"), by_rows = op.has("row"), shared = op.has("shared");
  const Fragment fragment = Fragment::of(op.parts[2][0], o[stores]);
  i.run = [=, where = o[!stores], stride_reg = o.at(2).regs[0]](Frame& f, u32 /*mask*/) {
    const u64 stride = u32(f.in(stride_reg)[0]);
    for (int lane = 1; lane < 32; ++lane) {
      if (f.in(where.regs[0])[lane] != f.in(where.regs[0])[0] || u32(f.in(stride_reg)[lane]) != stride)
        throw Fault("the lanes of a wmma give different addresses or strides");
    }
    u64 first = f.in(where.regs[0])[0] + where.offset;
    if (shared) first = shared_tag | u32(first);
    if (first % 32 != 0 || stride % 4 != 0 || stride < u64(by_rows ? fragment.columns : fragment.rows))
      throw Fault(
          "a wmma needs an address that is a multiple of 32 bytes, and a stride of 16 that holds a row");
    fragment.for_each([&](int row, int column, int reg, int lane) {
      u8* const p =
          resolve(f.warp, lane, first + 4 * (by_rows ? row * stride + column : column * stride + row), 4);
      if (stores)
        std::memcpy(p, &f.in(reg)[lane], 4);
      else
        f.out(reg)[lane] = load<u32>(p);
    });
    Counters& c = *f.warp.block->counters;
    const bool is_shared = (first & tag_mask) == shared_tag;
    --c.issued[Other];
    ++c.issued[is_shared ? SharedAccess : GlobalAccess];
    if (is_shared) return;
    c.sectors += fragment.rows * fragment.columns / 8;
    c.ideal_sectors += fragment.rows * fragment.columns / 8;
  };
}

void bind_product(Instruction& i, const std::vector<Operand>& o) {
  i.unit = Tensor;
  i.run = [d = Fragment::of('d', o[0]), a = Fragment::of('a', o[1]), b = Fragment::of('b', o[2]),
           c = Fragment::of('c', o[3])](Frame& f, u32 /*mask*/) {
    double left[16][8], right[8][16], sums[16][16];
    a.for_each([&](int row, int column, int reg, int lane) {
      left[row][column] = from_bits<float>(f.in(reg)[lane] & tf32_bits);
    });
    b.for_each([&](int row, int column, int reg, int lane) {
      right[row][column] = from_bits<float>(f.in(reg)[lane] & tf32_bits);
    });
    c.for_each([&](int row, int column, int reg, int lane) {
      sums[row][column] = from_bits<float>(f.in(reg)[lane]);
    });
    for (int row = 0; row < 16; ++row)
      for (int k = 0; k < 8; ++k)
        for (int column = 0; column < 16; ++column) sums[row][column] += left[row][k] * right[k][column];
    d.for_each([&](int row, int column, int reg, int lane) {
      const float nearest = float(sums[row][column]);
      f.out(reg)[lane] = to_bits(nearest) - (std::abs(nearest) > std::abs(sums[row][column]));
    });
  };
}

}  // namespace

bool bind_tensor(Instruction& i, const Opcode& op, const std::vector<Operand>& o) {
  if (op.name() == "cvt" && op.has("tf32") && op.has("rna")) {
    i.run = [d = o[0].regs[0], a = o[1].regs[0]](Frame& f, u32 mask) {
      for_lanes(mask, [&](int lane) {
        const u32 bits = u32(f.in(a)[lane]);
        f.out(d)[lane] = std::isfinite(from_bits<float>(bits)) ? (bits + 0x1000) & tf32_bits : bits;
      });
    };
    return true;
  }
  if (op.name() != "wmma" || !op.has("m16n16k8")) return false;
  if (op.has("mma"))
    bind_product(i, o);
  else
    bind_transfer_of_fragment(i, op, o);
  i.flow = Flow::WarpSync;
  return true;
}

}  // namespace emu
