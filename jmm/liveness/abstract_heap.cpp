#include "jmm/liveness/abstract_heap.h"

#include <algorithm>
#include <array>

#include "jmm/core/execution.h"
#include "jmm/memory/shadow.h"
#include "jmm/sync/synchronization.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/jdk/known.h"
#include "runtime/jdk/release.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/strings.h"
#include "vm/classfile/descriptor.h"

namespace jmmvm::jmm {
namespace {

using namespace std::string_view_literals;

enum class Summary : uint8_t {
    kNone,
    kHarmless,  // It returns something unknown, and touches nothing that matters.
    kSleep,
    kTimedWait,
    kTimedJoin,
    kIsAlive,
    kPark,
    kUnpark,
    kLock,  // ReentrantLock's lock and unlock.
    kCurrentThread,
    kStringEquals,
    kBox,     // It returns an instance of its own class.
    kText,    // It returns a String, after asking its arguments for theirs.
    kAppend,  // To a StringBuilder.
    kPrint,
    kUnsafe,
};

constexpr std::array kBoxes = {"java/lang/Integer"sv, "java/lang/Long"sv, "java/lang/Double"sv,   "java/lang/Float"sv,
                               "java/lang/Short"sv,   "java/lang/Byte"sv, "java/lang/Character"sv};

constexpr std::string_view kSynchronizer = "java/util/concurrent/locks/AbstractQueuedSynchronizer";
const KnownField<Object*> kSyncOfLock{"java/util/concurrent/locks/ReentrantLock", "sync"};
const KnownField<Object*> kQueueHead{kSynchronizer, "head"};
const KnownField<Object*> kQueueTail{kSynchronizer, "tail"};
const KnownField<int32_t> kLockState{kSynchronizer, "state"};

std::optional<AbstractValue> void_if(bool is_understood) {
    return is_understood ? std::optional(AbstractValue{}) : std::nullopt;
}

bool is_box(const Class& klass) { return std::ranges::find(kBoxes, klass.name) != kBoxes.end(); }

Summary summary_of(const Method& method) {
    using enum Summary;
    const std::string_view holder = method.holder->name;
    const std::string_view name = method.name();
    if (method.holder->is_hidden && holder.find("$$StringConcat") != std::string_view::npos) return kText;
    if (!method.holder->loader->is_boot()) return kNone;
    if (holder == "java/lang/Thread") {
        const bool is_sleep = name == "sleep" || name == jdk_release().locate({holder, "sleep"}).name;
        if (is_sleep && method.descriptor() == "(J)V") return kSleep;
        if (name == "currentCarrierThread") return kCurrentThread;
        if (name == "join" && method.descriptor() == "(J)V") return kTimedJoin;
        if (name == "isAlive") return kIsAlive;
        return name == "yield" || name == "onSpinWait" ? kHarmless : name == "currentThread" ? kCurrentThread : kNone;
    }
    if (holder == "java/lang/String") {
        const bool is_joiner = name == "concat" && method.flags.is_static();  // runtime/invoke/string_joiner.h
        return is_joiner ? kText : name == "equals" ? kStringEquals : kNone;
    }
    if (holder == "java/lang/Object") return name == "wait" && method.descriptor() == "(J)V" ? kTimedWait : kNone;
    if (holder == "java/util/concurrent/locks/ReentrantLock") return name == "lock" || name == "unlock" ? kLock : kNone;
    if (holder == "java/lang/Math" || holder == "java/lang/StrictMath") {
        // Math.random is an update of one shared seed, and so orders the threads that call it.
        return (method.return_type == BasicType::kDouble && name != "random") || name == "round" ? kHarmless : kNone;
    }
    if (holder == "java/lang/System") return name == "nanoTime" || name == "currentTimeMillis" ? kHarmless : kNone;
    if (holder == "java/io/PrintStream")
        return name == "print" || name == "println" || name == "flush" ? kPrint : kNone;
    if (holder == "java/lang/StringBuilder") {
        const bool is_simple = method.argument_slots <= 2 || method.descriptor().starts_with("(J)");
        if (name == "toString") return kText;
        return (name == "append" && is_simple) || (method.is_constructor && method.argument_slots == 1) ? kAppend
                                                                                                        : kNone;
    }
    if (holder == "jdk/internal/misc/Unsafe") {
        if (name.ends_with("Fence")) return kHarmless;
        if (name == "park" || name == "unpark") return name == "park" ? kPark : kUnpark;
        return method.descriptor().starts_with("(Ljava/lang/Object;J") && method.kind == MethodKind::kNative ? kUnsafe
                                                                                                             : kNone;
    }
    const bool takes_primitive = method.descriptor()[1] != 'L';
    return is_box(*method.holder) && name == "valueOf" && takes_primitive ? kBox : kNone;
}

// Whether turning each parameter into text runs none of the program's code and throws nothing.
bool has_plain_parameters(const Method& method, std::span<const AbstractValue> arguments) {
    size_t slot = method.flags.is_static() ? 0 : 1;
    for (const std::string_view type : parameter_descriptors(method.descriptor())) {
        const Class* klass = arguments[slot].klass;
        const bool is_plain = basic_type_of(type) != BasicType::kReference || type == "Ljava/lang/String;" ||
                              (klass != nullptr && (klass == core_classes().string || is_box(*klass)));
        if (!is_plain) return false;
        slot += slot_count(basic_type_of(type));
    }
    return true;
}

AbstractValue string_equals(const AbstractValue& string, const AbstractValue& other) {
    if (!string.constant || !other.constant) return {};
    const bool is_equal = other.klass == string.klass && to_utf16(string.object()) == to_utf16(other.object());
    return AbstractValue::of_int(is_equal ? 1 : 0, std::max(string.read, other.read));
}

// As the operand stack holds it.
AbstractValue loaded(BasicType type, Bits bits) {
    if (type == BasicType::kReference) return AbstractValue::of_object(from_bits<Object*>(bits));
    if (type == BasicType::kByte) return AbstractValue::of_int(from_bits<int8_t>(bits));
    if (type == BasicType::kShort) return AbstractValue::of_int(from_bits<int16_t>(bits));
    return AbstractValue::of(bits);
}

}  // namespace

const void* location_of(Variable variable) {
    const Field* field = field_at(variable.base, variable.offset);
    return field != nullptr ? static_cast<const void*>(field) : &variable.base->klass();
}

AbstractValue AbstractHeap::read(Variable variable, BasicType type, AccessMode mode, AbstractPlace place) {
    std::vector<LoopRead>& reads = proof_.reads;
    auto known = std::ranges::find_if(reads, [&](const LoopRead& other) {
        return other.variable.address() == variable.address() && other.mode == mode &&
               other.is_modelled == place.is_modelled;
    });
    if (known == reads.end()) {
        LoopRead read{
            .variable = variable, .mode = mode, .is_modelled = place.is_modelled, .value = {}, .where = place.shown};
        read.value = steady_value_(read);
        known = reads.insert(reads.end(), read);
    }
    if (!known->value) return {};
    AbstractValue value = loaded(type, *known->value);
    value.read = static_cast<int32_t>(known - reads.begin());
    if (const auto stored = stored_.find(location_of(variable)); stored != stored_.end()) {
        if (value.merge(stored->second)) known->is_overwritten = true;
    }
    return value;
}

void AbstractHeap::write(const void* location, const AbstractValue& value) {
    const auto [stored, is_new] = stored_.emplace(location, value);
    if (is_new) proof_.written.push_back(location);
    has_widened_ |= is_new || stored->second.merge(value);
}

std::optional<AbstractValue> AbstractHeap::get_field(const Field& field, const AbstractValue& base,
                                                     AbstractPlace place) {
    const bool is_static = field.flags.is_static();
    if (is_static ? !field.holder->is_initialized() : base.klass == nullptr) return std::nullopt;
    const Variable variable{is_static ? field.holder->mirror : base.object(), field.offset, storage_type(field.type)};
    // Nothing is known of an object that the loop has made, or of one of several.
    if (variable.base == nullptr) return field.flags.is_volatile() ? std::nullopt : std::optional(AbstractValue{});
    if (is_static && field.flags.is_final()) return loaded(field.type, variable.in_heap());
    return read(variable, field.type, field.flags.is_volatile() ? AccessMode::kVolatile : AccessMode::kPlain, place);
}

bool AbstractHeap::put_field(const Field& field, const AbstractValue& base, const AbstractValue& value) {
    if (field.flags.is_static() ? !field.holder->is_initialized() : base.klass == nullptr) return false;
    write(&field, value);
    return true;
}

std::optional<AbstractValue> AbstractHeap::access_element(std::span<const AbstractValue> operands,
                                                          AbstractPlace place) {
    auto* array = static_cast<Array*>(operands[0].object());
    if (array == nullptr || !operands[1].constant || !array->has_index(operands[1].as<int32_t>())) return std::nullopt;
    const Class& klass = array->klass();
    if (operands.size() == 2) {
        const uint64_t offset = Array::kElementsOffset + operands[1].as<uint32_t>() * uint64_t{klass.element_size};
        return read({array, offset, storage_type(klass.element_type)}, klass.element_type, AccessMode::kPlain, place);
    }
    const AbstractValue& value = operands[2];
    const bool fits = klass.kind == ClassKind::kPrimitiveArray || value.is_null() ||
                      (value.klass != nullptr && value.klass->is_subtype_of(*klass.component));
    if (!fits) return std::nullopt;
    write(&klass, value);
    return AbstractValue{};
}

bool AbstractHeap::use_monitor(const AbstractValue& object) {
    if (object.is_new) return true;
    if (object.object() == nullptr) return false;
    if (std::ranges::count(proof_.monitors, object.object()) == 0) proof_.monitors.push_back(object.object());
    return true;
}

void AbstractHeap::note_decision(const AbstractValue& condition) {
    if (condition.read != AbstractValue::kNoRead) proof_.reads[condition.read].decides = true;
}

bool AbstractHeap::is_summarised(const Method& method) { return summary_of(method) != Summary::kNone; }

std::optional<AbstractValue> AbstractHeap::call(const Method& method, std::span<const AbstractValue> arguments,
                                                AbstractPlace place) {
    const Summary summary = summary_of(method);
    const bool makes_text = summary == Summary::kText || summary == Summary::kAppend || summary == Summary::kPrint;
    if (makes_text && !has_plain_parameters(method, arguments)) return std::nullopt;
    switch (summary) {
        case Summary::kNone: return std::nullopt;
        case Summary::kHarmless: return AbstractValue{};
        case Summary::kSleep:
            return void_if(arguments[0].is_null() ? is_never_interrupted(place) : pause(arguments[0], place));
        case Summary::kTimedWait:
            proof_.waits = true;
            return void_if(pause(arguments[1], place) && use_monitor(arguments[0]));
        case Summary::kIsAlive: {
            Object* asked = arguments[0].object();
            if (asked == nullptr) return std::nullopt;
            const AbstractValue liveness = read(liveness_of(asked), BasicType::kLong, AccessMode::kVolatile, place);
            // Finding a thread ended is an acquire, after which reads may see new values.
            if (liveness.constant.value_or(0) == 0) return std::nullopt;
            return AbstractValue::of_int(1, liveness.read);
        }
        case Summary::kTimedJoin: {
            Object* joined = arguments[0].object();
            if (joined == nullptr || !pause(arguments[1], place)) return std::nullopt;
            const AbstractValue is_alive = read(liveness_of(joined), BasicType::kLong, AccessMode::kVolatile, place);
            return void_if(is_alive.constant.value_or(0) != 0);
        }
        case Summary::kPark: return void_if(pause(arguments[2], place));
        case Summary::kUnpark: return void_if(arguments[1].object() == thread_.thread_object);
        case Summary::kLock: return void_if(call_lock(method, arguments[0], place));
        case Summary::kCurrentThread: return AbstractValue::of_object(thread_.thread_object);
        case Summary::kStringEquals: return string_equals(arguments[0], arguments[1]);
        case Summary::kBox: return AbstractValue::instance_of(*method.holder);
        case Summary::kText: return AbstractValue::instance_of(*core_classes().string);
        // One that was there before the loop would grow until memory runs out.
        case Summary::kAppend: return arguments[0].constant ? std::nullopt : std::optional(arguments[0]);
        case Summary::kPrint:
            proof_.prints = true;
            if (arguments[0].klass != method.holder || !use_monitor(arguments[0])) return std::nullopt;
            return AbstractValue{};
        case Summary::kUnsafe: return call_unsafe(method, arguments, place);
    }
    return std::nullopt;
}

// The flag is among the proof's reads, so that an interrupt which comes later undoes the proof.
bool AbstractHeap::is_never_interrupted(AbstractPlace place) {
    if (is_interrupted(thread_)) return false;
    if (execution.options.has_version1_rules()) return true;
    return read(interrupted_field_of(thread_), BasicType::kByte, AccessMode::kVolatile, place).is_null();
}

// False if it might throw or never return.
bool AbstractHeap::pause(const AbstractValue& duration, AbstractPlace place) {
    proof_.sleeps = true;
    return is_never_interrupted(place) && duration.constant && duration.as<int64_t>() > 0;
}

// A lock that nobody else holds or waits for is an update of its state.
bool AbstractHeap::call_lock(const Method& method, const AbstractValue& lock, AbstractPlace place) {
    if (lock.object() == nullptr) return false;
    Object* sync = kSyncOfLock.get(lock.object());
    const auto end_of_queue = [&](const KnownField<Object*>& field) {
        return read({sync, field.offset(), BasicType::kReference}, BasicType::kReference, AccessMode::kVolatile, place);
    };
    const std::optional<Bits> head = end_of_queue(kQueueHead).constant;
    const Object* owner = owner_of_synchronizer(sync);
    if (!head || head != end_of_queue(kQueueTail).constant || (owner != nullptr && owner != thread_.thread_object)) {
        return false;
    }
    const Variable state{sync, kLockState.offset(), BasicType::kInt};
    write(location_of(state), {});
    read(state, BasicType::kInt, AccessMode::kVolatile, place);
    (method.name() == "lock" ? locked_ : unlocked_).insert(sync);
    return true;
}

// The arguments are the Unsafe, the base, the offset in two slots, and for a CAS the expected value.
std::optional<AbstractValue> AbstractHeap::call_unsafe(const Method& method, std::span<const AbstractValue> arguments,
                                                       AbstractPlace place) {
    const std::string_view name = method.name();
    if (arguments[1].object() == nullptr || !arguments[2].constant) return std::nullopt;
    const bool is_get = name.starts_with("get") && !name.starts_with("getAnd");
    const bool is_cas = name.starts_with("compareAndSet") || name.starts_with("weakCompareAndSet");
    if (!is_get && !is_cas && !name.starts_with("getAnd") && !name.starts_with("put")) return std::nullopt;

    const BasicType type = is_get ? method.return_type : basic_type_of(parameter_descriptors(method.descriptor())[2]);
    const Variable variable{arguments[1].object(), *arguments[2].constant, storage_type(type)};
    const bool is_plain =
        is_get && !name.ends_with("Volatile") && !name.ends_with("Acquire") && !name.ends_with("Opaque");
    const AbstractValue found = read(variable, type, is_plain ? AccessMode::kPlain : AccessMode::kVolatile, place);
    if (is_get) return found;
    const Bits mask = variable.type == BasicType::kInt ? UINT32_MAX : UINT64_MAX;
    if (is_cas && found.constant && arguments[4].constant && ((*found.constant ^ *arguments[4].constant) & mask) != 0) {
        return AbstractValue::of_int(0, found.read);
    }
    write(location_of(variable), {});
    return AbstractValue{};
}

}  // namespace jmmvm::jmm
