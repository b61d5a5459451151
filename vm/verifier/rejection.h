// How a check deep inside the verifier gives up. verify_class catches it and adds the method and the offset.
#pragma once

#include <stdexcept>
#include <string>

#include "vm/verifier/verifier.h"

namespace jmmvm::inline vm::verifier {

struct Rejection : std::runtime_error {
    Rejection(VerificationError::Kind error_kind, const std::string& problem)
        : std::runtime_error(problem), kind(error_kind) {}
    VerificationError::Kind kind;
};

[[noreturn]] inline void reject(const std::string& problem) {
    throw Rejection(VerificationError::Kind::kVerifyError, problem);
}

[[noreturn]] inline void reject_format(const std::string& problem) {
    throw Rejection(VerificationError::Kind::kClassFormatError, problem);
}

inline void require(bool holds, const char* problem) {
    if (!holds) [[unlikely]] {
        reject(problem);
    }
}

}  // namespace jmmvm::inline vm::verifier
