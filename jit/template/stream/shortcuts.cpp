// Intrinsics are known by name, and trivial methods by their bytecode.
#include "jit/template/stream/shortcuts.h"

#include <array>
#include <bit>

#include "jit/template/stream/stream.h"
#include "runtime/classes/access.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/resolution.h"
#include "runtime/jdk/members.h"
#include "runtime/memory/finalization.h"
#include "runtime/natives/native_method.h"
#include "vm/bytecode/instruction.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

using enum BasicType;
using enum Variant;

constexpr std::string_view kUnsafe = "jdk/internal/misc/Unsafe";
constexpr std::string_view kMath = "java/lang/Math";
constexpr std::string_view kString = "java/lang/String";

constexpr auto kIntrinsics = std::to_array<Intrinsic>({
    {kUnsafe, "loadFence", "()V", kLoadFence, kVoid, true},
    {kUnsafe, "storeFence", "()V", kStoreFence, kVoid, true},
    {kUnsafe, "fullFence", "()V", kFullFence, kVoid, true},
    {kMath, "sqrt", "(D)D", kSquareRoot, kDouble},
    {"java/lang/StrictMath", "sqrt", "(D)D", kSquareRoot, kDouble},
    {kMath, "abs", "(I)I", kAbsolute, kInt},
    {kMath, "abs", "(J)J", kAbsolute, kLong},
    {kMath, "abs", "(F)F", kAbsolute, kFloat},
    {kMath, "abs", "(D)D", kAbsolute, kDouble},
    {kMath, "min", "(II)I", kMinimum, kInt},
    {kMath, "min", "(JJ)J", kMinimum, kLong},
    {kMath, "max", "(II)I", kMaximum, kInt},
    {kMath, "max", "(JJ)J", kMaximum, kLong},
    {"java/lang/Float", "floatToRawIntBits", "(F)I", kSameBits},
    {"java/lang/Float", "intBitsToFloat", "(I)F", kSameBits},
    {"java/lang/Double", "doubleToRawLongBits", "(D)J", kSameBits},
    {"java/lang/Double", "longBitsToDouble", "(J)D", kSameBits},
    {"java/lang/Integer", "numberOfLeadingZeros", "(I)I", kLeadingZeros, kInt},
    {"java/lang/Integer", "numberOfTrailingZeros", "(I)I", kTrailingZeros, kInt},
    {"java/lang/Integer", "rotateLeft", "(II)I", kRotateLeft, kInt},
    {"java/lang/Integer", "rotateRight", "(II)I", kRotateRight, kInt},
    {"java/lang/Long", "numberOfLeadingZeros", "(J)I", kLeadingZeros, kLong},
    {"java/lang/Long", "numberOfTrailingZeros", "(J)I", kTrailingZeros, kLong},
    {"java/lang/Long", "rotateLeft", "(JI)J", kRotateLeft, kLong},
    {"java/lang/Long", "rotateRight", "(JI)J", kRotateRight, kLong},
    {"java/util/Objects", "requireNonNull", "(Ljava/lang/Object;)Ljava/lang/Object;", kRequireNonNull},
    {"java/util/Objects", "checkIndex", "(II)I", kCheckIndex},
    {"java/lang/Thread", "currentThread", "()Ljava/lang/Thread;", kCurrentThread},
    {"java/lang/Thread", "currentCarrierThread", "()Ljava/lang/Thread;", kCurrentThread},
    {"java/lang/Object", "getClass", "()Ljava/lang/Class;", kGetClass, kVoid, true},
    {"java/lang/Object", "hashCode", "()I", kIdentityHash, kVoid, true},
    {"java/lang/System", "identityHashCode", "(Ljava/lang/Object;)I", kIdentityHash},
    {"java/lang/Class", "cast", "(Ljava/lang/Object;)Ljava/lang/Object;", kClassCast, kVoid, true},
    {"java/lang/Class", "isInstance", "(Ljava/lang/Object;)Z", kClassIsInstance, kVoid, true},
    {kString, "length", "()I", kStringLength, kVoid, true},
    {kString, "charAt", "(I)C", kStringCharAt, kVoid, true},
    {kString, "hashCode", "()I", kStringHash, kVoid, true},
});

