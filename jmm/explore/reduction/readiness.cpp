#include "jmm/explore/reduction/readiness.h"

#include "jmm/core/execution.h"
#include "jmm/sync/synchronization.h"
#include "runtime/threads/thread_object.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

bool would_block(const ModelThread& thread, const Operation& operation) {
    Object* object = operation.place.shadow != nullptr ? operation.place.shadow->object : nullptr;
    switch (operation.kind) {
        case OperationKind::kEnter:
        case OperationKind::kReenter: {
            const ModelThread* holder = holder_of(object);
            return holder != nullptr && holder != &thread;
        }
        case OperationKind::kLock: return owner_of_synchronizer(object) != nullptr && !is_interrupted(*thread.java);
        case OperationKind::kJoin: return java_thread_of(object) != nullptr && !is_interrupted(*thread.java);
        case OperationKind::kPark: return !has_permit(thread) && !is_interrupted(*thread.java);
        case OperationKind::kInitialize: return class_of_mirror(object).initializing_thread.load() != nullptr;
        default: return false;
    }
}

std::optional<ThreadStatus> status_while_pending(const ModelThread& thread, const Operation& operation) {
    const auto if_blocked = [&](ThreadStatus status) {
        return would_block(thread, operation) ? status : ThreadStatus::kRunnable;
    };
    switch (operation.kind) {
        case OperationKind::kEnter: return if_blocked(ThreadStatus::kBlocked);
        case OperationKind::kJoin: return if_blocked(ThreadStatus::kWaiting);
        case OperationKind::kLock:
        case OperationKind::kPark: return if_blocked(ThreadStatus::kParked);
        case OperationKind::kSleep: return ThreadStatus::kSleeping;
        case OperationKind::kReenter: return std::nullopt;  // The monitor has set it.
        default: return ThreadStatus::kRunnable;
    }
}

}  // namespace

bool has_permit(const ModelThread& thread) {
    Parker& parker = thread.java->park_permit;
    if (thread.is_blocked() || !parker.take_permit()) return false;
    parker.unpark();
    return true;
}

bool is_ready(const ModelThread& thread, const Operation& operation) {
    return (!operation.drains || thread.buffer.is_empty()) && !would_block(thread, operation);
}

bool Readiness::is_ready(const ModelThread& thread) {
    const Operation& operation = *thread.pending;
    if (operation.kind != OperationKind::kEnter) return jmm::is_ready(thread, operation);
    if (std::exchange(monitor_, operation.place.shadow) != operation.place.shadow)
        is_monitor_free_ = !would_block(thread, operation);
    return is_monitor_free_ && thread.buffer.is_empty();
}

void show_thread_states() {
    for (const ModelThread* thread : execution.threads) {
        if (thread->pending == nullptr || thread->java->thread_object == nullptr) continue;
        if (const auto status = status_while_pending(*thread, *thread->pending))
            set_thread_status(*thread->java, *status);
    }
}

}  // namespace jmmvm::jmm
