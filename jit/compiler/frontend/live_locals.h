// Which locals a method may still read, before each instruction. A frame state leaves the others out, so that their
// values need no register, and so that an object in a dead local does not count as in use.
#pragma once

#include <vector>

#include "jit/compiler/ir/stamp.h"
#include "vm/classfile/class_file.h"

namespace jmmvm::jit {

class LiveLocals {
public:
    explicit LiveLocals(const Code& code);

    bool is_live(uint32_t bci, uint32_t local) const {
        return (bits_[bci * words_ + local / 64] >> local % 64 & 1) != 0;
    }

    // The type that a live local is read as. Frames carry no tags, so on-stack replacement must ask.
    Type type_of_live(uint32_t bci, uint32_t local) const;

private:
    template <typename Visitor>
    void for_each_handler(uint32_t bci, Visitor visit) const;
    bool update(uint32_t bci);

    const Code& code_;
    size_t words_;  // For each bci.
    std::vector<uint64_t> bits_;
    std::vector<uint64_t> scratch_;
};

}  // namespace jmmvm::jit
