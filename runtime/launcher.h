// Runs a Java program from boot to exit, as the java launcher does.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

class Engine;
class Scheduler;

struct Program {
    // The values are those of sun.launcher.LauncherHelper.
    enum class Kind : uint8_t { kClass = 1, kJar = 2, kModule = 3 };

    Kind kind = Kind::kClass;
    std::string name;  // A binary class name, a jar's path, or "module/class".
    std::vector<std::string> arguments;
};

// Boots the VM with the options of set_vm_options, runs `body` on the main thread, waits for the other non-daemon
// threads, runs the shutdown hooks and ends the process with the status that `body` returned.
[[noreturn]] void run_vm(Engine& engine, Scheduler& scheduler, const std::function<int(JavaThread&)>& body);

// A body for run_vm: calls the program's main method, and returns 1 if that fails or throws.
int run_main(JavaThread& thread, const Program& program);

// Registers something to do just before the process ends, however the program ends it. Other threads may still run.
void at_vm_exit(std::function<void()> action);

// Runtime.halt: runs the at_vm_exit actions and ends the process.
[[noreturn]] void halt_vm(int status);

// For a VM that cannot boot: prints the reason and ends the process with status 1.
[[noreturn]] void fail_to_start(std::string_view reason);

}  // namespace jmmvm::inline runtime
