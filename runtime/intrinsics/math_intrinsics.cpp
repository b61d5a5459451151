// java.lang.Math and the bit operations of Integer and Long, on the processor's instructions and the C library.
//
// Math's specification fixes most results exactly. The transcendental functions need only be within one ulp, so their
// last bit may differ between VMs; StrictMath's may not, and those run the JDK's own code.
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "runtime/natives/builtins.h"

namespace jmmvm::inline runtime {
namespace {

double square_root(double x) { return std::sqrt(x); }
double round_down(double x) { return std::floor(x); }
double round_up(double x) { return std::ceil(x); }
double round_to_even(double x) { return std::rint(x); }
double sine(double x) { return std::sin(x); }
double cosine(double x) { return std::cos(x); }
double tangent(double x) { return std::tan(x); }
double exponential(double x) { return std::exp(x); }
double natural_logarithm(double x) { return std::log(x); }

// The C library's own log10 may be two ulps off.
double decimal_logarithm(double x) { return static_cast<double>(std::log10(static_cast<long double>(x))); }

// C says that 1 to any power is 1. In Java, neither 1 nor -1 has an infinite or NaN power.
double power(double base, double exponent) {
    if (std::fabs(base) == 1 && !std::isfinite(exponent)) return std::numeric_limits<double>::quiet_NaN();
    return exponent == 2 ? base * base : std::pow(base, exponent);
}

template <typename T>
T fused_multiply_add(T a, T b, T c) {
    return std::fma(a, b, c);
}

int64_t multiply_high(int64_t a, int64_t b) { return static_cast<int64_t>((__extension__ __int128_t{a} * b) >> 64); }

const Builtins kMathIntrinsics{"java/lang/Math",
                               {
                                   builtin<square_root>("sqrt"),
                                   builtin<round_down>("floor"),
                                   builtin<round_up>("ceil"),
                                   builtin<round_to_even>("rint"),
                                   builtin<sine>("sin"),
                                   builtin<cosine>("cos"),
                                   builtin<tangent>("tan"),
                                   builtin<exponential>("exp"),
                                   builtin<natural_logarithm>("log"),
                                   builtin<decimal_logarithm>("log10"),
                                   builtin<power>("pow"),
                                   builtin<fused_multiply_add<double>>("fma", "(DDD)D"),
                                   builtin<fused_multiply_add<float>>("fma", "(FFF)F"),
                                   builtin<multiply_high>("multiplyHigh"),
                               }};

const Builtins kStrictMathIntrinsics{"java/lang/StrictMath", {builtin<square_root>("sqrt")}};

template <typename T>
struct BitOperations {
    using Unsigned = std::make_unsigned_t<T>;

    static int32_t ones(T value) { return std::popcount(static_cast<Unsigned>(value)); }
    static int32_t leading_zeros(T value) { return std::countl_zero(static_cast<Unsigned>(value)); }
    static int32_t trailing_zeros(T value) { return std::countr_zero(static_cast<Unsigned>(value)); }
    static T reversed_bytes(T value) {
        return static_cast<T>(__builtin_bswap64(static_cast<Unsigned>(value)) >>
                              (64 - std::numeric_limits<Unsigned>::digits));
    }

    static std::vector<NativeMethod> methods() {
        return {
            builtin<ones>("bitCount"),
            builtin<leading_zeros>("numberOfLeadingZeros"),
            builtin<trailing_zeros>("numberOfTrailingZeros"),
            builtin<reversed_bytes>("reverseBytes"),
        };
    }
};

const Builtins kIntegerIntrinsics{"java/lang/Integer", BitOperations<int32_t>::methods()};
const Builtins kLongIntrinsics{"java/lang/Long", BitOperations<int64_t>::methods()};

}  // namespace
}  // namespace jmmvm::inline runtime
