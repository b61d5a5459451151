#include "jmm/library/native_effects.h"

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "runtime/jdk/release.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

// tests/cli/library_tables_test.py checks each against the JDK.
struct Row {
    std::string_view class_name;
    std::string_view method;  // Empty for all of its natives.
    std::string_view reason;
};

constexpr auto kWithoutEffect = std::to_array<Row>({
    {"java/lang/Object", "getClass", "reads the header"},
    {"java/lang/Object", "hashCode", "never changes once it has been asked for"},
    {"java/lang/System", "identityHashCode", "never changes once it has been asked for"},
    {"java/lang/Thread", "currentThread", "a constant of the thread"},
    {"java/lang/Thread", "currentCarrierThread", "a constant of the thread"},
    {"java/lang/Thread", "scopedValueCache", "only the thread itself changes it"},
    {"java/lang/Thread", "setScopedValueCache", "only the thread itself reads it"},
    {"java/lang/Thread", "ensureMaterializedForStackWalk", "does nothing"},
    {"java/lang/Thread", "holdsLock", "only the thread itself changes it"},
    {"java/lang/Thread", "yield", "the schedule hears of it"},
    {"java/lang/Thread", "clearInterruptEvent", "does nothing on Linux"},
    {"java/lang/Throwable", "fillInStackTrace", "fills in an exception that is being made"},
    {"java/lang/Float", "", "converts bits"},
    {"java/lang/Double", "", "converts bits"},
    {"java/lang/StrictMath", "", "computes"},
    {"java/lang/StringUTF16", "isBigEndian", "a constant"},
    {"java/lang/Class", "isInstance", "asks about a class"},
    {"java/lang/Class", "isAssignableFrom", "asks about a class"},
    {"java/lang/Class", "isInterface", "asks about a class"},
    {"java/lang/Class", "isArray", "asks about a class"},
    {"java/lang/Class", "isPrimitive", "asks about a class"},
    {"java/lang/Class", "isHidden", "asks about a class"},
    {"java/lang/Class", "getModifiers", "asks about a class"},
    {"java/lang/Class", "getSuperclass", "asks about a class"},
    {"java/lang/reflect/Array", "getLength", "never changes"},
    {"java/lang/reflect/Array", "newArray", "only allocates"},
    {"java/lang/invoke/MethodHandle", "", "the callee is followed"},
    {"java/lang/invoke/VarHandle", "", "the access is followed"},
    {"java/security/AccessController", "", "reads the stack"},
    {"jdk/internal/reflect/Reflection", "", "reads the stack, or asks about a class"},
    {"jdk/internal/reflect/NativeMethodAccessorImpl", "invoke0", "the callee is followed"},
    {"jdk/internal/reflect/NativeConstructorAccessorImpl", "newInstance0", "the callee is followed"},
    {"jdk/internal/reflect/DirectMethodHandleAccessor$NativeAccessor", "invoke0", "the callee is followed"},
    {"jdk/internal/reflect/DirectConstructorHandleAccessor$NativeAccessor", "newInstance0", "the callee is followed"},
    {"jdk/internal/misc/Unsafe", "allocateInstance", "only allocates"},
});

constexpr auto kOnlyReading = std::to_array<Row>({
    {"java/lang/StringLatin1", "indexOf", "searches"},
    {"java/lang/StringLatin1", "lastIndexOf", "searches"},
    {"java/lang/StringUTF16", "getChar", "reads one character"},
    {"java/lang/StringCoding", "hasNegatives", "searches"},
    {"java/lang/StringCoding", "countPositives", "searches"},
    {"java/util/zip/CRC32C", "updateBytes", "returns the new checksum"},
});

bool is_among(std::span<const Row> rows, const Method& method) {
    const JdkMember member = jdk_release().name_in_jdk17(method);
    return std::ranges::any_of(rows, [&](const Row& row) {
        return row.class_name == member.class_name && (row.method.empty() || row.method == member.name);
    });
}

}  // namespace

bool has_no_effect(const Method& native) { return is_among(kWithoutEffect, native); }

bool only_reads(const Method& intrinsic) { return is_among(kOnlyReading, intrinsic); }

}  // namespace jmmvm::jmm
