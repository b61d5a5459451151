// A parsed class file (JVMS 4.1). It owns the file's bytes, and every name and table in it is a view of them.
// Only what each class needs is decoded here; attributes.h decodes the rest on demand.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "vm/classfile/access_flags.h"
#include "vm/classfile/constant_pool.h"
#include "vm/support/bytes.h"

namespace jmmvm::inline vm {

// An attribute table whose bounds the parser has checked (JVMS 4.7).
class Attributes {
public:
    Attributes() = default;
    explicit Attributes(const uint8_t* table) : table_(table) {}  // Points at attributes_count.

    // The body of the first attribute of that name.
    std::optional<Bytes> find(const ConstantPool& pool, std::string_view name) const;
    std::vector<Bytes> find_all(const ConstantPool& pool, std::string_view name) const;

private:
    const uint8_t* table_ = nullptr;
};

struct ExceptionHandler {
    uint16_t start;
    uint16_t end;  // Exclusive.
    uint16_t handler;
    uint16_t catch_type;  // 0 catches everything.
};

// JVMS 4.7.3
struct Code {
    uint16_t max_stack = 0;
    uint16_t max_locals = 0;
    Bytes bytecode;  // Empty for abstract and native methods.
    Bytes exception_table;
    Attributes attributes;

    static constexpr size_t kHandlerSize = 8;
    size_t handler_count() const { return exception_table.size() / kHandlerSize; }
    ExceptionHandler handler(size_t index) const {
        const uint8_t* entry = exception_table.data() + index * kHandlerSize;
        return {read_u2(entry), read_u2(entry + 2), read_u2(entry + 4), read_u2(entry + 6)};
    }
};

struct FieldInfo {
    AccessFlags flags;
    std::string_view name;
    std::string_view descriptor;
    Attributes attributes;
};

struct MethodInfo {
    AccessFlags flags;
    std::string_view name;
    std::string_view descriptor;
    Code code;
    Attributes attributes;
};

struct ClassFile {
    ClassFile() = default;
    ClassFile(const ClassFile&) = delete;
    ClassFile& operator=(const ClassFile&) = delete;

    std::vector<uint8_t> bytes;
    uint16_t minor_version = 0;
    uint16_t major_version = 0;
    ConstantPool pool;
    AccessFlags flags;
    uint16_t this_class_index = 0;
    std::string_view name;
    std::string_view super_name;  // Empty for java/lang/Object.
    std::vector<std::string_view> interface_names;
    std::vector<FieldInfo> fields;
    std::vector<MethodInfo> methods;
    Attributes attributes;
};

}  // namespace jmmvm::inline vm
