// jmmvm [run]: runs a program as java does.
#include <fmt/core.h>

#include <array>

#include "cli/commands/command.h"
#include "cli/commands/modelled_run.h"
#include "cli/options/view_options.h"
#include "cli/program/launch.h"
#include "cli/program/target.h"
#include "views/code/assembly_output.h"
#include "views/report/execution_report.h"
#include "vm/support/errors.h"

namespace jmmvm::cli {
namespace {

void point_out_idle_options(const Settings& settings) {
    const ModelSettings& model = settings.model;
    const bool is_watched = settings.vm.locks.trace || settings.vm.locks.statistics || model.traces.memory ||
                            model.traces.actions || model.traces.cache || model.traces.cache_statistics ||
                            settings.compiler_views.trace;
    if (!is_watched && (!settings.vm.trace_file.empty() || !settings.vm.trace_filter.empty())) {
        print_notice("--trace-file and --trace-filter do nothing without --trace or --stats");
    }
    if (settings.compiler_views.trace && (wants_model(settings) || !settings.compiles())) {
        print_notice("--trace=compiler: nothing is compiled in this run, so there is nothing to trace");
    }
    if (wants_model(settings)) point_out_ignored_engine(settings);
}

int run(Settings& settings) {
    point_out_idle_options(settings);
    if (wants_model(settings)) run_under_model(settings);
    if (!settings.report_file.empty()) {
        const std::optional syntax = views::syntax_of(settings.assembly);
        views::report::report_hardware_run(report_options_of(settings), settings.compiles() ? syntax : std::nullopt);
    }
    const Program program = prepare_program(settings);
    launch_vm(settings, [&](JavaThread& thread) { return run_main(thread, program); });
}

constexpr std::array kGroups = {&kLookupOptions, &kProgramOptions, &kVmOptions,      &kModelOptions,
                                &kTraceOptions,  &kReportOptions,  &kListingOptions, &kGeneralOptions};

}  // namespace

constinit const Command kRunCommand = {
    .name = "run",
    .operands = "(Main | File.java | File.class | -jar app.jar | -m module/Main) [arguments]",
    .summary = "run a program as java does (the default)",
    .details = R"(jmmvm is a small Java VM that makes concurrency visible. It runs programs as java 17, 21 or 25 does.
An @FILE among the options stands for the arguments in that file.

Examples:
  jmmvm Hello.java
  jmmvm -cp 'lib/*:out' -Xmx256m com.example.Main input.txt
  jmmvm --memory=jmm samples/VisibilityTest.java
  jmmvm --races Account.java
  jmmvm --trace=locks Account.java
  jmmvm -XX:+PrintAssembly -XX:CompileCommand=print,Counter::increment Counter.java
)",
    .option_groups = kGroups,
    .runs_program = true,
    .run = run,
};

}  // namespace jmmvm::cli
