// JNI's name mangling.
#include "runtime/jni/native_names.h"

#include <fmt/format.h>

#include "vm/support/unicode.h"

namespace jmmvm::inline runtime {
namespace {

bool is_ascii_alphanumeric(char16_t unit) {
    return (unit >= 'a' && unit <= 'z') || (unit >= 'A' && unit <= 'Z') || (unit >= '0' && unit <= '9');
}

std::string mangle(std::string_view name) {
    std::string symbol;
    for (const char16_t unit : decode_utf8(name)) {
        switch (unit) {
            case '/': symbol += '_'; break;
            case '_': symbol += "_1"; break;
            case ';': symbol += "_2"; break;
            case '[': symbol += "_3"; break;
            default:
                if (is_ascii_alphanumeric(unit)) {
                    symbol += static_cast<char>(unit);
                } else {
                    symbol += fmt::format("_0{:04x}", static_cast<uint32_t>(unit));
                }
        }
    }
    return symbol;
}

}  // namespace

std::string short_jni_name(std::string_view class_name, std::string_view method_name) {
    return "Java_" + mangle(class_name) + '_' + mangle(method_name);
}

std::string long_jni_name(std::string_view class_name, std::string_view method_name, std::string_view descriptor) {
    return short_jni_name(class_name, method_name) + "__" + mangle(descriptor.substr(1, descriptor.rfind(')') - 1));
}

}  // namespace jmmvm::inline runtime
