// The text of a function to instructions that are ready to run.
#include <algorithm>
#include <cstdlib>

#include "machine.hpp"
#include "tokens.hpp"

namespace emu {
namespace {

class Decoder {
 public:
  explicit Decoder(Function& f) : f_(f), in_(f.source) { scopes_.push_back({-1, {}, {}, {}}); }

  void run() {
    header();
    do statement();
    while (scope_ != 0);
    f_.code.emplace_back().flow = Flow::Return;
    for (const Jump& jump : jumps_)
      for (const std::string& label :
           tables_.count(jump.label) ? tables_[jump.label] : std::vector{jump.label})
        f_.code[jump.from].targets.push_back(*lookup(&Scope::labels, label, jump.scope, true));
    f_.frame_bytes = round_up(std::max(f_.frame_bytes, 1U), 32);  // a call takes room for its return
    order_for_reconvergence(f_.code);
  }

 private:
  struct Scope {
    int parent;
    std::map<std::string, int> registers;
    std::map<std::string, u32> labels;
    std::map<std::string, Slot> slots;
  };
  struct Jump {
    size_t from;
    std::string label;
    int scope;
  };

  template <class T>
  const T* lookup(std::map<std::string, T> Scope::*table, const std::string& name, int scope, bool required) {
    for (; scope >= 0; scope = scopes_[scope].parent)
      if (auto it = (scopes_[scope].*table).find(name); it != (scopes_[scope].*table).end())
        return &it->second;
    if (required) throw Unsupported("unknown name " + name + " in " + f_.name);
    return nullptr;
  }

  int constant(u64 bits) {
    auto [it, fresh] = constants_.try_emplace(bits, ~int(f_.constants.size()));
    if (fresh) std::fill_n(f_.constants.emplace_back().v, 32, bits);
    return it->second;
  }

  Slot frame_slot(const Declaration& d) {
    const Slot slot{round_up(f_.frame_bytes, d.align), u32(d.size)};
    f_.frame_bytes = slot.offset + slot.size;
    scopes_[scope_].slots[d.name] = slot;
    f_.frame_addresses.emplace_back(scopes_[scope_].registers[d.name] = f_.registers++, slot.offset);
    return slot;
  }

  void parameter_list(std::vector<Slot>& slots) {
    while (!in_.accept(")")) {
      in_.accept(",");
      const Declaration d = declaration(in_);
      if (!f_.is_kernel) {
        slots.push_back(frame_slot(d));
        continue;
      }
      slots.push_back({round_up(f_.parameter_bytes, d.align), u32(d.size)});
      f_.parameter_bytes = slots.back().offset + slots.back().size;
      scopes_[0].registers[d.name] = constant(parameter_tag | slots.back().offset);
    }
  }

  void header() {
    if (in_.accept("(")) parameter_list(f_.results);
    in_.take();
    if (in_.accept("(")) parameter_list(f_.parameters);
    while (in_.peek() != "{") {
      const std::string t = in_.take();
      if (t != ".maxntid" && t != ".reqntid") continue;
      f_.max_threads = 1;
      do f_.max_threads *= std::stoul(in_.take());
      while (in_.accept(","));
    }
  }

  void registers() {
    while (in_.peek()[0] == '.') in_.take();
    do {
      const std::string name = in_.take();
      if (in_.accept("<")) {
        for (int i = 0, n = std::stoi(in_.take()); i < n; ++i)
          scopes_[scope_].registers[name + std::to_string(i)] = f_.registers++;
        in_.expect(">");
      } else {
        scopes_[scope_].registers[name] = f_.registers++;
      }
    } while (in_.accept(","));
    in_.expect(";");
  }

  int value(std::string_view type) {
    if (is_number(in_.peek())) return constant(literal(in_, type));
    const std::string name = in_.take();
    if (name == "WARP_SZ") return constant(32);
    if (const int* reg = lookup(&Scope::registers, name, scope_, false)) return *reg;
    if (name != "_") f_.symbols.emplace_back(f_.registers, name);
    return scopes_[0].registers[name] = f_.registers++;
  }

  Operand operand(std::string_view type) {
    Operand o;
    o.negated = in_.accept("!");
    const bool address = in_.accept("["), vector = in_.accept("{");
    do o.regs.push_back(value(type));
    while (in_.accept(vector ? "," : "|"));
    if (in_.accept("+") || in_.peek() == "-") o.offset = s64(literal(in_, "s64"));
    if (address) in_.expect("]");
    if (vector) in_.expect("}");
    return o;
  }

  void call(Instruction& i) {
    auto slots = [&](std::vector<Slot>& list) {
      while (!in_.accept(")")) {
        in_.accept(",");
        list.push_back(*lookup(&Scope::slots, in_.take(), scope_, true));
      }
    };
    if (in_.accept("(")) {
      slots(i.results);
      in_.expect(",");
    }
    i.callee = in_.take();
    if (i.callee[0] == '%') throw Unsupported("calls through a pointer (virtual functions) in " + f_.name);
    if (in_.accept(",") && in_.accept("(")) slots(i.arguments);
    i.flow = Flow::Call;
    f_.callees.push_back(i.callee);
  }

