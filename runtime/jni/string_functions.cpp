// JNI's functions on strings. C code mostly gets a copy, since most strings are stored as Latin-1.
#include <algorithm>
#include <cstring>
#include <string>

#include "runtime/jni/function_table.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "vm/support/unicode.h"

namespace jmmvm::inline runtime {
namespace {

constexpr ExceptionType kStringIndexOutOfBoundsException{"java/lang/StringIndexOutOfBoundsException"};

Result<Object*> from_chars(JavaThread& thread, const jchar* chars, jsize length) {
    if (length < 0) return throw_new(thread, kNegativeArraySizeException, std::to_string(length));
    return new_string(thread, std::u16string(chars, chars + length));
}

Result<Object*> from_utf(JavaThread& thread, const char* text) {
    if (text == nullptr) return nullptr;
    return new_string(thread, text);
}

jsize length_in_chars(JavaThread& /*thread*/, Handle<> string) { return string_length(string.get()); }
size_t length_in_utf(JavaThread& /*thread*/, Handle<> string) { return to_modified_utf8(string.get()).size(); }

// With a zero at the end.
template <typename Unit>
const Unit* copy_for_c(const auto& text, jboolean* is_copy) {
    auto* copy = new Unit[text.size() + 1];
    *std::ranges::copy(text, copy).out = 0;
    report_copy(is_copy, true);
    return copy;
}

const jchar* get_chars(JavaThread& /*thread*/, Handle<> string, jboolean* is_copy) {
    return string.is_null() ? nullptr : copy_for_c<jchar>(to_utf16(string.get()), is_copy);
}

const char* get_utf(JavaThread& /*thread*/, Handle<> string, jboolean* is_copy) {
    return string.is_null() ? nullptr : copy_for_c<char>(to_modified_utf8(string.get()), is_copy);
}

template <typename Unit>
void release_copy(JNIEnv* /*env*/, jstring /*string*/, const Unit* copy) {
    delete[] copy;
}

// A UTF-16 string needs no copy. See JniEnvironment::enter_c_code.
const jchar* open_critical_region(JavaThread& thread, Handle<> string, jboolean* is_copy) {
    if (string.is_null() || encoded_text(string.get()).is_latin1) return get_chars(thread, string, is_copy);
    ++thread.jni->open_critical_regions;
    report_copy(is_copy, false);
    return reinterpret_cast<const jchar*>(encoded_text(string.get()).bytes.data());
}

void close_critical_region(JavaThread& thread, Handle<> string, const jchar* chars) {
    if (string.is_null() || encoded_text(string.get()).is_latin1) {
        delete[] chars;
    } else if (thread.jni->open_critical_regions > 0) {
        --thread.jni->open_critical_regions;
    }
}

Result<std::u16string> region_of(JavaThread& thread, Handle<> string, jsize start, jsize count) {
    if (!is_region_within(start, count, string_length(string.get()))) {
        return throw_new(thread, kStringIndexOutOfBoundsException);
    }
    const EncodedText text = encoded_text(string.get());
    std::u16string region(count, u'\0');
    if (text.is_latin1) {
        std::ranges::transform(text.bytes.substr(start, count), region.begin(), [](uint8_t byte) { return byte; });
    } else {
        std::memcpy(region.data(), text.bytes.data() + start * sizeof(char16_t), count * sizeof(char16_t));
    }
    return region;
}

Result<> get_region(JavaThread& thread, Handle<> string, jsize start, jsize count, jchar* buffer) {
    const Result<std::u16string> region = region_of(thread, string, start, count);
    if (region) std::ranges::copy(*region, buffer);
    return region;
}

Result<> get_utf_region(JavaThread& thread, Handle<> string, jsize start, jsize count, char* buffer) {
    const Result<std::u16string> region = region_of(thread, string, start, count);
    if (region && buffer != nullptr) {
        const std::string text = encode_modified_utf8(*region);
        *std::ranges::copy(text, buffer).out = '\0';
    }
    return region;
}

}  // namespace

void add_string_functions(JniFunctions& table) {
    table.NewString = kJni<from_chars>;
    table.NewStringUTF = kJni<from_utf>;
    table.GetStringLength = kJni<length_in_chars>;
    table.GetStringUTFLength = kJni<length_in_utf>;
    table.GetStringChars = kJni<get_chars>;
    table.GetStringCritical = kJni<open_critical_region>;
    table.GetStringUTFChars = kJni<get_utf>;
    table.ReleaseStringChars = release_copy<jchar>;
    table.ReleaseStringCritical = kJni<close_critical_region>;
    table.ReleaseStringUTFChars = release_copy<char>;
    table.GetStringRegion = kJni<get_region>;
    table.GetStringUTFRegion = kJni<get_utf_region>;
}

}  // namespace jmmvm::inline runtime
