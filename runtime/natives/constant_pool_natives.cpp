// jdk.internal.reflect.ConstantPool, through which the JDK's annotation parser reads a class's constants.
#include <algorithm>
#include <array>
#include <bit>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/classes/resolution.h"
#include "runtime/natives/builtins.h"
#include "runtime/reflection/reflected_members.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

using enum ConstantTag;

const KnownClass kPoolClass{"jdk/internal/reflect/ConstantPool"};
const KnownField<Object*> kPoolOwner{"jdk/internal/reflect/ConstantPool", "constantPoolOop"};

Result<Object*> constant_pool_of(JavaThread& thread, Handle<> mirror) {
    if (class_of_mirror(mirror.get()).file == nullptr) return nullptr;
    const Result<Object*> pool = new_blank(thread, kPoolClass);
    if (pool) kPoolOwner.set(*pool, mirror.get());
    return pool;
}

struct Entry {
    Class& owner;
    uint32_t index;

    const ConstantPool& pool() const { return owner.pool(); }
};

// Makes a native of a function that reads an entry with one of the tags, or any entry if there are none. Annotations
// are not checked when their class is loaded, so the index may be anything.
template <auto kRead, ConstantTag... kTags>
auto at(JavaThread& thread, const Object* /*self*/, const Object* mirror, int32_t index)
    -> std::invoke_result_t<decltype(kRead), JavaThread&, Entry> {
    const Entry entry{class_of_mirror(mirror), static_cast<uint32_t>(index)};
    if (entry.index == 0 || entry.index >= entry.pool().size()) {
        return throw_new(thread, kIllegalArgumentException, "Constant pool index out of bounds");
    }
    if (sizeof...(kTags) > 0 && ((entry.pool().tag(entry.index) != kTags) && ...)) {
        return throw_new(thread, kIllegalArgumentException, "Wrong type at constant pool index");
    }
    return kRead(thread, entry);
}

int32_t size(const Object* /*self*/, const Object* mirror) {
    return static_cast<int32_t>(class_of_mirror(mirror).pool().size());
}

Result<int8_t> tag(JavaThread& /*thread*/, Entry entry) { return static_cast<int8_t>(entry.pool().tag(entry.index)); }

template <typename T>
Result<T> number(JavaThread& /*thread*/, Entry entry) {
    if constexpr (sizeof(T) == sizeof(uint64_t)) {
        return std::bit_cast<T>(entry.pool().bits64(entry.index));
    } else {
        return std::bit_cast<T>(entry.pool().bits32(entry.index));
    }
}

Result<Object*> utf8(JavaThread& thread, Entry entry) { return new_string(thread, entry.pool().utf8(entry.index)); }

Result<Object*> string(JavaThread& thread, Entry entry) {
    return intern_string(thread, entry.pool().string(entry.index));
}

enum class Loading : uint8_t { kLoad, kOnlyIfLoaded };

template <Loading kLoading>
Result<Class*> class_at(JavaThread& thread, Class& owner, uint32_t index) {
    if constexpr (kLoading == Loading::kLoad) return resolve_class(thread, owner, index);
    if (auto* resolved = if_resolved<Class*>(owner, index)) return resolved;
    return owner.loader->find(owner.pool().class_name(index));
}

template <Loading kLoading>
Result<Object*> mirror(JavaThread& thread, Entry entry) {
    const Result<Class*> klass = class_at<kLoading>(thread, entry.owner, entry.index);
    if (!klass) return kThrown;
    return *klass == nullptr ? nullptr : klass->mirror;
}

template <Loading kLoading>
Result<Object*> member(JavaThread& thread, Entry entry) {
    constexpr ExceptionType kRuntimeException{"java/lang/RuntimeException"};
    const MemberRef named = entry.pool().member(entry.index);
    const Result<Class*> klass = class_at<kLoading>(thread, entry.owner, named.class_index);
    if (!klass) return kThrown;
    if (*klass == nullptr) return nullptr;
    if (entry.pool().tag(entry.index) == kFieldref) {
        if (Field* field = lookup_field(**klass, named.name, named.descriptor)) return reflect_field(thread, *field);
        return throw_new(thread, kRuntimeException, "Unable to look up field in target class");
    }
    if (Method* method = lookup_method(**klass, named.name, named.descriptor)) return reflect_method(thread, *method);
    return throw_new(thread, kRuntimeException, "Unable to look up method in target class");
}

Result<Array*> member_texts(JavaThread& thread, Entry entry) {
    const MemberRef named = entry.pool().member(entry.index);
    return new_string_array(
        thread, std::array{std::string(named.class_name), std::string(named.name), std::string(named.descriptor)});
}

Result<Array*> name_and_type_texts(JavaThread& thread, Entry entry) {
    const NameAndType named = entry.pool().name_and_type(entry.index);
    return new_string_array(thread, std::array{std::string(named.name), std::string(named.descriptor)});
}

// The first or second of the two indexes that make up the entry.
template <size_t kWhich>
Result<int32_t> part(JavaThread& /*thread*/, Entry entry) {
    return read_u2(entry.pool().body(entry.index) + kWhich * sizeof(uint16_t));
}

const Builtins kClassNatives{"java/lang/Class", {builtin<constant_pool_of>("getConstantPool")}};

const Builtins kPoolNatives{
    "jdk/internal/reflect/ConstantPool",
    {
        builtin<size>("getSize0"),
        builtin<at<tag>>("getTagAt0"),
        builtin<at<number<int32_t>, kInteger>>("getIntAt0"),
        builtin<at<number<int64_t>, kLong>>("getLongAt0"),
        builtin<at<number<float>, kFloat>>("getFloatAt0"),
        builtin<at<number<double>, kDouble>>("getDoubleAt0"),
        builtin<at<utf8, kUtf8>>("getUTF8At0"),
        builtin<at<string, kString>>("getStringAt0"),
        builtin<at<mirror<Loading::kLoad>, kClass>>("getClassAt0"),
        builtin<at<mirror<Loading::kOnlyIfLoaded>, kClass>>("getClassAtIfLoaded0"),
        builtin<at<member<Loading::kLoad>, kFieldref>>("getFieldAt0"),
        builtin<at<member<Loading::kOnlyIfLoaded>, kFieldref>>("getFieldAtIfLoaded0"),
        builtin<at<member<Loading::kLoad>, kMethodref, kInterfaceMethodref>>("getMethodAt0"),
        builtin<at<member<Loading::kOnlyIfLoaded>, kMethodref, kInterfaceMethodref>>("getMethodAtIfLoaded0"),
        builtin<at<member_texts, kFieldref, kMethodref, kInterfaceMethodref>>("getMemberRefInfoAt0"),
        builtin<at<name_and_type_texts, kNameAndType>>("getNameAndTypeRefInfoAt0"),
        builtin<at<part<0>, kFieldref, kMethodref, kInterfaceMethodref>>("getClassRefIndexAt0"),
        builtin<at<part<1>, kFieldref, kMethodref, kInterfaceMethodref, kInvokeDynamic>>("getNameAndTypeRefIndexAt0"),
    }};

}  // namespace
}  // namespace jmmvm::inline runtime
