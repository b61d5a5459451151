// Format checks of the constant pool (JVMS 4.4): first that each entry points at entries of the right kind, and then,
// when it is safe to follow those pointers, that the text they lead to makes sense.
#include <fmt/format.h>

#include "vm/classfile/format_checker.h"
#include "vm/classfile/legal_names.h"
#include "vm/classfile/versions.h"

namespace jmmvm::inline vm {
namespace {

uint16_t first_version_with(ConstantTag tag) {
    switch (tag) {
        case ConstantTag::kMethodHandle:
        case ConstantTag::kMethodType:
        case ConstantTag::kInvokeDynamic: return kJava7;
        case ConstantTag::kDynamic: return kJava11;
        default: return kJava1;
    }
}

}  // namespace

void FormatChecker::check_constant_pool() const {
    for (uint32_t index = 1; index < pool_.size(); ++index) check_entry_structure(index);
    for (uint32_t index = 1; index < pool_.size(); ++index) check_entry_text(index);
}

void FormatChecker::check_entry_structure(uint32_t index) const {
    using enum ConstantTag;
    const ConstantTag tag = pool_.tag(index);
    if (!is_at_least(first_version_with(tag))) {
        fail(fmt::format("Class file version does not support constant tag {}", static_cast<int>(tag)));
    }
    const auto expect_at = [&](size_t offset, ConstantTag wanted) {
        expect(read_u2(pool_.body(index) + offset), wanted, {});
    };
    switch (tag) {
        case kUtf8:
            if (!is_legal_modified_utf8(pool_.utf8(index), !is_at_least(kJava4))) {
                fail("Illegal UTF8 string in constant pool");
            }
            break;
        case kClass:
        case kString:
        case kMethodType: expect_at(0, kUtf8); break;
        case kFieldref:
        case kMethodref:
        case kInterfaceMethodref:
            expect_at(0, kClass);
            expect_at(2, kNameAndType);
            break;
        case kNameAndType:
            expect_at(0, kUtf8);
            expect_at(2, kUtf8);
            break;
        case kDynamic:
        case kInvokeDynamic: expect_at(2, kNameAndType); break;
        case kMethodHandle: check_method_handle_structure(index); break;
        case kModule:
        case kPackage: fail(fmt::format("Unknown constant tag {}", static_cast<int>(tag)));
        default: break;
    }
}

// JVMS 4.4.8
void FormatChecker::check_method_handle_structure(uint32_t index) const {
    using enum ReferenceKind;
    const auto [kind, member] = pool_.method_handle(index);
    if (kind < kGetField || kind > kInvokeInterface) {
        fail(fmt::format("Bad method handle kind at constant pool index {}", index));
    }
    const bool may_name_interface = (kind == kInvokeStatic || kind == kInvokeSpecial) && is_at_least(kJava8);
    if (kind <= kPutStatic) {
        expect(member, ConstantTag::kFieldref, {});
    } else if (kind == kInvokeInterface) {
        expect(member, ConstantTag::kInterfaceMethodref, {});
    } else if (!may_name_interface || pool_.tag(member) != ConstantTag::kInterfaceMethodref) {
        expect(member, ConstantTag::kMethodref, {});
    }
}

void FormatChecker::check_entry_text(uint32_t index) const {
    using enum ConstantTag;
    const ConstantTag tag = pool_.tag(index);
    switch (tag) {
        case kClass:
            if (!is_legal_class_name(pool_.class_name(index))) {
                fail(fmt::format("Illegal class name \"{}\"", pool_.class_name(index)));
            }
            break;
        case kMethodType: check_method_signature({"method type", pool_.method_type(index)}); break;
        case kNameAndType:
            if (const NameAndType member = pool_.name_and_type(index); member.descriptor.starts_with('(')) {
                check_method_signature(member);
            } else {
                check_field_signature(member);
            }
            break;
        case kFieldref:
        case kDynamic:
        case kMethodref:
        case kInterfaceMethodref:
        case kInvokeDynamic: {
            // The NameAndType is checked in its own turn; what remains is that it is of the right sort.
            const NameAndType member = pool_.name_and_type(read_u2(pool_.body(index) + 2));
            const bool wants_field = tag == kFieldref || tag == kDynamic;
            if (member.descriptor.starts_with('(') == wants_field) {
                fail_descriptor(wants_field ? "Field" : "Method", member);
            }
            if (tag == kMethodref && member.name == "<clinit>") {
                fail(fmt::format("Bad method name at constant pool index {}", index));
            }
            break;
        }
        case kMethodHandle: {
            const auto [kind, member] = pool_.method_handle(index);
            const std::string_view name = pool_.member(member).name;
            const bool is_legal = kind == ReferenceKind::kNewInvokeSpecial ? name == "<init>" : !name.starts_with('<');
            if (kind > ReferenceKind::kPutStatic && !is_legal) {
                fail(fmt::format("Bad method name at constant pool index {}", member));
            }
            break;
        }
        default: break;
    }
}

void FormatChecker::check_field_signature(NameAndType field) const {
    if (!is_legal_field_name(field.name)) fail_name("field", field.name);
    if (!is_legal_field_descriptor(field.descriptor)) fail_descriptor("Field", field);
}

void FormatChecker::check_method_signature(NameAndType method) const {
    if (!is_legal_method_name(method.name)) fail_name("method", method.name);
    const bool must_be_void = method.name.starts_with('<');
    const bool must_be_empty = method.name == "<clinit>" && is_at_least(kJava7);
    if (!is_legal_method_descriptor(method.descriptor) || (must_be_void && !method.descriptor.ends_with('V')) ||
        (must_be_empty && method.descriptor != "()V")) {
        fail_descriptor("Method", method);
    }
}

}  // namespace jmmvm::inline vm
