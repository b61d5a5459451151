// Most of these wrap the runtime's own native, with a scheduling point before it or a happens-before edge after it.
#include "jmm/library/model_natives.h"

#include <array>
#include <span>
#include <unordered_set>

#include "jmm/library/code_kinds.h"
#include "jmm/library/native_effects.h"
#include "jmm/memory/bulk_copy.h"
#include "jmm/memory/model_memory.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/calls.h"
#include "runtime/intrinsics/intrinsic.h"
#include "runtime/jdk/members.h"
#include "runtime/jdk/release.h"
#include "runtime/jni/jni_calls.h"
#include "runtime/model_hooks.h"
#include "runtime/natives/native_method.h"
#include "runtime/natives/unsafe_access.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/exceptions.h"
#include "vm/classfile/descriptor.h"
#include "vm/objects/metadata.h"

namespace jmmvm::jmm {
namespace {

const KnownField<Object*> kReferent{"java/lang/ref/Reference", "referent"};
const KnownMethod kToThreadState{"jdk/internal/misc/VM", "toThreadState", "(I)Ljava/lang/Thread$State;"};

// `original` is the runtime's native, or null if the method had bytecode.
using Wrapper = Result<Slot> (*)(JavaThread& thread, Slot* arguments, NativeFunction original);

Handle<> handle_of(Slot& slot) { return Handle<>(&slot.reference()); }
bool is_scheduled() { return !execution.is_single_threaded && !execution.running->is_atomic(); }

Result<Slot> noticing_interrupt(JavaThread& thread, Result<Slot> result) {
    if (!result && is_pending(thread, kInterruptedException)) saw_interrupt();
    return result;
}

Result<Slot> wait(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (arguments[1].as<int64_t>() >= 0) before_wait(handle_of(arguments[0]));
    return noticing_interrupt(thread, original(thread, arguments));
}

Result<Slot> notify(JavaThread& thread, Slot* arguments, NativeFunction original) {
    before_notify(handle_of(arguments[0]));
    return original(thread, arguments);
}

Result<Slot> sleep(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (const auto duration = arguments[0].as<int64_t>(); duration >= 0 && execution.running->is_modelled()) {
        const int64_t units_per_milli = kNanosPerMilli / jdk_release().nanos_per_sleep_unit;
        const int64_t millis = duration / units_per_milli + (duration % units_per_milli != 0 ? 1 : 0);
        const int64_t left = execution.schedule->begin_sleep(millis);
        if (left != millis) arguments[0] = Slot::of(left * units_per_milli);
        if (is_scheduled()) reach({.kind = OperationKind::kSleep});
    }
    return noticing_interrupt(thread, original(thread, arguments));
}

Result<Slot> is_alive(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (is_scheduled() && kind_of(*thread.top_frame->caller) != CodeKind::kBookkeeping) {
        reach({.kind = OperationKind::kCheckAlive,
               .place = place_of(arguments[0].reference(), Pseudo::kAlive),
               .refreshes = true});
    }
    const Result<Slot> result = original(thread, arguments);
    if (!result->as<bool>()) saw_thread_ended(arguments[0].reference());
    return result;
}

Result<Slot> get_state(JavaThread& thread, Slot* arguments, NativeFunction /*original*/) {
    if (is_scheduled()) {
        reach({.kind = OperationKind::kObserveThread, .place = place_of(arguments[0].reference(), Pseudo::kAlive)});
    }
    const ThreadStatus status = thread_status(arguments[0].reference());
    if (status == ThreadStatus::kTerminated) saw_thread_ended(arguments[0].reference());
    const Result<Object*> state = call<Object*>(thread, kToThreadState, static_cast<int32_t>(status));
    return state ? Result<Slot>(Slot::of(*state)) : kThrown;
}

// The arguments are the Unsafe, whether the time is absolute, and the time.
Result<Slot> park(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (is_scheduled()) {
        const bool is_timed = arguments[1].as<bool>() || arguments[2].as<int64_t>() != 0;
        reach({.kind = is_timed ? OperationKind::kTimedPark : OperationKind::kPark,
               .place = place_of(thread.thread_object, Pseudo::kPermit),
               .is_write = true});
    }
    return original(thread, arguments);
}

Result<Slot> unpark(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (is_scheduled() && arguments[1].reference() != nullptr) {
        reach({.kind = OperationKind::kUnpark,
               .place = place_of(arguments[1].reference(), Pseudo::kPermit),
               .is_write = true});
    }
    return original(thread, arguments);
}

Result<Slot> read_clock(JavaThread& thread, Slot* arguments, NativeFunction original) {
    execution.schedule->clock_read();
    return original(thread, arguments);
}

// The answer must not depend on the machine, or a token would not replay on another.
Result<Slot> available_processors(JavaThread& /*thread*/, Slot* /*arguments*/, NativeFunction /*original*/) {
    return Slot::of(execution.schedule->processors_shown());
}

// The JDK builds these from a CAS of the surrounding int, which a model would take for another variable.
template <typename T>
Result<Slot> compare_and_exchange_narrow(JavaThread& /*thread*/, Slot* arguments, NativeFunction /*original*/) {
    const Variable variable = variable_at(arguments[1].reference(), arguments[2].as<uint64_t>(), kStorageType<T>);
    const Update update{Update::Kind::kCompareAndExchange, to_bits(arguments[5].as<T>()),
                        to_bits(arguments[4].as<T>())};
    if (execution.is_tracking) return Slot::of(from_bits<T>(update_variable(variable, update)));
    const Bits found = variable.in_heap();
    if (found == update.expected) variable.set_in_heap(update.operand);
    return Slot::of(from_bits<T>(found));
}

// Thread.getThreadGroup gives null once the thread has ended.
Result<Slot> get_thread_group(JavaThread& thread, Slot* arguments, NativeFunction /*original*/) {
    Object* const& asked = arguments[0].reference();
    const bool is_watched = asked != thread.thread_object && kind_of(*thread.top_frame->caller) <= CodeKind::kGenerated;
    if (is_watched && is_scheduled()) {
        reach({.kind = OperationKind::kCheckAlive, .place = place_of(asked, Pseudo::kAlive), .refreshes = true});
    }
    const Object* fields = thread_fields(asked);
    const bool has_ended = fields == nullptr || thread_status(asked) == ThreadStatus::kTerminated;
    if (is_watched && (has_ended || jdk::kThreadGroup.get(fields) == nullptr)) saw_thread_ended(asked);
    return Slot::of(has_ended ? nullptr : jdk::kThreadGroup.get(fields));
}

// A group that keeps no list goes through all the VM's threads. That is one step, as it is under the lock of a list.
Result<Slot> count_threads(JavaThread& thread, Slot* arguments, NativeFunction /*original*/) {
    if (is_scheduled()) {
        reach({.kind = OperationKind::kCountThreads, .place = place_of(arguments[0].reference(), Pseudo::kAlive)});
        saw_threads_of_group(arguments[0].reference());
    }
    const VmAction action;
    return run_replaced_bytecode(thread);
}

Result<Slot> list_threads(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (execution.running->vm_action_depth != 0) return original(thread, arguments);
    if (is_scheduled()) reach({.kind = OperationKind::kObserveThread, .refreshes = true});
    saw_threads_of_group(nullptr);
    execution.schedule->had_outside_effect();
    return original(thread, arguments);
}

// Thread.stop, suspend and resume may strike between any two steps of their target.
Result<Slot> disturb_thread(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (is_scheduled()) reach({.kind = OperationKind::kObserveThread, .drains = true});
    execution.schedule->had_outside_effect();
    return original(thread, arguments);
}

// A referent is read and cleared as if by opaque accesses, which order nothing else.
template <bool kClears>
Result<Slot> access_referent(JavaThread& thread, Slot* arguments, NativeFunction original) {
    Object* const& reference = arguments[0].reference();
    if (is_programs_shared_data(reference)) {
        reach({.kind = OperationKind::kAccess, .place = place_of(reference, Pseudo::kReferent), .is_write = kClears});
    }
    if (is_scheduled()) {
        const Variable referent{reference, kReferent.offset(), BasicType::kReference};
        const Bits found = referent.in_heap();
        execution.schedule->accessed(
            {referent, AccessMode::kOpaque, kClears, false, found, kClears ? 0 : found, SiteId::kNone});
    }
    if (original != nullptr) return original(thread, arguments);
    Object* referent = kReferent.get(reference);
    if (!is_private(reference)) share(referent, Escape::kInLibrary);
    ModelMemory::receive_reference(*thread.top_frame->caller, referent);
    return Slot::of(referent);
}

// Of two equal strings, the one that is interned first is the one that both get.
Result<Slot> intern(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (is_scheduled() && is_called_by_program(*thread.top_frame->caller)) {
        reach({.kind = OperationKind::kAccess,
               .place = place_of(core_classes().string->mirror, Pseudo::kInternedStrings),
               .is_write = true});
    }
    return original(thread, arguments);
}

// An enum's constants come from a cache in its Class, but to get them is to use the class.
Result<Slot> get_enum_constants(JavaThread& thread, Slot* arguments, NativeFunction /*original*/) {
    if (Class& klass = class_of_mirror(arguments[0].reference()); klass.is_initialized()) before_class_use(klass);
    return run_replaced_bytecode(thread);
}

// The callers compare whatever it says that it has left unchecked, one element at a time.
Result<Slot> find_mismatch(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const auto is_modelled = [](const Object* base) {
        return base == nullptr ? is_scheduled() : is_programs_shared_data(base);
    };
    const bool declines = is_modelled(arguments[0].reference()) || is_modelled(arguments[3].reference());
    return declines ? Result<Slot>(Slot::of(~arguments[6].as<int32_t>())) : original(thread, arguments);
}

Result<Slot> allocate_memory(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const bool reallocates = thread.top_frame->method->argument_slots > 3;
    if (reallocates) execution.shadows.native_freed(arguments[1].as<uintptr_t>());
    const Result<Slot> address = original(thread, arguments);
    if (address)
        execution.shadows.native_allocated(address->as<uintptr_t>(), arguments[reallocates ? 3 : 1].as<size_t>());
    return address;
}

Result<Slot> free_memory(JavaThread& thread, Slot* arguments, NativeFunction original) {
    execution.shadows.native_freed(arguments[1].as<uintptr_t>());
    return original(thread, arguments);
}

template <typename Visit>
void for_each_array_argument(const Method& method, Slot* arguments, Visit visit) {
    Slot* slot = arguments + (method.flags.is_static() ? 0 : 1);
    for (const std::string_view type : parameter_descriptors(method.descriptor())) {
        if (type.starts_with('[') && slot->reference() != nullptr) visit(static_cast<Array*>(slot->reference()));
        slot += slot_count(basic_type_of(type));
    }
}

// An intrinsic that is given arrays. It would read and write them unseen, so where that matters its bytecode runs.
Result<Slot> run_array_intrinsic(JavaThread& thread, Slot* arguments, NativeFunction original) {
    constexpr int32_t kLongestRecordedFill = 256;
    const Method& method = *thread.top_frame->method;
    const bool fills = method.name() == "fill";
    bool needs_bytecode = false;
    for_each_array_argument(method, arguments, [&](Array* array) {
        needs_bytecode |=
            is_programs_shared_data(array) || (array->klass().kind == ClassKind::kReferenceArray && !is_private(array));
        if (fills && is_scheduled())
            needs_bytecode |= array->length() <= kLongestRecordedFill || execution.schedule->watches_accesses();
    });
    if (needs_bytecode) return run_replaced_bytecode(thread);
    if (execution.schedule->watches_accesses() && !only_reads(method))
        for_each_array_argument(method, arguments, note_unmodelled_change);
    return original(thread, arguments);
}

// A native of which no table says what it does.
Result<Slot> run_with_unknown_effect(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (!execution.running->is_atomic()) execution.schedule->had_outside_effect();
    return original(thread, arguments);
}

// A loop that draws new hash codes makes progress, though it changes no variable.
Result<Slot> identity_hash(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const Object* object = arguments[0].reference();
    if (object != nullptr && is_private(object) && !(object->mark().is_unlocked() && object->mark().hash() != 0))
        return run_with_unknown_effect(thread, arguments, original);
    return original(thread, arguments);
}

struct Replacement {
    std::string_view class_name;
    std::string_view name;
    std::string_view descriptor;  // Empty if the name says enough.
    Wrapper wrapper;
};

template <Wrapper kWrapper>
constexpr Replacement wrap(std::string_view class_name, std::string_view name, std::string_view descriptor = {}) {
    return {class_name, name, descriptor, kWrapper};
}

struct WrappedNative : NativeMethod {
    Wrapper wrapper;
    NativeFunction original;
};

Result<Slot> call_wrapper(JavaThread& thread, Slot* arguments) {
    const auto& native = static_cast<const WrappedNative&>(native_of(*thread.top_frame->method));
    return native.wrapper(thread, arguments, native.original);
}

constexpr std::string_view kUnsafe = "jdk/internal/misc/Unsafe";

constexpr std::array kReplacements = {
    wrap<wait>("java/lang/Object", "wait", "(J)V"),
    wrap<notify>("java/lang/Object", "notify"),
    wrap<notify>("java/lang/Object", "notifyAll"),
    wrap<clone_variables>("java/lang/Object", "clone"),
    wrap<copy_elements>("java/lang/System", "arraycopy"),
    wrap<read_clock>("java/lang/System", "nanoTime"),
    wrap<read_clock>("java/lang/System", "currentTimeMillis"),
    wrap<read_clock>("jdk/internal/misc/VM", "getNanoTimeAdjustment"),
    wrap<available_processors>("java/lang/Runtime", "availableProcessors"),
    wrap<sleep>("java/lang/Thread", "sleep", "(J)V"),
    wrap<is_alive>("java/lang/Thread", "isAlive"),
    wrap<get_state>("java/lang/Thread", "getState"),
    wrap<park>(kUnsafe, "park"),
    wrap<unpark>(kUnsafe, "unpark"),
    wrap<compare_and_exchange_narrow<int8_t>>(kUnsafe, "compareAndExchangeByte"),
    wrap<compare_and_exchange_narrow<int16_t>>(kUnsafe, "compareAndExchangeShort"),
};

constexpr std::string_view kReflectiveArrays = "java/lang/reflect/Array";

// Those that Rules::kVersion1 does without.
constexpr std::array kLaterReplacements = {
    wrap<get_thread_group>("java/lang/Thread", "getThreadGroup"),
    wrap<list_threads>("java/lang/Thread", "getThreads"),
    wrap<disturb_thread>("java/lang/Thread", "stop0"),
    wrap<disturb_thread>("java/lang/Thread", "suspend0"),
    wrap<disturb_thread>("java/lang/Thread", "resume0"),
    wrap<access_referent<false>>("java/lang/ref/Reference", "get"),
    wrap<access_referent<false>>("java/lang/ref/Reference", "refersTo0"),
    wrap<access_referent<false>>("java/lang/ref/PhantomReference", "refersTo0"),
    wrap<access_referent<true>>("java/lang/ref/Reference", "clear0"),
    wrap<access_referent<true>>("java/lang/ref/PhantomReference", "clear0"),
    wrap<identity_hash>("java/lang/Object", "hashCode"),
    wrap<identity_hash>("java/lang/System", "identityHashCode"),
    wrap<intern>("java/lang/String", "intern"),
    wrap<get_enum_constants>("java/lang/Class", "getEnumConstantsShared"),
    wrap<get_enum_constants>("java/lang/Class", "enumConstantDirectory"),
    wrap<find_mismatch>("jdk/internal/util/ArraysSupport", "vectorizedMismatch"),
    wrap<allocate_memory>(kUnsafe, "allocateMemory0"),
    wrap<allocate_memory>(kUnsafe, "reallocateMemory0"),
    wrap<free_memory>(kUnsafe, "freeMemory0"),
    wrap<copy_memory>(kUnsafe, "copyMemory0"),
    wrap<copy_memory>(kUnsafe, "copySwapMemory0"),
    wrap<set_memory>(kUnsafe, "setMemory0"),
};

// For a JDK whose thread groups keep no lists.
constexpr std::array kGroupReplacements = {
    wrap<count_threads>("java/lang/ThreadGroup", "activeCount"),
    wrap<count_threads>("java/lang/ThreadGroup", "enumerate", "([Ljava/lang/Thread;Z)I"),
};

template <typename Action>
void for_each_method(Class& klass, std::string_view name, std::string_view descriptor, Action action) {
    for (Method& method : klass.methods) {
        if (method.name() == name && (descriptor.empty() || method.descriptor() == descriptor)) action(method);
    }
}

void bind(Method& method, const NativeMethod& native) {
    method.kind = MethodKind::kNative;
    method.native = &native;
}

void bind_wrapper(Method& method, Wrapper wrapper) {
    const NativeFunction original = method.kind == MethodKind::kNative ? native_of(method).function : nullptr;
    const NativeMethod native{call_wrapper, false, method.argument_slots, method.name(), method.descriptor()};
    bind(method, new_metadata<WrappedNative>(native, wrapper, original));
}

void bind_replacements(Class& klass, std::span<const Replacement> replacements) {
    for (const Replacement& replacement : replacements) {
        if (replacement.class_name != klass.name) continue;
        for_each_method(klass, jdk_release().locate({klass.name, replacement.name}).name, replacement.descriptor,
                        [&](Method& method) { bind_wrapper(method, replacement.wrapper); });
    }
}

// Null if the builtin can be left as it is.
Wrapper wrapper_of_other_builtin(const Method& method) {
    const std::string_view name = method.name();
    if (method.holder->name == kReflectiveArrays && name != "getLength") {
        if (name.starts_with("get")) return get_element;
        if (name.starts_with("set")) return set_element;
    }
    if (method.code->bytecode.empty()) return has_no_effect(method) ? nullptr : run_with_unknown_effect;
    // An intrinsic does what its bytecode does, which without an array is to compute a value.
    const std::string_view parameters = method.descriptor().substr(0, method.descriptor().find(')'));
    return parameters.find('[') != std::string_view::npos ? run_array_intrinsic : nullptr;
}

}  // namespace

Result<Slot> call_displaced_native(const NativeMethod& native, JavaThread& thread, Slot* arguments) {
    if (native.function != call_wrapper) return native.function(thread, arguments);
    const auto& wrapped = static_cast<const WrappedNative&>(native);
    return wrapped.wrapper(thread, arguments, wrapped.original);
}

void bind_model_natives(Class& klass) {
    const bool has_version1_rules = execution.options.has_version1_rules();
    if (klass.name == "java/util/Arrays" && has_version1_rules) {
        for (Method& method : klass.methods) {
            if (!method.code->bytecode.empty()) method.kind = MethodKind::kBytecode;
        }
    }
    std::unordered_set<const Method*> accesses;
    if (klass.name == kUnsafe) {
        for (const NativeMethod& native : UnsafeAccess<ModelMemory>::methods()) {
            for_each_method(klass, native.name, native.descriptor, [&](Method& method) {
                bind(method, native);
                accesses.insert(&method);
            });
        }
    }
    bind_replacements(klass, kReplacements);
    if (has_version1_rules) return;
    bind_replacements(klass, kLaterReplacements);
    if (!jdk_release().groups_list_their_threads) bind_replacements(klass, kGroupReplacements);
    for (Method& method : klass.methods) {
        if (method.kind != MethodKind::kNative || method.flags.is_abstract() || accesses.contains(&method)) continue;
        const NativeFunction function = native_of(method).function;
        if (function == call_wrapper || function == kUnlinkedJniMethod.function) continue;
        if (const Wrapper wrapper = wrapper_of_other_builtin(method)) bind_wrapper(method, wrapper);
    }
}

}  // namespace jmmvm::jmm