Word string_offsets() {
    const auto offset = [](const KnownFieldBase& field) { return static_cast<uint8_t>(field.offset()); };
    return std::bit_cast<Word>(
        StringOffsets{offset(jdk::kStringValue), offset(jdk::kStringIsUtf16), offset(jdk::kStringHash)});
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
    if (!text.starts_with(prefix)) return false;
    text.remove_prefix(prefix.size());
    return true;
}

std::optional<BasicType> take_type_name(std::string_view& text) {
    static constexpr std::array<std::pair<std::string_view, BasicType>, 9> kNames{{{"Int", kInt},
                                                                                   {"Long", kLong},
                                                                                   {"Reference", kReference},
                                                                                   {"Boolean", kBoolean},
                                                                                   {"Byte", kByte},
                                                                                   {"Char", kChar},
                                                                                   {"Short", kShort},
                                                                                   {"Float", kFloat},
                                                                                   {"Double", kDouble}}};
    for (const auto& [name, type] : kNames) {
        if (take_prefix(text, name)) return type;
    }
    return std::nullopt;
}

// Unsafe's accessors are named by action, type and mode: compareAndSetInt, getReferenceAcquire, putLongUnaligned.
std::optional<Shortcut> find_unsafe_access(const Method& method) {
    static constexpr std::array<std::pair<std::string_view, Variant>, 7> kActions{
        {{"compareAndSet", kCompareAndSet},
         {"weakCompareAndSet", kCompareAndSet},
         {"compareAndExchange", kCompareAndExchange},
         {"getAndAdd", kGetAndAdd},
         {"getAndSet", kGetAndSet},
         {"get", kUnsafeGet},
         {"put", kUnsafePut}}};
    if (!method.descriptor().starts_with("(Ljava/lang/Object;J")) return std::nullopt;
    for (const auto& [action, variant] : kActions) {
        std::string_view mode = method.name();
        if (!take_prefix(mode, action)) continue;
        const std::optional<BasicType> type = take_type_name(mode);
        if (!type) return std::nullopt;

        if (variant != kUnsafeGet && variant != kUnsafePut) {
            // On x86 every mode of a read-modify-write is the same locked instruction.
            const bool is_word = type == kInt || type == kLong || type == kReference;
            return is_word ? std::optional(Shortcut{variant, *type}) : std::nullopt;
        }
        // The unaligned accessors have a second form, with a byte order.
        const uint32_t slots = 4 + (variant == kUnsafePut ? slot_count(*type) : 0);
        if (method.argument_slots != slots) return std::nullopt;
        if (mode.empty() || mode == "Opaque" || mode == "Unaligned") return Shortcut{variant, *type};
        if (mode == "Volatile") return Shortcut{variant == kUnsafeGet ? kUnsafeGetAcquire : kUnsafePutVolatile, *type};
        if (mode == "Acquire") return Shortcut{kUnsafeGetAcquire, *type};
        if (mode == "Release") return Shortcut{kUnsafePutRelease, *type};
    }
    return std::nullopt;
}

// The instance field that the method's pool names, if finding it can neither fail nor load a class.
const Field* known_field(const Method& method, const Instruction& access) {
    const Class& holder = *method.holder;
    const Field* field = if_resolved<Field*>(holder, access.pool_index());
    if (field == nullptr) {
        const MemberRef member = holder.pool().member(access.pool_index());
        if (member.class_name == holder.name) field = holder.find_declared_field(member.name, member.descriptor);
    }
    return field != nullptr && !field->flags.is_static() && !field->is_injected ? field : nullptr;
}

// The first few instructions of a method, up to a return. Nothing if it is longer or branches.
class ShortBody {
public:
    explicit ShortBody(const Method& method) : bytecode_(method.code->bytecode) {
        for (const Instruction instruction : Instructions(bytecode_)) {
            if (length_ == bcis_.size() || instruction.flow() != Flow::kNext) {
                returns_ = instruction.flow() == Flow::kReturn;
                break;
            }
            bcis_[length_++] = instruction.bci();
        }
    }

