// Format checks of a class's own declaration, its fields and its methods (JVMS 4.1, 4.5, 4.6).
#include "vm/classfile/format_checker.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>
#include <vector>

#include "vm/classfile/descriptor.h"
#include "vm/classfile/limits.h"
#include "vm/classfile/versions.h"

namespace jmmvm::inline vm {
namespace {

constexpr uint16_t kVisibilityFlags = AccessFlags::kPublic | AccessFlags::kPrivate | AccessFlags::kProtected;

bool has_one_visibility(AccessFlags flags) {
    return std::popcount(static_cast<uint16_t>(flags.bits() & kVisibilityFlags)) <= 1;
}

template <typename T>
std::optional<T> find_duplicate(std::vector<T> values) {
    std::ranges::sort(values);
    const auto duplicate = std::ranges::adjacent_find(values);
    return duplicate == values.end() ? std::nullopt : std::optional(*duplicate);
}

template <typename Member>
auto find_duplicate_member(const std::vector<Member>& members) {
    std::vector<std::pair<std::string_view, std::string_view>> signatures;
    signatures.reserve(members.size());
    for (const Member& member : members) signatures.emplace_back(member.name, member.descriptor);
    return find_duplicate(std::move(signatures));
}

}  // namespace

std::string_view FormatChecker::class_name() const {
    if (!file_.name.empty()) return file_.name;
    return expected_name_.empty() ? "<Unknown>" : expected_name_;
}

void FormatChecker::fail(std::string_view problem) const {
    throw MalformedClass(fmt::format("{} in class file {}", problem, class_name()));
}

void FormatChecker::fail_index(uint32_t index, std::string_view role) const {
    fail(fmt::format("Invalid constant pool index {}{}{}", index, role.empty() ? "" : " for ", role));
}

void FormatChecker::fail_name(std::string_view kind, std::string_view name) const {
    throw MalformedClass(fmt::format("Illegal {} name \"{}\" in class {}", kind, name, class_name()));
}

void FormatChecker::fail_descriptor(std::string_view kind, NameAndType member) const {
    throw MalformedClass(fmt::format(R"({} "{}" in class {} has illegal signature "{}")", kind, member.name,
                                     class_name(), member.descriptor));
}

void FormatChecker::check_class() const {
    check_class_flags(file_.flags);
    check_supertypes();
    for (const FieldInfo& field : file_.fields) check_field(field);
    if (const auto field = find_duplicate_member(file_.fields)) {
        fail(fmt::format(R"(Duplicate field name "{}" with signature "{}")", field->first, field->second));
    }
    if (const auto method = find_duplicate_member(file_.methods)) {
        fail(fmt::format(R"(Duplicate method name "{}" with signature "{}")", method->first, method->second));
    }
    check_class_attributes();
}

void FormatChecker::check_class_flags(AccessFlags flags) const {
    bool is_illegal = flags.is_final() && (flags.is_abstract() || flags.is_interface());
    if (flags.is_interface()) {
        is_illegal |= is_at_least(kJava6) && !flags.is_abstract();
        is_illegal |= is_at_least(kJava5) && flags.has_any(AccessFlags::kSuper | AccessFlags::kEnum);
    } else {
        is_illegal |= is_at_least(kJava5) && flags.has_any(AccessFlags::kAnnotation);
    }
    if (is_illegal) {
        throw MalformedClass(fmt::format("Illegal class modifiers in class {}: 0x{:X}", class_name(), flags.bits()));
    }
}

void FormatChecker::check_supertypes() const {
    constexpr std::string_view kObject = "java/lang/Object";
    if (file_.name.starts_with('[')) fail("Bad class name");
    if (file_.super_name.empty() && file_.name != kObject) fail("Invalid superclass index 0");
    if (file_.super_name.starts_with('[')) fail("Bad superclass name");
    if (file_.flags.is_interface() && file_.super_name != kObject) {
        fail("Interfaces must have java.lang.Object as superclass");
    }
    for (const std::string_view name : file_.interface_names) {
        if (name.starts_with('[')) fail("Bad interface name");
    }
    if (const auto name = find_duplicate(file_.interface_names)) {
        fail(fmt::format("Duplicate interface name \"{}\"", *name));
    }
}

void FormatChecker::check_field(const FieldInfo& field) const {
    const AccessFlags flags = field.flags;
    bool is_legal = has_one_visibility(flags) && !(flags.is_final() && flags.is_volatile());
    if (file_.flags.is_interface()) {
        is_legal &= flags.is_public() && flags.is_static() && flags.is_final() &&
                    !flags.has_any(AccessFlags::kTransient | (is_at_least(kJava5) ? AccessFlags::kEnum : 0));
    }
    if (!is_legal) {
        throw MalformedClass(fmt::format("Illegal field modifiers in class {}: 0x{:X}", class_name(), flags.bits()));
    }
    check_field_signature({field.name, field.descriptor});
    check_field_attributes(field);
}

void FormatChecker::check_method(const MethodInfo& method) const {
    check_method_signature({method.name, method.descriptor});
    if (method.name == "<clinit>") {
        if (!method.flags.is_static()) fail("Method <clinit> is not static");
    } else if (!are_legal_method_flags(method)) {
        throw MalformedClass(fmt::format("Method {} in class {} has illegal modifiers: 0x{:X}", method.name,
                                         class_name(), method.flags.bits()));
    }
    if (method.name == "<init>" && file_.flags.is_interface()) fail("Interface cannot have a method named <init>");

    const uint32_t argument_slots = parameter_slot_count(method.descriptor) + (method.flags.is_static() ? 0 : 1);
    if (argument_slots > kMaxParameterSlots) fail("Too many arguments in method signature");

    const size_t code_count = method.attributes.find_all(pool_, "Code").size();
    if (method.flags.is_native() || method.flags.is_abstract()) {
        if (code_count != 0) fail("Code attribute in native or abstract methods");
    } else {
        if (code_count == 0) fail("Absent Code attribute in method that is not native or abstract");
        if (code_count > 1) fail("Multiple 'Code' attributes");
        if (argument_slots > method.code.max_locals) fail("Arguments can't fit into locals");
        check_code(method);
    }
    check_method_attributes(method);
}

// JVMS 4.6. Flags that a version does not know are free, and so are some that its compilers were careless with.
bool FormatChecker::are_legal_method_flags(const MethodInfo& method) const {
    using Flags = AccessFlags;
    const Flags flags = method.flags;
    uint16_t forbidden = 0;
    if (flags.is_abstract()) {
        forbidden |= Flags::kFinal | Flags::kNative | Flags::kStatic;
        if (is_at_least(kJava5) || !file_.flags.is_interface()) forbidden |= Flags::kPrivate;
        if (is_at_least(kJava5)) forbidden |= Flags::kSynchronized | (is_at_least(kJava17) ? 0 : Flags::kStrict);
    }
    if (file_.flags.is_interface()) {
        if (is_at_least(kJava5)) forbidden |= Flags::kProtected | Flags::kFinal | Flags::kNative | Flags::kSynchronized;
        const bool has_required_flags =
            is_at_least(kJava8) ? flags.is_public() != flags.is_private() : flags.is_public() && flags.is_abstract();
        return has_required_flags && !flags.has_any(forbidden);
    }
    if (method.name == "<init>") {
        forbidden |= Flags::kStatic | Flags::kFinal | Flags::kSynchronized | Flags::kNative | Flags::kAbstract;
        if (is_at_least(kJava5)) forbidden |= Flags::kBridge;
    }
    return has_one_visibility(flags) && !flags.has_any(forbidden);
}

void FormatChecker::check_code(const MethodInfo& method) const {
    const Code& code = method.code;
    const size_t length = code.bytecode.size();
    if (length == 0 || length > kMaxCodeLength) fail(fmt::format("Invalid method Code length {}", length));
    for (size_t index = 0; index < code.handler_count(); ++index) {
        const ExceptionHandler entry = code.handler(index);
        if (entry.start >= entry.end || entry.end > length) {
            fail(fmt::format("Illegal exception table range from offset {} to {}", entry.start, entry.end));
        }
        if (entry.handler >= length) fail(fmt::format("Illegal exception table handler at offset {}", entry.handler));
        if (entry.catch_type != 0) expect(entry.catch_type, ConstantTag::kClass, "catch type");
    }
    check_code_attributes(code);
}

}  // namespace jmmvm::inline vm
