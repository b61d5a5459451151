// Starts the VM that the settings describe.
#include "cli/launch.h"

#include <cstdio>
#include <memory>

#include "cli/assembly_output.h"
#include "cli/lock_views/lock_views.h"
#include "interp/switch_engine.h"
#include "jit/template_engine.h"
#include "runtime/engine.h"
#include "runtime/threads/scheduler.h"

namespace jmmvm::cli {

void launch_vm(const Settings& settings, const std::function<int(JavaThread&)>& body) {
    std::fflush(stdout);  // Java code writes past C's buffer.
    set_vm_options(settings.vm);
    attach_lock_views(settings.vm);
    const std::unique_ptr<Engine> engine =
        settings.engine == EngineKind::kSwitch ? interp::make_switch_engine() : jit::make_template_engine();
    arrange_assembly_output(settings);
    run_vm(*engine, hardware_scheduler(), body);
}

}  // namespace jmmvm::cli
