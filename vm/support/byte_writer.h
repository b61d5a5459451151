// A growing buffer of big-endian numbers, as class files store them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "vm/support/bytes.h"

namespace jmmvm::inline vm {

// Each function writes the low bytes of its argument.
class ByteWriter {
public:
    void u1(size_t value) { bytes_.push_back(static_cast<uint8_t>(value)); }
    void u2(size_t value) {
        u1(value >> 8);
        u1(value);
    }
    void u4(size_t value) {
        u2(value >> 16);
        u2(value);
    }
    void append(Bytes bytes) { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }
    void pad_to(size_t alignment) { bytes_.resize(align_up(bytes_.size(), alignment)); }

    void patch_u2(size_t position, size_t value) {
        bytes_[position] = static_cast<uint8_t>(value >> 8);
        bytes_[position + 1] = static_cast<uint8_t>(value);
    }
    void patch_u4(size_t position, size_t value) {
        patch_u2(position, value >> 16);
        patch_u2(position + 2, value);
    }

    size_t size() const { return bytes_.size(); }
    Bytes bytes() const { return bytes_; }
    std::vector<uint8_t> take() { return std::move(bytes_); }

private:
    std::vector<uint8_t> bytes_;
};

}  // namespace jmmvm::inline vm