  void instruction(Instruction i, const std::string& mnemonic, const char* start) {
    Opcode op;
    for (size_t at = 0; at <= mnemonic.size();) {
      const size_t dot = std::min(mnemonic.find('.', at), mnemonic.size());
      op.parts.push_back(mnemonic.substr(at, dot - at));
      at = dot + 1;
    }
    std::vector<Operand> operands;
    if (op.name() == "bra" || op.name() == "brx") {
      i.flow = op.name() == "bra" ? Flow::Branch : Flow::Switch;
      if (i.flow == Flow::Switch) {
        i.selector = value("u32");
        in_.expect(",");
      }
      jumps_.push_back({f_.code.size(), in_.take(), scope_});
    } else if (op.name() == "call")
      call(i);
    else if (op.name() == "ret")
      i.flow = Flow::Return;
    else if (op.name() == "exit")
      i.flow = Flow::Exit;
    else if (in_.peek() != ";") {
      const auto types = op.types();
      do operands.push_back(operand(types.empty() ? "" : types.back()));
      while (in_.accept(","));
    }
    i.text = {start, size_t(in_.peek().data() - start)};
    in_.expect(";");
    if (op.name() == "wmma") i.selector = constant(full_warp);
    if (i.flow == Flow::Plain && !bind_tensor(i, op, operands) && !bind_arithmetic(i, op, operands) &&
        !bind_memory(i, op, operands) && !bind_collective(i, op, operands))
      i.run = [](Frame&, u32) { throw Unsupported("this instruction"); };
    static const char* const skewed = std::getenv("GPUEMU_SKEW");
    if (skewed && i.run && mnemonic.starts_with(skewed) && op.has("f32")) {
      i.run = [run = i.run, d = operands[0].regs[0]](Frame& f, u32 mask) {
        run(f, mask);
        for_lanes(mask, [&](int lane) { f.out(d)[lane] = to_bits(1.5F * from_bits<float>(f.out(d)[lane])); });
      };
    }
    f_.has_barrier |= i.flow == Flow::BlockSync;
    f_.code.push_back(std::move(i));
  }

  void statement() {
    const char* start = in_.peek().data();
    const std::string_view t = in_.peek();
    if (in_.accept("{")) {
      scopes_.push_back({scope_, {}, {}, {}});
      scope_ = int(scopes_.size()) - 1;
    } else if (in_.accept("}"))
      scope_ = scopes_[scope_].parent;
    else if (in_.accept(";")) {
    } else if (t == ".loc")
      in_.skip_line();
    else if (t == ".pragma" || t == ".callprototype" || t == ".calltargets")
      in_.skip_past(";");
    else if (t.starts_with(".reg"))
      registers();
    else if (t == ".local" || t == ".param")
      frame_slot(declaration(in_));
    else if (t == ".shared") {
      const Declaration d = declaration(in_);
      f_.module->shared[d.name] = {d.align, u32(d.size), false};
    } else if (t == ".global" || t == ".const") {
      const Declaration d = declaration(in_);
      f_.module->variables[d.name] = variable(in_, d);
    } else {
      Instruction i;
      if ((i.guarded = in_.accept("@"))) {
        i.guard_negated = in_.accept("!");
        i.guard = value("pred");
      }
      const std::string word = in_.take();
      if (!in_.accept(":")) return instruction(std::move(i), word, start);
      scopes_[scope_].labels[word] = f_.code.size();
      if (in_.accept(".branchtargets")) do
          tables_[word].push_back(in_.take());
        while (in_.accept(","));
    }
  }

  Function& f_;
  Tokens in_;
  std::vector<Scope> scopes_;
  int scope_ = 0;
  std::map<u64, int> constants_;
  std::vector<Jump> jumps_;
  std::map<std::string, std::vector<std::string>> tables_;
};

}  // namespace

u32 type_bytes(std::string_view t) {
  if (t == "pred") return 1;
  if (t.size() < 2 || std::string_view("usbf").find(t[0]) == t.npos) return 0;
  const std::string_view bits = t.substr(1);
  return bits == "8" ? 1 : bits == "16" ? 2 : bits == "32" ? 4 : bits == "64" ? 8 : 0;
}

bool Opcode::has(std::string_view part) const {
  return std::find(parts.begin() + 1, parts.end(), part) != parts.end();
}

std::vector<std::string> Opcode::types() const {
  std::vector<std::string> found;
  std::copy_if(parts.begin() + 1, parts.end(), std::back_inserter(found), type_bytes);
  return found;
}

void decode(Function& function) {
  if (function.decoded) return;
  function.decoded = true;
  Decoder(function).run();
}

}  // namespace emu
