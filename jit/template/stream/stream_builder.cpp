// Lays out instructions and their side tables.
#include "jit/template/stream/stream_builder.h"

#include <algorithm>

#include "jit/template/generators/template_table.h"
#include "vm/address_space.h"
#include "vm/objects/metadata.h"

namespace jmmvm::jit {

void StreamBuilder::start(size_t bytecode_length) {
    words_.clear();
    sites_.clear();
    handlers_.clear();
    targets_.clear();
    positions_.assign(bytecode_length, kUnbound);
    set_origin(0, 0);
    is_at_target_ = true;
    cached_slot_ = kNothingCached;
}

void StreamBuilder::emit(Shape shape, std::span<const Operand> operands, std::initializer_list<Word> data,
                         Word result) {
    shape.operand_count = static_cast<uint8_t>(operands.size());
    const auto position = static_cast<uint32_t>(words_.size());
    words_.resize(position + shape.length());
    Word* instruction = &words_[position];

    uint8_t last_uses = 0;
    const bool can_use_cache = shape.reads_floats() == is_float_cached_;
    for (uint32_t index = 0; index < operands.size(); ++index) {
        const Operand operand = operands[index];
        instruction[Shape::operand_position(index)] = operand.word;
        if (operand.is_last_use) last_uses |= 1U << index;
        if (operand.is_immediate()) {
            shape.immediates |= 1U << index;
        } else if (can_use_cache && operand.word == cached_slot_) {
            shape.cached |= 1U << index;
        }
    }
    std::ranges::copy(data, instruction + shape.data_position(0));
    instruction[0] = template_for(shape);
    sites_.push_back({shape, position, is_at_target_, false, false, last_uses, bci_, pending_});
    is_at_target_ = false;

    if (shape.has_result()) {
        instruction[shape.result_position()] = result;
        cached_slot_ = result;
        is_float_cached_ = shape.writes_float();
    } else if (shape.operation != Operation::kBranch) {  // Branches leave the result registers alone.
        cached_slot_ = kNothingCached;
    }
}

void StreamBuilder::set_target(uint32_t bci) {
    const uint32_t position = sites_.back().position + sites_.back().shape.data_position(0);
    words_[position] = bci;
    targets_.push_back(position);
}

void StreamBuilder::append_target(uint32_t bci) {
    targets_.push_back(static_cast<uint32_t>(words_.size()));
    words_.push_back(bci);
}

void StreamBuilder::bind(uint32_t bci) {
    positions_[bci] = static_cast<uint32_t>(words_.size());
    is_at_target_ = true;
    cached_slot_ = kNothingCached;
}

Stream& StreamBuilder::finish(Method& method, bool keeps_receiver) {
    const std::span<Site> sites = new_metadata_array<Site>(sites_.size(), group_of(&method));
    std::ranges::copy(sites_, sites.begin());
    std::span<HandlerEntry> handlers;
    if (!handlers_.empty()) {
        handlers = new_metadata_array<HandlerEntry>(handlers_.size(), group_of(&method));
        std::ranges::copy(handlers_, handlers.begin());
    }

    void* memory = allocate_metadata(sizeof(Stream) + words_.size() * sizeof(Word), group_of(&method));
    Stream& stream = *new (memory) Stream{&method, sites, handlers, nullptr, keeps_receiver, false};
    for (const uint32_t position : targets_) {
        words_[position] = low_address(stream.code() + positions_[words_[position]]);
    }
    std::ranges::copy(words_, stream.code());
    return stream;
}

}  // namespace jmmvm::jit
