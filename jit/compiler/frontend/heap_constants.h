// Objects as constants, and the fields of theirs that never change. Folding those is what lets a call through a
// `static final` lambda, VarHandle or MethodHandle be inlined.
#pragma once

#include <functional>

#include "jit/compiler/compilation.h"

namespace jmmvm::jit {

// An instance field that keeps the value that its constructor gave it. Reflection may change other final fields.
bool is_trusted_final(const Field& field);

class HeapConstants {
public:
    explicit HeapConstants(Compilation& compilation) : compilation_(compilation) {}

    Node* mirror_of(const Class& klass);
    Node* object_in(Object* const* root);
    Node* value_in(const Slot& slot, BasicType type);

    // These give null unless the value is known for good.
    Node* field_of(const Node& object, const Field& field);
    Node* element_of(const Node& array, const Node& index);
    Node* length_of(const Node& array);
    static Class* mirrored_class(const Node& mirror);

    // Calls `read` with the object, while that cannot move.
    void inspect(const Node& constant, const std::function<void(const Object*)>& read) const;

private:
    Node* object(Object* object);
    Node* load(const Object* holder, uint32_t offset, BasicType type);

    Compilation& compilation_;
    std::vector<Node*> objects_;
    std::vector<const Node*> stable_arrays_;
};

}  // namespace jmmvm::jit
