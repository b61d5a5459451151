// Removes jsr and ret, with which old compilers built `finally`, by giving each call its own copy of the subroutine.
//
// Inside a subroutine a local's type depends on who called it, so one reference map for each instruction would not do.
// Linking therefore expands subroutines after verification, and neither the engines nor the collector ever meet them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {

// Class files from this version on cannot contain subroutines (JVMS 4.9.1), so there is no need to look.
inline constexpr uint16_t kFirstVersionWithoutSubroutines = 51;

class SubroutineFreeCode {
public:
    SubroutineFreeCode(const Code& original, std::vector<uint8_t> bytecode, std::vector<uint8_t> exception_table,
                       std::vector<uint16_t> original_bcis)
        : bytecode_(std::move(bytecode)),
          exception_table_(std::move(exception_table)),
          original_bcis_(std::move(original_bcis)),
          code_{original.max_stack, original.max_locals, bytecode_, exception_table_, original.attributes} {}
    SubroutineFreeCode(const SubroutineFreeCode&) = delete;
    SubroutineFreeCode& operator=(const SubroutineFreeCode&) = delete;

    // Its attributes are the original's, so line numbers and variable names must be looked up by original_bci().
    const Code& code() const { return code_; }
    uint32_t original_bci(uint32_t bci) const { return original_bcis_[bci]; }

private:
    std::vector<uint8_t> bytecode_;
    std::vector<uint8_t> exception_table_;
    std::vector<uint16_t> original_bcis_;
    Code code_;
};

struct SubroutineExpansion {
    std::unique_ptr<SubroutineFreeCode> expanded;  // Null if the code has no subroutines, or on failure.
    bool is_too_large = false;                     // The copies would not fit the 65,535 bytes of a method.
    // A ret without a return address, or an instruction that runs off the end. Verified code has neither.
    std::optional<uint32_t> broken_at;
};

// The code must meet the static constraints of JVMS 4.9.1. Its types need not be right: the verifier calls this too,
// and checks the copies, which are what will run.
SubroutineExpansion expand_subroutines(const ConstantPool& pool, const Code& code);

}  // namespace jmmvm::inline vm
