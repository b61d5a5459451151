#include "views/outcomes/explore_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <set>

#include "harness/explore/replaying.h"
#include "jmm/core/execution.h"
#include "jmm/library/trusted_classes.h"
#include "views/common/table.h"
#include "views/memory/interleaving.h"
#include "views/memory/verdict_text.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using Stop = jmm::SearchResult::Stop;

constexpr size_t kMostRows = 200;
constexpr size_t kMostFailuresShown = 5;
constexpr size_t kMostJustificationsShown = 10;
constexpr size_t kMostRacesShown = 8;
constexpr size_t kMostOutputLines = 12;

std::string output_text(std::string_view output) {
    if (output.ends_with('\n')) output.remove_suffix(1);
    size_t start = output.size();
    for (size_t line = 0; line < kMostOutputLines && start != std::string_view::npos && start != 0; ++line)
        start = output.rfind('\n', start - 1);
    if (output.empty()) return "(no output)";
    return start == std::string_view::npos || start == 0 ? printable(output) : "..." + printable(output.substr(start));
}

std::string quoted_output(std::string_view output) {
    return output.empty() ? "no output" : fmt::format("\"{}\"", replace_all(output_text(output), "\n", " / "));
}

std::string count_text(std::optional<uint64_t> count) {
    if (!count) return "?";
    return *count == 0 ? "-" : with_separators(*count);
}

// Keeps the end of what an execution prints.
class PrintedText final : public EventListener<jmm::OutputEvent> {
public:
    void on_event(const jmm::OutputEvent& event) override {
        constexpr size_t kMostKept = 4096;
        if (!event.is_error) text_ += event.bytes;
        if (text_.size() > 2 * kMostKept) text_.erase(0, text_.size() - kMostKept);
    }
    const std::string& text() const { return text_; }

private:
    std::string text_;
};

}  // namespace

std::string reason_text(const harness::Exploration& exploration) {
    const jmm::SearchResult& result = exploration.result;
    switch (result.stop) {
        case Stop::kTimeLimit: return "stopped by --time-limit";
        case Stop::kExecutionLimit: return "stopped by --max-executions";
        case Stop::kFailFast: return "stopped at the first failure";
        case Stop::kInterrupted: return "interrupted";
        default: return result.cut;
    }
}

std::string status_text(const jmm::Outcome& outcome) {
    if (outcome.status == jmm::Status::kOk && outcome.exit_status != 0)
        return fmt::format("exit {}", outcome.exit_status);
    if (outcome.hang != jmm::Status::kOk) return fmt::format("exception, then {}", jmm::name_of(outcome.hang));
    return std::string(jmm::name_of(outcome.status));
}

std::string failure_heading(const harness::ExploredOutcome& outcome) {
    const jmm::Outcome& found = outcome.found;
    if (outcome.grade) return fmt::format("{} outcome {}", name_of(outcome.grade->expectation), found.output);
    return found.exception.empty() ? status_text(found) : "uncaught " + printable(found.exception);
}

