#include "views/outcomes/explore_json.h"

#include <array>

#include "views/outcomes/explore_text.h"

namespace jmmvm::views {
namespace {

constexpr int kVersion = 1;

std::string_view name_of(jmm::SearchResult::Stop stop) {
    constexpr std::array<std::string_view, 6> kNames = {"exhausted",   "time-limit", "max-executions",
                                                        "interrupted", "failed",     "fail-fast"};
    return kNames[static_cast<size_t>(stop)];
}

void add_outcomes(JsonWriter& json, const harness::Subject& subject, const harness::Exploration& exploration) {
    for (const harness::ExploredOutcome& outcome : exploration.outcomes) {
        const jmm::Outcome& found = outcome.found;
        json.begin_object().member("stdout", found.output).member("status", jmm::name_of(found.status));
        json.member("count", found.count).member("replay", jmm::to_token(outcome.replay));
        json.member("memory", jmm::name_of(exploration.model)).member("exit_status", found.exit_status);
        json.member("fails", outcome.fails());
        if (!found.exception.empty()) json.member("exception", found.exception);
        if (found.hang != jmm::Status::kOk) json.member("then", jmm::name_of(found.hang));
        if (!found.justification.empty()) add_justification(json, exploration, found.justification);
        if (subject.test) json.member("test", subject.name);
        if (outcome.grade) {
            json.member("expectation", name_of(outcome.grade->expectation))
                .member("description", outcome.grade->description);
        }
        json.end_object();
    }
}

}  // namespace

void add_justification(JsonWriter& json, const harness::Exploration& exploration,
                       std::span<const jmm::CommitStep> steps) {
    json.key("justification").begin_array();
    for (const jmm::CommitStep& step : steps) {
        json.begin_object()
            .member("stdout", step.output)
            .member("replay", jmm::to_token(exploration.replay_of(step.plan)));
        json.key("commits").begin_array();
        for (const auto& [write, read] : step.commits)
            json.begin_object().member("write", write).member("read", read).end_object();
        json.end_array().end_object();
    }
    json.end_array();
}

void add_races(JsonWriter& json, const harness::Exploration& exploration) {
    json.key("races").begin_array();
    for (const jmm::FoundRace& race : exploration.result.races) {
        json.begin_object().member("location", race.summary.location).member("accesses", race.summary.accesses);
        json.member("replay", jmm::to_token(exploration.replay_of(race.plan))).end_object();
    }
    json.end_array();
}

JsonWriter explore_json(std::span<const ExploredSubject> explored, bool is_whole) {
    JsonWriter json;
    json.begin_object().member("version", kVersion).key("searches").begin_array();
    bool is_complete = is_whole;
    uint64_t executions = 0;
    for (const auto& [subject, explorations] : explored) {
        for (const harness::Exploration& exploration : explorations) {
            const jmm::SearchResult& result = exploration.result;
            json.begin_object().member("name", subject.name).member("memory", jmm::name_of(exploration.model));
            json.member("complete", result.is_complete()).member("stop", name_of(result.stop));
            if (!result.cut.empty()) json.member("cut", result.cut);
            json.member("executions", result.executions).member("all_executions", result.all_executions);
            if (result.states != 0) json.member("states", result.states);
            json.key("trusted").begin_array();
            for (const std::string& name : trusted_names(result.caveats)) json.value(name);
            json.end_array().member("seconds", result.seconds);
            add_races(json, exploration);
            json.end_object();
            is_complete &= result.is_complete();
            executions += result.executions;
        }
    }
    json.end_array().member("complete", is_complete).member("executions", executions).key("outcomes").begin_array();
    for (const auto& [subject, explorations] : explored) {
        for (const harness::Exploration& exploration : explorations) add_outcomes(json, subject, exploration);
    }
    json.end_array().end_object();
    return json;
}

}  // namespace jmmvm::views
