// The format checks of JVMS 4.8, which the parser runs on untrusted class files. Once they pass, everything in
// constant_pool.h and attributes.h is safe to call. The messages are HotSpot's, since people search for them.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

#include "vm/classfile/byte_reader.h"
#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {

// Thrown by a failed check. It never leaves parse_class_file.
struct MalformedClass : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// It may be used while the parser is still filling the ClassFile in.
class FormatChecker {
public:
    FormatChecker(const ClassFile& file, std::string_view expected_name)
        : file_(file), pool_(file.pool), expected_name_(expected_name) {}

    void check_constant_pool() const;  // Needs only the version and the pool.
    void check_class() const;          // Needs everything. It leaves each method to check_method.
    void check_method(const MethodInfo& method) const;

    void check_attribute_table(ByteReader& reader) const;  // Skips it, too.

    std::string_view class_name() const;
    [[noreturn]] void fail(std::string_view problem) const;

    // The role is what the index is for, such as "field name".
    void expect(uint32_t index, ConstantTag tag, std::string_view role) const {
        if (pool_.tag(index) != tag) [[unlikely]] {
            fail_index(index, role);
        }
    }

private:
    [[noreturn]] void fail_index(uint32_t index, std::string_view role) const;
    [[noreturn]] void fail_name(std::string_view kind, std::string_view name) const;
    [[noreturn]] void fail_descriptor(std::string_view kind, NameAndType member) const;
    bool is_at_least(uint16_t version) const { return file_.major_version >= version; }

    // constant_pool_checks.cpp
    void check_entry_structure(uint32_t index) const;
    void check_method_handle_structure(uint32_t index) const;
    void check_entry_text(uint32_t index) const;
    void check_field_signature(NameAndType field) const;
    void check_method_signature(NameAndType method) const;

    // format_checker.cpp
    void check_class_flags(AccessFlags flags) const;
    void check_supertypes() const;
    void check_field(const FieldInfo& field) const;
    bool are_legal_method_flags(const MethodInfo& method) const;
    void check_code(const MethodInfo& method) const;

    // attribute_checks.cpp
    template <typename Check>
    void check_each(Attributes attributes, std::string_view name, Check check) const;
    template <typename Check>
    bool check_single(Attributes attributes, std::string_view name, Check check) const;
    void check_class_list(ByteReader& reader, std::string_view role) const;
    void check_common_attributes(Attributes attributes) const;
    void check_field_attributes(const FieldInfo& field) const;
    void check_method_attributes(const MethodInfo& method) const;
    void check_code_attributes(const Code& code) const;
    void check_local_variable(ByteReader& reader, const Code& code, bool is_generic) const;
    void check_class_attributes() const;
    void check_inner_classes(ByteReader& reader) const;
    void check_bootstrap_methods() const;
    void check_record(ByteReader& reader) const;

    const ClassFile& file_;
    const ConstantPool& pool_;
    std::string_view expected_name_;
};

}  // namespace jmmvm::inline vm
