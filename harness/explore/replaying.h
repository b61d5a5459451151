// Runs the one execution that a Replay describes.
#pragma once

#include <functional>
#include <string>

#include "jmm/replay_token.h"
#include "jmm/run.h"
#include "runtime/launcher.h"
#include "runtime/vm_options.h"

namespace jmmvm::harness {

// Boots a VM in this process, with whatever schedule, and ends the process. Views must be attached by now.
[[noreturn]] void launch_under_model(const VmOptions& vm, const Program& program, const jmm::ModelOptions& options,
                                     jmm::Schedule& schedule, jmm::EndingHandler on_ending);

// The same, with the schedule that the replay describes.
[[noreturn]] void launch_replay(const VmOptions& vm, const Program& program, const jmm::Replay& replay,
                                jmm::EndingHandler on_ending);

// Called in the child when its execution ends, while the VM is still there.
using Describer = std::function<std::string(const jmm::Ending&)>;

// Replays in a child process, whose own output is dropped, and returns what the describer makes of it; nothing if the
// child fails. `attach` is called in the child before its VM boots, and may subscribe to events. This process must not
// have booted a VM.
std::string describe_replay(const VmOptions& vm, const Program& program, const jmm::Replay& replay,
                            const std::string& input_path, const std::function<Describer()>& attach);

}  // namespace jmmvm::harness
