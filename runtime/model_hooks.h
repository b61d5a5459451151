// Where the runtime tells a memory model (jmm/) what a thread is about to do. On hardware there is no model, and each
// hook costs one test. Memory accesses take another way, through the policy of runtime/memory/memory_access.h.
//
// A hook whose name starts with `before_` may let other threads run, so it is a safepoint. The others are not.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "runtime/natives/native_method.h"
#include "runtime/values/handles.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

class ModelHooks {
public:
    ModelHooks() = default;
    ModelHooks(const ModelHooks&) = delete;
    ModelHooks& operator=(const ModelHooks&) = delete;
    virtual ~ModelHooks() = default;

    // A call or a backward branch. The model keeps the poll armed, so that it sees them all.
    virtual void before_poll() = 0;

    // `frame` is the one whose lock it is.
    virtual void before_monitor_enter(Handle<> object, const Frame& frame) = 0;
    virtual void before_monitor_reenter(Handle<> object) = 0;  // At the end of Object.wait.
    virtual void monitor_entered(Object* object) = 0;
    virtual void before_monitor_exit(Handle<> object, const Frame& frame) = 0;
    virtual size_t choose_waiter(size_t count) = 0;  // JLS 17.2.2 leaves open whom notify wakes.

    virtual void before_thread_end() = 0;
    virtual void uncaught_exception(Object* exception) = 0;
    virtual void last_thread_ended() = 0;
    virtual int before_halt(int status) = 0;  // Returns the status to exit with.

    virtual void class_linked(Class& klass) = 0;  // Its natives are bound, and the model may wrap them. Only the JDK's.
    virtual void before_class_use(Class& klass) = 0;
    // The same for an initialised class that is used by reflection, a method handle or JNI.
    virtual void before_indirect_class_use(Class& klass) = 0;
    virtual void begin_static_initializer(Class& klass) = 0;
    virtual void before_static_initializer_ends(Class& klass) = 0;

    virtual void begin_vm_action() = 0;
    virtual void end_vm_action() = 0;
    // Runs the top frame's JNI method by calling `original`. It may let other threads run.
    virtual Result<Slot> run_jni_method(JavaThread& thread, Slot* arguments, NativeFunction original) = 0;
    // JNI code copies elements out of a primitive array, or into it. These return false if they leave that to the
    // caller.
    virtual bool before_reading_region(Handle<Array> array, int32_t start, int32_t count, void* to) = 0;
    virtual bool before_writing_region(Handle<Array> array, int32_t start, int32_t count, const void* from) = 0;
    virtual void array_given_to_jni(Array* array) = 0;  // As a pointer to all its elements.
    // Called in a signal handler, in place of Scheduler::wake_one.
    virtual void signal_arrived(std::atomic<uint32_t>& word) = 0;

    // The VM has put the object where every thread can find it: in a table of roots, or as the mirror of a class.
    virtual void shared_by_vm(Object* object) = 0;

    virtual void full_collection_starts() = 0;
    // The references that the model keeps beside the heap.
    virtual void visit_strong_roots(RootVisitor& visitor) = 0;
    virtual void visit_weak_roots(RootVisitor& visitor) = 0;
};

// Set before the VM boots, or never.
inline ModelHooks* model_hooks = nullptr;

// Marks Java code that the VM runs on the program's behalf, such as a class loader or a bootstrap method. A model runs
// it as one step that orders nothing: otherwise its locks would swamp a search and hide the program's races.
class VmAction {
public:
    VmAction() {
        if (model_hooks != nullptr) model_hooks->begin_vm_action();
    }
    VmAction(const VmAction&) = delete;
    VmAction& operator=(const VmAction&) = delete;
    ~VmAction() {
        if (model_hooks != nullptr) model_hooks->end_vm_action();
    }
};

}  // namespace jmmvm::inline runtime
