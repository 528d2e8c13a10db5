// Named values, written or read by the same code. docs/checkpoints.md has the layout.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace mc::detail {

inline constexpr std::uint32_t checkpoint_format = 2;

/// CRC-32, carried on from `so_far`.
std::uint32_t checksum_of(std::string_view bytes, std::uint32_t so_far = 0);

template <class T>
std::string_view bytes_of(std::span<T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

class Archive {
 public:
  using Sink = std::function<void(std::string_view)>;
  /// Writes. An empty sink drops all.
  explicit Archive(Sink sink);
  /// Reads `bytes`, which must outlive it. Throws InputError, naming `source`, unless they are whole.
  Archive(std::string_view bytes, std::string source, bool verifies_checksum = true);

  bool is_reading() const { return is_reading_; }
  std::uint32_t format() const { return format_; }
  /// For one that reads: adds or replaces the records that `write` writes.
  void amend(const std::function<void(Archive&)>& write);
  /// False where one that reads has no such record: it came with a later build.
  bool may_transfer(std::string_view name) const {
    return !is_reading_ || records_.contains(prefix_ + std::string(name));
  }
  /// Ends the writing.
  void finish();

  /// A struct has `void persist(Archive&)`, or a free function of that name. Calls chain, for values that
  /// belong together.
  template <class T>
  Archive& operator()(std::string_view name, T& value) {
    if constexpr (std::is_same_v<T, std::string> || std::is_same_v<T, std::vector<double>>) {
      transfer(name, value);
    } else if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>) {
      auto wide = static_cast<std::conditional_t<std::is_floating_point_v<T>, double, std::int64_t>>(value);
      transfer(name, wide);
      value = static_cast<T>(wide);
    } else if constexpr (requires { value.persist(*this); }) {
      within(name, [&] { value.persist(*this); });
    } else {
      within(name, [&] { persist(*this, value); });
    }
    return *this;
  }
  /// The names that `work` uses start with `name`/.
  void within(std::string_view name, const std::function<void()>& work);
  /// Gives `count` when writing, and else the count that was written.
  std::size_t count(std::size_t count);
  /// Exactly so many numbers.
  void numbers(std::string_view name, std::span<double> values);

  // Numbers too many to hold at once.
  void begin_numbers(std::string_view name, std::size_t count);
  void append(std::span<const double> values) { put(bytes_of(values)); }
  std::string_view numbers_at(std::string_view name, std::size_t count) const;

  /// Throws InputError unless what was read makes sense.
  void require(bool condition, std::string_view what) const;

 private:
  enum Type : char { text = 't', integer = 'i', reals = 'r' };

  void transfer(std::string_view name, std::string& value);
  void transfer(std::string_view name, std::vector<double>& values);
  void transfer(std::string_view name, double& value) { numbers(name, {&value, 1}); }
  void transfer(std::string_view name, std::int64_t& value);
  void begin(std::string_view name, Type type, std::uint64_t bytes);
  void put(std::string_view bytes);
  std::string_view find(std::string_view name, Type type) const;
  [[noreturn]] void refuse(std::string_view cause) const;

  bool is_reading_;
  std::string prefix_, source_, pending_;
  Sink sink_;
  std::uint32_t format_ = checkpoint_format, checksum_ = 0;
  std::deque<std::string> amendments_;
  std::map<std::string_view, std::pair<Type, std::string_view>, std::less<>> records_;
};

template <class T>
void persist(Archive& archive, std::optional<T>& value) {
  if (archive.count(value ? 1 : 0) == 0) return value.reset();
  archive("0", value ? *value : value.emplace());
}

template <class First, class Second>
void persist(Archive& archive, std::pair<First, Second>& pair) {
  archive("0", pair.first)("1", pair.second);
}

/// Elements that have no default are made as copies of the first.
template <class List>
requires std::is_same_v<List, std::vector<typename List::value_type>> ||
    std::is_same_v<List, std::deque<typename List::value_type>>
void persist(Archive& archive, List& list) {
  using Element = typename List::value_type;
  const std::size_t count = archive.count(list.size());
  if constexpr (std::is_default_constructible_v<Element>) {
    list.resize(count);
  } else if (count != list.size()) {
    archive.require(!list.empty(), "a list's length");
    list = List(count, list.front());
  }
  for (std::size_t index = 0; index < count; ++index) archive(std::to_string(index), list[index]);
}

}  // namespace mc::detail
