// What a call is refused with.
#pragma once

#include <string>

#include <manychain/error.hpp>

namespace mc::test {

template <class Action>
std::string refusal_of(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing was refused";
}

}  // namespace mc::test
