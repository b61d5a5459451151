#include "cli/report/execution_report.h"

#include <fmt/core.h>

#include "cli/errors.h"
#include "cli/model/verdict_text.h"
#include "cli/report/trace_json.h"
#include "cli/text.h"
#include "jmm/core/execution.h"

namespace jmmvm::cli::report {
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

std::string execution_json(const Settings& settings, const Trace& trace, const Verdict& verdict, std::string_view model,
                           std::string_view token) {
    JsonWriter json;
    json.begin_object().member("model", model).member("replay", token);
    add_verdict(json, verdict);
    SourceLines sources(settings);
    add_trace(json, trace, sources);
    return json.end_object().text();
}

}  // namespace

ModelledExecution::ModelledExecution(const Settings& settings, jmm::Replay replay, size_t step_limit)
    : settings_(settings), replay_(std::move(replay)), recording_(step_limit) {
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
            execution_json(settings_, trace, verdict, jmm::name_of(replay_.options.model), jmm::to_token(replay_))};
}

void ModelledExecution::write_report(const jmm::Ending& ending) {
    auto [verdict, json] = describe(ending);
    Report report{"run", title_of(settings_), std::move(verdict)};
    report.executions.push_back(std::move(json));
    report::write_report(settings_.report_file, report);
}

// The recorders are never destroyed: daemon threads go on locking until the process ends.
void report_hardware_run(const Settings& settings) {
    require_writable(settings.report_file);
    auto* recording = new Recording(kMostSteps);
    lock_events.subscribe(*new LockRecorder(*recording, false));
    at_vm_exit([&settings, recording] {
        Trace trace;
        lock_events.between_events([&] { trace = recording->finish(); });
        const Verdict verdict{kDoubtful, "The program ran on this CPU, where only its locks can be watched.",
                              "For a verdict, and for reads, writes and caches, use --memory=sc, tso, weak or jmm."};
        try {
            write_report(
                settings.report_file,
                {"run", title_of(settings), verdict, {}, {execution_json(settings, trace, verdict, "hardware", "")}});
        } catch (const CommandError& error) {
            print_notice(error.what());
        }
    });
}

std::string title_of(const Settings& settings) { return join(settings.operands, " "); }

}  // namespace jmmvm::cli::report
