#include "harness/explore/replaying.h"

#include <cstdio>

#include "jmm/explore/planned_schedule.h"
#include "jmm/scheduling/seeded_schedule.h"
#include "vm/support/child_process.h"
#include "vm/support/files.h"

namespace jmmvm::harness {
namespace {

// An object's shadow is many times its size, and goes only when a collection finds the object dead.
VmOptions with_small_young_generation(VmOptions options) {
    constexpr size_t kYoungSize = 3 * kMegabyte;
    MemoryOptions& memory = options.memory;
    const bool is_heap_large = memory.max_heap_size == 0 || memory.max_heap_size > 4 * kYoungSize;
    if (memory.young_size == 0 && is_heap_large) memory.young_size = kYoungSize;
    return options;
}

}  // namespace

void launch_under_model(const VmOptions& vm, const Program& program, const jmm::ModelOptions& options,
                        jmm::Schedule& schedule, jmm::EndingHandler on_ending) {
    std::fflush(stdout);  // Java code writes past C's buffer.
    set_vm_options(with_small_young_generation(vm));
    jmm::run_modelled(
        options, schedule, [&](JavaThread& thread) { return run_main(thread, program); }, std::move(on_ending));
}

void launch_replay(const VmOptions& vm, const Program& program, const jmm::Replay& replay,
                   jmm::EndingHandler on_ending) {
    const std::unique_ptr<jmm::Schedule> schedule =
        replay.plan ? std::make_unique<jmm::PlannedSchedule>(*replay.plan) : jmm::make_seeded_schedule(replay.seed);
    launch_under_model(vm, program, replay.options, *schedule, std::move(on_ending));
}

std::string describe_replay(const VmOptions& vm, const Program& program, const jmm::Replay& replay,
                            const std::string& input_path, const std::function<Describer()>& attach) {
    const MemoryFile description;
    await_child(start_child({.input_path = input_path}, [&] {
        launch_replay(vm, program, replay, [&, describe = attach()](const jmm::Ending& ending) {
            write_file(description.path(), describe(ending));
            return 0;
        });
    }));
    return read_file(description.path());
}

}  // namespace jmmvm::harness
