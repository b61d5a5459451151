// The symbolic constant pool of a class file (JVMS 4.4), read in place. Text is modified UTF-8.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "vm/support/bytes.h"

namespace jmmvm::inline vm {

enum class ConstantTag : uint8_t {
    kInvalid = 0,  // Index 0, an index past the end, or the second half of a long or double.
    kUtf8 = 1,
    kInteger = 3,
    kFloat = 4,
    kLong = 5,
    kDouble = 6,
    kClass = 7,
    kString = 8,
    kFieldref = 9,
    kMethodref = 10,
    kInterfaceMethodref = 11,
    kNameAndType = 12,
    kMethodHandle = 15,
    kMethodType = 16,
    kDynamic = 17,
    kInvokeDynamic = 18,
    kModule = 19,
    kPackage = 20,
};

// JVMS 5.4.3.5
enum class ReferenceKind : uint8_t {
    kGetField = 1,
    kGetStatic,
    kPutField,
    kPutStatic,
    kInvokeVirtual,
    kInvokeStatic,
    kInvokeSpecial,
    kNewInvokeSpecial,
    kInvokeInterface,
};

struct NameAndType {
    std::string_view name;
    std::string_view descriptor;
};

struct MemberRef {
    uint16_t class_index;
    std::string_view class_name;
    std::string_view name;
    std::string_view descriptor;
};

struct MethodHandleRef {
    ReferenceKind kind;
    uint16_t member_index;
};

struct DynamicRef {
    uint16_t bootstrap_index;
    std::string_view name;
    std::string_view descriptor;
};

// Apart from tag(), each accessor requires an entry of its own kind; the parser and the verifier see to that.
class ConstantPool {
public:
    ConstantPool() = default;
    // offsets[i] is where entry i's tag stands in the file, or 0 for an unusable index.
    ConstantPool(const uint8_t* file, std::vector<uint32_t> offsets) : file_(file), offsets_(std::move(offsets)) {}

    uint32_t size() const { return static_cast<uint32_t>(offsets_.size()); }

    ConstantTag tag(uint32_t index) const {
        if (index >= offsets_.size() || offsets_[index] == 0) return ConstantTag::kInvalid;
        return static_cast<ConstantTag>(file_[offsets_[index]]);
    }

    std::string_view utf8(uint32_t index) const {
        return {reinterpret_cast<const char*>(body(index) + 2), read_u2(body(index))};
    }
    uint32_t bits32(uint32_t index) const { return read_u4(body(index)); }  // An Integer or a Float.
    uint64_t bits64(uint32_t index) const { return read_u8(body(index)); }  // A Long or a Double.
    std::string_view class_name(uint32_t index) const { return utf8(read_u2(body(index))); }
    std::string_view string(uint32_t index) const { return utf8(read_u2(body(index))); }
    std::string_view method_type(uint32_t index) const { return utf8(read_u2(body(index))); }

    NameAndType name_and_type(uint32_t index) const {
        return {utf8(read_u2(body(index))), utf8(read_u2(body(index) + 2))};
    }
    MemberRef member(uint32_t index) const {
        const uint16_t class_index = read_u2(body(index));
        const NameAndType signature = name_and_type(read_u2(body(index) + 2));
        return {class_index, class_name(class_index), signature.name, signature.descriptor};
    }
    MethodHandleRef method_handle(uint32_t index) const {
        return {static_cast<ReferenceKind>(*body(index)), read_u2(body(index) + 1)};
    }
    DynamicRef dynamic(uint32_t index) const {
        const NameAndType signature = name_and_type(read_u2(body(index) + 2));
        return {read_u2(body(index)), signature.name, signature.descriptor};
    }

    // The bytes that follow an entry's tag.
    const uint8_t* body(uint32_t index) const { return file_ + offsets_[index] + 1; }

private:
    const uint8_t* file_ = nullptr;
    std::vector<uint32_t> offsets_;
};

}  // namespace jmmvm::inline vm
