// Arithmetic, conversions and comparisons, where Java defines every case that C++ leaves undefined (JLS 4.2, 5.1.3).
#pragma once

#include <cmath>
#include <concepts>
#include <limits>
#include <type_traits>

#include "interp/activation.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::interp {

// Integers wrap around, which in C++ only unsigned ones do.
template <typename T>
JMMVM_INLINE auto wrapping(T value) {
    if constexpr (std::integral<T>) {
        return static_cast<std::make_unsigned_t<T>>(value);
    } else {
        return value;
    }
}

// `Operation` is std::plus<> or the like.
template <typename T, typename Operation>
JMMVM_INLINE Step binary(Activation& a) {
    const T right = a.pop<T>();
    const T left = a.pop<T>();
    a.push(static_cast<T>(Operation()(wrapping(left), wrapping(right))));
    return a.next();
}

template <typename T>
JMMVM_INLINE Step negate(Activation& a) {
    a.push(static_cast<T>(-wrapping(a.pop<T>())));
    return a.next();
}

struct FloatingRemainder {
    template <std::floating_point T>
    T operator()(T left, T right) const {
        return std::fmod(left, right);
    }
};

enum class DivisionResult : uint8_t { kQuotient, kRemainder };

template <std::integral T, DivisionResult kWanted>
JMMVM_INLINE Step divide(Activation& a) {
    const T divisor = a.pop<T>();
    const T dividend = a.pop<T>();
    if (divisor == 0) return thrown(throw_division_by_zero(a.thread));
    // MIN_VALUE / -1 traps on x86 but wraps in Java.
    if constexpr (kWanted == DivisionResult::kQuotient) {
        a.push(divisor == -1 ? static_cast<T>(-wrapping(dividend)) : dividend / divisor);
    } else {
        a.push(divisor == -1 ? T{0} : dividend % divisor);
    }
    return a.next();
}

enum class Shift : uint8_t { kLeft, kRight, kRightUnsigned };

// Only the low five or six bits of the distance count (JLS 15.19).
template <std::integral T, Shift kShift>
JMMVM_INLINE Step shift(Activation& a) {
    const int32_t distance = a.pop<int32_t>() & std::numeric_limits<T>::digits;
    const T value = a.pop<T>();
    if constexpr (kShift == Shift::kLeft) a.push(static_cast<T>(wrapping(value) << distance));
    if constexpr (kShift == Shift::kRight) a.push(static_cast<T>(value >> distance));
    if constexpr (kShift == Shift::kRightUnsigned) a.push(static_cast<T>(wrapping(value) >> distance));
    return a.next();
}

// NaN becomes 0, and what is out of range the nearest end of it.
template <std::integral To, std::floating_point From>
JMMVM_INLINE To saturate(From value) {
    using Limits = std::numeric_limits<To>;
    if (std::isnan(value)) return 0;
    if (value >= static_cast<From>(Limits::max())) return Limits::max();
    return value <= static_cast<From>(Limits::min()) ? Limits::min() : static_cast<To>(value);
}

template <typename From, typename To>
JMMVM_INLINE Step convert(Activation& a) {
    if constexpr (std::floating_point<From> && std::integral<To>) {
        a.push(saturate<To>(a.pop<From>()));
    } else {
        a.push(static_cast<To>(a.pop<From>()));
    }
    return a.next();
}

// lcmp, fcmp<op> and dcmp<op>. kIfUnordered is the result when an operand is NaN.
template <typename T, int32_t kIfUnordered = 0>
JMMVM_INLINE Step compare(Activation& a) {
    const T right = a.pop<T>();
    const T left = a.pop<T>();
    int32_t order = static_cast<int32_t>(left > right) - static_cast<int32_t>(left < right);
    if constexpr (std::floating_point<T>) {
        if (std::isunordered(left, right)) order = kIfUnordered;
    }
    a.push(order);
    return a.next();
}

}  // namespace jmmvm::interp
