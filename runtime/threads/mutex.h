// A lock for the VM's own tables. Java code never sees it.
#pragma once

#include <atomic>
#include <cstdint>

namespace jmmvm::inline runtime {

// A thread that waits for it does not let a safepoint begin. So its holder must not reach one: no allocation, no Java
// call, no SafeRegion. (Where every user waits inside a SafeRegion, that rule falls away.)
class Mutex {
public:
    bool try_lock() {
        uint32_t expected = kFree;
        return state_.compare_exchange_strong(expected, kHeld, std::memory_order_acquire);
    }
    void lock() {
        if (!try_lock()) lock_contended();
    }
    void unlock() {
        if (state_.exchange(kFree, std::memory_order_release) == kHeldWithWaiters) wake_waiter();
    }

private:
    static constexpr uint32_t kFree = 0;
    static constexpr uint32_t kHeld = 1;
    static constexpr uint32_t kHeldWithWaiters = 2;

    void lock_contended();
    void wake_waiter();

    std::atomic<uint32_t> state_ = kFree;
};

// std::lock_guard, without <mutex> and the <chrono> that it brings into every file.
class MutexGuard {
public:
    explicit MutexGuard(Mutex& mutex) : mutex_(mutex) { mutex_.lock(); }
    MutexGuard(const MutexGuard&) = delete;
    MutexGuard& operator=(const MutexGuard&) = delete;
    ~MutexGuard() { mutex_.unlock(); }

private:
    Mutex& mutex_;
};

}  // namespace jmmvm::inline runtime
