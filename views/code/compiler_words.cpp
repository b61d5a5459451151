#include "views/code/compiler_words.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"

namespace jmmvm::views {
namespace {

bool is_in_program(const CodeLocation& place) {
    return !place.method->is_hidden() && is_program_class(*place.method->holder);
}

std::string file_and_line(CodeLocation place) {
    const int32_t line = place.method->line_number(place.bci);
    const std::optional<std::string_view> file = source_file(*place.method->holder->file);
    return file && line >= 0 ? fmt::format("{}:{}", *file, line)
                             : fmt::format("bytecode {} of {}", place.bci, method_name(*place.method));
}

std::string loop_of(const jit::Remark& remark) { return "the loop at " + describe_place(remark.other); }

}  // namespace

std::string method_name(const Method& method) {
    return fmt::format("{}::{}", method.holder->external_name(), method.name());
}

std::string describe_code(const Method& method, std::optional<uint32_t> osr_bci) {
    const std::string place = file_and_line({const_cast<Method*>(&method), osr_bci.value_or(0)});
    if (osr_bci) return fmt::format("the running loop at {} in {}", place, method_name(method));
    return fmt::format("{} ({})", method_name(method), place);
}

CodeLocation place_in_program(const jit::InlinedLocation& where) {
    const auto found = std::ranges::find_if(where, is_in_program);
    return found == where.end() ? where.front() : *found;
}

std::string describe_place(const jit::InlinedLocation& where) {
    const auto found = std::ranges::find_if(where, is_in_program);
    if (found == where.end() || found == where.begin()) return file_and_line(where.front());
    // The method that the program's own line calls, past any adapter.
    const auto callee = std::find_if(std::make_reverse_iterator(found), where.rend(),
                                     [](const CodeLocation& place) { return !place.method->is_hidden(); });
    return callee == where.rend() ? file_and_line(*found)
                                  : fmt::format("{} (in {})", file_and_line(*found), method_name(*callee->method));
}

std::string describe_remark(const jit::Remark& remark) {
    using enum jit::Remark::Kind;
    const std::string place = describe_place(remark.where);
    const std::string object = remark.subject.empty() ? "an object" : "a " + remark.subject;
    switch (remark.kind) {
        case kInlined: return fmt::format("inlined: {} at {} ({})", remark.subject, place, remark.reason);
        case kNotInlined: return fmt::format("not inlined: {} at {} ({})", remark.subject, place, remark.reason);
        case kHoisted:
            return fmt::format("hoisted: the read of {} at {} is done once, before {}{}", remark.subject, place,
                               loop_of(remark), remark.reason.empty() ? "" : "; " + remark.reason);
        case kReadKept:
            return fmt::format("read kept: {} at {} is read in every round of {}, because {}", remark.subject, place,
                               loop_of(remark), remark.reason);
        case kLockEliminated:
            return fmt::format("lock eliminated: at {}, on {} that is made at {} and that no other thread can reach",
                               place, object, describe_place(remark.other));
        case kLockKept:
            return fmt::format("lock kept: at {}, on {}, because {}{}", place, object, remark.reason,
                               remark.other.empty() ? "" : " at " + describe_place(remark.other));
        case kLocksCoarsened:
            return fmt::format("locks coarsened: the lock on {} is held on from {} to the entry at {}", object,
                               describe_place(remark.other), place);
        case kBarrierRemoved:
            return fmt::format(
                "barrier removed: {} at {} needs no StoreLoad barrier, since the one at {} comes before any volatile "
                "read",
                remark.subject.empty() ? "the fence" : "the write of " + remark.subject, place,
                describe_place(remark.other));
        case kAllocationRemoved:
            return fmt::format(
                "allocation removed: the {} made at {} does not escape, so its fields are kept in registers",
                remark.subject, place);
    }
    return {};
}

std::string describe_stale_loop(const jit::StaleLoopEvent& event) {
    const std::string variable = event.field == nullptr
                                     ? "an array element"
                                     : fmt::format("`{}.{}`", event.field->holder->external_name(), event.field->name);
    const char* fix =
        event.field == nullptr ? "use an atomic array or a VarHandle's getVolatile" : "declare the field volatile";
    return fmt::format(
        "jmmvm: thread \"{}\" is spinning in the loop at {} on a stale value.\n"
        "  It still has {} = {}, but memory now holds {}.\n"
        "  The compiler hoisted the read at {} out of the loop, as Java allows: nothing orders the write before it.\n"
        "  On java this program would most likely hang here. To fix it, {}, or guard both sides with one lock.\n"
        "  {}\n",
        event.thread_name, describe_place(event.loop), variable, event.hoisted_value, event.current_value,
        describe_place(event.read), fix,
        event.is_ended ? "jmmvm lets the loop read it again; --stale-loops=hang leaves it spinning."
                       : "The loop goes on spinning, as --stale-loops=hang asks.");
}

}  // namespace jmmvm::views
