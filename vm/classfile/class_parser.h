// Turns bytes into a ClassFile, with the format checks of JVMS 4.8.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {

inline constexpr uint16_t kNewestClassFileVersion = 69;

// The class files that a VM takes, which depends on its JDK. A tool that only reads them takes all.
struct AcceptedVersions {
    enum class Preview : uint8_t { kRefused, kOfNewest, kOfAny };

    uint16_t newest = kNewestClassFileVersion;
    Preview preview = Preview::kOfAny;
};

enum class Trust : uint8_t {
    kTrusted,    // The JDK's boot classes and what the VM generates: only bounds are checked.
    kUntrusted,  // Everything else.
};

struct FormatError {
    enum class Kind : uint8_t { kMalformed, kUnsupportedVersion, kNotAClass };  // The last is a module-info.
    Kind kind;
    std::string message;
};

// The expected name only serves messages, and may be empty.
std::variant<std::unique_ptr<ClassFile>, FormatError> parse_class_file(std::vector<uint8_t> bytes,
                                                                       std::string_view expected_name, Trust trust,
                                                                       AcceptedVersions accepted = {});

}  // namespace jmmvm::inline vm
