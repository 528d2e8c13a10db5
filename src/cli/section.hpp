// A heading of a command's options.
#pragma once

#include <CLI/App.hpp>
#include <functional>
#include <optional>
#include <string>

#include "cli/values.hpp"

namespace mc::cli {

using Setter = std::function<void(const std::string&)>;

/// Declares options under one heading of a command's help. Each takes its value as text, since
/// CLI11's own conversions read 010 as 8 and let -1 wrap round.
class Section {
 public:
  Section(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

  CLI::Option* value(const std::string& option, const char* kind, const std::string& help,
                     const Setter& set) {
    const auto set_each = [set](const CLI::results_t& texts) {
      for (const std::string& text : texts) set(text);
      return true;
    };
    return command_.add_option(option, CLI::callback_t(set_each), help)->type_name(kind)->group(heading_);
  }

  /// `Target` is a string or a path, or an optional one.
  template <class Target>
  CLI::Option* text(const std::string& option, const char* kind, const std::string& help, Target& target) {
    return value(option, kind, help, [&target](const std::string& given) { target = given; });
  }

  CLI::Option* repeatable(const std::string& option, const char* kind, const std::string& help,
                          const Setter& set) {
    return value(option, kind, help, set)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  void flag(const std::string& option, const std::string& help, const std::function<void()>& set) {
    command_.add_flag_callback(option, set, help)->group(heading_);
  }

  void flag(const std::string& option, const std::string& help, bool& target) {
    flag(option, help, [&target] { target = true; });
  }

  template <class Integer>
  void whole(const char* option, const std::string& help, std::optional<Integer>& target) {
    value(option, "N", help,
          [option, &target](const std::string& text) { target = parse_whole<Integer>(option, text); });
  }

  /// `Target` is a double, or an optional one.
  template <class Target>
  void real(const char* option, const char* kind, const std::string& help, Target& target) {
    value(option, kind, help,
          [option, &target](const std::string& text) { target = parse_real(option, text); });
  }

  /// Where 0 stands for "tuned", which nobody means by typing it.
  template <class T>
  void positive(const char* option, const char* kind, const std::string& help, T& target) {
    value(option, kind, help, [option, &target](const std::string& text) {
      if constexpr (std::is_integral_v<T>) {
        target = parse_whole<T>(option, text);
      } else {
        target = parse_real(option, text);
      }
      if (!(target > 0)) throw InputError(fmt::format("{} must be above 0, not {}", option, text));
    });
  }

  /// `help` follows the list of choices. The option's text carries them to the completions.
  template <class Choices>
  CLI::Option* choice(const char* option, const char* kind, const std::string& help, const Choices& choices,
                      const Setter& set) {
    std::string words;
    for (const auto& item : choices) words.append(words.empty() ? "" : " ").append(name(item));
    return value(option, kind, listed(choices) + help, set)->option_text(words);
  }

  template <class Choices, class Target>
  void choice(const char* option, const std::string& help, const Choices& choices, Target& target) {
    choice(option, "NAME", help, choices, [option, &choices, &target](const std::string& text) {
      target = parse_choice(option, text, choices);
    });
  }

 private:
  CLI::App& command_;
  std::string heading_;
};

}  // namespace mc::cli
