// Decodes attributes whose form the parser has checked.
#include "vm/classfile/attributes.h"

#include "vm/classfile/byte_reader.h"
#include "vm/classfile/versions.h"
#include "vm/support/check.h"

namespace jmmvm::inline vm {
namespace {

// In a class file older than the attribute, the name means nothing and the body is unchecked.
std::optional<ByteReader> read_class_attribute(const ClassFile& file, std::string_view name, uint16_t first_version) {
    if (file.major_version < first_version) return std::nullopt;
    const auto body = file.attributes.find(file.pool, name);
    return body ? std::optional(ByteReader(*body)) : std::nullopt;
}

std::vector<uint16_t> read_indexes(ByteReader& reader) {
    std::vector<uint16_t> indexes(reader.u2());
    for (uint16_t& index : indexes) index = reader.u2();
    return indexes;
}

}  // namespace

// The entries may come in any order and in several tables (JVMS 4.7.12).
std::optional<uint16_t> line_number_at(const ConstantPool& pool, const Code& code, uint32_t bci) {
    std::optional<uint16_t> best_line;
    uint32_t best_start = 0;
    for (const Bytes table : code.attributes.find_all(pool, "LineNumberTable")) {
        for (size_t entry = 2; entry < table.size(); entry += 4) {
            const uint32_t start = read_u2(&table[entry]);
            const uint16_t line = read_u2(&table[entry + 2]);
            if (start == bci) return line;
            if (best_start <= start && start < bci) {
                best_start = start;
                best_line = line;
            }
        }
    }
    return best_line;
}

std::vector<LocalVariable> local_variables(const ConstantPool& pool, const Code& code) {
    std::vector<LocalVariable> variables;
    for (const Bytes table : code.attributes.find_all(pool, "LocalVariableTable")) {
        ByteReader reader(table);
        for (uint32_t count = reader.u2(); count > 0; --count) {
            variables.push_back(
                {reader.u2(), reader.u2(), pool.utf8(reader.u2()), pool.utf8(reader.u2()), reader.u2()});
        }
    }
    return variables;
}

std::optional<std::string_view> local_variable_name(const ConstantPool& pool, const Code& code, uint32_t slot,
                                                    uint32_t bci) {
    for (const LocalVariable& variable : local_variables(pool, code)) {
        if (variable.slot == slot && variable.start <= bci && bci - variable.start <= variable.length) {
            return variable.name;
        }
    }
    return std::nullopt;
}

std::optional<std::string_view> generic_signature(const ConstantPool& pool, Attributes attributes) {
    const auto body = attributes.find(pool, "Signature");
    // The version is not at hand here, and before Java 5 the body is unchecked.
    if (!body || body->size() != 2 || pool.tag(read_u2(body->data())) != ConstantTag::kUtf8) return std::nullopt;
    return pool.utf8(read_u2(body->data()));
}

std::optional<uint16_t> constant_value_index(const ConstantPool& pool, const FieldInfo& field) {
    if (!field.flags.is_static()) return std::nullopt;
    const auto body = field.attributes.find(pool, "ConstantValue");
    return body ? std::optional(read_u2(body->data())) : std::nullopt;
}

std::vector<uint16_t> declared_exceptions(const ConstantPool& pool, const MethodInfo& method) {
    const auto body = method.attributes.find(pool, "Exceptions");
    if (!body) return {};
    ByteReader reader(*body);
    return read_indexes(reader);
}

std::optional<std::vector<MethodParameter>> method_parameters(const ConstantPool& pool, const MethodInfo& method) {
    const auto body = method.attributes.find(pool, "MethodParameters");
    if (!body) return std::nullopt;
    ByteReader reader(*body);
    std::vector<MethodParameter> parameters(reader.u1());
    for (MethodParameter& parameter : parameters) parameter = {reader.u2(), reader.u2()};
    return parameters;
}

std::optional<std::string_view> source_file(const ClassFile& file) {
    auto reader = read_class_attribute(file, "SourceFile", kJava1);
    return reader ? std::optional(file.pool.utf8(reader->u2())) : std::nullopt;
}

std::vector<InnerClass> inner_classes(const ClassFile& file) {
    auto reader = read_class_attribute(file, "InnerClasses", kJava1);
    if (!reader) return {};
    std::vector<InnerClass> entries(reader->u2());
    for (InnerClass& entry : entries) entry = {reader->u2(), reader->u2(), reader->u2(), AccessFlags(reader->u2())};
    return entries;
}

std::optional<InnerClass> own_inner_class_entry(const ClassFile& file) {
    for (const InnerClass& entry : inner_classes(file)) {
        if (entry.inner_class_index == file.this_class_index ||
            file.pool.class_name(entry.inner_class_index) == file.name) {
            return entry;
        }
    }
    return std::nullopt;
}

std::optional<EnclosingMethod> enclosing_method(const ClassFile& file) {
    auto reader = read_class_attribute(file, "EnclosingMethod", kJava5);
    if (!reader) return std::nullopt;
    EnclosingMethod enclosing{reader->u2(), std::nullopt};
    if (const uint16_t method = reader->u2()) enclosing.method = file.pool.name_and_type(method);
    return enclosing;
}

std::optional<uint16_t> nest_host_index(const ClassFile& file) {
    auto reader = read_class_attribute(file, "NestHost", kJava11);
    return reader ? std::optional(reader->u2()) : std::nullopt;
}

std::vector<uint16_t> nest_member_indexes(const ClassFile& file) {
    auto reader = read_class_attribute(file, "NestMembers", kJava11);
    return reader ? read_indexes(*reader) : std::vector<uint16_t>();
}

std::optional<std::vector<uint16_t>> permitted_subclass_indexes(const ClassFile& file) {
    auto reader = read_class_attribute(file, "PermittedSubclasses", kJava17);
    return reader ? std::optional(read_indexes(*reader)) : std::nullopt;
}

std::optional<std::vector<RecordComponent>> record_components(const ClassFile& file) {
    auto reader = read_class_attribute(file, "Record", kJava16);
    if (!reader) return std::nullopt;
    std::vector<RecordComponent> components(reader->u2());
    for (RecordComponent& component : components) {
        component = {file.pool.utf8(reader->u2()), file.pool.utf8(reader->u2()), Attributes(reader->skip_attributes())};
    }
    return components;
}

BootstrapMethod bootstrap_method(const ClassFile& file, uint16_t index) {
    auto reader = read_class_attribute(file, "BootstrapMethods", kJava7);
    if (!reader || index >= reader->u2()) fatal("a dynamic constant or call site has no bootstrap method");
    for (uint32_t skipped = 0; skipped < index; ++skipped) {
        reader->skip(2);
        reader->skip(size_t{2} * reader->u2());
    }
    return {reader->u2(), read_indexes(*reader)};
}

}  // namespace jmmvm::inline vm
