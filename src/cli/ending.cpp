// Turns each kind of exception into a status and a message.
#include "cli/ending.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <csignal>
#include <exception>
#include <new>

#include "base/shortage.hpp"
#include "cli/signals.hpp"
#include "files/folder.hpp"
#include "frontends/compile/compile_error.hpp"

namespace mc::cli {
namespace {

/// Quoted where a shell would need that.
std::string shell_word(std::string_view text) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("/._-").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  std::string word = text.starts_with('-') ? "./" : "";
  if (std::ranges::all_of(text, is_plain)) return word.append(text);
  for (const char letter : text) word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return "'" + word + "'";
}

/// The command that carries the run on, if it has a checkpoint.
std::optional<std::string> way_on(const Request& request) {
  std::error_code error;
  const auto& folder = request.options.output;
  if (!folder || !std::filesystem::exists(*folder / detail::checkpoint_file, error)) return std::nullopt;
  return fmt::format("To carry on: manychain resume {}", shell_word(folder->string()));
}

/// A run's later stages speak for themselves.
detail::MemoryUse memory_use_of(Command command) {
  if (command == Command::summary || command == Command::report)
    return {"reading and summarising the draws", "give it fewer draws or variables"};
  if (command == Command::anneal) return {"annealing", "use fewer --chains or less data"};
  return {};
}

}  // namespace

Ending ending_of(const Request& request, const std::function<int()>& job) {
  const auto failure = [&](const std::string& cause) {
    const std::optional<std::string> next = way_on(request);
    return Ending{run_failed, next ? cause + "\n" + *next : cause};
  };
  try {
    return {job()};
  } catch (const Cancelled&) {
    const std::optional<std::string> next = way_on(request);
    // It may have been another rank that got the signal.
    return {signalled + (caught_signal() != 0 ? caught_signal() : SIGTERM),
            next ? "interrupted. " + *next : "interrupted; nothing was written"};
  } catch (const detail::CompileError& error) {
    return {bad_input, error.what(), true};
  } catch (const InputError& error) {
    return {bad_input, error.what()};
  } catch (const NotCoalesced& error) {
    return {not_converged, error.what()};
  } catch (const detail::OutOfMemory& error) {
    return failure(error.what());
  } catch (const std::bad_alloc&) {
    return failure(detail::OutOfMemory(memory_use_of(request.command)).what());
  } catch (const std::exception& error) {
    return failure(error.what());
  } catch (...) {
    return failure("the model threw something that is not a std::exception");
  }
}

}  // namespace mc::cli
