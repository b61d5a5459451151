#include "jit/compiler/backend/safepoint_tables.h"

#include <algorithm>

#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

constexpr int64_t kLargestImmediate = 1 << 26;

ValueLocation encode(Location location, bool is_reference) {
    return {location.is_register() ? ValueLocation::Kind::kRegister : ValueLocation::Kind::kStack, is_reference,
            static_cast<int32_t>(location.index)};
}

// Where the table will go on.
template <typename T>
TableRange next_in(const std::vector<T>& table, size_t count) {
    return {static_cast<uint32_t>(table.size()), static_cast<uint32_t>(count)};
}

bool has_exception_work(const FrameState* state) {
    for (; state != nullptr; state = state->caller) {
        if (state->lock_count != 0) return true;
        const Code& code = *state->origin.scope->method->code;
        for (size_t index = 0; state->resume != Resume::kEntry && index < code.handler_count(); ++index) {
            if (code.handler(index).start <= state->origin.bci && state->origin.bci < code.handler(index).end)
                return true;
        }
    }
    return false;
}

}  // namespace

ValueLocation SafepointTables::locate(const Node* value) {
    using enum ValueLocation::Kind;
    if (value == nullptr || value->is_null()) return {};
    const bool is_reference = value->type == Type::kReference;
    if (value->is(Op::kVirtualObject)) return {kRemovedObject, true, static_cast<int32_t>(value->id)};
    if (!value->is_constant()) return encode(locations_.at(*value, position_ + kClobberOffset), is_reference);
    if (!is_reference && value->bits > -kLargestImmediate && value->bits < kLargestImmediate)
        return {kImmediate, false, static_cast<int32_t>(value->bits)};
    const auto [entry, is_new] = constants_.try_emplace(value, static_cast<int32_t>(compiled_.constants.size()));
    if (is_new) compiled_.constants.push_back(value->bits);
    return {kConstant, is_reference, entry->second};
}

TableRange SafepointTables::add_values(std::span<Node* const> values) {
    const TableRange range = next_in(compiled_.values, values.size());
    for (const Node* value : values) compiled_.values.push_back(locate(value));
    return range;
}

// The safepoints in an inlined method mostly find their callers' values in the same places, and then share the scopes.
uint32_t SafepointTables::add_scope(const FrameState& state) {
    const uint32_t caller = state.caller == nullptr ? Scope::kNoCaller : add_scope(*state.caller);
    const TableRange values = add_values(state.values);
    const auto [last, is_first] = last_scopes_.try_emplace(&state);
    if (!is_first) {
        const Scope& scope = compiled_.scopes[last->second];
        if (scope.caller == caller &&
            std::ranges::equal(scope.values.in(compiled_.values), values.in(compiled_.values))) {
            compiled_.values.resize(values.first);
            return last->second;
        }
    }
    const auto records = std::ranges::count_if(state.values.last(state.lock_count),
                                               [](const Node* lock) { return !lock->is(Op::kVirtualObject); });
    last->second = static_cast<uint32_t>(compiled_.scopes.size());
    compiled_.scopes.push_back({state.origin.scope->method, caller, values, static_cast<uint16_t>(state.origin.bci),
                                state.lock_count, static_cast<uint16_t>(records), state.resume});
    return last->second;
}

void SafepointTables::add(Node& node, Position position, Safepoint::Kind kind, uint32_t return_offset) {
    position_ = position;
    Safepoint safepoint{return_offset,
                        add_scope(*node.state),
                        {},
                        next_in(compiled_.objects, node.virtual_states.size()),
                        {},
                        kind,
                        node.trap,
                        node.call != nullptr && node.call->catches,
                        has_exception_work(node.state)};
    // At a trap, only the state's values matter, and deoptimisation takes care of those itself.
    if (kind != Safepoint::Kind::kTrap) {
        const std::vector<Location> references = locations_.references_at(position);
        safepoint.references = next_in(compiled_.values, references.size());
        for (const Location location : references) compiled_.values.push_back(encode(location, true));
        safepoint.hoisted_reads = next_in(compiled_.hoisted_reads, node.watched_reads.size());
        for (const WatchedRead& read : node.watched_reads) {
            compiled_.hoisted_reads.push_back({location_of(read.origin), location_of(read.loop), read.access.field,
                                               read.access.type, read.decides_exit, read.has_other_exit,
                                               locate(read.base), locate(read.index), locate(read.value)});
        }
    }
    for (const auto& [object, values] : node.virtual_states) {
        const auto [fields, is_new] = fields_.try_emplace(object, next_in(compiled_.fields, values.size()));
        if (is_new) compiled_.fields.insert(compiled_.fields.end(), object->fields.begin(), object->fields.end());
        compiled_.objects.push_back({static_cast<int32_t>(object->id), static_cast<int32_t>(object->bits),
                                     object->klass, object->box_cache, fields->second, add_values(values)});
    }
    compiled_.safepoints.push_back(safepoint);
}

void SafepointTables::finish() {
    compiled_.safepoints.shrink_to_fit();
    compiled_.scopes.shrink_to_fit();
    compiled_.values.shrink_to_fit();
    compiled_.objects.shrink_to_fit();
}

}  // namespace jmmvm::jit
