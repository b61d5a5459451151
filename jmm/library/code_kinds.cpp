#include "jmm/library/code_kinds.h"

#include <algorithm>
#include <string_view>

#include "jmm/core/execution.h"
#include "jmm/library/jdk_classes.h"
#include "runtime/classes/class_loader.h"
#include "runtime/frames/stack_walk.h"
#include "vm/address_space.h"

namespace jmmvm::jmm {
namespace {

// How far to look for a caller. Deeper in the library than this, synchronization is taken at face value.
constexpr size_t kMostCallers = 24;

// Reflection and method handles call whatever they are told to through these, which may well synchronize.
bool calls_on_behalf_of_caller(const Class& klass) {
    const auto has = [&](std::string_view part) { return klass.name.find(part) != std::string_view::npos; };
    return klass.is_hidden || has("Accessor") || has("$Holder") || klass.name.starts_with("java/lang/Thread");
}

// Whether the frame runs on a map or a counter that its caller, a class of the JDK, has in a static field.
bool is_on_static_cache(Frame& frame) {
    if (frame.method->flags.is_static() || frame.caller->is_entry() || !serves_as_cache(*frame.method->holder))
        return false;
    const Class& user = *frame.caller->method->holder;
    if (&user == frame.method->holder || kind_of(user) <= CodeKind::kGenerated) return false;
    return std::ranges::any_of(user.fields, [&](const Field& field) {
        return field.flags.is_static() && field.type == BasicType::kReference &&
               user.mirror->get<Object*>(field.offset) == frame.slots()->reference();
    });
}

CodeKind classify(const Class& klass) {
    if (klass.is_hidden && klass.name.find("$$VarHandle") != std::string_view::npos) return CodeKind::kAccessor;
    if (is_program_class(klass)) return klass.is_hidden && klass.is_trusted ? CodeKind::kGenerated : CodeKind::kProgram;
    if (execution.options.has_version1_rules()) return version1_kind_of(klass);
    if (klass.is_array()) return CodeKind::kOrdinary;
    if (const std::optional<CodeKind> listed = listed_kind_of(klass.name)) return *listed;
    const CodeKind inherited = klass.super != nullptr ? kind_of(*klass.super) : CodeKind::kOrdinary;
    return inherited == CodeKind::kOrdinary || inherited == CodeKind::kCaching ? inherited : CodeKind::kLibrary;
}

}  // namespace

CodeKind kind_of(const Class& klass) {
    // No two classes start in the same granule of the metadata region.
    constexpr size_t kGranule = 256;
    static_assert(sizeof(Class) >= kGranule);
    CodeKinds& known = execution.code_kinds;
    const size_t index = (low_address(&klass) - kMetadataRegion.start) / kGranule;
    if (index >= known.size()) known.resize(2 * index + 1);
    if (known[index] == CodeKind{}) [[unlikely]] {
        const CodeKind kind = classify(klass);  // It may resize the table.
        known[index] = kind;
    }
    return known[index];
}

CodeKind kind_of(const Frame& frame) { return frame.is_entry() ? CodeKind::kLibrary : kind_of(*frame.method->holder); }

Frame& acting_frame(Frame& top) {
    Frame* acting = &top;
    for (Frame& frame : JavaFrames(&top)) {
        acting = &frame;
        if (kind_of(frame) != CodeKind::kAccessor) break;
    }
    return *acting;
}

bool is_called_by_program(Frame& frame) {
    for (const Frame& caller : JavaFrames(&frame)) {
        const CodeKind kind = kind_of(caller);
        if (kind != CodeKind::kOrdinary && kind != CodeKind::kAccessor) return kind <= CodeKind::kGenerated;
    }
    return false;
}

bool is_library_field(const Class& klass, const Field& field) {
    const CodeKind holder = kind_of(*field.holder);
    if (holder <= CodeKind::kGenerated) return false;
    if (holder != CodeKind::kOrdinary || field.flags.is_static() || is_lazy_view(field)) return true;
    // A StringBuffer's characters are declared by the class that it shares with StringBuilder.
    const Class* jdk_class = &klass;
    while (kind_of(*jdk_class) <= CodeKind::kGenerated) jdk_class = jdk_class->super;
    return kind_of(*jdk_class) != CodeKind::kOrdinary;
}

bool is_linking_or_caching(Frame& frame) {
    // An atomic's frames lie above the one on whose behalf it acts.
    for (Frame& callee : JavaFrames(*execution.running->java)) {
        if (&callee == &frame) break;
        if (is_on_static_cache(callee)) return true;
    }
    size_t depth = 0;
    for (Frame& caller : JavaFrames(&frame)) {
        const CodeKind kind = kind_of(caller);
        if (kind == CodeKind::kCaching || is_on_static_cache(caller)) return true;
        if (kind == CodeKind::kBookkeeping) return !calls_on_behalf_of_caller(*caller.method->holder);
        if (kind <= CodeKind::kGenerated || kind == CodeKind::kAccessor || ++depth == kMostCallers) break;
    }
    return false;
}

CodeLocation program_location(Frame* top) {
    CodeLocation innermost{};
    for (const Frame& frame : JavaFrames(top)) {
        if (kind_of(frame) == CodeKind::kProgram) return {frame.method, bytecode_index(frame)};
        if (innermost.method == nullptr) innermost = {frame.method, bytecode_index(frame)};
    }
    return innermost;
}

}  // namespace jmmvm::jmm
