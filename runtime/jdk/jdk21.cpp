// What has changed from JDK 17 to 21. Most of it came with virtual threads.
//
// The VM says that it has no continuations. The JDK then binds each virtual thread to an OS thread of its own, and
// starts it like any other.
#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "runtime/frames/calls.h"
#include "runtime/intrinsics/intrinsic.h"
#include "runtime/jdk/members.h"
#include "runtime/jdk/release.h"
#include "runtime/natives/builtins.h"
#include "runtime/natives/stack_walker.h"
#include "runtime/natives/thread_natives.h"
#include "runtime/threads/scheduler.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime::jdk21 {
namespace {

constexpr std::string_view kThread = "java/lang/Thread";
constexpr std::string_view kThreadFields = "java/lang/Thread$FieldHolder";
constexpr std::string_view kFileDispatcher = "sun/nio/ch/FileDispatcherImpl";
constexpr std::string_view kUnixFileDispatcher = "sun/nio/ch/UnixFileDispatcherImpl";

// tests/cli/library_tables_test.py checks each against the JDKs.
constexpr auto kRenamings = std::to_array<Renaming>({
    // A virtual thread does without these fields, so they have moved to an object of their own.
    {{kThread, "group"}, {kThreadFields, "group"}},
    {{kThread, "priority"}, {kThreadFields, "priority"}},
    {{kThread, "daemon"}, {kThreadFields, "daemon"}},
    {{kThread, "stackSize"}, {kThreadFields, "stackSize"}},
    {{kThread, "threadStatus"}, {kThreadFields, "threadStatus"}},
    {{kThread, "getState"}, {kThread, "threadState"}},
    {{kThread, "nextThreadNum"}, {"java/lang/Thread$ThreadNumbering", "next"}},
    {{kThread, "stop0"}, {}},
    {{kThread, "suspend0"}, {}},
    {{kThread, "resume0"}, {}},

    // What may block has got a wrapper in Java, which looks for a virtual thread first.
    {{kThread, "sleep"}, {kThread, "sleep0"}},
    {{kThread, "yield"}, {kThread, "yield0"}},
    {{"java/lang/Object", "wait"}, {"java/lang/Object", "wait0"}},
    {{"java/io/RandomAccessFile", "writeBytes"}, {"java/io/RandomAccessFile", "writeBytes0"}},
    {{"java/io/RandomAccessFile", "setLength"}, {"java/io/RandomAccessFile", "setLength0"}},
    {{"java/io/UnixFileSystem", "createDirectory"}, {"java/io/UnixFileSystem", "createDirectory0"}},
    {{"java/io/UnixFileSystem", "createFileExclusively"}, {"java/io/UnixFileSystem", "createFileExclusively0"}},

    {{kFileDispatcher, "read0"}, {kUnixFileDispatcher, "read0"}},
    {{kFileDispatcher, "pread0"}, {kUnixFileDispatcher, "pread0"}},
    {{kFileDispatcher, "readv0"}, {kUnixFileDispatcher, "readv0"}},
    {{kFileDispatcher, "write0"}, {kUnixFileDispatcher, "write0"}},
    {{kFileDispatcher, "pwrite0"}, {kUnixFileDispatcher, "pwrite0"}},
    {{kFileDispatcher, "writev0"}, {kUnixFileDispatcher, "writev0"}},
    {{kFileDispatcher, "truncate0"}, {kUnixFileDispatcher, "truncate0"}},
    {{"sun/nio/ch/FileChannelImpl", "map0"}, {kUnixFileDispatcher, "map0"}},
    {{"sun/nio/ch/FileChannelImpl", "unmap0"}, {kUnixFileDispatcher, "unmap0"}},
    {{"jdk/internal/perf/Perf", "attach"}, {"jdk/internal/perf/Perf", "attach0"}},
});

// ---- Threads ----

const KnownField<Object*> kFieldHolder{kThread, "holder"};
const KnownField<Object*> kScopedValueBindings{kThread, "scopedValueBindings"};
const KnownField<Object*> kScopedValueCache{kThread, "vmScopedValueCache"};
const KnownMethod kGroupConstructor{"java/lang/ThreadGroup", "<init>",
                                    "(Ljava/lang/ThreadGroup;Ljava/lang/String;IZ)V"};

Object* current_carrier_thread(JavaThread& thread) { return thread.thread_object; }

// Java code counts in this word. The lower IDs are kept for the main thread.
int64_t address_of_next_thread_id() {
    static int64_t next_id = 4;
    return reinterpret_cast<int64_t>(&next_id);
}

Result<Array*> stack_trace(JavaThread& thread, Handle<> self) {
    return stack_trace_of(thread, self, is_in_stack_traces);
}

Object* scoped_value_cache(JavaThread& thread) { return kScopedValueCache.get(thread.thread_object); }
void set_scoped_value_cache(JavaThread& thread, Object* cache) { kScopedValueCache.set(thread.thread_object, cache); }

// HotSpot clears the field when a stack overflows, and then has to search the frames. This VM leaves it alone.
Object* find_scoped_value_bindings(JavaThread& thread) { return kScopedValueBindings.get(thread.thread_object); }

const Builtins kThreadNatives{kThread,
                              {
                                  builtin<current_carrier_thread>("currentCarrierThread"),
                                  builtin<address_of_next_thread_id>("getNextThreadIdOffset"),
                                  builtin<stack_trace>("getStackTrace0"),
                                  builtin<scoped_value_cache>("scopedValueCache"),
                                  builtin<set_scoped_value_cache>("setScopedValueCache"),
                                  builtin<find_scoped_value_bindings>("findScopedValueBindings"),
                                  builtin<nothing_to_do>("ensureMaterializedForStackWalk"),
                              }};

// A StackWalker on a virtual thread initialises this class, though it has no instances.
const Builtins kVirtualThreadNatives{"java/lang/VirtualThread", {builtin<nothing_to_do>("registerNatives")}};
const Builtins kContinuationNatives{"jdk/internal/vm/ContinuationSupport", {builtin<always_false>("isSupported0")}};

// ---- Stacks ----

Result<> init_elements(JavaThread& thread, Handle<Array> elements, Array* backtrace) {
    return fill_stack_trace(thread, elements, decode_backtrace(backtrace));
}

Result<Object*> call_stack_walk(JavaThread& thread, Handle<> self, int64_t mode, int32_t skipped, Object* /*scope*/,
                                Object* /*continuation*/, int32_t count, int32_t start, Handle<Array> buffer) {
    return walk_stack(thread, self, mode, skipped, count, start, buffer);
}

const Builtins kElementNatives{
    "java/lang/StackTraceElement",
    {builtin<init_elements>("initStackTraceElements", "([Ljava/lang/StackTraceElement;Ljava/lang/Object;I)V")}};
const Builtins kWalkerNatives{
    kStackWalkerName,
    {builtin<call_stack_walk>("callStackWalk",
                              "(JILjdk/internal/vm/ContinuationScope;Ljdk/internal/vm/Continuation;II"
                              "[Ljava/lang/Object;)Ljava/lang/Object;")}};

// ---- Classes and linking ----

const KnownField<int32_t> kMainType{"sun/launcher/LauncherHelper", "mainType"};

MainForm main_form() {
    constexpr int32_t kNotStatic = 1;
    constexpr int32_t kWithoutArguments = 2;
    return {(kMainType.get_static() & kNotStatic) == 0, (kMainType.get_static() & kWithoutArguments) == 0};
}

// The minor version is in the upper half.
int32_t class_file_version(const Object* mirror) {
    const ClassFile* file = class_of_mirror(mirror).file;
    if (file == nullptr) return jdk_release().newest_class_file_version();
    return static_cast<int32_t>(uint32_t{file->minor_version} << 16 | file->major_version);
}

int32_t raw_access_flags(const Object* mirror) {
    constexpr int32_t kOfPrimitives = AccessFlags::kPublic | AccessFlags::kFinal | AccessFlags::kAbstract;
    const Class& klass = class_of_mirror(mirror);
    return klass.file == nullptr ? kOfPrimitives : klass.flags.bits();
}

Result<> refuse_native_linker(JavaThread& thread) {
    return throw_new(thread, kUnsupportedOperationException,
                     "jmmvm does not support the foreign function API (java.lang.foreign.Linker); use JNI");
}

const Builtins kClassNatives{
    "java/lang/Class",
    {builtin<class_file_version>("getClassFileVersion0"), builtin<raw_access_flags>("getClassAccessFlagsRaw0")}};
const Builtins kPreviewNatives{"jdk/internal/misc/PreviewFeatures", {builtin<is_preview_enabled>("isPreviewEnabled")}};
const Builtins kFinalizerNatives{
    "java/lang/ref/Finalizer",
    {builtin<always_true>("isFinalizationEnabled"), builtin<nothing_to_do>("reportComplete")}};
const Builtins kLinkerSupportNatives{"jdk/internal/vm/ForeignLinkerSupport", {builtin<always_false>("isSupported0")}};
const Builtins kLinkerNatives{"java/lang/foreign/Linker", {builtin<refuse_native_linker>("nativeLinker")}};

const KnownMethod kLinkCallSite{"java/lang/invoke/MethodHandleNatives", "linkCallSite",
                                "(Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;"
                                "Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/invoke/MemberName;"};
const KnownMethod kLinkDynamicConstant{"java/lang/invoke/MethodHandleNatives", "linkDynamicConstant",
                                       "(Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;"
                                       "Ljava/lang/Object;)Ljava/lang/Object;"};
const KnownMethod kNewDirectByteBuffer{"java/nio/DirectByteBuffer", "<init>", "(JJ)V"};

// ---- Text and streams ----

Result<int32_t> count_positives(JavaThread& thread, Array* array, int32_t start, int32_t count) {
    const int8_t* bytes = checked_range<int8_t>(array, start, count);
    if (bytes == nullptr) return run_bytecode<int32_t>(thread);
    return static_cast<int32_t>(std::find_if(bytes, bytes + count, [](int8_t byte) { return byte < 0; }) - bytes);
}

// String passes its own array, which is never null.
int32_t latin1_index_of(Array* value, int32_t character, int32_t from, int32_t to) {
    const std::span<const uint8_t> text = contents<uint8_t>(value);
    from = std::max(from, 0);
    to = std::min(to, value->length());
    if (character < 0 || character > UINT8_MAX || from >= to) return -1;
    const void* found = std::memchr(&text[from], character, static_cast<size_t>(to - from));
    return found == nullptr ? -1 : static_cast<int32_t>(static_cast<const uint8_t*>(found) - text.data());
}

const Builtins kCodingIntrinsics{"java/lang/StringCoding", {builtin<count_positives>("countPositives")}};
const Builtins kLatin1Intrinsics{"java/lang/StringLatin1", {builtin<latin1_index_of>("indexOf", "([BIII)I")}};

const KnownField<Object*> kLockOfStream{"java/io/PrintStream", "lock"};
const KnownField<Object*> kLockOfInternalLock{"jdk/internal/misc/InternalLock", "lock"};
const KnownField<Object*> kSyncOfLock{"java/util/concurrent/locks/ReentrantLock", "sync"};

// A monitor would pin a virtual thread to its carrier. Only subclasses still use theirs.
Object* print_stream_lock(const Object* stream) {
    const Object* lock = kLockOfStream.get(stream);
    return lock == nullptr ? nullptr : kSyncOfLock.get(kLockOfInternalLock.get(lock));
}

JdkRelease describe() {
    JdkRelease jdk = describe_jdk17();
    jdk.version = 21;
    jdk.jni_version = 0x0015'0000;
    jdk.management_version = 0x2004'0000;
    jdk.renamings.assign(kRenamings.begin(), kRenamings.end());
    jdk.injected_fields = {{kThread, "vmScopedValueCache", "Ljava/lang/Object;"},
                           {"java/lang/ThreadGroup", "nthreads", "I"}};

    jdk.new_main_thread_group = [](JavaThread& thread, Handle<> parent, Handle<> name) {
        constexpr int32_t kMaxPriority = 10;
        return construct(thread, kGroupConstructor, parent, name, kMaxPriority, false);
    };
    // Reflection works through method handles, once this class has said that they are ready.
    jdk.initialized_after_phase1 = {"java/lang/invoke/MethodHandleNatives"};
    jdk.main_form = main_form;
    jdk.numbers_lambda_classes = false;
    jdk.describes_missing_fields = true;

    jdk.thread_fields = [](Object* thread_object) { return kFieldHolder.get(thread_object); };
    jdk.construct_current_thread = [](JavaThread& thread, Handle<> group, Handle<> name) {
        return call(thread, jdk::kThreadConstructor, Handle<>(&thread.thread_object), group, name);
    };
    jdk.is_virtual_thread = [](const Object* thread_object) {
        const Class& klass = thread_object->klass();
        return klass.name == "java/lang/ThreadBuilders$BoundVirtualThread" && klass.loader->is_boot();
    };
    jdk.is_stillborn = [](const Object* /*thread_object*/) { return false; };
    jdk.nanos_per_sleep_unit = 1;
    jdk.groups_list_their_threads = false;
    jdk.has_thread_containers = true;

    jdk.link_call_site = [](JavaThread& thread, const BootstrapCall& site, Handle<> appendix_box) {
        return call<Object*>(thread, kLinkCallSite, site.caller, site.method, site.name, site.type, site.arguments,
                             appendix_box);
    };
    jdk.link_dynamic_constant = [](JavaThread& thread, const BootstrapCall& site) {
        return call<Object*>(thread, kLinkDynamicConstant, site.caller, site.method, site.name, site.type,
                             site.arguments);
    };
    jdk.new_direct_buffer = [](JavaThread& thread, void* address, int32_t capacity) {
        return construct(thread, kNewDirectByteBuffer, reinterpret_cast<int64_t>(address), int64_t{capacity});
    };
    jdk.print_stream_lock = print_stream_lock;
    return jdk;
}

}  // namespace
}  // namespace jmmvm::inline runtime::jdk21

jmmvm::JdkRelease jmmvm::runtime::describe_jdk21() { return jdk21::describe(); }
