// Plugs the model into the runtime's seams: engine, scheduler and hooks.
#include "jmm/run.h"

#include <fmt/format.h>

#include "jmm/core/exception_events.h"
#include "jmm/core/execution.h"
#include "jmm/core/model_engine.h"
#include "jmm/core/output_events.h"
#include "jmm/events.h"
#include "jmm/library/jni_methods.h"
#include "jmm/library/model_natives.h"
#include "jmm/liveness/time_limit.h"
#include "jmm/memory/bulk_copy.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/fiber_scheduler.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/synchronization.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/known.h"
#include "runtime/launcher.h"
#include "runtime/model_hooks.h"
#include "runtime/values/exceptions.h"
#include "vm/heap/root_visitor.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

const KnownField<Object*> kCause{"java/lang/Throwable", "cause"};  // The exception itself if it has none.

Object* cause_of(const Object* exception) {
    return kCause.get(exception) != exception ? kCause.get(exception) : nullptr;
}

int finish(Ending ending) {
    ending.exception = execution.uncaught_exception;
    if (ending.exception) ending.site = execution.uncaught_exception_site;
    // What hangs after an exception most likely hangs because of it.
    const bool hangs = ending.status == Status::kDeadlock || ending.status == Status::kStuck;
    if (ending.exception && hangs) ending.hang = ending.status;
    if (ending.exception && (hangs || ending.status == Status::kOk)) ending.status = Status::kException;
    return std::exchange(execution.on_ending, nullptr)(ending);
}

// Its class, and the innermost instruction of the program in its stack trace.
std::string origin_of(Object* exception) {
    std::string place = exception->klass().external_name();
    for (const CodeLocation where : read_backtrace(exception)) {
        if (kind_of(*where.method->holder) == CodeKind::kProgram)
            return fmt::format("{} at {} @{}", place, describe_location(*where.method, where.bci), where.bci);
    }
    return place;
}

// The causes count too: Future.get throws whatever a task has thrown as the same class, from the same line.
std::string site_of_exception(Object* exception) {
    constexpr int kMostCauses = 4;  // They may form a ring.
    std::string site = origin_of(exception);
    for (int count = 0; count < kMostCauses && (exception = cause_of(exception)) != nullptr; ++count)
        site += " from " + origin_of(exception);
    return site;
}

class Hooks final : public ModelHooks {
public:
    void before_poll() override { execution.schedule->poll(); }

    void before_monitor_enter(Handle<> object, const Frame& frame) override {
        jmm::before_monitor_enter(object, frame);
    }
    void before_monitor_reenter(Handle<> object) override { jmm::before_monitor_reenter(object); }
    void monitor_entered(Object* object) override { jmm::monitor_entered(object); }
    void before_monitor_exit(Handle<> object, const Frame& frame) override { jmm::before_monitor_exit(object, frame); }
    size_t choose_waiter(size_t count) override { return execution.running->is_atomic() ? 0 : choose(count); }

    void before_thread_end() override { jmm::before_thread_end(); }
    void uncaught_exception(Object* exception) override {
        if (exception->klass().name == "java/lang/ThreadDeath") return;
        execution.uncaught_exceptions.publish({execution.running, exception});
        if (execution.uncaught_exception) return;
        execution.uncaught_exception_site = site_of_exception(exception);
        execution.uncaught_exception =
            fmt::format("{}, in thread {}", describe_exception(exception), execution.running->name());
    }
    void last_thread_ended() override { jmm::last_thread_ended(); }
    int before_halt(int status) override {
        if (!execution.on_ending || !execution.has_booted) return status;
        if (execution.running->is_modelled()) reach({.kind = OperationKind::kExit});
        return finish({.exit_status = status});
    }

    void class_linked(Class& klass) override {
        bind_model_natives(klass);
        execution.schedule->class_linked(klass);
    }
    void before_class_use(Class& klass) override { jmm::before_class_use(klass); }
    void before_indirect_class_use(Class& klass) override {
        if (!execution.options.has_version1_rules() && klass.is_initialized()) jmm::before_class_use(klass);
    }
    void begin_static_initializer(Class& klass) override { jmm::begin_static_initializer(klass); }
    void before_static_initializer_ends(Class& klass) override { jmm::before_static_initializer_ends(klass); }

    void begin_vm_action() override { ++execution.running->vm_action_depth; }
    void end_vm_action() override { --execution.running->vm_action_depth; }
    Result<Slot> run_jni_method(JavaThread& thread, Slot* arguments, NativeFunction original) override {
        return jmm::run_jni_method(thread, arguments, original);
    }
    bool before_reading_region(Handle<Array> array, int32_t start, int32_t count, void* to) override {
        return read_region(array, start, count, to);
    }
    bool before_writing_region(Handle<Array> array, int32_t start, int32_t count, const void* from) override {
        return write_region(array, start, count, from);
    }
    void array_given_to_jni(Array* array) override { note_raw_array(array); }
    void signal_arrived(std::atomic<uint32_t>& word) override { note_signal(word); }

    void shared_by_vm(Object* object) override { share(object, Escape::kInLibrary); }

    void full_collection_starts() override { execution.escapes.expect_full_collection(); }
    void visit_strong_roots(RootVisitor& visitor) override {
        for (Object*& root : execution.kept_objects.roots) {
            if (root != nullptr) visitor.visit(root);
        }
        keep_buffered_objects_alive(visitor);
    }
    void visit_weak_roots(RootVisitor& visitor) override {
        for (ModelThread* thread : execution.threads) order_unfenced_reads(*thread);  // Their cells may go.
        forget_invalidated_values();
        execution.escapes.visit(visitor);
        execution.stable_names.visit(visitor);
        execution.shadows.visit(visitor);
        visit_buffered_values(visitor);
        execution.schedule->collected(visitor);
    }
};

}  // namespace

void run_modelled(const ModelOptions& options, Schedule& schedule, const std::function<int(JavaThread&)>& body,
                  EndingHandler on_ending) {
    Hooks hooks;
    model_hooks = &hooks;
    execution.options = options;
    execution.schedule = &schedule;
    execution.on_ending = std::move(on_ending);
    const std::unique_ptr<Engine> engine = make_model_engine();
    const std::unique_ptr<Scheduler> fibers = make_fiber_scheduler();
    run_vm(*engine, *fibers, [&](JavaThread& thread) {
        if (!options.has_version1_rules()) start_escape_analysis();
        execution.private_writes.is_free =
            execution.escapes.is_on() && !execution.memory_events.is_observed() && !schedule.watches_accesses();
        start_time_limit();
        execution.has_booted = true;
        execution.is_tracking = execution.memory_events.is_observed();
        thread.frame_limit = 0;  // See ModelHooks::before_poll.
        return body(thread);
    });
}

void end_execution(Ending ending) {
    ending.exit_status = ending.status == Status::kTimeLimit ? kTimeLimitStatus : 1;
    halt_vm(finish(std::move(ending)));
}

}  // namespace jmmvm::jmm
