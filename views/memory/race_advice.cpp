#include "views/memory/race_advice.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "jmm/library/code_kinds.h"
#include "runtime/classes/resolution.h"
#include "views/memory/verdict_text.h"
#include "vm/bytecode/instruction.h"
#include "vm/objects/class.h"

namespace jmmvm::views {
namespace {

template <typename Visit>
void for_each_instruction(const Method& method, Visit visit) {
    for (uint32_t bci = 0; bci < method.code->bytecode.size();) {
        const Instruction instruction(method.code->bytecode, bci);
        visit(instruction);
        bci = instruction.next_bci();
    }
}

// Null unless the instruction is a field access that has been run.
const Field* field_of(const Method& method, const Instruction& instruction) {
    return is_field_access(instruction.opcode()) ? if_resolved<const Field*>(*method.holder, instruction.pool_index())
                                                 : nullptr;
}

bool is_reassigned(const Field& field, const Class& user) {
    bool is_written = false;
    for (const Class* klass : {static_cast<const Class*>(field.holder), &user}) {
        for (const Method& method : klass->methods) {
            if (method.is_constructor || method.is_class_initializer()) continue;
            for_each_instruction(method, [&](const Instruction& instruction) {
                const bool puts = instruction.opcode() == Opcode::putfield || instruction.opcode() == Opcode::putstatic;
                is_written |= puts && field_of(method, instruction) == &field;
            });
        }
    }
    return is_written;
}

// What the innermost `synchronized (...)` before the access says to lock, if that is not the same object each time.
// javac compiles the statement to the expression, dup, astore and monitorenter.
std::optional<std::string> changing_lock(const jmm::Site& site) {
    if (site.locks.empty()) return std::nullopt;
    for (const CodeLocation place : site.stack) {
        if (jmm::kind_of(*place.method->holder) != jmm::CodeKind::kProgram) continue;
        std::vector<Instruction> before;
        for_each_instruction(*place.method, [&](const Instruction& instruction) {
            if (instruction.bci() < place.bci) before.push_back(instruction);
        });
        const auto entry = std::find_if(before.rbegin(), before.rend(), [](const Instruction& instruction) {
            return instruction.opcode() == Opcode::monitorenter;
        });
        if (before.rend() - entry <= 3) continue;
        const Instruction& expression = entry[3];
        if (expression.opcode() == Opcode::invokespecial) return "it is made anew each time";
        const Field* field = field_of(*place.method, expression);
        if (field == nullptr || !is_reassigned(*field, *place.method->holder)) return std::nullopt;
        return fmt::format("`{}` is assigned another", field->name);
    }
    return std::nullopt;
}

// The unguarded read comes first in a method that goes on to take a lock, read the field again and make the write. A
// second read that is only half of `count++` checks nothing, so a branch must follow it.
bool is_double_checked(const Field& field, const jmm::RacingAccess& unguarded, const jmm::RacingAccess& guarded) {
    const CodeLocation check = unguarded.site->in_program();
    const auto write = std::ranges::find(guarded.site->stack, check.method, &CodeLocation::method);
    if (unguarded.is_write || !guarded.is_write || write == guarded.site->stack.end()) return false;
    bool has_locked = false;
    bool has_read_again = false;
    bool has_checked_again = write != guarded.site->stack.begin();  // Then a callee has the lock and the check.
    for_each_instruction(*check.method, [&](const Instruction& instruction) {
        if (instruction.bci() <= check.bci || instruction.bci() >= write->bci) return;
        has_locked |= instruction.opcode() == Opcode::monitorenter || is_invoke(instruction.opcode());
        has_read_again |= has_locked && field_of(*check.method, instruction) == &field;
        has_checked_again |= has_read_again && instruction.flow() == Flow::kBranch;
    });
    return write->bci > check.bci && has_checked_again;
}

// Any number of threads may hold a read lock at once, so it guards only reads.
std::optional<std::string> read_lock_fix(const jmm::RacingAccess& reader, const jmm::RacingAccess& other) {
    for (const std::string& lock : reader.site->read_locks) {
        const std::string here = line_text(reader.site->in_program());
        const std::string there = line_text(other.site->in_program());
        const bool is_shared = std::ranges::count(other.site->read_locks, lock) != 0;
        if (reader.is_write) {
            const std::string rest = !is_shared ? fmt::format(", and hold that lock at {} too", there)
                                     : other.is_write && there != here ? " and at " + there
                                                                       : "";
            return fmt::format(
                "many threads may hold a read lock at once, so it guards no write; take the write lock of {} at {}{}",
                lock, here, rest);
        }
        if (other.site->read_locks.empty()) return fmt::format("hold the write lock of {} at {}", lock, there);
    }
    return std::nullopt;
}

}  // namespace

const Class* called_jdk_class(const jmm::Site& site) {
    const Class* outermost = nullptr;
    for (const CodeLocation& place : site.stack) {
        const Class& holder = *place.method->holder;
        const jmm::CodeKind kind = jmm::kind_of(holder);
        if (kind == jmm::CodeKind::kProgram) break;
        // A parallel stream shares its work safely. What races is the object that it was told to call.
        if (outermost != nullptr && holder.package() == "java/util/stream") break;
        // Static methods, such as those of Arrays, work on the program's own array.
        if (kind == jmm::CodeKind::kOrdinary && !place.method->flags.is_static() && holder.super != nullptr)
            outermost = &holder;
    }
    return outermost;
}

std::string likely_fix(const jmm::Race& race) {
    for (const jmm::RacingAccess* access : {&race.earlier, &race.later}) {
        if (const std::optional<std::string> why = changing_lock(*access->site)) {
            return fmt::format(
                "the lock is on a changing object, since {}, so the threads lock different objects; "
                "lock one object that stays in a final field",
                *why);
        }
    }
    if (std::optional<std::string> fix = read_lock_fix(race.earlier, race.later)) return *fix;
    if (std::optional<std::string> fix = read_lock_fix(race.later, race.earlier)) return *fix;
    const std::vector<std::string> first = race.earlier.site->all_locks();
    const std::vector<std::string> second = race.later.site->all_locks();
    const Class* called = called_jdk_class(*race.later.site);
    const Method* writer = race.earlier.site->in_program().method;
    if (called == nullptr && race.field != nullptr && race.field->flags.is_final()) {
        return "do not let `this` escape before the constructor ends";
    }
    if (called == nullptr && race.field != nullptr && writer->is_constructor && (first.empty() || second.empty()) &&
        !race.field->flags.is_static()) {
        return fmt::format("publish the object through a volatile field or under a lock, or declare `{}` final",
                           race.field->name);
    }
    if (!first.empty() && !second.empty()) return "the two sides hold different locks; use the same one for both";
    if (!first.empty() || !second.empty()) {
        const jmm::RacingAccess& unguarded = first.empty() ? race.earlier : race.later;
        if (called == nullptr && race.field != nullptr &&
            is_double_checked(*race.field, unguarded, first.empty() ? race.later : race.earlier)) {
            return fmt::format("this is double-checked locking, which needs `{}` to be volatile", race.field->name);
        }
        return fmt::format("hold {} at {} too", (first.empty() ? second : first).back(),
                           line_text(unguarded.site->in_program()));
    }
    if (called != nullptr) {
        const bool has_concurrent_form = called->package() == "java/util";
        return fmt::format("{} is not thread-safe; guard every use with one lock, or {}", called->external_name(),
                           has_concurrent_form ? "use a class from java.util.concurrent" : "give each thread its own");
    }
    if (race.field == nullptr)
        return "guard both sides with one lock, or use an atomic array such as AtomicIntegerArray";
    return fmt::format(
        "declare `{}` volatile; but if a new value depends on the old one, as in ++, use one lock or an atomic class",
        race.field->name);
}

}  // namespace jmmvm::views
