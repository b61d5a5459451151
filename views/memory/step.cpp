#include "views/memory/step.h"

#include <boost/container_hash/hash.hpp>

#include "harness/junit/test_search.h"
#include "jmm/core/model_thread.h"
#include "jmm/core/names.h"
#include "jmm/library/code_kinds.h"
#include "runtime/frames/stack_walk.h"
#include "vm/objects/class.h"

namespace jmmvm::views {
namespace {

using enum jmm::MemoryAction;

constexpr size_t kCallersHashed = 4;  // Few, so that a recursion soon repeats itself too.

// Call it for each frame from the innermost outwards. It fills in `place`, and returns true at the program's own frame.
bool reaches_program(ProgramPlace& place, CodeLocation frame) {
    const jmm::CodeKind kind = jmm::kind_of(*frame.method->holder);
    if (is_users(*frame.method)) {
        place.line = frame;
    } else if (!frame.method->is_hidden() && kind != jmm::CodeKind::kGenerated) {
        // Every thread's stack ends in a `run`, which says nothing about what it is doing.
        if (place.callee == nullptr || !frame.method->name().starts_with("run")) place.callee = frame.method;
    }
    return place.line.method != nullptr;
}

uint64_t hash_of_callers(const JavaThread& thread) {
    size_t hash = 0;
    size_t count = 0;
    for (const Frame& frame : JavaFrames(thread)) {
        if (jmm::kind_of(frame) != jmm::CodeKind::kProgram) continue;
        boost::hash_combine(hash, frame.pc);
        if (++count > kCallersHashed) break;
    }
    return hash;
}

// Object.wait() gives up the program's monitor and takes it again, one call further in.
bool is_in_wait(const ProgramPlace& place) {
    return place.line.method != nullptr && place.callee != nullptr && place.callee->holder->name == "java/lang/Object";
}

bool is_frameworks(CodeLocation where) {
    return where.method != nullptr && harness::is_test_framework(where.method->holder->name);
}

}  // namespace

bool is_in_test_framework(const JavaThread& thread) { return is_frameworks(jmm::program_location(thread.top_frame)); }

bool is_test_frameworks(const jmm::MemoryEvent& event) {
    if (event.action == kInitialized) return harness::is_test_framework(class_of_mirror(event.object).name);
    return event.action == kDrain ? is_frameworks(jmm::site_of(event.record.site).in_program())
                                  : is_in_test_framework(*event.thread->java);
}

bool is_users(const Method& method) {
    return jmm::kind_of(*method.holder) == jmm::CodeKind::kProgram && !harness::is_test_framework(method.holder->name);
}

ProgramPlace place_of(const jmm::ActionRecord& record) {
    ProgramPlace place;
    const jmm::Site& site = jmm::site_of(record.site);
    for (const CodeLocation frame : site.stack) {
        if (reaches_program(place, frame)) break;
    }
    if (site.is_programs_own) place.callee = nullptr;
    return place;
}

ProgramPlace place_of(const JavaThread& thread) {
    ProgramPlace place;
    for (const Frame& frame : JavaFrames(thread)) {
        if (reaches_program(place, {frame.method, bytecode_index(frame)})) break;
    }
    return place;
}

// A site keeps only the innermost frames. The live stack has the program's line however deep the library goes.
ProgramPlace place_of(const jmm::MemoryEvent& event) {
    return event.is_programs_own || event.action == kDrain ? place_of(event.record) : place_of(*event.thread->java);
}

bool has_gone_wrong(const jmm::MemoryEvent& event) {
    return event.freshness == jmm::Freshness::kStale || !event.races_with.epoch.is_initial();
}

bool concerns_program(const jmm::MemoryEvent& event) {
    if (event.is_programs_own) return true;
    switch (event.action) {
        case kStart:
        case kEnd:
        case kEdge: return !event.thread->is_shutting_down || place_of(event).line.method != nullptr;
        case kTimeout:
        case kInitialized: return true;
        case kLock:
        case kWait: return is_in_wait(place_of(event.record));
        default: return has_gone_wrong(event);
    }
}

Step step_of(const jmm::MemoryEvent& event) {
    Step step{.event = event, .place = place_of(event), .subject = {}, .value = {}, .other_value = {}};
    step.event.object = nullptr;
    step.event.variable = {};
    if (event.action != kDrain) step.callers = hash_of_callers(*event.thread->java);
    if (event.variable.base == nullptr) {
        if (event.object != nullptr) step.subject = jmm::object_name(event.object);
        return step;
    }
    step.subject = jmm::variable_name(event.variable);
    if (event.action != kEdge) step.value = jmm::value_text(event.variable, event.value);
    if (event.action == kUpdate || event.freshness == jmm::Freshness::kStale) {
        step.other_value = jmm::value_text(event.variable, event.other_value);
    }
    return step;
}

}  // namespace jmmvm::views
