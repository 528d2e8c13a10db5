// A PTX module: its variables, and its functions, which are decoded when first used.
#include <algorithm>
#include <cstdlib>

#include "machine.hpp"
#include "tokens.hpp"

namespace emu {

Module::Module(std::string ptx) : text(std::move(ptx)) {
  for (Tokens in(text); !in.done();) {
    const std::string_view t = in.peek();
    if (in.accept(".target")) {
      arch = std::atoi(in.peek().data() + 3);
      in.skip_line();
    } else if (t == ".version" || t == ".address_size" || t == ".file")
      in.skip_line();
    else if (t == ".section") {
      while (in.peek() != "{") in.take();
      in.skip_braces();
    } else if (t == ".shared") {
      const Declaration d = declaration(in);
      shared[d.name] = {d.align, d.unsized ? 0 : u32(d.size), d.unsized};
    } else if (t == ".global" || t == ".const") {
      const Declaration d = declaration(in);
      variables[d.name] = variable(in, d);
    } else if (t == ".entry" || t == ".func") {
      auto f = std::make_unique<Function>();
      f->module = this;
      f->is_kernel = in.take() == ".entry";
      const char* start = in.peek().data();
      if (in.peek() == "(") in.skip_past(")");
      f->name = in.take();
      while (in.peek() != "{" && in.peek() != ";") {
        if (in.accept(".pragma"))
          in.skip_past(";");
        else
          in.take();
      }
      if (in.accept(";")) continue;
      in.skip_braces();
      f->source = {start, size_t(in.peek().data() - start)};
      functions[f->name] = std::move(f);
    } else
      in.take();
  }
}

Function& Module::function(const std::string& name) {
  const auto it = functions.find(name);
  if (it == functions.end())
    throw Unsupported("the device function " + name + " (separate compilation, or a system call)");
  decode(*it->second);
  return *it->second;
}

u64 Module::address_of(const std::string& name, int device) {
  const auto it = variables.find(name);
  if (it == variables.end()) throw Unsupported("the symbol " + name);
  Variable& v = it->second;
  if (!v.address.count(device)) {
    const u64 address = v.address[device] = memory().allocate(v.size, device);
    u8* bytes = memory().find(address, v.size)->bytes;
    std::fill(std::copy(v.initial.begin(), v.initial.end(), bytes), bytes + v.size, 0);
    for (const auto& [offset, target] : v.pointers)
      if (variables.count(target)) *reinterpret_cast<u64*>(bytes + offset) += address_of(target, device);
  }
  return v.address[device];
}

}  // namespace emu
