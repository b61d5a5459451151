// Puts each step into words, and each verdict with its reason.
#include "views/code/barrier_listing.h"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "vm/bytecode/instruction_text.h"
#include "vm/cookbook/redundancy.h"
#include "vm/objects/class.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::views {
namespace {

using cookbook::Place;
using cookbook::Rule;
using cookbook::Step;
using cookbook::Verdict;
using enum cookbook::StepKind;

std::string store_load_instruction() { return fmt::format("lock addl $0, {:#x}(%rsp)", kStoreLoadStackOffset); }

std::string_view access_name(cookbook::StepKind kind) {
    constexpr std::array kNames = {"plain load",  "final load",  "volatile load",  "monitor enter",
                                   "plain store", "final store", "volatile store", "monitor exit"};
    return kNames.at(static_cast<size_t>(kind) - static_cast<size_t>(kPlainLoad));
}

// The kind of access that a barrier looks for on its open side.
std::string_view ordered_access(const Step& barrier) {
    switch (barrier.barrier) {
        case Barrier::kLoadLoad: return "load";
        case Barrier::kLoadStore: return follows_its_access(barrier.rule) ? "store" : "load";
        case Barrier::kStoreStore: return "store";
        case Barrier::kStoreLoad: return "volatile load or lock";
    }
    return {};
}

class Listing {
public:
    Listing(const Method& method, const cookbook::Steps& steps)
        : method_(method), steps_(steps), verdicts_(cookbook::judge_barriers(steps)) {}

    std::string text(SourceLines& source) const {
        std::string text = fmt::format("== {}{}{} ==\n", method_.flags.is_static() ? "static " : "",
                                       method_.flags.is_synchronized() ? "synchronized " : "",
                                       to_terminal(method_.source_signature()));
        std::string heading;
        for (uint32_t index = 0; index < steps_.size(); ++index) {
            const Step& step = steps_[index];
            const std::string row = step.kind == kBarrier ? barrier_row(step, verdicts_[index]) : access_row(step);
            if (row.empty()) continue;
            if (std::string own = heading_of(step, source); own != heading) text += heading = std::move(own);
            text += to_terminal(row);
        }
        return text + summary();
    }

private:
    static std::string to_terminal(std::string_view modified_utf8) { return encode_utf8(decode_utf8(modified_utf8)); }

    Instruction instruction_of(const Step& step) const { return {method_.code->bytecode, step.bci}; }
    std::string text_of(const Step& step) const {
        return instruction_text(instruction_of(step), method_.holder->pool());
    }
    MemberRef field_of(const Step& step) const {
        return method_.holder->pool().member(instruction_of(step).pool_index());
    }

    std::string heading_of(const Step& step, SourceLines& source) const {
        if (step.place == Place::kMethodEntry) return "  on entry\n";
        if (step.place == Place::kAbruptExit) return "  when an exception leaves the method\n";
        const int32_t line = method_.line_number(step.bci);
        if (line < 0) return "  code\n";
        const std::string text = source(*method_.holder, line);
        return fmt::format("  line {}{}{}\n", line, text.empty() ? "" : ": ", text);
    }

    std::string access_row(const Step& step) const {
        const std::string text = describe(step);
        if (text.empty()) return {};
        return fmt::format("{:>8}  {}\n", step.place == Place::kInstruction ? fmt::format("{}:", step.bci) : "", text);
    }

    // Empty for a step that has no row.
    std::string describe(const Step& step) const {
        if (is_load(step.kind) || is_store(step.kind))
            return fmt::format("{}{}", access_name(step.kind), object_of(step));
        if (step.kind == kNothing || step.kind == kMayThrow || step.place != Place::kInstruction) return {};
        switch (step.kind) {
            case kHandler: return "exception handler";
            case kInitialization: return "may initialise " + to_external_name(field_of(step).class_name);
            case kUnresolvedField: return text_of(step) + ", which cannot be resolved: its barriers are unknown";
            default: return text_of(step);
        }
    }

    std::string object_of(const Step& access) const {
        if (access.kind == kMonitorEnter || access.kind == kMonitorExit) {
            const bool is_implied =
                access.place != Place::kInstruction || instruction_of(access).flow() == Flow::kReturn;
            if (!is_implied) return {};
            return method_.flags.is_static() ? fmt::format(" {}.class", method_.holder->external_name()) : " this";
        }
        if (!is_field_access(instruction_of(access).opcode())) return " of an array element";
        const MemberRef field = field_of(access);
        return fmt::format(" {}.{}", to_external_name(field.class_name), field.name);
    }

    std::string barrier_row(const Step& barrier, const Verdict& verdict) const {
        const std::string text = verdict.is_redundant ? "redundant: " + why_redundant(barrier, verdict)
                                                      : "needed: " + why_needed(barrier, verdict);
        return fmt::format("{:12}{:<12}{:<11}{}\n", "", barrier_name(barrier.barrier), on_x86(barrier, verdict), text);
    }

