// The results of `jmmvm stress` as JSON.
#include "views/outcomes/stress_json.h"

#include <algorithm>
#include <array>

namespace jmmvm::views {
namespace {

constexpr int kFormatVersion = 1;

void write_outcome(JsonWriter& json, const harness::StressResult& result, const harness::ObservedOutcome& outcome,
                   uint64_t samples) {
    json.begin_object().member(result.test ? "outcome" : "stdout", outcome.text);
    json.member("status", name_of(outcome.status)).member("count", outcome.count);
    for (const harness::Tier tier : {harness::Tier::kInterpreted, harness::Tier::kCompiled})
        json.member(name_of(tier), outcome.count_in(tier));
    json.member("frequency", static_cast<double>(outcome.count) / static_cast<double>(samples));
    json.member("failed", outcome.fails());
    if (outcome.grade) {
        json.member("expectation", name_of(outcome.grade->expectation))
            .member("description", outcome.grade->description);
    }
    if (!outcome.cause.empty()) json.member("cause", outcome.cause);
    if (!outcome.detail.empty()) json.member("detail", outcome.detail);
    if (!result.searches.empty()) {
        json.member("beyond_tso", outcome.is_beyond_tso).member("beyond_jmm", outcome.is_beyond_jmm);
        json.key("models").begin_object();
        for (size_t i = 0; i < result.searches.size(); ++i) {
            const std::optional<bool> is_found = outcome.in_models[i];
            json.key(jmm::name_of(result.searches[i].model));
            is_found ? json.value(*is_found) : json.null();
        }
        json.end_object();
    }
    json.end_object();
}

void write_members(JsonWriter& json, const harness::StressResult& result) {
    constexpr auto kEndings = std::to_array<std::string_view>({"complete", "interrupted", "too many outcomes"});
    const uint64_t samples = result.samples();
    json.member("name", result.name).member("executions", samples).member("seconds", result.seconds);
    json.member("ending", kEndings[static_cast<size_t>(result.ending)]).key("outcomes").begin_array();
    for (const harness::ObservedOutcome& outcome : result.outcomes) write_outcome(json, result, outcome, samples);
    json.end_array();
    if (result.searches.empty()) return;
    json.key("searches").begin_array();
    for (const auto& [model, is_complete] : result.searches) {
        json.begin_object().member("memory", jmm::name_of(model)).member("complete", is_complete).end_object();
    }
    json.end_array();
}

void write_test(JsonWriter& json, const harness::StressResult& result, const harness::JcstressTest& test) {
    write_members(json.begin_object(), result);
    json.member("failed", result.fails()).member("actors", test.actors.size()).member("description", test.description);
    json.member("mode", test.mode == harness::JcstressTest::Mode::kTermination ? "termination" : "continuous")
        .end_object();
}

}  // namespace

JsonWriter stress_json(std::span<const harness::StressResult> results, bool was_interrupted) {
    JsonWriter json;
    json.begin_object().member("version", kFormatVersion).member("interrupted", was_interrupted);
    json.member("failed", std::ranges::any_of(results, &harness::StressResult::fails));
    if (results.size() == 1 && !results.front().test) {
        write_members(json, results.front());
    } else {
        json.key("tests").begin_array();
        for (const harness::StressResult& result : results) {
            if (result.test) write_test(json, result, *result.test);
        }
        json.end_array();
    }
    json.end_object();
    return json;
}

}  // namespace jmmvm::views
