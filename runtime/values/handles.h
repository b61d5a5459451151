// How C++ code holds Java objects. The collector moves them, so the rules are:
//
//  - A function that takes a JavaThread& may reach a safepoint, unless it says otherwise. After it, every raw Object*
//    is stale. Such a function therefore takes its objects as Handles, and returns raw pointers.
//  - To keep an object across such a call, put it in a Rooted, which is a Handle too.
//  - Never mix the two in one expression: in `array->put(i, *new_string(...))`, `array->` may be evaluated first.
#pragma once

#include <concepts>

#include "runtime/threads/java_thread.h"
#include "vm/objects/object.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {

// A view of a root that the collector keeps up to date: a Rooted, a frame slot, a JNI reference or a global root.
template <typename T = Object>
class Handle {
public:
    Handle() = default;  // Null.
    explicit Handle(Object* const* root) : root_(root) {}
    template <std::derived_from<T> U>
    Handle(const Handle<U>& other) : root_(other.root()) {}

    T* get() const { return static_cast<T*>(*root_); }
    T* operator->() const { return get(); }
    bool is_null() const { return *root_ == nullptr; }
    Object* const* root() const { return root_; }
    Handle<Array> as_array() const { return Handle<Array>(root_); }

private:
    static constexpr Object* kNull = nullptr;
    Object* const* root_ = &kNull;
};

// A local variable that is a root. Its thread chains them in order of construction, so they live on the stack only.
template <typename T = Object>
class Rooted : public Handle<T> {
public:
    Rooted(JavaThread& thread, T* object)
        : Handle<T>(&link_.object), thread_(thread), link_{object, thread.newest_root} {
        DEBUG_CHECK(!is_safe(thread), "only a running thread holds references");
        thread.newest_root = &link_;
    }
    Rooted(const Rooted&) = delete;
    Rooted& operator=(const Rooted&) = delete;
    ~Rooted() {
        DEBUG_CHECK(thread_.newest_root == &link_, "roots go in reverse order of construction");
        thread_.newest_root = link_.older;
    }

    void set(T* object) { link_.object = object; }

private:
    JavaThread& thread_;
    RootLink link_;
};

}  // namespace jmmvm::inline runtime
