// Converting text between bytes, Latin-1 and UTF-16, and writing decimal digits.
#include <algorithm>
#include <array>
#include <charconv>

#include "runtime/intrinsics/intrinsic.h"

namespace jmmvm::inline runtime {
namespace {

// UTF-16 text is in a char[] or a byte[], which is what `Element` says.

template <typename Element>
Result<> inflate(JavaThread& thread, Array* source, int32_t from, Array* target, int32_t to, int32_t count) {
    const uint8_t* narrow = checked_range<uint8_t>(source, from, count);
    char16_t* wide = checked_range<char16_t, Element>(target, to, count);
    if (narrow == nullptr || wide == nullptr) return run_bytecode(thread);
    std::copy_n(narrow, count, wide);
    return {};
}

// Copies characters until one is above kLimit, and returns how many.
template <typename Element, char16_t kLimit>
Result<int32_t> narrow_prefix(JavaThread& thread, Array* source, int32_t from, Array* target, int32_t to,
                              int32_t count) {
    const char16_t* wide = checked_range<char16_t, Element>(source, from, count);
    uint8_t* narrow = checked_range<uint8_t>(target, to, count);
    if (narrow == nullptr || wide == nullptr) return run_bytecode<int32_t>(thread);
    int32_t copied = 0;
    for (; copied < count && wide[copied] <= kLimit; ++copied) narrow[copied] = static_cast<uint8_t>(wide[copied]);
    return copied;
}

Result<> utf16_to_chars(JavaThread& thread, Array* source, int32_t begin, int32_t end, Array* target, int32_t to) {
    const int32_t count = begin >= 0 && end >= begin ? end - begin : -1;
    const char16_t* text = checked_range<char16_t, int8_t>(source, begin, count);
    char16_t* chars = checked_range<char16_t>(target, to, count);
    if (text == nullptr || chars == nullptr) return run_bytecode(thread);
    std::copy_n(text, count, chars);
    return {};
}

Result<bool> has_negatives(JavaThread& thread, Array* array, int32_t start, int32_t count) {
    const int8_t* bytes = checked_range<int8_t>(array, start, count);
    if (bytes == nullptr) return run_bytecode<bool>(thread);
    return std::any_of(bytes, bytes + count, [](int8_t byte) { return byte < 0; });
}

const Builtins kLatin1Intrinsics{"java/lang/StringLatin1",
                                 {
                                     builtin<inflate<char16_t>>("inflate", "([BI[CII)V"),
                                     builtin<inflate<int8_t>>("inflate", "([BI[BII)V"),
                                 }};

// In older JDKs compress gives 0 if it stops early, but their callers only ask whether it has copied all.
const Builtins kUtf16Intrinsics{"java/lang/StringUTF16",
                                {
                                    builtin<narrow_prefix<char16_t, UINT8_MAX>>("compress", "([CI[BII)I"),
                                    builtin<narrow_prefix<int8_t, UINT8_MAX>>("compress", "([BI[BII)I"),
                                    builtin<utf16_to_chars>("getChars", "([BII[CI)V"),
                                }};

const Builtins kCodingIntrinsics{"java/lang/StringCoding",
                                 {
                                     builtin<has_negatives>("hasNegatives"),
                                     builtin<narrow_prefix<int8_t, UINT8_MAX>>("implEncodeISOArray"),
                                     builtin<narrow_prefix<char16_t, INT8_MAX>>("implEncodeAsciiArray"),
                                 }};

class Decimal {
public:
    explicit Decimal(int64_t value) : end_(std::to_chars(digits_.begin(), digits_.end(), value).ptr) {}

    const char* data() const { return digits_.data(); }
    int32_t size() const { return static_cast<int32_t>(end_ - digits_.data()); }

private:
    std::array<char, sizeof "-9223372036854775808"> digits_;
    const char* end_;
};

template <typename T>
int32_t decimal_size(T value) {
    return Decimal(value).size();
}

// The digits end before `end`. Returns where they start.
template <typename T>
Result<int32_t> write_decimal(JavaThread& thread, T value, int32_t end, Array* target) {
    const Decimal decimal(value);
    char* text = end < 0 ? nullptr : checked_range<char>(target, end - decimal.size(), decimal.size());
    if (text == nullptr) return run_bytecode<int32_t>(thread);
    std::copy_n(decimal.data(), decimal.size(), text);
    return end - decimal.size();
}

const Builtins kIntegerIntrinsics{
    "java/lang/Integer", {builtin<decimal_size<int32_t>>("stringSize"), builtin<write_decimal<int32_t>>("getChars")}};

const Builtins kLongIntrinsics{
    "java/lang/Long", {builtin<decimal_size<int64_t>>("stringSize"), builtin<write_decimal<int64_t>>("getChars")}};
const Builtins kDigitsIntrinsics{"jdk/internal/util/DecimalDigits",
                                 {
                                     builtin<decimal_size<int32_t>>("stringSize", "(I)I"),
                                     builtin<decimal_size<int64_t>>("stringSize", "(J)I"),
                                     builtin<write_decimal<int32_t>>("uncheckedGetCharsLatin1", "(II[B)I"),
                                     builtin<write_decimal<int64_t>>("uncheckedGetCharsLatin1", "(JI[B)I"),
                                 }};

}  // namespace
}  // namespace jmmvm::inline runtime
