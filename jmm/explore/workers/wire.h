// A compact byte form of numbers, texts and lists, for messages between processes and for replay tokens.
// The two classes have the same members, so one function template can describe a layout for both.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace jmmvm::jmm {

template <typename T>
concept WireNumber = std::is_integral_v<T> || std::is_enum_v<T>;

// Numbers take seven bits a byte, lowest first. A set top bit says that more follow.
class WireWriter {
public:
    template <WireNumber T>
    void number(const T& value) {
        auto rest = static_cast<uint64_t>(value);
        for (; rest >= 0x80; rest >>= 7) bytes_ += static_cast<char>(rest | 0x80);
        bytes_ += static_cast<char>(rest);
    }
    // Up to seven, in one byte.
    void flags(const auto&... values) {
        uint32_t bits = 0;
        ((bits = bits << 1 | uint32_t{values}), ...);
        number(bits);
    }
    void text(const std::string& value) {
        number(value.size());
        bytes_ += value;
    }
    template <typename T, typename Each>
    void list(const std::vector<T>& values, Each each) {
        number(values.size());
        for (const T& value : values) each(value);
    }

    const std::string& bytes() const { return bytes_; }

private:
    std::string bytes_;
};

class WireReader {
public:
    explicit WireReader(std::string_view bytes) : rest_(bytes) {}

    template <WireNumber T>
    void number(T& value) {
        uint64_t bits = 0;
        for (int shift = 0;; shift += 7) {
            if (!expect(!rest_.empty() && shift < 64)) break;
            const auto byte = static_cast<uint8_t>(rest_.front());
            rest_.remove_prefix(1);
            bits |= uint64_t{byte & 0x7fU} << shift;
            if (byte < 0x80) break;
        }
        value = static_cast<T>(bits);
    }
    void flags(auto&... values) {
        uint32_t bits = 0;
        number(bits);
        size_t position = sizeof...(values);
        ((values = (bits >> --position & 1) != 0), ...);
    }
    void text(std::string& value) {
        value = rest_.substr(0, length());
        rest_.remove_prefix(value.size());
    }
    template <typename T, typename Each>
    void list(std::vector<T>& values, Each each) {
        values.resize(length());
        for (T& value : values) each(value);
    }

    // Whether it has read all the bytes, and wanted no more.
    bool is_whole() const { return is_sound_ && rest_.empty(); }

private:
    bool expect(bool condition) { return is_sound_ &= condition; }
    size_t length() {
        size_t count = 0;
        number(count);
        return expect(count <= rest_.size()) ? count : 0;
    }

    std::string_view rest_;
    bool is_sound_ = true;
};

void transfer_switches(auto& wire, auto& switches) {
    wire.list(switches, [&](auto& each) {
        wire.number(each.is_value);
        wire.number(each.agent);
        wire.number(each.count);
        wire.number(each.choice);
    });
}

}  // namespace jmmvm::jmm
