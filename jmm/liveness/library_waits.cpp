#include "jmm/liveness/library_waits.h"

#include <algorithm>
#include <unordered_set>
#include <vector>

#include "jmm/core/execution.h"
#include "jmm/core/names.h"
#include "jmm/library/code_kinds.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/known.h"
#include "vm/heap/reference_slots.h"

namespace jmmvm::jmm {
namespace {

const KnownClass kPoolClass{kThreadPool};
const KnownClass kRunnable{"java/lang/Runnable"};
const KnownField<Object*> kStateOfPool{kThreadPool, "ctl"};  // Negative until the pool is shut down.
const KnownField<Object*> kQueueOfPool{kThreadPool, "workQueue"};
const KnownField<int32_t> kAtomicValue{"java/util/concurrent/atomic/AtomicInteger", "value"};

// The outermost of the JDK's methods since the program's last; null if the program's code is on top, or nowhere.
const Method* called_library_method(const JavaThread& thread) {
    const Method* called = nullptr;
    for (const Frame& frame : JavaFrames(thread)) {
        if (kind_of(frame) <= CodeKind::kGenerated) return called;
        if (!frame.method->is_hidden()) called = frame.method;
    }
    return nullptr;
}

// Null unless the thread is a pool's worker.
Object* pool_of(const JavaThread& thread) {
    for (Frame& frame : JavaFrames(thread)) {
        if (frame.method->holder->name == kThreadPool && frame.method->name() == "runWorker")
            return frame.slots()->reference();
    }
    return nullptr;
}

// The queue's tasks, and the futures that those would complete. Each kind of queue and of task keeps them in its own
// way, so this follows the references of the JDK's collections and futures, and stops at any other object.
std::vector<Object*> contents_of_queue(const Object* pool) {
    std::vector<Object*> contents = {kQueueOfPool.get(pool)};
    std::unordered_set<const Object*> seen = {nullptr, contents.front()};
    for (size_t index = 0; index < contents.size(); ++index) {
        const Class& klass = contents[index]->klass();
        if (index != 0 && !klass.is_array() && !klass.name.starts_with("java/util/")) continue;
        for_each_slot(contents[index], [&](CompressedRef& slot) {
            Object* next = decompress(slot);
            if (seen.insert(next).second && !is_instance_of(next, kPoolClass.get()) &&
                !is_instance_of(next, *core_classes().thread))
                contents.push_back(next);
        });
    }
    return contents;
}

}  // namespace

Object* receiver_of(const JavaThread& thread, std::string_view class_name, std::string_view name) {
    for (Frame& frame : JavaFrames(thread)) {
        if (kind_of(frame) <= CodeKind::kGenerated) break;
        const Method& method = *frame.method;
        if (method.holder->name == class_name && (name.empty() || method.name() == name) && !method.flags.is_static()) {
            return frame.slots()->reference();
        }
    }
    return nullptr;
}

LibraryWait library_wait_of(const JavaThread& thread) {
    LibraryWait wait;
    const Method* called = called_library_method(thread);
    if (called == nullptr) return wait;
    const std::string name = called->holder->external_name();
    wait.call = name.substr(name.find_last_of(".$") + 1) + "." + std::string(called->name());
    Object* pool = receiver_of(thread, kThreadPool, "awaitTermination");
    if (pool != nullptr && kAtomicValue.get(kStateOfPool.get(pool)) < 0) wait.running_pool = object_name(pool);
    return wait;
}

Object* starved_pool_of(const JavaThread& thread) {
    Object* pool = pool_of(thread);
    const auto is_idle = [&](const ModelThread* other) {
        return receiver_of(*other->java, kThreadPool, "getTask") == pool;
    };
    const auto is_task = [](const Object* object) { return is_instance_of(object, kRunnable.get()); };
    const bool is_starved = pool != nullptr && std::ranges::none_of(execution.threads, is_idle) &&
                            std::ranges::any_of(contents_of_queue(pool), is_task);
    return is_starved ? pool : nullptr;
}

Object* pool_queueing_awaited_task(const JavaThread& thread) {
    const Object* future = receiver_of(thread, "java/util/concurrent/FutureTask");
    if (future == nullptr) future = receiver_of(thread, "java/util/concurrent/CompletableFuture");
    if (future == nullptr) return nullptr;
    std::unordered_set<const Object*> seen = {nullptr};
    for (const ModelThread* worker : execution.threads) {
        Object* pool = pool_of(*worker->java);
        if (seen.insert(pool).second && std::ranges::count(contents_of_queue(pool), future) != 0)
            return starved_pool_of(*worker->java);
    }
    return nullptr;
}

}  // namespace jmmvm::jmm
