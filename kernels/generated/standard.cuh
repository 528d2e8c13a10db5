// The little of the standard library that the kernels use, for NVRTC, which has none. It stands for every
// standard header, so a machine needs no CUDA Toolkit but that one library.
#pragma once

#define DBL_MIN 2.2250738585072014e-308
#define DBL_MAX 1.7976931348623157e308

namespace std {

using int32_t = int;
using uint32_t = unsigned;
using int64_t = long;
using uint64_t = unsigned long;
using size_t = unsigned long;
using uintptr_t = unsigned long;

using ::abs, ::atan, ::cos, ::exp, ::exp2, ::expm1, ::floor, ::log, ::log1p, ::memcpy, ::sin, ::sqrt;

template <class T>
struct numeric_limits;
template <>
struct numeric_limits<double> {
  static constexpr double infinity() { return __builtin_bit_cast(double, 0x7FF0000000000000UL); }
  static constexpr double quiet_NaN() { return __builtin_bit_cast(double, 0x7FF8000000000000UL); }
};

template <class A, class B>
inline constexpr bool is_same_v = false;
template <class A>
inline constexpr bool is_same_v<A, A> = true;
template <class A, class B>
concept same_as = is_same_v<A, B>;

template <class T>
inline constexpr bool is_void_v = is_same_v<T, void>;
template <class T>
inline constexpr bool is_arithmetic_v =
    is_same_v<T, float> || is_same_v<T, double> || is_same_v<T, bool> || is_same_v<T, int> ||
    is_same_v<T, unsigned> || is_same_v<T, long> || is_same_v<T, unsigned long>;
template <class T>
inline constexpr bool is_arithmetic_v<const T> = is_arithmetic_v<T>;
template <class T>
inline constexpr bool is_trivially_copyable_v = __is_trivially_copyable(T);
template <class Base, class T>
inline constexpr bool is_base_of_v = __is_base_of(Base, T);

template <bool holds>
struct bool_constant {
  static constexpr bool value = holds;
};
template <class T>
struct type_identity {
  using type = T;
};
template <bool holds, class Yes, class No>
struct conditional : type_identity<Yes> {};
template <class Yes, class No>
struct conditional<false, Yes, No> : type_identity<No> {};
template <bool holds, class Yes, class No>
using conditional_t = typename conditional<holds, Yes, No>::type;

template <class T>
struct remove_reference : type_identity<T> {};
template <class T>
struct remove_reference<T&> : type_identity<T> {};
template <class T>
using remove_reference_t = typename remove_reference<T>::type;

}  // namespace std
