// java.lang.Class: how classes stand to each other in the source. Nesting (JVMS 4.7.6, 4.7.7), nests (JVMS 4.7.28,
// 4.7.29) and sealing (JVMS 4.7.31).
#include <fmt/format.h>

#include <algorithm>

#include "runtime/classes/access.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/resolution.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

std::optional<InnerClass> nesting_of(const Class& klass) {
    if (klass.file == nullptr) return std::nullopt;
    return own_inner_class_entry(*klass.file);
}

bool is_member_of(const Class& outer, const InnerClass& entry) {
    return entry.outer_class_index != 0 && outer.pool().class_name(entry.outer_class_index) == outer.name;
}

// A class is a member of another only if both say so.
Result<> check_membership(JavaThread& thread, const Class& outer, const Class& inner) {
    const auto names_inner = [&](const InnerClass& entry) {
        return is_member_of(outer, entry) && outer.pool().class_name(entry.inner_class_index) == inner.name;
    };
    if (outer.file != nullptr && std::ranges::any_of(inner_classes(*outer.file), names_inner)) return {};
    return throw_new(
        thread, kIncompatibleClassChangeError,
        fmt::format("{} and {} disagree on InnerClasses attribute", outer.external_name(), inner.external_name()));
}

Result<Object*> declaring_class(JavaThread& thread, const Object* self) {
    Class& klass = class_of_mirror(self);
    const std::optional<InnerClass> nesting = nesting_of(klass);
    if (!nesting || nesting->outer_class_index == 0) return nullptr;
    const Result<Class*> outer = resolve_class(thread, klass, nesting->outer_class_index);
    if (!outer || !check_membership(thread, **outer, klass)) return kThrown;
    return outer->mirror;
}

Result<Object*> simple_binary_name(JavaThread& thread, const Object* self) {
    const Class& klass = class_of_mirror(self);
    const std::optional<InnerClass> nesting = nesting_of(klass);
    if (!nesting || nesting->name_index == 0) return nullptr;
    return intern_string(thread, klass.pool().utf8(nesting->name_index));
}

Result<Array*> declared_classes(JavaThread& thread, const Object* self) {
    Class& klass = class_of_mirror(self);
    std::vector<Class*> members;
    if (klass.file == nullptr) return new_mirror_array(thread, members);
    for (const InnerClass& entry : inner_classes(*klass.file)) {
        if (!is_member_of(klass, entry)) continue;
        const Result<Class*> member = resolve_class(thread, klass, entry.inner_class_index);
        if (!member) return kThrown;
        members.push_back(*member);
    }
    return new_mirror_array(thread, members);
}

// The enclosing class, then the name and descriptor of the method, or nulls in an initialiser.
Result<Array*> enclosing_method_info(JavaThread& thread, const Object* self) {
    Class& klass = class_of_mirror(self);
    const std::optional<EnclosingMethod> enclosing =
        klass.file == nullptr ? std::nullopt : enclosing_method(*klass.file);
    if (!enclosing) return nullptr;
    const Result<Class*> outer = resolve_class(thread, klass, enclosing->class_index);
    if (!outer) return kThrown;
    return new_array_from(thread, *core_classes().object, std::array{0, 1, 2}, [&](int part) -> Result<Object*> {
        if (part == 0) return outer->mirror;
        if (!enclosing->method) return nullptr;
        return new_string(thread, part == 1 ? enclosing->method->name : enclosing->method->descriptor);
    });
}

// Lists of nest members and permitted subclasses leave out those that cannot be loaded.
Result<std::vector<Class*>> loadable_classes(JavaThread& thread, Class& from, const std::vector<uint16_t>& indexes) {
    std::vector<Class*> classes;
    for (const uint16_t index : indexes) {
        const Result<Class*> listed = resolve_related_class(thread, from, index);
        if (!listed) return kThrown;
        if (*listed != nullptr && !listed->is_array()) classes.push_back(*listed);
    }
    return classes;
}

Result<Object*> nest_host(JavaThread& thread, const Object* self) {
    const Result<Class*> host = nest_host_of(thread, class_of_mirror(self));
    if (!host) return kThrown;
    return host->mirror;
}

Result<Array*> nest_members(JavaThread& thread, const Object* self) {
    const Result<Class*> host = nest_host_of(thread, class_of_mirror(self));
    if (!host) return kThrown;
    const Result<std::vector<Class*>> listed = loadable_classes(thread, **host, nest_member_indexes(*host->file));
    if (!listed) return kThrown;
    std::vector<Class*> members{*host};
    for (Class* candidate : *listed) {
        const Result<Class*> its_host = nest_host_of(thread, *candidate);
        if (!its_host) return kThrown;
        if (*its_host == *host) members.push_back(candidate);
    }
    return new_mirror_array(thread, members);
}

Result<bool> are_nest_mates(JavaThread& thread, Handle<> one, Handle<> other) {
    Class& first = class_of_mirror(one.get());
    Class& second = class_of_mirror(other.get());
    if (first.file == nullptr || second.file == nullptr) return &first == &second;
    const Result<Class*> first_host = nest_host_of(thread, first);
    if (!first_host) return kThrown;
    const Result<Class*> second_host = nest_host_of(thread, second);
    if (!second_host) return kThrown;
    return *first_host == *second_host;
}

Result<Array*> permitted_subclasses(JavaThread& thread, const Object* self) {
    Class& klass = class_of_mirror(self);
    const auto indexes = klass.file == nullptr ? std::nullopt : permitted_subclass_indexes(*klass.file);
    if (!indexes) return nullptr;
    const Result<std::vector<Class*>> permitted = loadable_classes(thread, klass, *indexes);
    if (!permitted) return kThrown;
    return new_mirror_array(thread, *permitted);
}

const Builtins kClassNatives{"java/lang/Class",
                             {
                                 builtin<declaring_class>("getDeclaringClass0"),
                                 builtin<simple_binary_name>("getSimpleBinaryName0"),
                                 builtin<declared_classes>("getDeclaredClasses0"),
                                 builtin<enclosing_method_info>("getEnclosingMethod0"),
                                 builtin<nest_host>("getNestHost0"),
                                 builtin<nest_members>("getNestMembers0"),
                                 builtin<permitted_subclasses>("getPermittedSubclasses0"),
                             }};

const Builtins kReflectionNatives{"jdk/internal/reflect/Reflection", {builtin<are_nest_mates>("areNestMates")}};

}  // namespace
}  // namespace jmmvm::inline runtime
