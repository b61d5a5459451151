#include "cli/model/replaying.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>

#include "cli/files.h"
#include "cli/stress/child_vm.h"
#include "jmm/explore/planned_schedule.h"
#include "jmm/scheduling/seeded_schedule.h"

namespace jmmvm::cli {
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

void launch_under_model(const Settings& settings, const Program& program, const jmm::ModelOptions& options,
                        jmm::Schedule& schedule, jmm::EndingHandler on_ending) {
    std::fflush(stdout);  // Java code writes past C's buffer.
    set_vm_options(with_small_young_generation(settings.vm));
    jmm::run_modelled(
        options, schedule, [&](JavaThread& thread) { return run_main(thread, program); }, std::move(on_ending));
}

void launch_replay(const Settings& settings, const Program& program, const jmm::Replay& replay,
                   jmm::EndingHandler on_ending) {
    const std::unique_ptr<jmm::Schedule> schedule =
        replay.plan ? std::make_unique<jmm::PlannedSchedule>([&] { return *replay.plan; })
                    : jmm::make_seeded_schedule(replay.seed);
    launch_under_model(settings, program, replay.options, *schedule, std::move(on_ending));
}

std::string describe_replay(const Settings& settings, const Program& program, const jmm::Replay& replay,
                            const std::string& input_path, const std::function<Describer()>& attach) {
    const MemoryFile description;
    std::fflush(nullptr);  // Or the child would write it again.
    const pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(open(input_path.c_str(), O_RDONLY | O_CLOEXEC), STDIN_FILENO);
        for (const int output : {STDOUT_FILENO, STDERR_FILENO}) dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), output);
        launch_replay(settings, program, replay, [&, describe = attach()](const jmm::Ending& ending) {
            write_file(description.path(), describe(ending));
            return 0;
        });
    }
    while (child > 0 && waitpid(child, nullptr, 0) < 0 && errno == EINTR) continue;
    return read_file(description.path());
}

}  // namespace jmmvm::cli
