#include "views/report/execution_report.h"

#include <fmt/format.h>

#include "jmm/core/execution.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/unloading.h"
#include "runtime/launcher.h"
#include "views/code/compiler_words.h"
#include "views/memory/verdict_text.h"
#include "views/report/code_json.h"
#include "views/report/trace_json.h"
#include "vm/objects/class.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::views::report {
namespace {

using enum Verdict::Tone;

// The first line of the text is the headline, less its one-word label.
Verdict standstill_verdict(const jmm::Ending& ending, jmm::Model model) {
    const std::string text = standstill_text(ending, model);
    const size_t line_end = text.find('\n');
    std::string headline = text.substr(0, line_end);
    headline.front() = static_cast<char>(std::toupper(headline.front()));
    return {kBad, std::move(headline), replace_all(text.substr(line_end), "\n  ", "\n").substr(1)};
}

Verdict verdict_on(const jmm::Ending& ending, const jmm::ModelOptions& options, const Trace& trace) {
    if (ending.status == jmm::Status::kAbandoned) {
        return {kDoubtful, "The replay went another way.", "The program's input or options must have changed."};
    }
    Verdict verdict{kGood, "The program ended normally, with no data race in this execution."};
    if (!ending.halted.empty()) verdict = standstill_verdict(ending, options.model);
    if (ending.status == jmm::Status::kTimeLimit) verdict.tone = kDoubtful;
    if (ending.exception) {
        verdict = {kBad, "Uncaught " + *ending.exception, standstill_text(ending, options.model)};
    } else if (ending.halted.empty() && ending.exit_status != 0) {
        verdict = {kDoubtful, fmt::format("The program exited with status {}.", ending.exit_status)};
    }
    if (trace.racy_locations.empty()) return verdict;

    if (verdict.tone == kGood) verdict = {kDoubtful, "The program ended, but it has a data race."};
    const std::vector<std::string> locations(trace.racy_locations.begin(), trace.racy_locations.end());
    verdict.detail += options.report_races
                          ? replace_all(races_text(jmm::found_races()), "jmmvm: ", "")
                          : fmt::format("Threads race on {}. A run with --races gives the stacks and a likely fix.",
                                        join(locations, ", "));
    return verdict;
}

std::string execution_json(const ReportOptions& options, const Trace& trace, const Verdict& verdict,
                           std::string_view model, std::string_view token) {
    JsonWriter json;
    json.begin_object().member("model", model).member("replay", token);
    add_verdict(json, verdict);
    SourceLines sources(options.sources);
    add_trace(json, trace, sources);
    return json.end_object().text();
}

}  // namespace

ModelledExecution::ModelledExecution(ReportOptions options, jmm::Replay replay, size_t step_limit)
    : options_(std::move(options)), replay_(std::move(replay)), recording_(step_limit) {
    lock_events.subscribe(locks_);
    jmm::execution.memory_events.subscribe(model_);
    jmm::execution.output_events.subscribe(model_);
    jmm::watch_caches(model_);
}

ModelledExecution::Description ModelledExecution::describe(const jmm::Ending& ending) {
    model_.add_halted_threads(ending);
    const Trace trace = recording_.finish();
    const Verdict verdict = verdict_on(ending, replay_.options, trace);
    return {verdict,
            execution_json(options_, trace, verdict, jmm::name_of(replay_.options.model), jmm::to_token(replay_))};
}

void ModelledExecution::write_report(const jmm::Ending& ending) {
    auto [verdict, json] = describe(ending);
    Report report{"run", options_.title, std::move(verdict)};
    report.executions.push_back(std::move(json));
    report::write_report(options_.path, report);
}

// The recorders are never destroyed: daemon threads go on locking until the process ends.
void report_hardware_run(const ReportOptions& options, std::optional<jit::Syntax> syntax) {
    require_writable(options.path);
    auto* recording = new Recording(kMostSteps);
    lock_events.subscribe(*new LockRecorder(*recording, false));
    ListingCollector* collector = nullptr;
    if (syntax) {
        const auto is_programs = [](const Method& method) {
            return (!method.is_hidden() || is_lambda_adapter(method)) && is_program_class(*method.holder);
        };
        collector = new ListingCollector(is_programs, *syntax, ListingCollector::Locks::kAsIfUnwatched);
        jit::add_compiler_observer(*collector);
        keep_metadata_of_unloaded_classes();
    }
    at_vm_exit([options, recording, collector] {
        Trace trace;
        lock_events.between_events([&] { trace = recording->finish(); });
        const Verdict verdict{kDoubtful, "The program ran on this CPU, where only its locks can be watched.",
                              "For a verdict, and for reads, writes and caches, use --memory=sc, tso, weak or jmm."};
        Report report{"run", options.title, verdict, {}, {execution_json(options, trace, verdict, "hardware", "")}};
        SourceLines sources(options.sources);
        if (collector != nullptr) report.code = code_json(collector->listings(), sources);
        try {
            write_report(options.path, report);
        } catch (const CommandError& error) {
            print_notice(error.what());
        }
    });
}

}  // namespace jmmvm::views::report
