#include "views/code/compiler_words.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"

namespace jmmvm::views {
namespace {

constexpr std::string_view kLambdaMark = "$$Lambda";

// The method of a lambda's generated class, "Main$$Lambda$1/0x800001000::run", means nothing to the program's author.
std::string plain_name(const std::string& method_name) {
    const size_t mark = method_name.find(kLambdaMark);
    return mark == std::string::npos ? method_name : "a lambda of " + method_name.substr(0, mark);
}

std::string file_and_line(CodeLocation place) {
    if (place.method->is_hidden()) return plain_name(method_name(*place.method));
    const int32_t line = place.method->line_number(place.bci);
    const std::optional<std::string_view> file = source_file(*place.method->holder->file);
    return file && line >= 0 ? fmt::format("{}:{}", *file, line)
                             : fmt::format("bytecode {} of {}", place.bci, method_name(*place.method));
}

std::string loop_of(const jit::Remark& remark) { return "the loop at " + describe_place(remark.other); }

// "java.lang.StringBuffer" is "StringBuffer" to a reader who knows the line.
std::string_view without_package(std::string_view class_name) { return class_name.substr(class_name.rfind('.') + 1); }

std::string an_object_of(std::string_view class_name) {
    if (class_name.empty()) return "an object";
    const std::string_view name = without_package(class_name);
    return fmt::format("{} {}", name.find_first_of("AEIOi") == 0 ? "an" : "a", name);
}

std::string call_at(CodeLocation place, const Method& callee) {
    return fmt::format("{} (in {}::{})", file_and_line(place), without_package(callee.holder->external_name()),
                       callee.name());
}

// Two calls of one method have their locks on the same line, so a place is told from another by the call that differs.
std::string describe_place_apart(const jit::InlinedLocation& where, const jit::InlinedLocation& other) {
    const auto is_same = [](CodeLocation a, CodeLocation b) { return a.method == b.method && a.bci == b.bci; };
    const auto fork = std::mismatch(where.rbegin(), where.rend(), other.rbegin(), other.rend(), is_same).first;
    if (where.rend() - fork < 2 || !is_in_program(*fork) || std::next(fork)->method->is_hidden())
        return describe_place(where);
    return call_at(*fork, *std::next(fork)->method);
}

}  // namespace

bool is_lambda_adapter(const Method& method) {
    return method.holder->is_hidden && !method.is_constructor &&
           method.holder->name.find(kLambdaMark) != std::string_view::npos;
}

bool is_in_program(const CodeLocation& place) {
    return !place.method->is_hidden() && is_program_class(*place.method->holder);
}

std::string method_name(const Method& method) {
    return fmt::format("{}::{}", method.holder->external_name(), method.name());
}

std::string describe_code(const Method& method, std::optional<uint32_t> osr_bci) {
    if (method.is_hidden()) return plain_name(method_name(method));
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
    return callee == where.rend() ? file_and_line(*found) : call_at(*found, *callee->method);
}

std::string describe_remark(const jit::Remark& remark) {
    using enum jit::Remark::Kind;
    const std::string place = describe_place(remark.where);
    const std::string object = an_object_of(remark.subject);
    switch (remark.kind) {
        case kInlined: return fmt::format("inlined: {} at {} ({})", plain_name(remark.subject), place, remark.reason);
        case kNotInlined:
            return fmt::format("not inlined: {} at {} ({})", plain_name(remark.subject), place, remark.reason);
        case kHoisted:
            return fmt::format("hoisted: the read of {} at {} is done once, before {}{}", remark.subject, place,
                               loop_of(remark), remark.reason.empty() ? "" : "; " + remark.reason);
        case kReadKept:
            return fmt::format("read kept: {} at {} is read in every round of {}, because {}", remark.subject, place,
                               loop_of(remark), remark.reason);
        case kLockEliminated:
            return fmt::format("lock eliminated: at {}, since no other thread can reach the {} made at {}", place,
                               without_package(remark.subject), describe_place(remark.other));
        case kLockKept:
            return fmt::format("lock kept: at {}, on {}, because {}{}", place, object, remark.reason,
                               remark.other.empty() ? "" : " at " + describe_place(remark.other));
        case kLocksCoarsened:
            if (describe_place_apart(remark.other, remark.where) == describe_place_apart(remark.where, remark.other)) {
                return fmt::format("locks coarsened: the lock on {} is held for several sections in a row at {}",
                                   object, describe_place(remark.where));
            }
            return fmt::format("locks coarsened: the lock on {} is not released between {} and {}", object,
                               describe_place_apart(remark.other, remark.where),
                               describe_place_apart(remark.where, remark.other));
        case kBarrierRemoved:
            return fmt::format(
                "barrier removed: {} at {} needs no StoreLoad barrier, since the one at {} comes before any volatile "
                "read",
                remark.subject.empty() ? "the fence" : "the write of " + remark.subject,
                describe_place_apart(remark.where, remark.other), describe_place_apart(remark.other, remark.where));
        case kAllocationRemoved:
            return fmt::format(
                "allocation removed: the {} made at {} does not escape, so its fields are kept in registers",
                without_package(remark.subject), place);
    }
    return {};
}

std::string describe_stale_loop(const jit::StaleLoopEvent& event) {
    const std::string variable = event.field == nullptr
                                     ? "an array element"
                                     : fmt::format("`{}.{}`", event.field->holder->external_name(), event.field->name);
    const char* fix = event.field == nullptr                   ? "use an atomic array or a VarHandle's getVolatile"
                      : is_program_class(*event.field->holder) ? "declare the field volatile"
                                                               : "use a thread-safe class";
    return fmt::format(
        "jmmvm: thread \"{}\" is spinning in the loop at {} on a stale value.\n"
        "  For this thread {} is still {}, but memory {} {}.\n"
        "  The compiler hoisted the read at {} out of the loop, as Java allows: nothing orders the write before it.\n"
        "  {}\n"
        "  To fix it, {}, or guard both sides with one lock.\n"
        "  {}\n",
        event.thread_name, describe_place(event.loop), variable, event.hoisted_value,
        event.is_overwritten ? "has meanwhile held" : "now holds",
        event.current_value == event.hoisted_value ? "another one" : event.current_value, describe_place(event.read),
        event.has_other_exit ? "On java the loop would most likely miss the write, and run to another exit or hang."
                             : "On java this program would most likely hang here.",
        fix,
        event.is_ended ? "jmmvm lets the loop read it again; --stale-loops=hang leaves it spinning."
                       : "The loop is left spinning, as on java.");
}

}  // namespace jmmvm::views
