// What has changed from JDK 21 to 25.
#include "runtime/classes/class_loader.h"
#include "runtime/classes/mirrors.h"
#include "runtime/frames/calls.h"
#include "runtime/invoke/member_name.h"
#include "runtime/invoke/member_resolution.h"
#include "runtime/jdk/release.h"
#include "runtime/locks/thread_snapshot.h"
#include "runtime/natives/builtins.h"
#include "runtime/natives/stack_walker.h"
#include "runtime/reflection/reflected_members.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime::jdk25 {
namespace {

constexpr std::string_view kClass = "java/lang/Class";

// tests/cli/library_tables_test.py checks each against the JDKs.
constexpr auto kRenamings = std::to_array<Renaming>({
    // A Class answers these from its own fields.
    {{kClass, "vmProtectionDomain"}, {kClass, "protectionDomain"}},
    {{kClass, "getModifiers"}, {}},
    {{kClass, "getSigners"}, {}},
    {{kClass, "setSigners"}, {}},
    {{kClass, "isArray"}, {}},
    {{kClass, "isInterface"}, {}},
    {{kClass, "isPrimitive"}, {}},

    {{"java/lang/SecurityManager", "getClassContext"}, {}},
    {{"java/lang/Thread", "sleep"}, {"java/lang/Thread", "sleepNanos0"}},
    {{"java/lang/StackStreamFactory", "FILL_CLASS_REFS_ONLY"}, {"java/lang/StackStreamFactory", "CLASS_INFO_ONLY"}},
});

// ---- Classes ----

const KnownField<bool> kIsStaticMain{"sun/launcher/LauncherHelper", "isStaticMain"};
const KnownField<bool> kMainHasNoArguments{"sun/launcher/LauncherHelper", "noArgMain"};
const KnownField<char16_t> kMirrorModifiers{kClass, "modifiers"};
const KnownField<bool> kMirrorIsPrimitive{kClass, "primitive"};

void complete_mirror(Object* mirror, const Class& klass) {
    kMirrorModifiers.set(mirror, static_cast<char16_t>(modifiers_of(klass)));
    kMirrorIsPrimitive.set(mirror, klass.is_primitive());
}

// It also warns of native access that was not enabled.
const KnownMethod kFindNative{"java/lang/ClassLoader", "findNative",
                              "(Ljava/lang/ClassLoader;Ljava/lang/Class;Ljava/lang/String;Ljava/lang/String;)J"};

Result<int64_t> find_native(JavaThread& thread, const Method& method, Handle<> symbol) {
    const Result<Object*> name = new_string(thread, method.name());
    if (!name) return kThrown;
    return call<int64_t>(thread, kFindNative, method.holder->loader->object(), mirror_of(*method.holder), symbol,
                         Rooted<>(thread, *name));
}

int32_t no_sharing() { return 0; }
Result<Object*> no_features(JavaThread& thread) { return new_string(thread, std::string_view()); }

const Builtins kSharingNatives{
    "jdk/internal/misc/CDS",
    {builtin<no_sharing>("getCDSConfigStatus"), builtin<always_false>("needsClassInitBarrier0")}};
const Builtins kVectorNatives{"jdk/internal/vm/vector/VectorSupport", {builtin<no_features>("getCPUFeatures")}};

// ---- Virtual threads ----

// VirtualThread's initialiser would start a thread that waits for continuations to unblock, and there are none.
const Builtins kVirtualThreadNatives{"java/lang/VirtualThread", {builtin<nothing_to_do>("unblockVirtualThreads")}};

// ---- HotSpotDiagnosticMXBean.dumpThreads ----

constexpr std::string_view kSnapshot = "jdk/internal/vm/ThreadSnapshot";
const KnownClass kSnapshotClass{kSnapshot};
const KnownField<Object*> kSnapshotName{kSnapshot, "name"};
const KnownField<int32_t> kSnapshotStatus{kSnapshot, "threadStatus"};
const KnownField<Object*> kSnapshotStack{kSnapshot, "stackTrace"};
const KnownField<Object*> kSnapshotLocks{kSnapshot, "locks"};
const KnownField<int32_t> kSnapshotBlockerType{kSnapshot, "blockerTypeOrdinal"};
const KnownField<Object*> kSnapshotBlocker{kSnapshot, "blockerObject"};

constexpr std::string_view kHeldLock = "jdk/internal/vm/ThreadSnapshot$ThreadLock";
const KnownClass kHeldLockClass{kHeldLock};
const KnownField<int32_t> kHeldLockDepth{kHeldLock, "depth"};
const KnownField<Object*> kHeldLockObject{kHeldLock, "obj"};

const KnownMethod kFormatElements{"java/lang/StackTraceElement", "of",
                                  "([Ljava/lang/StackTraceElement;)[Ljava/lang/StackTraceElement;"};

// The ordinal of a ThreadSnapshot.BlockerLockType.
int32_t blocker_type(LockWait wait) {
    if (wait == LockWait::kParked) return 0;
    return wait == LockWait::kWaiting ? 2 : 1;
}

Result<Object*> new_held_lock(JavaThread& thread, const HeldMonitor& monitor) {
    const Result<Object*> lock = new_blank(thread, kHeldLockClass);
    if (!lock) return kThrown;
    kHeldLockDepth.set(*lock, monitor.stack_depth);
    kHeldLockObject.set(*lock, monitor.object.get());
    return lock;
}

// Null if the thread has ended.
Result<Object*> new_thread_snapshot(JavaThread& thread, Handle<> target) {
    const ThreadSnapshot snapshot(thread,
                                  {.with_virtual_threads = true, .only = target, .is_shown = is_in_stack_traces});
    if (snapshot.threads().empty()) return nullptr;
    const ThreadState& state = snapshot.threads().front();
    const Result<Class*> lock_class = kHeldLockClass.load(thread);
    if (!lock_class) return kThrown;
    const Result<Object*> blank = new_blank(thread, kSnapshotClass);
    if (!blank) return kThrown;
    const Rooted<> result(thread, *blank);
    kSnapshotStatus.set(result.get(), static_cast<int32_t>(state.status));
    kSnapshotBlockerType.set(result.get(), blocker_type(state.wait));
    if (state.wait != LockWait::kNone) kSnapshotBlocker.set(result.get(), state.awaited.get());
    const auto new_lock = [&](const HeldMonitor& monitor) { return new_held_lock(thread, monitor); };
    if (!store_new(kSnapshotName, result, new_string(thread, state.name)) ||
        !store_new(kSnapshotStack, result, new_stack_trace(thread, state.stack)) ||
        !store_new(kSnapshotLocks, result, new_array_from(thread, **lock_class, state.monitors, new_lock))) {
        return kThrown;
    }
    if (!call<Object*>(thread, kFormatElements, Rooted<>(thread, kSnapshotStack.get(result.get())))) return kThrown;
    return result.get();
}

const Builtins kSnapshotNatives{kSnapshot, {builtin<new_thread_snapshot>("create")}};

// ---- Stacks ----

constexpr std::string_view kFrameInfo = "java/lang/StackFrameInfo";
const KnownField<Object*> kFrameClass{"java/lang/ClassFrameInfo", "classOrMemberName"};
const KnownField<int32_t> kFrameFlags{"java/lang/ClassFrameInfo", "flags"};
const KnownField<uint32_t> kFrameMethod{kFrameInfo, "vmMethod"};
const KnownField<Object*> kFrameName{kFrameInfo, "name"};
const KnownField<Object*> kFrameType{kFrameInfo, "type"};

void store_stack_frame(Array* buffer, int32_t index, CodeLocation location, bool only_class) {
    constexpr int32_t kIsHidden = 1 << 22;
    constexpr int32_t kWalkersOwnFlags = ~0x00ff'ffff;
    const Method& method = *location.method;
    Object* frame = buffer->at(index);
    kFrameClass.set(frame, method.holder->mirror);
    kFrameFlags.set(frame, (kFrameFlags.get(frame) & kWalkersOwnFlags) | method.flags.bits() |
                               (method.is_hidden() ? kIsHidden : 0) |
                               (is_caller_sensitive(method) ? MemberFlags::kCallerSensitive : 0));
    if (only_class) return;
    kFrameMethod.set(frame, low_address(&method));
    kStackFrameBci.set(frame, static_cast<int32_t>(location.bci));
}

CodeLocation location_of_stack_frame(const Object* frame_info) {
    return {from_low_address<Method>(kFrameMethod.get(frame_info)),
            static_cast<uint32_t>(kStackFrameBci.get(frame_info))};
}

// Its bytecode expects an object of HotSpot's that stands for the method, where this VM stores the class itself.
Object* declaring_class(const Object* frame_info) { return kFrameClass.get(frame_info); }

Result<> expand_frame_info(JavaThread& thread, Handle<> self) {
    const Method& method = *location_of_stack_frame(self.get()).method;
    if (!store_new(kFrameName, self, intern_string(thread, method.name()))) return kThrown;
    if (kFrameType.get(self.get()) != nullptr) return {};
    return store_new(kFrameType, self, new_string(thread, method.descriptor()));
}

// These two are given the size of the buffer, and answer with the number of frames.
Result<Object*> call_stack_walk(JavaThread& thread, Handle<> self, int32_t mode, int32_t skipped, Object* /*scope*/,
                                Object* /*continuation*/, int32_t size, int32_t start, Handle<Array> buffer) {
    if (!StackWalk::check_mode(thread, mode)) return kThrown;
    StackWalk walk(thread, mode, skipped);
    const int32_t end = walk.fill(buffer.get(), start, size - start);
    return call<Object*>(thread, kDoStackWalk, self, walk.anchor(), skipped, end - start, start, end);
}

int32_t fetch_stack_frames(Object* /*self*/, int32_t /*mode*/, int64_t anchor, int32_t /*last_count*/, int32_t size,
                           int32_t start, Array* buffer) {
    return StackWalk::at(anchor).fill(buffer, start, size - start) - start;
}

const Builtins kFrameNatives{kFrameInfo, {builtin<expand_frame_info>("expandStackFrameInfo")}};
const Builtins kFrameClassNatives{kFrameInfo, {builtin<declaring_class>("declaringClass")}, Builtins::Since{25}};
const Builtins kWalkerNatives{
    kStackWalkerName,
    {
        builtin<call_stack_walk>("callStackWalk",
                                 "(IILjdk/internal/vm/ContinuationScope;Ljdk/internal/vm/Continuation;II"
                                 "[Ljava/lang/Object;)Ljava/lang/Object;"),
        builtin<fetch_stack_frames>("fetchStackFrames", "(IJIII[Ljava/lang/Object;)I"),
    }};

JdkRelease describe() {
    JdkRelease jdk = describe_jdk21();
    jdk.version = 25;
    jdk.jni_version = 0x0018'0000;
    jdk.renamings.insert(jdk.renamings.end(), kRenamings.begin(), kRenamings.end());
    jdk.injected_fields.push_back({kFrameInfo, "vmMethod", "I"});
    jdk.main_form = [] { return MainForm{kIsStaticMain.get_static(), !kMainHasNoArguments.get_static()}; };
    jdk.complete_mirror = complete_mirror;
    jdk.find_native = find_native;
    jdk.store_stack_frame = store_stack_frame;
    jdk.location_of_stack_frame = location_of_stack_frame;
    // A monitor no longer pins a virtual thread, so streams have gone back to theirs.
    jdk.print_stream_lock = describe_jdk17().print_stream_lock;
    return jdk;
}

}  // namespace
}  // namespace jmmvm::inline runtime::jdk25

jmmvm::JdkRelease jmmvm::runtime::describe_jdk25() { return jdk25::describe(); }
