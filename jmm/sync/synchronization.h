// The synchronization actions that are no memory accesses (JLS 17.4.2): monitors, the start and end of threads,
// interrupts, and the initialisation of classes. The runtime still does the real work, such as changing mark words and
// queueing waiters. These functions add the scheduling point before it, and the happens-before edge.
#pragma once

#include "jmm/memory/shadow.h"
#include "runtime/values/handles.h"

namespace jmmvm::jmm {

struct ModelThread;

// ---- Monitors. See runtime/model_hooks.h. ----
void before_monitor_enter(Handle<> object, const Frame& frame);
void before_monitor_reenter(Handle<> object);
void monitor_entered(Object* object);
void before_monitor_exit(Handle<> object, const Frame& frame);
void before_wait(Handle<> object);
void before_notify(Handle<> object);

// The thread that has entered the monitor and is not waiting in it; null if there is none.
ModelThread* holder_of(const Object* object);
// The Thread that holds one of java.util.concurrent's locks; null if none does, or if the object is no such lock.
Object* owner_of_synchronizer(Object* object);

// ---- Threads ----
void before_thread_start(Handle<> thread_object);
void thread_created(ModelThread& child);
void before_thread_end();
void saw_thread_ended(Object* thread_object);
// The running thread has counted or listed the live threads of a ThreadGroup, or with null of all groups.
void saw_threads_of_group(Object* group);
void saw_interrupt();
void last_thread_ended();

Variable liveness_of(Object* thread_object);  // Not 0 while the thread is alive.
bool is_interrupted_field(Variable variable);
Variable interrupted_field_of(const JavaThread& thread);
Place interrupt_flag_of(const ModelThread& thread);

// ---- Classes (JLS 12.4.2) ----
void before_class_use(Class& klass);
// An access to a static field by Unsafe, as reflection and handles make it. Reaches no safepoint.
void acquire_initializers(const Class& klass);
void begin_static_initializer(Class& klass);
void before_static_initializer_ends(Class& klass);

}  // namespace jmmvm::jmm
