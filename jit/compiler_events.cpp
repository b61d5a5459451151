#include "jit/compiler_events.h"

#include "runtime/threads/mutex.h"

namespace jmmvm::jit {
namespace {

Mutex mutex;
std::vector<CompilerObserver*> observers;

template <typename Action>
void for_each_observer(Action action) {
    const MutexGuard guard(mutex);
    for (CompilerObserver* observer : observers) action(*observer);
}

}  // namespace

void add_compiler_observer(CompilerObserver& observer) { observers.push_back(&observer); }

CompilerObserver::Details wanted_details(const Method& method) {
    CompilerObserver::Details all;
    for_each_observer([&](CompilerObserver& observer) {
        const CompilerObserver::Details wanted = observer.wanted_details(method);
        all = {all.remarks || wanted.remarks, all.notes || wanted.notes, all.graphs || wanted.graphs,
               all.preview || wanted.preview};
    });
    return all;
}

void publish(const CompilationEvent& event) {
    for_each_observer([&](CompilerObserver& observer) { observer.compiled(event); });
}

void publish_preview(const CompilationEvent& event) {
    for_each_observer([&](CompilerObserver& observer) { observer.previewed(event); });
}

void publish(const InvalidationEvent& event) {
    for_each_observer([&](CompilerObserver& observer) { observer.invalidated(event); });
}

void publish(const StaleLoopEvent& event) {
    for_each_observer([&](CompilerObserver& observer) { observer.found_stale_loop(event); });
}

}  // namespace jmmvm::jit
