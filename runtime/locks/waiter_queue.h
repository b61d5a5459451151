// The queues of a monitor. A node lives on the native stack of the thread that it stands for.
#pragma once

#include <cstdint>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

struct Waiter {
    JavaThread* thread;
    Waiter* next = nullptr;
    Waiter* previous = nullptr;
    bool is_in_wait_set = false;
    int64_t blocked_since_nanos = 0;  // When it joined the entry queue.
};

// First in, first out. The monitor's lock guards it.
class WaiterQueue {
public:
    bool empty() const { return first_ == nullptr; }
    Waiter* first() const { return first_; }

    void append(Waiter& waiter) {
        waiter.next = nullptr;
        waiter.previous = last_;
        (last_ != nullptr ? last_->next : first_) = &waiter;
        last_ = &waiter;
    }

    void remove(Waiter& waiter) {
        (waiter.previous != nullptr ? waiter.previous->next : first_) = waiter.next;
        (waiter.next != nullptr ? waiter.next->previous : last_) = waiter.previous;
    }

private:
    Waiter* first_ = nullptr;
    Waiter* last_ = nullptr;
};

}  // namespace jmmvm::inline runtime