    bool returns_after(size_t length) const { return returns_ && length_ == length; }
    Instruction operator[](size_t index) const { return {bytecode_, bcis_[index]}; }
    bool loads(size_t index, uint32_t local) const {
        return is_local_load((*this)[index].opcode()) && (*this)[index].local_index() == local;
    }

private:
    Bytes bytecode_;
    std::array<uint32_t, 3> bcis_{};
    size_t length_ = 0;
    bool returns_ = false;
};

std::optional<Shortcut> find_trivial_body(const Method& method) {
    using enum Opcode;
    const ShortBody body(method);
    if (body.returns_after(0)) return Shortcut{kEmptyMethod};
    if (body.returns_after(1) && is_between(body[0].opcode(), aconst_null, iconst_5)) {
        const int32_t value = body[0].opcode() == aconst_null ? 0 : body[0].immediate();
        const bool needs_no_narrowing = method.return_type == kInt || value == 0 || value == 1;
        if (needs_no_narrowing) return Shortcut{kConstantMethod, kVoid, static_cast<Word>(value)};
    }
    if (method.flags.is_static()) return std::nullopt;
    if (body.returns_after(2) && body.loads(0, 0)) {
        if (calls_object_constructor(method.holder->pool(), body[1])) return Shortcut{kEmptyConstructor};
        const Field* field = body[1].opcode() == getfield ? known_field(method, body[1]) : nullptr;
        if (field != nullptr && field->type == method.return_type) return Shortcut{kGetter, field->type, field->offset};
    }
    if (body.returns_after(3) && body.loads(0, 0) && body.loads(1, 1) && method.return_type == kVoid) {
        const Field* field = body[2].opcode() == putfield ? known_field(method, body[2]) : nullptr;
        if (field != nullptr && !field->flags.is_final() && !field->flags.is_volatile()) {
            return Shortcut{kSetter, field->type, field->offset};
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<Shortcut> find_intrinsic(const Method& method) {
    const Class& holder = *method.holder;
    if (!holder.loader->is_boot()) return std::nullopt;
    for (const Intrinsic& intrinsic : kIntrinsics) {
        if (intrinsic.name == method.name() && intrinsic.class_name == holder.name &&
            intrinsic.descriptor == method.descriptor()) {
            return Shortcut{intrinsic.variant, intrinsic.type, holder.name == kString ? string_offsets() : 0};
        }
    }
    return holder.name == kUnsafe ? find_unsafe_access(method) : std::nullopt;
}

bool calls_object_constructor(const ConstantPool& pool, const Instruction& instruction) {
    if (instruction.opcode() != Opcode::invokespecial) return false;
    const MemberRef member = pool.member(instruction.pool_index());
    return member.class_name == "java/lang/Object" && member.name == "<init>" && member.descriptor == "()V";
}

bool may_construct_finalizable(const Method& caller) {
    const Class& holder = *caller.holder;
    // Outside a constructor the call belongs to `new Object()`, unless the code is the JDK's for deserialisation.
    if (!caller.is_constructor) return is_reflection_accessor(holder);
    return holder.has_finalizer || !holder.flags.is_final();
}

std::optional<Shortcut> find_shortcut(const Method& method) {
    if (method.flags.is_synchronized() || method.kind == MethodKind::kLinker) return std::nullopt;
    if (is_object_constructor(method)) return Shortcut{kEmptyConstructor};
    if (const std::optional<Shortcut> intrinsic = find_intrinsic(method)) return intrinsic;
    if (method.kind == MethodKind::kNative) {
        const NativeMethod& native = native_of(method);
        if (!native.is_leaf) return std::nullopt;
        return Shortcut{kLeafNative, kVoid, low_address(reinterpret_cast<const void*>(native.function))};
    }
    return is_kept_whole(method) ? std::nullopt : find_trivial_body(method);
}

std::span<const Intrinsic> library_intrinsics() { return kIntrinsics; }

}  // namespace jmmvm::jit
