// Generates templates and remembers them.
#include "jit/templates/template_table.h"

#include <algorithm>
#include <vector>

#include "jit/templates/generators.h"

namespace jmmvm {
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

const CodePiece& generate(const Run& run) {
    TemplateAssembler as(run);
    for (const Shape& shape : run.all()) {
        as.start_instruction(shape);
        emit_instruction(as);
    }
    if (run.all().back().falls_through()) as.dispatch_next();
    return as.finish();
}

// Open addressing, since translation asks once for every instruction.
class TemplateTable {
public:
    Word find_or_generate(std::span<const Shape> shapes) {
        const uint64_t key = key_of(shapes);
        Entry* entry = &first_candidate(key);
        for (; entry->piece != nullptr; entry = &next_candidate(*entry)) {
            if (entry->key == key && matches(*entry, shapes)) return entry->start;
        }
        Run run{{}, static_cast<uint32_t>(shapes.size())};
        std::ranges::copy(shapes, run.shapes.begin());
        const CodePiece& piece = generate(run);
        *entry = {key, &piece, piece.start, run.length};
        if (++count_ * 2 > entries_.size()) grow();
        return piece.start;
    }

private:
    static constexpr uint64_t kGoldenRatio = 0x9e37'79b9'7f4a'7c15;

    struct Entry {
        uint64_t key = 0;  // A single shape itself, or the hash of several.
        const CodePiece* piece = nullptr;
        Word start = 0;
        uint32_t length = 0;
    };

    static uint64_t key_of(std::span<const Shape> shapes) {
        uint64_t key = 0;
        for (const Shape& shape : shapes) key = std::rotl(key * kGoldenRatio, 29) ^ shape.bits();
        return key;
    }

    static bool matches(const Entry& entry, std::span<const Shape> shapes) {
        if (entry.length != shapes.size()) return false;
        return entry.length == 1 || std::ranges::equal(entry.piece->run.all(), shapes, {}, &Shape::bits, &Shape::bits);
    }

    Entry& first_candidate(uint64_t key) {
        return entries_[(key * kGoldenRatio) >> (64 - std::countr_zero(entries_.size()))];
    }
    Entry& next_candidate(Entry& entry) { return &entry == &entries_.back() ? entries_.front() : (&entry)[1]; }

    void grow() {
        std::vector<Entry> old(entries_.size() * 2);
        old.swap(entries_);
        for (const Entry& entry : old) {
            if (entry.piece == nullptr) continue;
            Entry* free = &first_candidate(entry.key);
            while (free->piece != nullptr) free = &next_candidate(*free);
            *free = entry;
        }
    }

    std::vector<Entry> entries_ = std::vector<Entry>(2048);
    size_t count_ = 0;
};

TemplateTable& table() {
    static auto* const table = new TemplateTable;
    return *table;
}

}  // namespace

Word template_for(Shape shape) {
    // A type check lets null pass without resolving its class (JVMS 6.5), so it has a template even while unlinked.
    const bool checks_type = shape.operation == Operation::kCheckCast || shape.operation == Operation::kInstanceOf;
    if (shape.is(Variant::kUnlinked) && !checks_type) return stubs().link;
    return table().find_or_generate({&shape, 1});
}

Word template_for(const Run& run) { return table().find_or_generate(run.all()); }

bool has_room_for_superinstructions() { return next_code_address() - kCodeRegion.start < kCodeRegion.size / 2; }

}  // namespace jmmvm
