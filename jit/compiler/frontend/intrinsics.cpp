#include "jit/compiler/frontend/intrinsics.h"

#include <algorithm>

#include "jit/compiler/frontend/linked_entries.h"
#include "jit/compiler/ir/simplify.h"
#include "jit/compiler/runtime_calls.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/jdk/members.h"
#include "runtime/natives/caller_natives.h"

namespace jmmvm::jit {
namespace {

using enum Variant;

// An array up to this length is copied without a call, and then escape analysis may remove the copy.
constexpr int64_t kMostSingleCopies = 8;

// The leaves of these classes write nothing, or only a cache that any value of is right.
bool has_harmless_leaves(const Class& klass) {
    constexpr std::array<std::string_view, 6> kClasses{"java/lang/Math",    "java/lang/StrictMath", "java/lang/String",
                                                       "java/lang/Integer", "java/lang/Long",       "java/lang/Class"};
    return std::ranges::count(kClasses, klass.name) != 0;
}

const Field* instance_field_at(const Class* klass, int64_t offset) {
    for (; klass != nullptr; klass = klass->super) {
        for (const Field& field : klass->fields) {
            if (field.offset == offset && !field.flags.is_static()) return &field;
        }
    }
    return nullptr;
}

MemoryOrder order_of_unsafe(const Method& method, Variant variant) {
    const bool is_volatile = method.name().ends_with("Volatile");
    if (variant == kUnsafeGetAcquire) return is_volatile ? MemoryOrder::kVolatileLoad : MemoryOrder::kAcquire;
    if (variant == kUnsafePutRelease) return MemoryOrder::kRelease;
    if (variant == kUnsafePutVolatile) return MemoryOrder::kVolatileStore;
    if (variant != kUnsafeGet && variant != kUnsafePut) return MemoryOrder::kFull;
    return method.name().ends_with("Opaque") ? MemoryOrder::kOpaque : MemoryOrder::kPlain;
}

}  // namespace

std::optional<Node*> Intrinsics::expand() {
    if (!callee_.holder->is_trusted || !callee_.holder->is_linked()) return std::nullopt;
    if (const std::optional<Shortcut> shortcut = find_intrinsic(callee_)) {
        if (const std::optional<Node*> result = expand_shortcut(*shortcut)) return result;
    }
    if (const std::optional<Node*> result = expand_by_name()) return result;
    const bool is_leaf =
        callee_.kind == MethodKind::kNative && !callee_.flags.is_synchronized() && native_of(callee_).is_leaf;
    return is_leaf ? std::optional(call_leaf()) : std::nullopt;
}

Node* Intrinsics::call_leaf() {
    Call call;
    call.keeps_memory = has_harmless_leaves(*callee_.holder);
    call.function = native_of(callee_).function;
    call.name = callee_.name();
    Node* node = parser_.add_call(Op::kCallLeaf, type_of(callee_.return_type), call, arguments_);
    node->stamp = declared_stamp(*callee_.holder, return_descriptor(callee_.descriptor()));
    return node->type == Type::kVoid ? nullptr : node;
}

Node* Intrinsics::fence(MemoryOrder order) {
    out_.add(Op::kFence, Type::kVoid, {})->access.order = order;
    if (order == MemoryOrder::kFull) out_.add(Op::kStoreLoadBarrier, Type::kVoid, {});
    return nullptr;
}

Node* Intrinsics::class_of_mirror(Node* mirror) {
    if (const Class* klass = HeapConstants::mirrored_class(*mirror)) return graph_.class_constant(*klass);
    if (mirror->is(Op::kMirrorOf)) return mirror->inputs[0];
    const Field* field = instance_field_at(core_classes().mirror, kMirroredClassOffset);
    return out_.load({.kind = Access::Kind::kField, .type = BasicType::kInt, .is_immutable = true, .field = field},
                     {mirror}, Stamp::any(Type::kInt));
}

// The methods that the template interpreter runs in place too.
std::optional<Node*> Intrinsics::expand_shortcut(const Shortcut& shortcut) {
    const Type type = type_of(callee_.return_type);
    Node* first = arguments_.empty() ? nullptr : arguments_.front();
    Node* last = arguments_.empty() ? nullptr : arguments_.back();
    if (shortcut.variant >= kUnsafeGet && shortcut.variant <= kGetAndSet) return expand_unsafe(shortcut);
    switch (shortcut.variant) {
        case kLoadFence: return fence(MemoryOrder::kAcquire);
        case kStoreFence: return fence(MemoryOrder::kRelease);
        case kFullFence: return fence(MemoryOrder::kFull);
        case kSquareRoot: return unary(Op::kSquareRoot, type);
        case kSameBits: return unary(Op::kReinterpret, type);
        case kAbsolute:
            if (is_floating(type)) return unary(Op::kAbsolute, type);
            return out_.select({Test::kLess, first, graph_.constant(type, 0)}, unary(Op::kNegate, type), first);
        case kMinimum: return out_.select({Test::kLess, first, last}, first, last);
        case kMaximum: return out_.select({Test::kLess, first, last}, last, first);
        case kRotateLeft: return out_.binary(Op::kRotateLeft, first, last);
        case kRotateRight: return out_.binary(Op::kRotateLeft, first, unary(Op::kNegate, Type::kInt));
        case kLeadingZeros:
            return parser_.compilation_.cpu.lzcnt ? std::optional(unary(Op::kLeadingZeros, type)) : std::nullopt;
        case kTrailingZeros:
            return parser_.compilation_.cpu.bmi1 ? std::optional(unary(Op::kTrailingZeros, type)) : std::nullopt;
        case kCurrentThread: return out_.add(Op::kCurrentThread, type, {});
        case kGetClass: {
            Node* klass = out_.add(Op::kClassOf, Type::kInt, {first});
            if (klass->is_constant()) return parser_.frontend_.constants.mirror_of(*klass->as_class());
            Node* mirror = out_.add(Op::kMirrorOf, type, {klass});
            mirror->stamp = Stamp::exactly(*core_classes().mirror);
            return mirror;
        }
        case kClassIsInstance: return out_.boolean({Test::kInstanceOf, last, class_of_mirror(first)});
        case kStringLength:
        case kStringCharAt:
        case kStringHash: return expand_string(shortcut.variant);
        default: break;
    }
    if (!may_guard()) return std::nullopt;
    switch (shortcut.variant) {
        case kRequireNonNull: guard(!out_.is_null(first)); return first;
        case kClassCast: guard({Test::kCastable, last, class_of_mirror(first)}); return last;
        case kCheckIndex:
            guard(!Comparison{Test::kLess, last, graph_.int_constant(0)});
            guard({Test::kBelow, first, last});
            return first;
        case kIdentityHash: {
            guard(!out_.is_null(first));
            // Only an unlocked header has room for the hash. Any other state, or a first hash, is for the runtime.
            const Access header{.type = BasicType::kLong};
            Node* mark = out_.load(header, {first, graph_.long_constant(Object::kMarkOffset)}, {});
            Node* state = out_.binary(Op::kAnd, mark, graph_.long_constant(MarkWord::kBiasMask));
            const Path is_locked = out_.branch_off(
                {Test::kEqual, state, graph_.long_constant(MarkWord::kUnlockedTag), true}, Parser::kRarely);
            Node* shifted = out_.binary(Op::kShiftRightUnsigned, mark, graph_.int_constant(MarkWord::kHashShift));
            Node* hash = out_.binary(Op::kAnd, out_.add(Op::kConvert, Type::kInt, {shifted}),
                                     graph_.int_constant(MarkWord::kMaxHash));
            const Path has_hash = out_.branch_off(!out_.is_zero(hash), 0.99);
            out_.join({is_locked, out_.leave()});
            Call call;
            call.selector = Selector(*callee_.holder, callee_);
            return out_.join(
                {has_hash.with(hash), out_.leave(parser_.add_call(Op::kCall, Type::kInt, call, arguments_))});
        }
        default: return std::nullopt;
    }
}

std::optional<Node*> Intrinsics::expand_by_name() {
    const std::string_view holder = callee_.holder->name;
    const std::string_view name = callee_.name();
    if (holder == "java/lang/Thread" && name == "onSpinWait") {
        out_.add(Op::kSpinWait, Type::kVoid, {});
        return nullptr;
    }
    if (holder == "java/lang/ref/Reference" && name == "get") return load_referent();
    if (holder == "java/lang/ref/Reference" && name == "refersTo0")
        return out_.boolean({Test::kEqual, load_referent(), arguments_[1]});
    if (holder == "java/lang/System" && name == "arraycopy") return copy_primitives();
    if (holder == "java/lang/Object" && name == "clone") return clone_array();
    if (holder == "jdk/internal/reflect/Reflection" && name == "getCallerClass") return caller_class();
    if (holder == "java/lang/StringUTF16" && (name == "getChar" || name == "putChar")) {
        Node* bytes = arguments_[0];  // Their callers have checked the index.
        Node* doubled =
            out_.binary(Op::kShiftLeft, out_.add(Op::kConvert, Type::kLong, {arguments_[1]}), graph_.int_constant(1));
        Node* offset = out_.binary(Op::kAdd, doubled, graph_.long_constant(Array::kElementsOffset));
        const Access in_array{.type = BasicType::kChar, .is_in_no_field = true};
        if (name == "getChar") return out_.load(in_array, {bytes, offset}, Stamp::of(BasicType::kChar));
        out_.store(in_array, {bytes, offset, arguments_[2]});
        return nullptr;
    }
    if (holder == "java/lang/String" && name == "equals") {
        const Path is_same = out_.branch_off({Test::kEqual, arguments_[0], arguments_[1]}, 0.3);
        return out_.join({is_same.with(graph_.int_constant(1)), out_.leave(call_leaf())});
    }
    const bool is_arithmetic =
        holder == "java/lang/Math" || holder == "java/lang/Integer" || holder == "java/lang/Long";
    return is_arithmetic ? expand_arithmetic() : std::nullopt;
}

// Reflection asks at every access. The answer is a constant if the method that asks has been inlined into its caller.
std::optional<Node*> Intrinsics::caller_class() {
    for (const InlineScope* scope = parser_.scope_.caller; scope != nullptr; scope = scope->caller) {
        if (!only_forwards(*scope->method)) return parser_.frontend_.constants.mirror_of(*scope->method->holder);
    }
    return std::nullopt;
}

// The collector clears a referent at any safepoint, so a read of one must be neither shared nor hoisted.
Node* Intrinsics::load_referent() {
    const Field* referent = callee_.holder->find_declared_field("referent", "Ljava/lang/Object;");
    return out_.load(
        {.kind = Access::Kind::kField, .type = BasicType::kReference, .order = MemoryOrder::kOpaque, .field = referent},
        {arguments_[0]}, {});
}

std::optional<Node*> Intrinsics::expand_arithmetic() {
    const CpuFeatures& cpu = parser_.compilation_.cpu;
    const std::string_view name = callee_.name();
    const Type type = type_of(callee_.return_type);
    if (name == "valueOf" && is_integer(arguments_[0]->type)) return box();
    if (name == "bitCount" && cpu.popcnt) return unary(Op::kBitCount, type);
    if (name == "reverseBytes") return unary(Op::kReverseBytes, type);
    if (name == "multiplyHigh") return out_.binary(Op::kMultiplyHigh, arguments_[0], arguments_[1]);
    constexpr std::array<std::string_view, 3> kRoundings{"rint", "floor", "ceil"};  // By Rounding.
    if (const auto* rounding = std::ranges::find(kRoundings, name); rounding != kRoundings.end() && cpu.sse41) {
        Node* node = out_.new_node(Op::kRound, type, {arguments_[0]});
        node->bits = rounding - kRoundings.begin();
        return out_.add(node);
    }
    return std::nullopt;
}

// As one node, and not its bytecode's choice between a cached and a new object, a box can be seen through and removed.
std::optional<Node*> Intrinsics::box() {
    Class& wrapper = *callee_.holder;
    const bool is_long = arguments_[0]->type == Type::kLong;
    const Class* holder =
        ClassLoader::boot().find(is_long ? "java/lang/Long$LongCache" : "java/lang/Integer$IntegerCache");
    if (holder == nullptr || !holder->is_initialized()) return std::nullopt;
    HeapConstants& constants = parser_.frontend_.constants;
    const Node& cache = *constants.field_of(*constants.mirror_of(*holder),
                                            *holder->find_declared_field("cache", "[" + wrapper.descriptor()));
    Node* node = out_.add(Op::kBox, Type::kReference, {arguments_[0]});
    node->klass = &wrapper;
    node->access = {.kind = Access::Kind::kField,
                    .type = is_long ? BasicType::kLong : BasicType::kInt,
                    .field = wrapper.find_declared_field("value", is_long ? "J" : "I")};
    node->box_cache = {static_cast<uint32_t>(cache.bits), static_cast<uint32_t>(constants.length_of(cache)->bits)};
    node->state = parser_.state_before();
    node->stamp = Stamp::exactly(wrapper);
    return node;
}

// ---- Arrays ----

// Where the types are known, only the ranges are left to check, and the passes may do away with that too.
std::optional<Node*> Intrinsics::copy_primitives() {
    const Class* klass = out_.facts.stamp_of(arguments_[0]).klass;
    if (!may_guard() || klass == nullptr || klass->kind != ClassKind::kPrimitiveArray ||
        klass != out_.facts.stamp_of(arguments_[2]).klass) {
        return std::nullopt;
    }
    Node* count = arguments_[4];
    const auto guard_not_negative = [&](Node* value) {
        guard(!Comparison{Test::kLess, value, graph_.int_constant(0)});
    };
    guard_not_negative(count);
    for (const auto& [array, start] : {std::pair(arguments_[0], arguments_[1]), {arguments_[2], arguments_[3]}}) {
        guard(!out_.is_null(array));
        guard_not_negative(start);
        if (!out_.is_live()) return nullptr;
        guard(!Comparison{Test::kLess, out_.binary(Op::kSubtract, parser_.array_length(array), start), count});
    }
    parser_.call_leaf(kMoveElements, Type::kVoid, arguments_);
    return nullptr;
}

// An enum's values() does this at every call.
std::optional<Node*> Intrinsics::clone_array() {
    Node* original = arguments_[0];
    const Stamp stamp = out_.facts.stamp_of(original);
    if (!may_guard() || stamp.klass == nullptr || !stamp.klass->is_array() || !stamp.is_exact) return std::nullopt;
    Node* length = parser_.array_length(original);
    Node* copy = parser_.new_array(*stamp.klass, length);
    if (length->is_constant() && length->bits <= kMostSingleCopies && !stamp.klass->component->is_primitive()) {
        const Access element{.kind = Access::Kind::kElement, .type = BasicType::kReference};
        for (int32_t position = 0; position < length->bits; ++position) {
            Node* index = graph_.int_constant(position);
            out_.store(element,
                       {copy, index, out_.load(element, {original, index}, element_stamp(stamp, element.type))});
        }
        return copy;
    }
    Node* zero = graph_.int_constant(0);
    parser_.call_leaf(kMoveElements, Type::kVoid, std::array{original, zero, copy, zero, length});
    return copy;
}

// ---- Strings ----

Node* Intrinsics::load_string_field(const KnownFieldBase& field) {
    Node* value = parser_.load_field(arguments_.front(), *instance_field_at(core_classes().string, field.offset()));
    if (value->is(Op::kLoad) && value->type == Type::kReference) value->stamp.is_non_null = true;
    return value;
}

std::optional<Node*> Intrinsics::expand_string(Variant variant) {
    if (variant == kStringHash) {
        Node* cached = load_string_field(jdk::kStringHash);
        const Path is_cached = out_.branch_off(!out_.is_zero(cached), 0.9);
        return out_.join({is_cached.with(cached), out_.leave(call_leaf())});
    }
    if (variant == kStringCharAt && parser_.profile().has_thrown) return std::nullopt;
    Node* bytes = load_string_field(jdk::kStringValue);
    Node* coder = load_string_field(jdk::kStringIsUtf16);
    // Most programs have only Latin-1 strings, whose length is that of their array.
    if (may_guard()) {
        guard(out_.is_zero(coder));
        coder = graph_.int_constant(0);
    }
    Node* length = out_.binary(Op::kShiftRight, parser_.array_length(bytes), coder);
    if (variant == kStringLength) return length;

    Node* index = arguments_[1];
    guard({Test::kBelow, index, length});
    const Path is_utf16 = out_.branch_off(!out_.is_zero(coder), 0.5);
    const Access latin1{.kind = Access::Kind::kElement, .type = BasicType::kByte};
    Node* byte = out_.load(latin1, {bytes, index}, Stamp::of(BasicType::kByte));
    const Path narrow = out_.leave(out_.binary(Op::kAnd, byte, graph_.int_constant(UINT8_MAX)));
    out_.enter(is_utf16);
    // No one writes to a string's array, so it does not matter that this reads it as one of another type.
    const Access utf16{.kind = Access::Kind::kElement, .type = BasicType::kChar};
    return out_.join({narrow, out_.leave(out_.load(utf16, {bytes, index}, Stamp::of(BasicType::kChar)))});
}

// ---- Unsafe ----

// A constant offset into an object of a known class is a field like any other, and then overlaps nothing else.
Access Intrinsics::unsafe_access(BasicType type, Arguments& address) const {
    const Stamp base = out_.facts.stamp_of(address[0]);
    const Field* field =
        address[1]->is_constant() && base.is_non_null ? instance_field_at(base.klass, address[1]->bits) : nullptr;
    if (field == nullptr || field->type != type ||
        base.klass->reference_strength != ReferenceStrength::kNotAReference) {
        return {.type = type, .is_in_no_field = base.is_null || (base.klass != nullptr && base.klass->is_array())};
    }
    address.pop_back();
    return {.kind = Access::Kind::kField, .type = type, .field = field};
}

// The arguments are the Unsafe, an object, an offset, and up to two values.
Node* Intrinsics::expand_unsafe(const Shortcut& shortcut) {
    Arguments inputs{arguments_[1], arguments_[2]};
    Access access = unsafe_access(shortcut.type, inputs);
    access.order = order_of_unsafe(callee_, shortcut.variant);
    for (Node* value : std::span(arguments_).subspan(3)) inputs.push_back(out_.narrow(value, shortcut.type));

    Op op = shortcut.variant <= kUnsafeGetAcquire ? Op::kLoad : Op::kStore;
    if (shortcut.variant >= kCompareAndSet) {
        constexpr std::array kUpdates{Op::kCompareAndSet, Op::kCompareAndExchange, Op::kGetAndAdd, Op::kGetAndSet};
        op = kUpdates[static_cast<size_t>(shortcut.variant) - static_cast<size_t>(kCompareAndSet)];
    }
    Node* node = graph_.new_node(op, type_of(callee_.return_type), inputs, out_.origin);
    node->access = access;
    // Unsafe can read any byte as a boolean.
    node->stamp =
        Stamp::of(op == Op::kLoad && shortcut.type == BasicType::kBoolean ? BasicType::kChar : callee_.return_type);
    node = out_.add(node);
    if (access.order == MemoryOrder::kVolatileStore) out_.add(Op::kStoreLoadBarrier, Type::kVoid, {})->access = access;
    if (op == Op::kLoad && shortcut.type == BasicType::kBoolean) return out_.boolean(!out_.is_zero(node));
    return node->type == Type::kVoid ? nullptr : node;
}

}  // namespace jmmvm::jit
