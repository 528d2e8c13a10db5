// A heading of a command's options.
#pragma once

#include <CLI/App.hpp>
#include <functional>
#include <optional>
#include <string>

#include "base/messages.hpp"
#include "options/table.hpp"
#include "options/values.hpp"

namespace mc::cli {

using detail::Option;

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

  /// Reads it as the table's options are read. If it is given, so is the flag `implied`.
  template <class Target>
  CLI::Option* add(const char* option, const char* kind, const char* help, Target& target,
                   bool* implied = nullptr) {
    return value(option, kind, help, [option, &target, implied](const std::string& text) {
      target = Target();
      detail::parse_into(option, text, target);
      if (implied != nullptr) *implied = true;
    });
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

  /// `help` follows the list of choices. The option's text carries them to the completions.
  template <class Choices>
  CLI::Option* choice(const char* option, const char* kind, const std::string& help, const Choices& choices,
                      const Setter& set) {
    std::string words;
    for (const auto& item : choices) words.append(words.empty() ? "" : " ").append(name(item));
    return value(option, kind, detail::listed(choices) + help, set)->option_text(words);
  }

  /// The rows of the table of options that are in these groups.
  void add(Options& options, std::initializer_list<Option::Group> groups) {
    detail::for_each_option([&](const Option& option, auto member) {
      if (std::ranges::count(groups, option.group) > 0) add_row(options, option, member);
    });
  }

  /// One row, with a help of its own if that is given.
  CLI::Option* add(Options& options, std::string_view flag, const char* help = nullptr) {
    detail::for_each_option([&](Option option, auto member) {
      option.help = help != nullptr ? help : option.help;
      if (option.flag == flag) add_row(options, option, member);
    });
    return command_.get_option(std::string(flag));
  }

 private:
  template <class Owner, class T>
  void add_row(Options& options, const Option& option, T Owner::*member) {
    if constexpr (std::is_same_v<T, bool>) {
      flag(option.flag, option.help, [&options, member] { detail::field_of(options, member) = true; });
    } else if constexpr (!std::is_same_v<T, SwapSchedule> && !std::is_same_v<T, std::vector<Data>>) {
      const Setter set = [&options, option, member](const std::string& text) {
        read<Owner>(option, text, detail::field_of(options, member));
      };
      if constexpr (std::is_enum_v<T>) {
        choice(option.flag, option.kind, option.help, detail::choices_of(T()), set);
      } else {
        (this->*(std::is_same_v<T, std::vector<DensityPoint>> ? &Section::repeatable : &Section::value))(
            option.flag, option.kind, option.help, set);
      }
    }
  }

  template <class Owner, class T>
  static void read(const Option& option, const std::string& text, T& field) {
    if (!text.empty() && text == option.word_for_unset) return;
    if constexpr (std::is_same_v<T, std::optional<std::int64_t>>) {
      field = std::numeric_limits<std::int64_t>::max();
      if (!text.empty() && text == option.word_for_most) return;
    }
    detail::parse_into(option.flag, text, field);
    // There 0 stands for "tuned", which nobody means by typing it.
    if constexpr (std::is_same_v<Owner, MoveSettings> && std::is_arithmetic_v<T>) {
      if (!(field > 0)) refuse("{} must be above 0, not {}", option.flag, text);
    }
  }

  CLI::App& command_;
  std::string heading_;
};

}  // namespace mc::cli