    static std::string_view on_x86(const Step& barrier, const Verdict& verdict) {
        if (verdict.is_redundant) return "-";
        if (!needs_instruction_on_x86(barrier.barrier)) return "no-op";
        return barrier.rule == Rule::kAfterMonitorExit ? "in unlock" : "lock addl";
    }

    std::string why_redundant(const Step& barrier, const Verdict& verdict) const {
        std::vector<std::string> substitutes;
        substitutes.reserve(verdict.witnesses.size());
        for (const uint32_t index : verdict.witnesses) substitutes.push_back("the " + name_of(steps_[index]));
        return fmt::format("no {} {} {}", ordered_access(barrier), follows_its_access(barrier.rule) ? "until" : "since",
                           join(substitutes, " or "));
    }

    std::string why_needed(const Step& barrier, const Verdict& verdict) const {
        if (barrier.rule == Rule::kBeforeFinalLoad) return "only where dependent loads can be reordered, as on Alpha";
        if (barrier.rule == Rule::kBeforeFreeze) return "the final fields are set before the object is published";
        if (verdict.witnesses.empty()) return "no other barrier does its work";
        const Step& step = steps_[verdict.witnesses.front()];
        const std::string_view access = ordered_access(barrier);
        const bool looks_ahead = follows_its_access(barrier.rule);
        switch (step.kind) {
            case kEntry: return fmt::format("a {} may come before, in the caller", access);
            case kReturn: return fmt::format("a {} may follow in the caller", access);
            case kHandler: return fmt::format("a {} may come before the exception", access);
            case kThrow: return fmt::format("a {} may follow where the exception is caught", access);
            case kMayThrow:
                return fmt::format("the {} at {} may throw, and a {} may follow",
                                   opcode_name(instruction_of(step).opcode()), step.bci, access);
            case kCall: return fmt::format("the call at {} may contain a {}", step.bci, access);
            case kAllocation: return fmt::format("the allocation at {} may involve a {}", step.bci, access);
            case kInitialization: return fmt::format("the class initialiser at {} may contain a {}", step.bci, access);
            case kUnresolvedField: return fmt::format("the access at {} is of an unknown kind", step.bci);
            default:
                return fmt::format("the {} {} {}", access_name(step.kind), place_of(step, "at"),
                                   looks_ahead ? "follows" : "comes before");
        }
    }

    static std::string place_of(const Step& step, std::string_view preposition) {
        if (step.place == Place::kInstruction) return fmt::format("{} {}", preposition, step.bci);
        return step.place == Place::kMethodEntry ? "on entry" : "on an exception";
    }

    static std::string name_of(const Step& barrier) {
        return fmt::format("{} {}", barrier_name(barrier.barrier),
                           place_of(barrier, follows_its_access(barrier.rule) ? "after" : "before"));
    }

    std::string summary() const {
        size_t placed = 0;
        size_t redundant = 0;
        std::vector<std::string> fences;
        bool unlocks = false;
        for (uint32_t index = 0; index < steps_.size(); ++index) {
            const Step& step = steps_[index];
            unlocks |= step.kind == kMonitorExit;
            if (step.kind != kBarrier) continue;
            ++placed;
            if (verdicts_[index].is_redundant) {
                ++redundant;
            } else if (step.rule == Rule::kAfterVolatileStore) {
                fences.push_back("the " + name_of(step));
            }
        }
        if (placed == 0) return "  No barriers.\n";
        return fmt::format(
            "  Barriers: {} placed, {} redundant, {} needed.\n  On x86-64: {}{}.\n", placed, redundant,
            placed - redundant,
            fences.empty() ? "no fence instruction"
                           : fmt::format("only {}, as {}", join(fences, " and "), store_load_instruction()),
            unlocks ? "; locking and unlocking use locked instructions of their own, unless the lock is biased" : "");
    }

    const Method& method_;
    const cookbook::Steps& steps_;
    std::vector<Verdict> verdicts_;
};

}  // namespace

std::string list_barriers(const Method& method, const cookbook::Steps& steps, SourceLines& source) {
    return Listing(method, steps).text(source);
}

std::string note_on_interpreters() {
    return fmt::format(
        "The column after each barrier is what it becomes on x86-64, where only StoreLoad needs an instruction.\n"
        "The interpreter itself fences every volatile store, since it sees one bytecode at a time: `jmmvm asm "
        "volatile`\n"
        "shows its {}. The compiler drops a redundant StoreLoad in code without branches:\n"
        "`jmmvm -Xcomp --trace=compiler` says where.\n",
        store_load_instruction());
}

}  // namespace jmmvm::views