std::string outcome_table(std::span<const harness::Exploration> explorations) {
    std::vector<const harness::ExploredOutcome*> rows = harness::distinct_outcomes(explorations);
    if (rows.empty()) return "";
    const size_t left_out = rows.size() - std::min(rows.size(), kMostRows);
    if (left_out != 0) std::ranges::stable_partition(rows, &harness::ExploredOutcome::fails);
    rows.resize(rows.size() - left_out);

    std::vector<Column> columns;
    const auto add = [&](std::string_view heading, Column::Align align, const auto& cell) {
        Column& column = columns.emplace_back(std::string(heading), align);
        for (const harness::ExploredOutcome* row : rows) column.cells.emplace_back(cell(*row));
    };
    using enum Column::Align;
    add("outcome", kLeft, [](const harness::ExploredOutcome& row) { return output_text(row.found.output); });
    add("status", kLeft, [](const harness::ExploredOutcome& row) { return status_text(row.found); });
    for (const harness::Exploration& exploration : explorations) {
        add(explorations.size() == 1 ? "executions" : jmm::name_of(exploration.model), kRight,
            [&](const harness::ExploredOutcome& row) { return count_text(exploration.count_of(row)); });
    }
    if (explorations.size() > 1) {
        add("strongest model", kLeft,
            [](const harness::ExploredOutcome& row) { return jmm::name_of(row.replay.options.model); });
    }
    add("expectation", kLeft,
        [](const harness::ExploredOutcome& row) { return row.grade ? name_of(row.grade->expectation) : ""; });
    add("replay", kLeft, [](const harness::ExploredOutcome& row) { return jmm::to_token(row.replay); });
    add("description", kLeft,
        [](const harness::ExploredOutcome& row) { return row.grade ? row.grade->description : ""; });
    return format_table(columns) +
           (left_out != 0 ? fmt::format("  And {} more; --json lists them all.\n", left_out) : "");
}

std::string conclusion_text(const harness::Exploration& exploration) {
    const jmm::SearchResult& result = exploration.result;
    const auto failures =
        static_cast<uint64_t>(std::ranges::count_if(exploration.outcomes, &harness::ExploredOutcome::fails));
    std::string text =
        fmt::format("{}: {} in {}{}, {:.2f} s. ", jmm::name_of(exploration.model),
                    counted(exploration.outcomes.size(), "outcome"), counted(result.executions, "execution"),
                    result.states != 0 ? " and " + counted(result.states, "state") : "", result.seconds);
    if (result.is_complete()) {
        text += fmt::format("The search is complete, and found {}.\n",
                            failures == 0 ? "no failure" : counted(failures, "failure"));
    } else {
        text += fmt::format("The search is INCOMPLETE: {}.\n{}\n", reason_text(exploration),
                            failures == 0 ? "What it did not try may still fail."
                                          : fmt::format("It found {}.", counted(failures, "failure")));
    }
    if (!result.cut.empty() && reason_text(exploration) != result.cut)
        text += fmt::format("Besides, {}.\n", result.cut);
    if (exploration.outcomes.empty() && !result.output_until_cut.empty()) {
        text += fmt::format("Until then it had printed:\n{}\n", output_text(result.output_until_cut));
    }
    const auto is_unnoticed_exit = [](const harness::ExploredOutcome& outcome) {
        return outcome.exits_badly() && !outcome.fails();
    };
    if (std::ranges::any_of(exploration.outcomes, is_unnoticed_exit)) {
        text += "Some executions exit with a status other than 0. --fail-on-exit makes that a failure.\n";
    }
    return text + caveats_text(result.caveats, exploration.rules, exploration.fails());
}

std::vector<std::string> trusted_names(const jmm::Caveats& caveats) {
    std::vector<std::string> names;
    for (size_t family = 0; family < jmm::kTrustedFamilyNames.size(); ++family) {
        if ((caveats.trusted_families >> family & 1) != 0) names.emplace_back(jmm::kTrustedFamilyNames[family]);
    }
    return names;
}

std::string caveats_text(const jmm::Caveats& caveats, const jmm::SearchRules& rules, bool has_failed) {
    std::string text;
    if (caveats.trusted_families != 0) {
        text += fmt::format("It trusted java.util.concurrent's {}; --library=exact steps through their code.\n",
                            join(trusted_names(caveats), ", "));
    }
    if (caveats.has_rationed_timeouts) {
        text += rules.timeouts == jmm::Timeouts::kAll
                    ? "Timeouts expired early at most twice a thread.\n"
                    : "Timeouts under 1.5 s expired early at most twice a thread, and longer ones only if another "
                      "thread slept that long. --timeouts=last lets none expire early.\n";
    }
    if (caveats.has_drawn_random_numbers && !has_failed) {
        text += "The program draws random numbers. The search does not vary them, so other draws may still fail.\n";
    }
    if (caveats.has_waited && !rules.is_spurious && !has_failed) {
        text += "The program waits, and Java lets a wait end for no reason; --spurious tries that too.\n";
    }
    return text;
}

