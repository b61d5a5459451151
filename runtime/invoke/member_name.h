// java.lang.invoke.MemberName, through which the JDK and the VM tell each other which method or field they mean.
// A resolved one holds the Method* or Field* in an injected field. Its `clazz` keeps that member from being unloaded.
#pragma once

#include <cstdint>

#include "runtime/jdk/known.h"
#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

inline const KnownField<Object*> kMemberNameClass{"java/lang/invoke/MemberName", "clazz"};
inline const KnownField<Object*> kMemberNameName{"java/lang/invoke/MemberName", "name"};
inline const KnownField<Object*> kMemberNameType{"java/lang/invoke/MemberName", "type"};
inline const KnownField<int32_t> kMemberNameFlags{"java/lang/invoke/MemberName", "flags"};
inline const KnownField<uint32_t> kMemberNameTarget{"java/lang/invoke/MemberName", "vmTarget"};

// MemberName.flags: the member's access flags, these bits, and a ReferenceKind.
struct MemberFlags {
    static constexpr int32_t kIsMethod = 1 << 16;
    static constexpr int32_t kIsConstructor = 1 << 17;
    static constexpr int32_t kIsField = 1 << 18;
    static constexpr int32_t kCallerSensitive = 1 << 20;
    static constexpr int32_t kTrustedFinal = 1 << 21;
    static constexpr int kKindShift = 24;

    int32_t bits;

    bool has_any(int32_t mask) const { return (bits & mask) != 0; }
    ReferenceKind kind() const { return static_cast<ReferenceKind>((bits >> kKindShift) & 0xf); }
};

inline MemberFlags flags_of_member_name(const Object* member_name) { return {kMemberNameFlags.get(member_name)}; }

// These set the target, the class and the flags, and reach no safepoint. Java asks for the name and type when it needs
// them. A method is called as `kind` says if that takes any dispatch, on a receiver of class `named`.
void fill_member_name(Object* member_name, Method& method, Class& named, ReferenceKind kind);
void fill_member_name(Object* member_name, Method& method);  // As a call through its own class.
void fill_member_name(Object* member_name, Field& field, bool is_setter);

// Null while it is unresolved. The caller knows which kind of member it has.
inline Method* method_of_member_name(const Object* member_name) {
    return from_low_address<Method>(kMemberNameTarget.get(member_name));
}
inline Field* field_of_member_name(const Object* member_name) {
    return from_low_address<Field>(kMemberNameTarget.get(member_name));
}

// Fills in whichever of a resolved member's class, name and type are null.
Result<> expand_member_name(JavaThread& thread, Handle<> member_name);

}  // namespace jmmvm::inline runtime
