// JDK 17, from which the later versions are described as changes.
#include "runtime/classes/class_loader.h"
#include "runtime/frames/calls.h"
#include "runtime/invoke/member_name.h"
#include "runtime/jdk/members.h"
#include "runtime/jdk/release.h"
#include "runtime/natives/builtins.h"
#include "runtime/natives/stack_walker.h"
#include "runtime/natives/thread_natives.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime::jdk17 {
namespace {

// ---- Threads ----

const KnownMethod kGroupConstructor{"java/lang/ThreadGroup", "<init>",
                                    "(Ljava/lang/Void;Ljava/lang/ThreadGroup;Ljava/lang/String;)V"};
const KnownMethod kAddToGroup{"java/lang/ThreadGroup", "add", "(Ljava/lang/Thread;)V"};
const KnownField<bool> kStillborn{"java/lang/Thread", "stillborn"};

Result<> construct_current_thread(JavaThread& thread, Handle<> group, Handle<> name) {
    constexpr int32_t kNormalPriority = 5;
    const Handle<> self(&thread.thread_object);
    // The constructor copies this from the current thread, which is the very object under construction.
    jdk::kThreadPriority.set(self.get(), kNormalPriority);
    if (!call(thread, jdk::kThreadConstructor, self, group, name)) return kThrown;
    // System.initPhase1 adds the main thread to its group itself.
    return thread_counts().started == 1 ? Result<>() : call(thread, kAddToGroup, group, self);
}

// The target throws at its next poll. The interrupt gets it there from a wait, a sleep or a park: the constructor of
// InterruptedException is a call, so the poll in it throws first.
Result<> stop(JavaThread& thread, Handle<> self, Handle<> exception) {
    if (self.get() == thread.thread_object) return throw_object(thread, exception.get());
    if (java_thread_of(self.get()) == nullptr) kStillborn.set(self.get(), true);
    with_stopped(thread, self, [&](JavaThread& target) {
        target.async_exception = exception.get();
        set_interrupted(self.get());
    });
    wake_for_interrupt(self.get());
    return {};
}

Result<> suspend(JavaThread& thread, Handle<> self) {
    with_stopped(thread, self, [](JavaThread& target) { target.is_suspended = 1; });
    return poll_safepoint(thread);
}

void resume(JavaThread& thread, Handle<> self) {
    with_stopped(thread, self, [](JavaThread& target) {
        target.is_suspended = 0;
        scheduler().wake_all(target.is_suspended);
    });
}

const Builtins kThreadNatives{"java/lang/Thread",
                              {builtin<stop>("stop0"), builtin<suspend>("suspend0"), builtin<resume>("resume0")}};

// ---- Linking ----

const KnownMethod kLinkCallSite{"java/lang/invoke/MethodHandleNatives", "linkCallSite",
                                "(Ljava/lang/Object;ILjava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;"
                                "Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/invoke/MemberName;"};
const KnownMethod kLinkDynamicConstant{"java/lang/invoke/MethodHandleNatives", "linkDynamicConstant",
                                       "(Ljava/lang/Object;ILjava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;"
                                       "Ljava/lang/Object;)Ljava/lang/Object;"};
const KnownMethod kFindNative{"java/lang/ClassLoader", "findNative", "(Ljava/lang/ClassLoader;Ljava/lang/String;)J"};
const KnownMethod kNewDirectByteBuffer{"java/nio/DirectByteBuffer", "<init>", "(JI)V"};

// ---- Stacks ----

const KnownField<Object*> kFrameMemberName{"java/lang/StackFrameInfo", "memberName"};

void store_stack_frame(Array* buffer, int32_t index, CodeLocation location, bool only_class) {
    if (only_class) return buffer->put(index, location.method->holder->mirror);
    fill_member_name(kFrameMemberName.get(buffer->at(index)), *location.method);
    kStackFrameBci.set(buffer->at(index), static_cast<int32_t>(location.bci));
}

CodeLocation location_of_stack_frame(const Object* frame_info) {
    return {method_of_member_name(kFrameMemberName.get(frame_info)),
            static_cast<uint32_t>(kStackFrameBci.get(frame_info))};
}

Result<> init_elements(JavaThread& thread, Handle<Array> elements, const Object* throwable) {
    return fill_stack_trace(thread, elements, read_backtrace(throwable));
}

// The walker's Java side refuses to call this on another thread or after the walk. Returns where the frames end.
int32_t fetch_stack_frames(Object* /*self*/, int64_t /*mode*/, int64_t anchor, int32_t count, int32_t start,
                           Array* buffer) {
    return StackWalk::at(anchor).fill(buffer, start, count);
}

const Builtins kElementNatives{
    "java/lang/StackTraceElement",
    {builtin<init_elements>("initStackTraceElements", "([Ljava/lang/StackTraceElement;Ljava/lang/Throwable;)V")}};
const Builtins kWalkerNatives{kStackWalkerName,
                              {
                                  builtin<walk_stack>("callStackWalk", "(JIII[Ljava/lang/Object;)Ljava/lang/Object;"),
                                  builtin<fetch_stack_frames>("fetchStackFrames", "(JJII[Ljava/lang/Object;)I"),
                              }};

JdkRelease describe() {
    JdkRelease jdk;
    jdk.version = 17;
    jdk.jni_version = 0x000a'0000;
    jdk.management_version = 0x2003'0000;

    jdk.new_main_thread_group = [](JavaThread& thread, Handle<> parent, Handle<> name) {
        return construct(thread, kGroupConstructor, nullptr, parent, name);
    };
    jdk.main_form = [] { return MainForm(); };
    jdk.complete_mirror = [](Object* /*mirror*/, const Class& /*klass*/) {};
    jdk.numbers_lambda_classes = true;

    jdk.thread_fields = [](Object* thread_object) { return thread_object; };
    jdk.construct_current_thread = construct_current_thread;
    jdk.is_virtual_thread = [](const Object* /*thread_object*/) { return false; };
    jdk.is_stillborn = [](const Object* thread_object) { return kStillborn.get(thread_object); };
    jdk.nanos_per_sleep_unit = kNanosPerMilli;
    jdk.groups_list_their_threads = true;

    jdk.link_call_site = [](JavaThread& thread, const BootstrapCall& site, Handle<> appendix_box) {
        return call<Object*>(thread, kLinkCallSite, site.caller, site.pool_index, site.method, site.name, site.type,
                             site.arguments, appendix_box);
    };
    jdk.link_dynamic_constant = [](JavaThread& thread, const BootstrapCall& site) {
        return call<Object*>(thread, kLinkDynamicConstant, site.caller, site.pool_index, site.method, site.name,
                             site.type, site.arguments);
    };
    jdk.find_native = [](JavaThread& thread, const Method& method, Handle<> symbol) {
        return call<int64_t>(thread, kFindNative, method.holder->loader->object(), symbol);
    };
    jdk.new_direct_buffer = [](JavaThread& thread, void* address, int32_t capacity) {
        return construct(thread, kNewDirectByteBuffer, reinterpret_cast<int64_t>(address), capacity);
    };

    jdk.store_stack_frame = store_stack_frame;
    jdk.location_of_stack_frame = location_of_stack_frame;
    jdk.print_stream_lock = [](const Object* /*stream*/) -> Object* { return nullptr; };
    return jdk;
}

}  // namespace
}  // namespace jmmvm::inline runtime::jdk17

jmmvm::JdkRelease jmmvm::runtime::describe_jdk17() { return jdk17::describe(); }
