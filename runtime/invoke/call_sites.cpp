// Linking each invokedynamic or signature polymorphic instruction once. Threads may race to do so; the first to finish
// decides the outcome for all, be it a target or a LinkageError (JVMS 5.4.3 and 6.5 invokedynamic).
#include "runtime/invoke/call_sites.h"

#include <map>
#include <utility>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/repeated_errors.h"
#include "runtime/classes/resolution.h"
#include "runtime/classes/unloading.h"
#include "runtime/invoke/bootstrap.h"
#include "runtime/invoke/direct_links.h"
#include "runtime/invoke/linkers.h"
#include "runtime/jdk/members.h"
#include "runtime/model_hooks.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "vm/bytecode/instruction.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {
namespace {

// Neither is set while the instruction is unlinked.
struct Outcome {
    const CallSite* site = nullptr;
    Object* const* error = nullptr;
};

class Outcomes {
public:
    Outcome find(const Method& caller, uint32_t bci) {
        const MutexGuard guard(mutex_);
        return find_locked(caller, bci);
    }

    // Returns the outcome that stands, which is another thread's if that came first.
    Outcome settle(Method& caller, uint32_t bci, Outcome proposed) {
        const MutexGuard guard(mutex_);
        const Outcome earlier = find_locked(caller, bci);
        if (earlier.site != nullptr || earlier.error != nullptr) return earlier;
        if (proposed.site != nullptr) {
            sites_of(caller)[bci].store(proposed.site, std::memory_order_release);
        } else {
            errors_[{&caller, bci}] = proposed.error;
            on_release(group_of(&caller), [this, &caller, bci] { errors_.erase({&caller, bci}); });
        }
        return proposed;
    }

private:
    Outcome find_locked(const Method& caller, uint32_t bci) const {
        const auto failure = errors_.find({&caller, bci});
        return {linked_call_site(caller, bci), failure == errors_.end() ? nullptr : failure->second};
    }

    static std::atomic<const CallSite*>* sites_of(Method& caller) {
        if (caller.call_sites.load(std::memory_order_relaxed) == nullptr) {
            const size_t count = caller.code->bytecode.size();
            caller.call_sites.store(new_metadata_array<std::atomic<const CallSite*>>(count, group_of(&caller)).data(),
                                    std::memory_order_release);
        }
        return caller.call_sites.load(std::memory_order_relaxed);
    }

    Mutex mutex_;
    std::map<std::pair<const Method*, uint32_t>, Object* const*> errors_;
};

Outcomes& outcomes() {
    static auto& table = *new Outcomes;  // Daemon threads may link while the process exits.
    return table;
}

Result<CallSite> link_dynamic(JavaThread& thread, Class& caller, uint32_t index) {
    const Result<Method*> direct = link_dynamic_directly(thread, caller, index);
    if (!direct) return kThrown;
    if (*direct != nullptr) return CallSite{*direct, nullptr};
    return link_by_bootstrap_method(thread, caller, index);
}

Result<CallSite> link_polymorphic(JavaThread& thread, Class& caller, uint32_t index, Handle<> receiver) {
    const Result<Selector> selector = resolve_method(thread, caller, index);
    if (!selector) return kThrown;
    const Method& polymorphic = selector->method();
    const std::string_view descriptor = caller.pool().member(index).descriptor;
    if (Method* linker = linker_for(polymorphic, descriptor)) return CallSite{linker, nullptr};

    if (!receiver.is_null() && polymorphic.holder->name == "java/lang/invoke/VarHandle") {
        const Result<Method*> direct = link_var_handle(thread, caller, {polymorphic.name(), descriptor}, receiver);
        if (!direct) return kThrown;
        if (*direct != nullptr) return CallSite{*direct, nullptr};
    }
    return link_by_invoker(thread, caller, polymorphic, descriptor);
}

}  // namespace

Result<const CallSite*> link_call_site(JavaThread& thread, Method& caller, uint32_t bci, Handle<> receiver) {
    Outcome outcome = outcomes().find(caller, bci);
    if (outcome.site != nullptr) return outcome.site;
    if (outcome.error != nullptr) return throw_again(thread, *outcome.error);

    const VmAction action;
    const Instruction instruction(caller.code->bytecode, bci);
    const Result<CallSite> linked = instruction.opcode() == Opcode::invokedynamic
                                        ? link_dynamic(thread, *caller.holder, instruction.pool_index())
                                        : link_polymorphic(thread, *caller.holder, instruction.pool_index(), receiver);
    if (linked) {
        outcome = outcomes().settle(caller, bci, {&new_metadata_in<CallSite>(group_of(&caller), *linked), nullptr});
    } else {
        // Other errors, such as running out of stack, say nothing about the next attempt.
        if (!is_pending(thread, kLinkageError)) return kThrown;
        Object* const* error = add_group_root(group_of(&caller), take_pending_exception(thread));
        outcome = outcomes().settle(caller, bci, {nullptr, error});
        if (outcome.error == error) return throw_object(thread, *error);
    }
    if (outcome.site == nullptr) return throw_again(thread, *outcome.error);
    return outcome.site;
}

}  // namespace jmmvm::inline runtime
