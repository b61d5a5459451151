#include "jit/deopt/frame_values.h"

#include <algorithm>

#include "runtime/memory/allocation.h"
#include "vm/objects/class.h"
#include "vm/objects/java_types.h"

namespace jmmvm::jit {

FrameValues::FrameValues(JavaThread& thread, const CompiledFrame& frame)
    : thread_(thread), frame_(frame), objects_(frame.safepoint().objects.in(frame.code().objects)) {
    const CompiledMethod& code = frame.code();
    for (size_t count = 0; count < objects_.size(); ++count) roots_.emplace_back(thread, nullptr);
    for (const RemovedObject& object : objects_) fields_.push_back(read(object.values));
    for (const Scope* scope = &code.scopes[frame.safepoint().scope]; scope != nullptr; scope = code.caller_of(*scope)) {
        scopes_.push_back({scope, read(scope->values)});
    }
    std::ranges::reverse(scopes_);
}

FrameValues::~FrameValues() {
    while (!roots_.empty()) roots_.pop_back();
}

FrameValues::Value FrameValues::keep(Slot value, bool is_reference) {
    // Nothing can move unless something is allocated.
    if (!is_reference || objects_.empty()) return {value, nullptr};
    return {value, roots_.emplace_back(thread_, value.as<Object*>()).root()};
}

std::vector<FrameValues::Value> FrameValues::read(TableRange locations) {
    std::vector<Value> values;
    values.reserve(locations.count);
    for (const ValueLocation location : locations.in(frame_.code().values)) {
        if (location.kind == ValueLocation::Kind::kRemovedObject) {
            const auto object = std::ranges::find(objects_, int32_t{location.index}, &RemovedObject::id);
            values.push_back({{}, roots_[static_cast<size_t>(object - objects_.begin())].root()});
        } else {
            values.push_back(keep(frame_.value_at(location), location.is_reference));
        }
    }
    return values;
}

Object* FrameValues::cached_box(size_t index) const {
    const RemovedObject& object = objects_[index];
    if (object.box_cache.root == 0) return nullptr;
    const Slot slot = fields_[index].front().get();
    const bool is_long = object.fields.in(frame_.code().fields).front().type == BasicType::kLong;
    const int64_t value = is_long ? slot.as<int64_t>() : slot.as<int32_t>();
    if (value < BoxCache::kLowest || value >= BoxCache::kLowest + object.box_cache.length) return nullptr;
    return (*from_low_address<Array*>(object.box_cache.root))->at(static_cast<int32_t>(value - BoxCache::kLowest));
}

// The program took these allocations for done, so they may use the room that is kept for an OutOfMemoryError.
Result<> FrameValues::allocate_removed_objects() {
    const bool was_making_error = std::exchange(thread_.is_making_out_of_memory_error, true);
    bool has_room = true;
    for (size_t index = 0; index < objects_.size() && has_room; ++index) {
        Class& klass = *objects_[index].klass;
        if (Object* cached = cached_box(index)) {
            roots_[index].set(cached);
            continue;
        }
        const Result<Object*> object = klass.is_array()
                                           ? Result<Object*>(allocate_array(thread_, klass, objects_[index].length))
                                           : allocate_instance(thread_, klass);
        has_room = static_cast<bool>(object);
        if (has_room) roots_[index].set(*object);
    }
    thread_.is_making_out_of_memory_error = was_making_error;
    if (!has_room) return kThrown;

    for (size_t index = 0; index < objects_.size(); ++index) {
        if (cached_box(index) != nullptr) continue;
        auto value = fields_[index].begin();
        for (const VirtualField field : objects_[index].fields.in(frame_.code().fields)) {
            with_java_type(field.type,
                           [&]<typename T>() { roots_[index]->set<T>(field.offset, (value++)->get().as<T>()); });
        }
    }
    return {};
}

}  // namespace jmmvm::jit
