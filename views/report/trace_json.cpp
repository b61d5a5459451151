#include "views/report/trace_json.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "runtime/classes/class_loader.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"

namespace jmmvm::views::report {
namespace {

constexpr int32_t kContextLines = 2;

// Each is in the order of its enum.
constexpr auto kKinds = std::to_array<std::string_view>(
    {"read",   "write", "update", "drain",       "barrier", "freeze", "lock",  "unlock", "wait",   "notify",
     "header", "start", "end",    "initialized", "learn",   "call",   "queue", "halt",   "repeat", "cut"});
constexpr auto kModes = std::to_array<std::string_view>({"plain", "opaque", "ordered", "volatile"});
constexpr auto kRules = std::to_array<std::string_view>(
    {"monitor", "volatile", "ordered", "fence", "start", "join", "interrupt", "initialization", "final"});
constexpr auto kCacheActions = std::to_array<std::string_view>(
    {"hit", "miss", "forwarded", "stale", "prefetched", "early", "copy", "buffered", "drained", "store", "locked"});
static_assert(kKinds.size() == static_cast<size_t>(StepKind::kCut) + 1);
static_assert(kRules.size() == static_cast<size_t>(jmm::EdgeRule::kFinalField) + 1);
static_assert(kCacheActions.size() == static_cast<size_t>(jmm::CacheAction::kLocked) + 1);

std::string_view name_in(std::span<const std::string_view> names, auto constant) {
    return names[static_cast<size_t>(constant)];
}

// JavaScript's numbers have only 53 bits.
std::string hex(uint64_t bits) { return fmt::format("{:#x}", bits); }

// Finds the step that holds an event: the last of its thread that does not begin after it.
class StepFinder {
public:
    explicit StepFinder(const Trace& trace) : starts_(trace.threads.size()) {
        for (size_t index = 0; const Step& step : trace.steps) {
            if (step.kind == StepKind::kCut) {
                for (std::vector<Start>& lane : starts_) lane.push_back({step.event, index});
            } else if (step.event != 0) {
                starts_[step.lane].push_back({step.event, index});
            }
            ++index;
        }
    }

    std::optional<size_t> find(Origin origin) const {
        const std::vector<Start>& lane = starts_[origin.lane];
        const auto after = std::ranges::upper_bound(lane, origin.event, {}, &Start::event);
        return after == lane.begin() ? std::nullopt : std::optional(std::prev(after)->index);
    }

private:
    struct Start {
        uint32_t event;
        size_t index;
    };
    std::vector<std::vector<Start>> starts_;
};

class TraceWriter {
public:
    TraceWriter(JsonWriter& json, const Trace& trace) : json_(json), finder_(trace) {}

    void add_step(const Step& step) {
        json_.begin_object().member("kind", name_in(kKinds, step.kind)).member("lane", step.lane);
        add_place(step.place);
        add_text("subject", step.subject);
        if (step.kind <= StepKind::kDrain) add_access(step);
        if (!step.edges.empty()) add_edges(step.edges);
        if (step.header) add_header(*step.header);
        add_cache(step.cache);
        add_text("printed", step.printed);
        if (step.count != 0) json_.member("count", step.count).member("period", step.period);
        json_.end_object();
    }

    void add_places(SourceLines& sources) {
        json_.key("places").begin_array();
        for (const auto& [klass, line] : places_) {
            json_.begin_object().member("file", source_file(*klass->file).value_or(klass->name)).member("line", line);
            const int32_t first = std::max(1, line - kContextLines);
            json_.member("first", first).key("text").begin_array();
            const std::span<const std::string> lines = sources.whole_file(*klass);
            const int32_t last = line < 1 ? 0 : std::min(line + kContextLines, static_cast<int32_t>(lines.size()));
            for (int32_t number = first; number <= last; ++number) json_.value(lines[number - 1]);
            json_.end_array().end_object();
        }
        json_.end_array();
    }

private:
    using Line = std::pair<const Class*, int32_t>;

    void add_text(std::string_view name, std::string_view text) {
        if (!text.empty()) json_.member(name, text);
    }

    void add_flag(std::string_view name, bool is_set) {
        if (is_set) json_.member(name, true);
    }

    void add_origin(std::string_view name, const std::optional<Origin>& origin) {
        if (!origin) return;
        json_.key(name).begin_object().member("lane", origin->lane);
        if (const std::optional<size_t> index = finder_.find(*origin)) json_.member("step", *index);
        json_.end_object();
    }

    void add_place(CodeLocation place) {
        if (place.method == nullptr || !is_program_class(*place.method->holder)) return;
        const Line line{place.method->holder, place.method->line_number(place.bci)};
        const auto [known, is_new] = place_indices_.try_emplace(line, places_.size());
        if (is_new) places_.push_back(line);
        json_.member("place", known->second);
    }

    void add_access(const Step& step) {
        json_.member("value", step.value);
        if (step.other_value != step.value) add_text("other", step.other_value);
        if (step.mode != AccessMode::kPlain) json_.member("mode", name_in(kModes, step.mode));
        add_flag("stale", step.freshness == jmm::Freshness::kStale);
        add_flag("forwarded", step.freshness == jmm::Freshness::kForwarded);
        add_flag("buffered", step.is_buffered);
        add_flag("failed", step.is_failed_update);
        add_origin("source", step.source);
        add_origin("race", step.races_with);
        if (!step.buffer) return;
        json_.key("buffer").begin_array();
        for (const std::string& write : *step.buffer) json_.value(write);
        json_.end_array();
    }

    void add_edges(std::span<const Edge> edges) {
        json_.key("edges").begin_array();
        for (const Edge& edge : edges) {
            json_.begin_object().member("rule", name_in(kRules, edge.rule));
            add_origin("from", edge.release);
            add_text("through", edge.through);
            json_.end_object();
        }
        json_.end_array();
    }

    void add_header(const Header& header) {
        json_.key("header").begin_object().member("object", header.object);
        json_.member("before", hex(header.before.bits())).member("after", hex(header.after.bits()));
        add_text("owner", header.owner);
        add_text("why", header.explanation);
        json_.end_object();
    }

    void add_cache(const CacheEffect& effect) {
        add_flag("collected", effect.follows_collection);
        if (effect.action) {
            json_.key("cache").begin_object().member("action", name_in(kCacheActions, *effect.action));
            json_.member("line", effect.line);
            if (!effect.variable.empty()) json_.member("variable", effect.variable);
            json_.key("messages").begin_array();
            for (const jmm::Message message : effect.messages) json_.value(jmm::name_of(message));
            json_.end_array().end_object();
        }
        if (effect.states.empty()) return;
        json_.key("copies").begin_array();
        for (const LineState& copy : effect.states) {
            json_.begin_array().value(copy.lane).value(copy.line).value(jmm::name_of(copy.state)).end_array();
        }
        json_.end_array();
    }

    JsonWriter& json_;
    StepFinder finder_;
    std::vector<Line> places_;
    std::map<Line, size_t> place_indices_;
};

}  // namespace

void add_trace(JsonWriter& json, const Trace& trace, SourceLines& sources) {
    json.member("output", trace.output).member("isOutputCut", trace.is_output_cut).key("threads").begin_array();
    for (const std::string& name : trace.threads) json.value(name);
    json.end_array().key("steps").begin_array();
    TraceWriter writer(json, trace);
    for (const Step& step : trace.steps) writer.add_step(step);
    json.end_array();
    writer.add_places(sources);
}

}  // namespace jmmvm::views::report
