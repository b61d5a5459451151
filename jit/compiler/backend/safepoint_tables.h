// Writes CompiledMethod's tables: for each safepoint, the places of its references and of its frame state's values.
#pragma once

#include <unordered_map>

#include "jit/compiler/backend/locations.h"

namespace jmmvm::jit {

class SafepointTables {
public:
    SafepointTables(CompiledMethod& compiled, const Locations& locations)
        : compiled_(compiled), locations_(locations) {}

    // The call that ends at the offset belongs to the node at the position.
    void add(Node& node, Position position, Safepoint::Kind kind, uint32_t return_offset);
    void finish();

private:
    ValueLocation locate(const Node* value);
    TableRange add_values(std::span<Node* const> values);
    uint32_t add_scope(const FrameState& state);

    CompiledMethod& compiled_;
    const Locations& locations_;
    Position position_ = 0;
    std::unordered_map<const FrameState*, uint32_t> last_scopes_;
    std::unordered_map<const Node*, int32_t> constants_;
    std::unordered_map<const Node*, TableRange> fields_;
};

}  // namespace jmmvm::jit
