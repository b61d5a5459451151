// The bytecode verifier (JVMS 4.9, 4.10): it proves that no method of a class can misuse a value's type, so that the
// engines need not check. Class files from version 50 are type checked against their StackMapTable; older ones, and
// those of version 50 that fail, go through type inference.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {

// What the verifier cannot learn from the class file alone. Names are internal names of classes or interfaces, never of
// arrays, as seen by the loader of the class being verified. That class's own name means the class itself, even if it
// is hidden. Each question may load classes, but must not link or initialise them.
//
// Where loading fails the answer is nothing. The context keeps the exception, and the verifier stops at once.
class VerifierContext {
public:
    VerifierContext() = default;
    VerifierContext(const VerifierContext&) = delete;
    VerifierContext& operator=(const VerifierContext&) = delete;
    virtual ~VerifierContext() = default;

    virtual std::optional<bool> is_interface(std::string_view class_name) = 0;

    // The names of all superclasses come from one load, because a superclass may be invisible to this loader.
    // Depth 1 is the direct superclass; past java/lang/Object the name is empty. The text must outlive the
    // verification.
    virtual std::optional<std::string_view> superclass_name(std::string_view class_name, uint32_t depth) = 0;

    // Whether the member that a lookup from class_name finds is protected and declared in another run-time package than
    // the class being verified (JVMS 4.10.1.8). False if there is no such member. A method's descriptor starts with
    // '('.
    virtual std::optional<bool> is_protected_in_other_package(std::string_view class_name, std::string_view name,
                                                              std::string_view descriptor) = 0;
};

struct VerificationError {
    enum class Kind : uint8_t {
        kVerifyError,
        kClassFormatError,  // A malformed StackMapTable or exception table.
        kLoadFailed,        // Throw the exception that the context kept.
    };
    Kind kind;
    std::string message;  // Names the class, the method and the offset.
};

// The class file must have passed the parser as untrusted.
std::optional<VerificationError> verify_class(const ClassFile& file, VerifierContext& context);

}  // namespace jmmvm::inline vm