std::string explanation_text(const VmOptions& vm, const SourceLookup& sources, const harness::Subject& subject,
                             const harness::Exploration& exploration, const harness::ExploredOutcome& failure) {
    const jmm::Replay& replay = failure.replay;
    const auto attach = [&]() -> harness::Describer {
        return [&, interleaving = std::make_shared<Interleaving>(sources)](const jmm::Ending& ending) {
            return interleaving->text(ending) + standstill_text(ending, replay.options.model);
        };
    };
    std::string text = harness::describe_replay(vm, subject.program, replay, exploration.options.input_path, attach) +
                       printable(failure.found.errors);
    if (exploration.result.caveats.has_written_files && exploration.result.all_executions > 1) {
        text +=
            "The program writes files, and the search does not undo that. An earlier execution's files may have caused "
            "this.\n";
    }
    return text;
}

std::string failures_text(const VmOptions& vm, const SourceLookup& sources, const harness::Subject& subject,
                          std::span<const harness::Exploration> explorations) {
    const std::vector<harness::ExploredOutcome> failures =
        harness::failures_under_strongest_models(vm, subject, explorations, kMostFailuresShown + 1);
    const bool has_sc_failure = std::ranges::any_of(failures, [](const harness::ExploredOutcome& failure) {
        return failure.replay.options.model == jmm::Model::kSc;
    });
    std::string text;
    for (const harness::ExploredOutcome& failure :
         std::span(failures).first(std::min(failures.size(), kMostFailuresShown))) {
        const jmm::Replay& replay = failure.replay;
        text +=
            fmt::format("\nFailure: {}. Repeat it with --replay={}\n", failure_heading(failure), jmm::to_token(replay));
        if (replay.options.model < explorations.front().model) {
            text += fmt::format("It is shown under {}, the strongest model that has it{}.\n",
                                jmm::name_of(replay.options.model),
                                replay.options.model == jmm::Model::kSc ? ": threads only need to interleave" : "");
        }
        // Stale reads would point to `volatile`, which cannot cure the other failure, while its cure often cures both.
        if (has_sc_failure && replay.options.model != jmm::Model::kSc && !failure.grade) {
            text +=
                "It needs reordering. Mend the failure that needs none first, or replay this one with "
                "--trace=memory.\n" +
                printable(failure.found.errors);
        } else {
            text += explanation_text(vm, sources, subject, explorations.front(), failure);
        }
    }
    if (failures.size() > kMostFailuresShown) text += "\nThe table has more failures.\n";
    return text;
}

std::string reach_text(const harness::Exploration& exploration) {
    const jmm::SearchResult& result = exploration.result;
    if (!result.races.empty() && !exploration.any_replay.options.reads_future) {
        return fmt::format(
            "With a data race, Java also lets a read see a later write, as in load buffering. {}--reads=future tries "
            "that.\n",
            exploration.model == jmm::Model::kJmm ? "" : "--memory=jmm ");
    }
    if (!result.is_complete()) return "";
    if (result.caveats.has_weak_modes)
        return "No opaque or acquiring read was let see a later write, though VarHandle allows some to.\n";
    return result.races.empty() ? "It met no data race, so the result holds for the whole Java Memory Model.\n" : "";
}

