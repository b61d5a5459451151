// Starts the VM that the settings describe.
#include "cli/program/launch.h"

#include <cstdio>
#include <memory>

#include "cli/options/view_options.h"
#include "interp/switch_engine.h"
#include "jit/engines.h"
#include "runtime/engine.h"
#include "runtime/threads/scheduler.h"
#include "views/code/assembly_output.h"
#include "views/code/compiler_views.h"
#include "views/locks/lock_views.h"
#include "vm/support/errors.h"

namespace jmmvm::cli {
namespace {

std::unique_ptr<Engine> make_engine(const Settings& settings) {
    if (settings.engine == EngineKind::kSwitch) return interp::make_switch_engine();
    if (!settings.compiles()) return jit::make_template_engine();
    views::attach_compiler_views(settings.compiler_views, settings.vm);
    return jit::make_mixed_engine(settings.compiler);
}

}  // namespace

void launch_vm(const Settings& settings, const std::function<int(JavaThread&)>& body) {
    std::fflush(stdout);  // Java code writes past C's buffer.
    set_vm_options(settings.vm);
    views::attach_lock_views(settings.vm);
    const std::unique_ptr<Engine> engine = make_engine(settings);
    if (settings.engine != EngineKind::kSwitch) {
        views::arrange_assembly_output(settings.assembly, source_lookup_of(settings));
    } else if (settings.assembly.lists_methods() || settings.assembly.print_interpreter) {
        print_notice("the switch engine generates no code to print; use --engine=template");
    }
    run_vm(*engine, hardware_scheduler(), body);
}

}  // namespace jmmvm::cli
