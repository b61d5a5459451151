// Which local variables a method may still read, at each instruction.
//
// A dead local holds whatever an earlier call or loop round left there. Two states that differ only in those are the
// same state.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "vm/classfile/class_file.h"

namespace jmmvm::jmm {

// As what the next instruction that uses a local reads it. The upper half of a narrow one's slot is undefined.
enum class LocalUse : uint8_t { kDead, kNarrow, kWide, kReference };

class LiveLocals {
public:
    // The code must be verified, and free of subroutines.
    explicit LiveLocals(const Code& code);

    std::span<const LocalUse> before(uint32_t bci) const { return {uses_.data() + bci * count_, count_}; }

private:
    size_t count_;
    std::vector<LocalUse> uses_;
};

}  // namespace jmmvm::jmm
