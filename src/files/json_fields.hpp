// Moves the fields of a struct to and from JSON, so that one list of names serves both ways.
#pragma once

#include <limits>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include <manychain/fit.hpp>

namespace mc::detail {

using Json = nlohmann::ordered_json;

/// `Fields<T>::list(record, field)` calls `field(name, member)` for each member of T.
template <class T>
struct Fields;

/// Lists up to 63 members of a type, in the order in which they are written. Their names are the keys.
#define MC_JSON_FIELDS(Type, ...)                                                                         \
  template <>                                                                                             \
  struct Fields<Type> {                                                                                   \
    static void list(auto& record, const auto& field) { NLOHMANN_JSON_PASTE(MC_JSON_FIELD, __VA_ARGS__) } \
  }
#define MC_JSON_FIELD(member) field(#member, record.member);

template <class T>
concept Listed = requires {
  sizeof(Fields<T>);
};
template <class T>
concept Sequence = std::is_same_v<T, std::vector<typename T::value_type>>;
template <class T>
concept Optional = std::is_same_v<T, std::optional<typename T::value_type>>;

template <class T>
Json as_json(const T& value) {
  if constexpr (Listed<T>) {
    Json json = Json::object();
    Fields<T>::list(value, [&]<class Member>(const char* key, const Member& member) {
      if constexpr (!Optional<Member>) {
        json[key] = as_json(member);
      } else if (member) {
        json[key] = as_json(*member);
      }
    });
    return json;
  } else if constexpr (std::is_same_v<T, Run::Texts>) {
    Json json = Json::object();
    for (const auto& [key, text] : value) json[key] = text;
    return json;
  } else if constexpr (Sequence<T>) {
    Json json = Json::array();
    for (const auto& element : value) json.push_back(as_json(element));
    return json;
  } else if constexpr (std::is_enum_v<T>) {
    return name(value);
  } else {
    return value;
  }
}

/// Throws Json::exception for a value of the wrong type.
template <class T>
void read_json(const Json& json, T& value) {
  if constexpr (Listed<T>) {
    const auto& object = json.get_ref<const Json::object_t&>();
    Fields<T>::list(value, [&](const char* key, auto& member) {
      if (const auto found = object.find(key); found != object.end()) read_json(found->second, member);
    });
  } else if constexpr (std::is_same_v<T, Run::Texts>) {
    for (const auto& [key, text] : json.get_ref<const Json::object_t&>())
      value.emplace_back(key, text.template get<std::string>());
  } else if constexpr (Sequence<T>) {
    for (const Json& element : json.get_ref<const Json::array_t&>()) read_json(element, value.emplace_back());
  } else if constexpr (Optional<T>) {
    // Clang finds no default constructor for a nested struct, once an optional of it is a member beside it.
    if (!json.is_null()) read_json(json, value.emplace(typename T::value_type{}));
  } else if constexpr (std::is_enum_v<T>) {
    // name() is the one list of an enum's words. A later release's word becomes `automatic`.
    constexpr int most_words = 64;
    int index = 0;
    while (index < most_words && name(static_cast<T>(index)) != json.get_ref<const std::string&>()) ++index;
    value = index < most_words ? static_cast<T>(index) : T::automatic;
  } else if constexpr (std::is_same_v<T, double>) {
    value = json.is_null() ? std::numeric_limits<double>::quiet_NaN() : json.get<double>();
  } else {
    json.get_to(value);
  }
}

}  // namespace mc::detail
