// Format checks of attributes (JVMS 4.7). An attribute that is newer than its class file is ignored, like an unknown
// one.
#include <fmt/format.h>

#include <vector>

#include "vm/classfile/descriptor.h"
#include "vm/classfile/format_checker.h"
#include "vm/classfile/legal_names.h"
#include "vm/classfile/loadable_constants.h"
#include "vm/classfile/versions.h"

namespace jmmvm::inline vm {
namespace {

void skip_rest(ByteReader& reader) { reader.skip(reader.remaining()); }

// JVMS table 4.7.2-A
ConstantTag constant_tag_for(std::string_view descriptor) {
    switch (basic_type_of(descriptor)) {
        case BasicType::kLong: return ConstantTag::kLong;
        case BasicType::kFloat: return ConstantTag::kFloat;
        case BasicType::kDouble: return ConstantTag::kDouble;
        case BasicType::kReference: return ConstantTag::kString;
        default: return ConstantTag::kInteger;
    }
}

}  // namespace

void FormatChecker::check_attribute_table(ByteReader& reader) const {
    for (uint32_t count = reader.u2(); count > 0; --count) {
        expect(reader.u2(), ConstantTag::kUtf8, "attribute name");
        reader.skip(reader.u4());
    }
}

// Runs check(reader) on each attribute of that name. It must read the whole body and no more.
template <typename Check>
void FormatChecker::check_each(Attributes attributes, std::string_view name, Check check) const {
    for (const Bytes body : attributes.find_all(pool_, name)) {
        ByteReader reader(body);
        bool has_right_length = false;
        try {
            check(reader);
            has_right_length = reader.remaining() == 0;
        } catch (const ByteReader::Truncated&) {
            has_right_length = false;
        }
        if (!has_right_length) fail(fmt::format("Wrong {} attribute length {}", name, body.size()));
    }
}

// The same for an attribute that may appear only once. Returns whether it does.
template <typename Check>
bool FormatChecker::check_single(Attributes attributes, std::string_view name, Check check) const {
    bool is_present = false;
    check_each(attributes, name, [&](ByteReader& reader) {
        if (is_present) fail(fmt::format("Multiple '{}' attributes", name));
        is_present = true;
        check(reader);
    });
    return is_present;
}

void FormatChecker::check_class_list(ByteReader& reader, std::string_view role) const {
    for (uint32_t count = reader.u2(); count > 0; --count) expect(reader.u2(), ConstantTag::kClass, role);
}

void FormatChecker::check_common_attributes(Attributes attributes) const {
    check_each(attributes, "Synthetic", [](ByteReader&) {});
    check_each(attributes, "Deprecated", [](ByteReader&) {});
    if (!is_at_least(kJava5)) return;
    check_single(attributes, "Signature",
                 [&](ByteReader& reader) { expect(reader.u2(), ConstantTag::kUtf8, "generic signature"); });
    for (const std::string_view name : {"RuntimeVisibleAnnotations", "RuntimeInvisibleAnnotations",
                                        "RuntimeVisibleTypeAnnotations", "RuntimeInvisibleTypeAnnotations"}) {
        check_single(attributes, name, skip_rest);
    }
}

void FormatChecker::check_field_attributes(const FieldInfo& field) const {
    check_common_attributes(field.attributes);
    if (!field.flags.is_static()) return;
    check_single(field.attributes, "ConstantValue", [&](ByteReader& reader) {
        const ConstantTag wanted = constant_tag_for(field.descriptor);
        if (pool_.tag(reader.u2()) != wanted ||
            (wanted == ConstantTag::kString && field.descriptor != "Ljava/lang/String;")) {
            fail("Inconsistent constant value type");
        }
    });
}

void FormatChecker::check_method_attributes(const MethodInfo& method) const {
    check_common_attributes(method.attributes);
    check_each(method.attributes, "Exceptions",
               [&](ByteReader& reader) { check_class_list(reader, "exception name"); });
    check_single(method.attributes, "MethodParameters",
                 [](ByteReader& reader) { reader.skip(size_t{4} * reader.u1()); });
    if (!is_at_least(kJava5)) return;
    for (const std::string_view name :
         {"RuntimeVisibleParameterAnnotations", "RuntimeInvisibleParameterAnnotations", "AnnotationDefault"}) {
        check_single(method.attributes, name, skip_rest);
    }
}

void FormatChecker::check_code_attributes(const Code& code) const {
    check_each(code.attributes, "LineNumberTable", [&](ByteReader& reader) {
        for (uint32_t count = reader.u2(); count > 0; --count) {
            if (reader.u2() >= code.bytecode.size()) fail("Invalid pc in LineNumberTable");
            reader.skip(2);
        }
    });
    check_each(code.attributes, "LocalVariableTable", [&](ByteReader& reader) {
        for (uint32_t count = reader.u2(); count > 0; --count) check_local_variable(reader, code, false);
    });
    if (!is_at_least(kJava5)) return;
    check_each(code.attributes, "LocalVariableTypeTable", [&](ByteReader& reader) {
        for (uint32_t count = reader.u2(); count > 0; --count) check_local_variable(reader, code, true);
    });
    if (is_at_least(kJava6)) check_single(code.attributes, "StackMapTable", skip_rest);  // The verifier reads it.
}

void FormatChecker::check_local_variable(ByteReader& reader, const Code& code, bool is_generic) const {
    const std::string_view table = is_generic ? "LocalVariableTypeTable" : "LocalVariableTable";
    const uint32_t start = reader.u2();
    const uint32_t length = reader.u2();
    const uint16_t name_index = reader.u2();
    const uint16_t type_index = reader.u2();
    const uint32_t slot = reader.u2();
    if (start >= code.bytecode.size()) fail(fmt::format("Invalid pc {} in {}", start, table));
    if (start + length > code.bytecode.size()) fail(fmt::format("Invalid length {} in {}", length, table));
    expect(name_index, ConstantTag::kUtf8, "local variable name");
    expect(type_index, ConstantTag::kUtf8, "local variable signature");
    // A generic signature is not checked, so any legal descriptor of one slot stands in for it.
    const std::string_view descriptor = is_generic ? "I" : pool_.utf8(type_index);
    check_field_signature({pool_.utf8(name_index), descriptor});
    if (slot + slot_count(basic_type_of(descriptor)) > code.max_locals) {
        fail(fmt::format("Invalid index {} in {}", slot, table));
    }
}

void FormatChecker::check_class_attributes() const {
    const Attributes attributes = file_.attributes;
    check_common_attributes(attributes);
    check_single(attributes, "SourceFile",
                 [&](ByteReader& reader) { expect(reader.u2(), ConstantTag::kUtf8, "source file"); });
    check_single(attributes, "SourceDebugExtension", skip_rest);
    check_single(attributes, "InnerClasses", [&](ByteReader& reader) { check_inner_classes(reader); });
    if (!is_at_least(kJava5)) return;
    check_single(attributes, "EnclosingMethod", [&](ByteReader& reader) {
        expect(reader.u2(), ConstantTag::kClass, "enclosing class");
        if (const uint16_t method = reader.u2()) expect(method, ConstantTag::kNameAndType, "enclosing method");
    });
    if (!is_at_least(kJava7)) return;
    check_bootstrap_methods();
    if (!is_at_least(kJava11)) return;
    const bool has_host = check_single(
        attributes, "NestHost", [&](ByteReader& reader) { expect(reader.u2(), ConstantTag::kClass, "nest host"); });
    const bool has_members =
        check_single(attributes, "NestMembers", [&](ByteReader& reader) { check_class_list(reader, "nest member"); });
    if (has_host && has_members) fail("Conflicting NestMembers and NestHost attributes");
    if (!is_at_least(kJava16)) return;
    check_single(attributes, "Record", [&](ByteReader& reader) { check_record(reader); });
    if (!is_at_least(kJava17)) return;
    check_single(attributes, "PermittedSubclasses", [&](ByteReader& reader) {
        if (file_.flags.is_final()) fail("PermittedSubclasses attribute in final class");
        check_class_list(reader, "permitted subclass");
    });
}

void FormatChecker::check_inner_classes(ByteReader& reader) const {
    for (uint32_t count = reader.u2(); count > 0; --count) {
        const uint16_t inner = reader.u2();
        const uint16_t outer = reader.u2();
        expect(inner, ConstantTag::kClass, "inner class");
        if (outer != 0) {
            expect(outer, ConstantTag::kClass, "outer class");
            if (pool_.class_name(outer).starts_with('['))
                fail("Outer class is an array class in InnerClasses attribute");
        }
        if (inner == outer) fail("Class is both outer and inner class");
        if (const uint16_t name = reader.u2()) expect(name, ConstantTag::kUtf8, "inner class name");
        check_class_flags(AccessFlags(reader.u2()));
    }
    if (!is_at_least(kJava5)) skip_rest(reader);  // Some early compilers got the length wrong.
}

void FormatChecker::check_bootstrap_methods() const {
    uint32_t method_count = 0;
    check_single(file_.attributes, "BootstrapMethods", [&](ByteReader& reader) {
        method_count = reader.u2();
        for (uint32_t method = 0; method < method_count; ++method) {
            expect(reader.u2(), ConstantTag::kMethodHandle, "bootstrap method");
            for (uint32_t count = reader.u2(); count > 0; --count) {
                const uint16_t argument = reader.u2();
                if (!is_loadable(pool_.tag(argument))) fail_index(argument, "bootstrap argument");
            }
        }
    });
    for (uint32_t index = 1; index < pool_.size(); ++index) {
        const ConstantTag tag = pool_.tag(index);
        if ((tag == ConstantTag::kDynamic || tag == ConstantTag::kInvokeDynamic) &&
            pool_.dynamic(index).bootstrap_index >= method_count) {
            fail(method_count == 0 ? "Missing BootstrapMethods attribute" : "Short length on BootstrapMethods");
        }
    }
}

void FormatChecker::check_record(ByteReader& reader) const {
    for (uint32_t count = reader.u2(); count > 0; --count) {
        const uint16_t name = reader.u2();
        const uint16_t descriptor = reader.u2();
        expect(name, ConstantTag::kUtf8, "record component name");
        expect(descriptor, ConstantTag::kUtf8, "record component signature");
        check_field_signature({pool_.utf8(name), pool_.utf8(descriptor)});
        const Attributes attributes(reader.position());
        check_attribute_table(reader);
        check_common_attributes(attributes);
    }
}

}  // namespace jmmvm::inline vm
