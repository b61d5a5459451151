#include "jit/compiler/frontend/heap_constants.h"

#include <algorithm>

#include "jit/code/code_cache.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/instruction_linking.h"
#include "runtime/threads/safepoint.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"
#include "vm/objects/java_types.h"

namespace jmmvm::jit {
namespace {

Object* object_of(const Node& constant) { return *reinterpret_cast<Object**>(constant.bits); }

// The JDK's promise that a field, and each element of an array in it, changes at most once from its default.
bool is_stable(const Field& field) {
    return field.holder->loader->is_boot() &&
           has_annotation(field.holder->pool(), field.attributes, "Ljdk/internal/vm/annotation/Stable;");
}

// JLS 17.5.4: System.in, out and err are final, but have setters.
bool is_constant_static(const Field& field) {
    return field.flags.is_final() && field.holder->is_initialized() && field.holder->name != "java/lang/System" &&
           (has_strict_final_fields(*field.holder) || (field.holder->is_hidden && field.holder->is_trusted));
}

}  // namespace

bool is_trusted_final(const Field& field) {
    const Class& holder = *field.holder;
    if (!field.flags.is_final() || field.flags.is_static()) return false;
    if (holder.is_hidden || holder.super->name == "java/lang/Record") return true;
    if (!holder.loader->is_boot() || holder.name == "java/lang/invoke/CallSite") return false;  // Its target changes.
    const std::string_view package = holder.package();
    return package == "java/lang/invoke" || &holder == core_classes().string || holder.name == "java/lang/Enum" ||
           (package == "java/lang" && field.name == "value") ||
           (package == "java/util/concurrent/atomic" && holder.name.ends_with("UpdaterImpl"));
}

// One object is one node, so constants are equal just if their nodes are.
Node* HeapConstants::object(Object* object) {
    if (object == nullptr) return compilation_.graph.null();
    const auto known = std::ranges::find_if(objects_, [&](const Node* node) { return object_of(*node) == object; });
    if (known != objects_.end()) return *known;
    if (object->klass().kind == ClassKind::kMirror) {
        depend_on(compilation_.compiled, &class_of_mirror(object));
        return mirror_of(class_of_mirror(object));
    }
    Object** root = add_constant_root(compilation_.compiled, object);
    Node* node = compilation_.graph.constant(Type::kReference, low_address(root));
    node->stamp = Stamp::exactly(object->klass());
    return objects_.emplace_back(node);
}

Node* HeapConstants::mirror_of(const Class& klass) {
    Node* node = compilation_.graph.constant(Type::kReference, low_address(&klass.mirror));
    node->stamp = Stamp::exactly(*core_classes().mirror);
    node->klass = const_cast<Class*>(&klass);
    return node;
}

Class* HeapConstants::mirrored_class(const Node& mirror) { return mirror.is_constant() ? mirror.klass : nullptr; }

Node* HeapConstants::object_in(Object* const* root) {
    const RunningRegion running(compilation_.thread);
    return object(*root);
}

Node* HeapConstants::value_in(const Slot& slot, BasicType type) {
    if (type == BasicType::kReference) return object_in(reinterpret_cast<Object* const*>(&slot));
    return compilation_.graph.constant(type_of(type), slot.as<int64_t>());
}

Node* HeapConstants::load(const Object* holder, uint32_t offset, BasicType type) {
    if (type == BasicType::kReference) return object(holder->get<Object*>(offset));
    const Slot value = with_java_type(type, [&]<typename T>() { return Slot::of(holder->get<T>(offset)); });
    return compilation_.graph.constant(type_of(type), value.as<int64_t>());
}

Node* HeapConstants::field_of(const Node& object, const Field& field) {
    if (!object.is_constant() || object.is_null()) return nullptr;
    if (!field.flags.is_static() && !object.stamp.is_subtype_of(*field.holder)) return nullptr;  // Dead code.
    const bool is_final = field.flags.is_static() ? is_constant_static(field) : is_trusted_final(field);
    const bool is_annotated = is_stable(field);
    if (!is_final && !is_annotated) return nullptr;
    const RunningRegion running(compilation_.thread);
    Node* value = load(object_of(object), field.offset, field.type);
    // An instance field that is still zero may be one whose constructor has not got that far.
    if (value->bits == 0 && !(is_final && field.flags.is_static())) return nullptr;
    if (is_annotated && field.descriptor.starts_with('[')) stable_arrays_.push_back(value);
    return value;
}

Node* HeapConstants::element_of(const Node& array, const Node& index) {
    if (!index.is_constant() || array.is_null() || std::ranges::count(stable_arrays_, &array) == 0) return nullptr;
    const RunningRegion running(compilation_.thread);
    const auto* elements = static_cast<const Array*>(object_of(array));
    if (!elements->has_index(static_cast<int32_t>(index.bits))) return nullptr;
    const Class& klass = elements->klass();
    const auto offset = static_cast<uint32_t>(Array::kElementsOffset + index.bits * klass.element_size);
    Node* value = load(elements, offset, klass.component->basic_type());
    return value->bits == 0 ? nullptr : value;
}

Node* HeapConstants::length_of(const Node& array) {
    if (!array.is_constant() || array.is_null() || !array.stamp.klass->is_array()) return nullptr;
    const RunningRegion running(compilation_.thread);
    return compilation_.graph.int_constant(static_cast<const Array*>(object_of(array))->length());
}

void HeapConstants::inspect(const Node& constant, const std::function<void(const Object*)>& read) const {
    const RunningRegion running(compilation_.thread);
    read(object_of(constant));
}

}  // namespace jmmvm::jit
