// Generates templates and remembers them.
#include "jit/template/generators/template_table.h"

#include <bit>
#include <map>
#include <vector>

#include "jit/template/generators/generators.h"
#include "vm/objects/metadata.h"

namespace jmmvm::jit {
namespace {

void emit_instruction(TemplateAssembler& as) {
    using enum Operation;
    switch (as.shape().operation) {
        case kMove: return emit_move(as);
        case kWideConstant: return emit_wide_constant(as);
        case kLoadConstant: return emit_load_constant(as);
        case kArithmetic: return emit_arithmetic(as);
        case kBranch: return emit_branch(as);
        case kGoto: return emit_goto(as);
        case kTableSwitch: return emit_table_switch(as);
        case kLookupSwitch: return emit_lookup_switch(as);
        case kLoopHead: return emit_loop_head(as);
        case kThrow: return emit_throw(as);
        case kGetField:
        case kGetStatic: return emit_get_field(as);
        case kPutField:
        case kPutStatic: return emit_put_field(as);
        case kArrayLoad: return emit_array_load(as);
        case kArrayStore: return emit_array_store(as);
        case kArrayLength: return emit_array_length(as);
        case kNew: return emit_new(as);
        case kNewArray: return emit_new_array(as);
        case kNewMultiArray: return emit_new_multi_array(as);
        case kCheckCast: return emit_check_cast(as);
        case kInstanceOf: return emit_instance_of(as);
        case kInvoke: return emit_invoke(as);
        case kMethodEntry: return emit_method_entry(as);
        case kReturn: return emit_return(as);
        case kCallNative: return emit_call_native(as);
        case kCallLinker: return emit_call_linker(as);
        case kMonitorEnter: return emit_monitor_enter(as);
        case kMonitorExit: return emit_monitor_exit(as);
        case kLockMethod: return emit_lock_method(as);
        case kUnlockMethod: return emit_unlock_method(as);
        case kReleaseLocks: return emit_release_locks(as);
    }
}

Word generate(std::span<const Step> steps) {
    TemplateAssembler as(steps);
    for (const Step& step : steps) {
        as.start_instruction(step);
        emit_instruction(as);
    }
    if (steps.back().shape.falls_through()) as.dispatch_next();
    return as.finish().start;
}

// The templates of single instructions. Open addressing, since translation asks once for every instruction.
class ShapeTable {
public:
    Word find_or_generate(Shape shape) {
        Entry& entry = place_of(shape.bits());
        if (entry.start != 0) return entry.start;
        const Step step{shape};
        const Word start = generate({&step, 1});
        entry = {shape.bits(), start};
        if (++count_ * 2 > entries_.size()) grow();
        return start;
    }

private:
    static constexpr uint64_t kGoldenRatio = 0x9e37'79b9'7f4a'7c15;

    struct Entry {
        uint64_t shape = 0;
        Word start = 0;
    };

    Entry& place_of(uint64_t shape) {
        size_t index = (shape * kGoldenRatio) >> (64 - std::countr_zero(entries_.size()));
        while (entries_[index].start != 0 && entries_[index].shape != shape)
            index = (index + 1) & (entries_.size() - 1);
        return entries_[index];
    }

    void grow() {
        std::vector<Entry> old(entries_.size() * 2);
        old.swap(entries_);
        for (const Entry& entry : old) {
            if (entry.start != 0) place_of(entry.shape) = entry;
        }
    }

    std::vector<Entry> entries_ = std::vector<Entry>(2048);
    size_t count_ = 0;
};

}  // namespace

Word template_for(Shape shape) {
    // A type check lets null pass without resolving its class (JVMS 6.5), so it has a template even while unlinked.
    const bool checks_type = shape.operation == Operation::kCheckCast || shape.operation == Operation::kInstanceOf;
    if (shape.is(Variant::kUnlinked) && !checks_type) return stubs().link;
    static auto* const table = new ShapeTable;
    return table->find_or_generate(shape);
}

Word template_for(const Run& run) {
    static auto* const table = new std::map<Run, Word>;
    const auto [entry, is_new] = table->try_emplace(run);
    if (is_new) entry->second = generate(run);
    return entry->second;
}

Word template_while_initializing(const Class& klass, Word linked) {
    // Most initialisers run once through, and linking afresh is cheaper than generating code.
    constexpr uint32_t kRequestsBeforeGenerating = 16;
    struct Guard {
        uint32_t requests = 0;
        Word start = stubs().link;
    };
    static auto* const guards = new std::map<std::pair<const Class*, Word>, Guard>;
    const auto [entry, is_new] = guards->try_emplace({&klass, linked});
    if (is_new) on_release(group_of(&klass), [entry] { guards->erase(entry); });
    Guard& guard = entry->second;
    if (++guard.requests == kRequestsBeforeGenerating && has_room_for_optional_code()) {
        TemplateAssembler as("initialisation check");
        as.cmp(x86::qword_ptr_abs(low_address(&klass.initializing_thread)), kThread);
        as.je(linked);
        as.jmp(stubs().link);
        guard.start = as.finish().start;
    }
    return guard.start;
}

bool has_room_for_optional_code() { return next_code_address() - kCodeRegion.start < kCodeRegion.size / 2; }

}  // namespace jmmvm::jit
