// The IR: values that are set once, arrays that change, and nested loops and branches. No loop over data is
// unrolled.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "frontends/stan/syntax/source.hpp"

namespace mc::detail::stan {

/// Of a node, and so of its value; or of an array.
using Id = int;
inline constexpr Id nothing = -1;
using Block = std::vector<Id>;

inline constexpr std::size_t most_nodes = 2'000'000;

enum class Kind { none, truth, integer, real };

// clang-format off
#define MC_OTHER_OPS(X) \
  /* Pure, like the arithmetic. */ \
  X(constant) X(quotient) X(remainder) X(both) X(either) X(negation) X(select) X(to_real) X(to_integer) \
  X(spread)    /* one value for all chains, as a lane */ \
  X(any)       /* of a mask. With `which` 1, a dry run takes it to hold */ \
  X(special)   /* a Special, whose results are its parts */ \
  X(part) \
  X(epsilon)   /* of the chains' precision */ \
  X(weight)    /* the power on the Part `which` */ \
  /* The only two that pass a derivative on, beside memory. */ \
  X(plus) \
  X(link)      /* a value, and then pairs of an operand and the derivative in it */ \
  /* The rest keep their order. */ \
  X(mark)      /* a value and its variate, with a Mark, until the terms are sorted */ \
  X(declare) X(load) X(store) \
  X(fits)      /* whether the array has room for so many. In a dry run it grows */ \
  X(clamped)   /* an index, brought within the array */ \
  X(dense)     /* a Dense on its arrays, with the operands n and columns. `number` is 1 for the adjoint */ \
  X(push) X(pop)  /* the tape. A pair has one `which` */ \
  X(room)      /* whether the tape lets a loop on a parameter go on */ \
  X(chunk)     /* which chunk of the rows this evaluation has */ \
  X(note)      /* tells a Runner's watcher `which`, and the operand */ \
  X(target)    /* adds to the Part `which` */ \
  X(require)   /* a condition, and two ints for the text */ \
  X(write)     /* adds the text, or else the operand, to the message */ \
  X(print) X(reject)  /* `which` is 1 for a fatal error */ \
  X(draw)      /* a Variate */ \
  X(branch) \
  X(loop)      /* its value counts from 0. It ends at its operand if it has one, or when its array holds 0 */ \
  X(region)    /* leaves the gradient of its targets in its first array, in its second */
// clang-format on

enum class Op {
#define MC_ANY(name, ...) name,
#define MC_REAL MC_ANY
#define MC_COMPARISON MC_ANY
#include "frontends/stan/ir/arithmetic.hpp"
#define MC_OP(name) name,
  MC_OTHER_OPS(MC_OP)
#undef MC_OP
};

/// Of the log density. An `unsorted` term becomes prior or likelihood by what it holds, and a `seed` is a
/// region's. From `shown` on it is no term, but a density that lies so deep in others, for a Runner to see.
enum class Part { prior, likelihood, jacobian, unsorted, seed, shown };
enum class Mark { density, tail, parameter };
enum class Variate { uniform, normal, exponential, log_of_gamma, poisson, binomial };

struct Node {
  Op op = Op::constant;
  Kind kind = Kind::none;
  std::vector<Id> operands{};
  std::vector<Id> arrays{};
  int which = 0;
  double number = 0;
  Id text = nothing;
  bool is_varying = false;  ///< from chain to chain: it is a lane, or a mask
  Block body{}, other{};

  bool is_pure() const { return op <= Op::link; }
  bool is_comparison() const { return op >= Op::less && op <= Op::equal; }
  bool has_blocks() const { return op >= Op::branch; }
  Id array() const { return arrays.empty() ? nothing : arrays.front(); }
};

/// Numbers that outlive one program. One of the two is in use.
struct Contents {
  std::vector<int> integers;
  std::vector<double> reals;
};

/// Of reals that are to start on a multiple of 16 bytes, in either precision.
inline int aligned_size(int count) { return (std::max(count, 1) + 3) / 4 * 4; }

struct Memory {
  enum Role {
    local,
    data,    ///< only read
    global,  ///< transformed data while it is being set, or a table while a dry run fills it
    input,
    output,
  };

  std::string name;
  Kind kind = Kind::real;
  Role role = local;
  int capacity = 0;
  bool is_varying = false;
  std::shared_ptr<Contents> contents{};
  bool is_observed = false;  ///< an array of the user's data
  Id origin = nothing;       ///< lets a pass find it again, in a later form of the code

  bool is_read_only() const { return role == data || role == input; }
};

struct Text {
  std::string words;
  Place place;
};

/// What some nodes do to memory.
struct Accesses {
  std::set<Id> read, written, declared;
  std::size_t nodes = 0;
};

struct Code {
  std::deque<Node> nodes;  ///< references to them stay good as more are added
  std::vector<Memory> arrays;
  std::shared_ptr<std::vector<Text>> texts = std::make_shared<std::vector<Text>>();
  Block top;

  const Node& operator[](Id id) const { return nodes[id]; }
  bool is_constant(Id id) const { return nodes[id].op == Op::constant; }
  bool is(Id id, double value) const { return is_constant(id) && nodes[id].number == value; }
  /// A loop's, if that is a constant and nothing can end it sooner; else -1.
  int fixed_count(const Node& loop) const {
    return loop.arrays.empty() && is_constant(loop.operands.front())
               ? std::max(0, static_cast<int>(nodes[loop.operands.front()].number))
               : -1;
  }

  /// In order, and each before the nodes in it.
  void visit(const Block& block, const std::function<void(Id, const Node&)>& use) const;
  bool holds(const Block& block, Op op) const;
  /// Whether it pushes what it does not pop, so that a loop over it piles the tape up.
  bool leaves_on_tape(const Block& block) const;
  Accesses accesses(const Block& block) const;
  std::string text() const;
};

}  // namespace mc::detail::stan
