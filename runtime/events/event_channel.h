// The seam between what happens in the VM and the views of it: traces, statistics and reports. The VM publishes typed
// events and knows no view. While nobody listens, an event costs one test.
#pragma once

#include "runtime/threads/mutex.h"

namespace jmmvm::inline runtime {

template <typename Event>
class EventChannel;

template <typename Event>
class EventListener {
public:
    EventListener() = default;
    EventListener(const EventListener&) = delete;
    EventListener& operator=(const EventListener&) = delete;
    virtual ~EventListener() = default;

    // Called on the thread that caused the event, which is running, and for one event at a time. It may read that
    // thread's frames and any object, but must not reach a safepoint or publish an event.
    virtual void on_event(const Event& event) = 0;

private:
    friend class EventChannel<Event>;
    EventListener* next_ = nullptr;
};

template <typename Event>
class EventChannel {
public:
    // Listeners come and go only while no other thread publishes: normally before the VM boots.
    void subscribe(EventListener<Event>& listener) {
        listener.next_ = first_;
        first_ = &listener;
    }
    void unsubscribe(EventListener<Event>& listener) {
        EventListener<Event>** link = &first_;
        while (*link != &listener) link = &(*link)->next_;
        *link = listener.next_;
    }

    bool is_observed() const { return first_ != nullptr; }

    // By value, so that the compiler builds the event only where somebody listens.
    [[gnu::always_inline]] void publish(Event event) {
        publish_if(event, [] { return true; });
    }

    // Makes a change that may fail, and publishes the event if it did not. Listeners see the events of such changes in
    // the order in which the changes took effect, whichever threads made them.
    template <typename Change>
    [[gnu::always_inline]] bool publish_if(Event event, Change change) {
        if (!is_observed()) [[likely]] {
            return change();
        }
        return change_and_deliver(event, change);
    }

    // Runs `action` between two events, for a view that reads what its listener has gathered.
    template <typename Action>
    void between_events(Action action) {
        const MutexGuard guard(delivery_);
        action();
    }

private:
    template <typename Change>
    [[gnu::cold, gnu::noinline]] bool change_and_deliver(Event event, Change change) {
        const MutexGuard guard(delivery_);
        if (!change()) return false;
        for (EventListener<Event>* listener = first_; listener != nullptr; listener = listener->next_) {
            listener->on_event(event);
        }
        return true;
    }

    EventListener<Event>* first_ = nullptr;
    Mutex delivery_;
};

}  // namespace jmmvm::inline runtime
