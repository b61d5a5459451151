// Starts the VM that the settings describe.
#include "cli/program/launch.h"

#include <cstdio>
#include <memory>

#include "cli/options/view_options.h"
#include "interp/switch_engine.h"
#include "jit/template_engine.h"
#include "runtime/engine.h"
#include "runtime/threads/scheduler.h"
#include "views/code/assembly_output.h"
#include "views/locks/lock_views.h"
#include "vm/support/errors.h"

namespace jmmvm::cli {

void launch_vm(const Settings& settings, const std::function<int(JavaThread&)>& body) {
    std::fflush(stdout);  // Java code writes past C's buffer.
    set_vm_options(settings.vm);
    views::attach_lock_views(settings.vm);
    const std::unique_ptr<Engine> engine =
        settings.engine == EngineKind::kSwitch ? interp::make_switch_engine() : jit::make_template_engine();
    if (settings.engine != EngineKind::kSwitch) {
        views::arrange_assembly_output(settings.assembly, source_lookup_of(settings));
    } else if (settings.assembly.lists_methods() || settings.assembly.print_interpreter) {
        print_notice("the switch engine generates no code to print; use --engine=template");
    }
    run_vm(*engine, hardware_scheduler(), body);
}

}  // namespace jmmvm::cli