std::string commit_steps_text(const harness::Exploration& exploration, std::span<const jmm::CommitStep> steps) {
    std::string text;
    for (const jmm::CommitStep& step : steps) {
        // What a unit test prints is dropped.
        text += fmt::format("  {}. {} (--replay={}).\n", &step - steps.data() + 1,
                            exploration.options.is_unit_test ? "Take a legal execution"
                                                             : "A legal execution gives " + quoted_output(step.output),
                            jmm::to_token(exploration.replay_of(step.plan)));
        for (const auto& [write, read] : step.commits) {
            text += fmt::format("     It has {}. Commit that early,\n     and let {} see it.\n", printable(write),
                                printable(read));
        }
    }
    return text +
           "  Every committed write is still made after that, so none depends on a read that it leads to. A compiler "
           "or a CPU\n"
           "  may therefore make it ahead of the reads, locks and volatile writes that come before it in the "
           "source.\n";
}

std::string justifications_text(const harness::Exploration& exploration) {
    std::string text;
    size_t count = 0;
    for (const harness::ExploredOutcome& outcome : exploration.outcomes) {
        const std::vector<jmm::CommitStep>& steps = outcome.found.justification;
        if (steps.empty()) continue;
        if (++count > kMostJustificationsShown) continue;
        text += fmt::format("The outcome {} needs a read to see a later write. JLS 17.4.8 justifies it so:\n",
                            quoted_output(outcome.found.output));
        text += commit_steps_text(exploration, steps) + "\n";
    }
    if (count > kMostJustificationsShown)
        text += fmt::format("--json has the justifications of {} more.\n\n", count - kMostJustificationsShown);
    return text;
}

std::string endless_execution_text(const VmOptions& vm, const harness::Subject& subject,
                                   const harness::Exploration& exploration) {
    constexpr double kSeconds = 0.5;
    if (!exploration.outcomes.empty() || exploration.result.stop != Stop::kTimeLimit) return "";
    jmm::Replay run = exploration.any_replay;
    run.options.time_limit = kSeconds;
    const auto attach = [&]() -> harness::Describer {
        const auto printed = std::make_shared<PrintedText>();
        jmm::execution.output_events.subscribe(*printed);
        return [&, printed](const jmm::Ending& ending) {
            if (ending.status != jmm::Status::kTimeLimit) return std::string();
            const bool shows_output = !printed->text().empty() && exploration.result.output_until_cut.empty();
            return fmt::format("No execution came to an end. After {} s of an ordinary run:\n{}{}", kSeconds,
                               unfinished_threads_text(ending),
                               shows_output ? "It had printed:\n" + output_text(printed->text()) + "\n" : "");
        };
    };
    return harness::describe_replay(vm, subject.program, run, exploration.options.input_path, attach);
}

std::string met_races_text(const VmOptions& vm, const harness::Subject& subject,
                           std::span<const harness::Exploration> explorations, bool explains) {
    std::set<std::string> locations;
    std::set<std::string> pairs;  // One pair of calls races on many of a JDK object's fields.
    std::string text;
    for (const harness::Exploration& exploration : explorations) {
        for (const jmm::FoundRace& race : exploration.result.races) {
            if (!locations.insert(race.summary.location).second || !pairs.insert(race.summary.accesses).second)
                continue;
            if (pairs.size() > kMostRacesShown) continue;
            text += fmt::format("Data race on {}: {}.\n", printable(race.summary.location),
                                printable(race.summary.accesses));
            if (!explains) continue;
            jmm::Replay replay = exploration.replay_of(race.plan);
            const std::string token = jmm::to_token(replay);
            replay.options.report_races = true;
            const auto describe = [&](const jmm::Ending& /*ending*/) {
                const auto same = std::ranges::find(jmm::found_races(), race.summary.location, &jmm::Race::location);
                return same == jmm::found_races().end() ? "" : race_details(*same);
            };
            text += harness::describe_replay(vm, subject.program, replay, exploration.options.input_path,
                                             [&] { return harness::Describer(describe); });
            text += fmt::format("  Repeat it with --races --replay={}\n\n", token);
        }
    }
    if (pairs.size() > kMostRacesShown)
        text += fmt::format("And {} more; --json lists them all.\n", pairs.size() - kMostRacesShown);
    return text;
}

}  // namespace jmmvm::views
