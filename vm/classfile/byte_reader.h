// A cursor over bytes that cannot be trusted to be as long as they claim.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>

#include "vm/support/bytes.h"

namespace jmmvm::inline vm {

class ByteReader {
public:
    // Thrown by a read past the end. Whoever starts reading catches it: it never reaches the runtime.
    struct Truncated : std::exception {};

    explicit ByteReader(Bytes bytes) : at_(bytes.data()), end_(bytes.data() + bytes.size()) {}

    uint8_t u1() { return *skip(1); }
    uint16_t u2() { return read_u2(skip(2)); }
    uint32_t u4() { return read_u4(skip(4)); }
    Bytes bytes(size_t count) { return {skip(count), count}; }

    // Returns where the skipped bytes start.
    const uint8_t* skip(size_t count) {
        if (count > remaining()) [[unlikely]] {
            throw Truncated();
        }
        const uint8_t* start = at_;
        at_ += count;
        return start;
    }

    // Skips an attribute table (JVMS 4.7) and returns where it starts.
    const uint8_t* skip_attributes() {
        const uint8_t* table = at_;
        for (uint32_t count = u2(); count > 0; --count) {
            skip(2);
            skip(u4());
        }
        return table;
    }

    const uint8_t* position() const { return at_; }
    size_t remaining() const { return static_cast<size_t>(end_ - at_); }

private:
    const uint8_t* at_;
    const uint8_t* end_;
};

}  // namespace jmmvm::inline vm
