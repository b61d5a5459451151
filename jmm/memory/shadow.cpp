#include "jmm/memory/shadow.h"

#include <algorithm>
#include <array>
#include <bit>
#include <string_view>

#include "jmm/core/execution.h"
#include "jmm/library/code_kinds.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/schedule.h"
#include "vm/heap/root_visitor.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

size_t size_of_field(const Field& field) {
    return with_java_type(field.type, []<typename T>() { return sizeof(HeapType<T>); });
}

const Field* declared_field_at(const Class& klass, uint64_t offset, bool is_static) {
    const auto found = std::ranges::find_if(klass.fields, [&](const Field& field) {
        return field.flags.is_static() == is_static && offset - field.offset < size_of_field(field);
    });
    return found == klass.fields.end() ? nullptr : &*found;
}

bool is_ignored(const Field& field, const Class& klass) {
    using namespace std::string_view_literals;
    // A map makes these views on first use, without a lock, even while it is only being read.
    constexpr std::array kViews = {"keySet"sv, "values"sv, "entrySet"sv, "navigableKeySet"sv, "descendingMap"sv};
    const bool is_programs = kind_of(*field.holder) <= CodeKind::kGenerated;
    if (field.flags.is_static()) return field.flags.is_final() || !is_programs;
    if (klass.name == "java/text/DontCareFieldPosition") return true;  // All formats write to its one instance.
    return !is_programs && std::ranges::find(kViews, field.name) != kViews.end();
}

void start_cell(Cell& cell, Variable variable) {
    cell.offset = static_cast<uint32_t>(variable.offset);
    cell.type = variable.type;
    cell.value = variable.in_heap();
    cell.field = field_at(variable.base, variable.offset);
    if (cell.field != nullptr && is_ignored(*cell.field, variable.base->klass())) cell.exposure = Exposure::kIgnored;
}

Cell& field_cell(Shadow& shadow, uint32_t offset) {
    for (Cell& cell : shadow.fields) {
        if (cell.offset == offset) return cell;
    }
    Cell& cell = shadow.fields.emplace_front();
    cell.offset = offset;
    return cell;
}

// Null unless the access is to one whole element, or with --tear-longs to half of one.
Cell* element_cell(Shadow& shadow, Variable variable) {
    const Class& klass = variable.base->klass();
    const bool is_torn = execution.options.tear_longs && klass.element_size == sizeof(int64_t);
    if (variable.type != (is_torn ? BasicType::kInt : storage_type(klass.element_type))) {
        // An atomic access is never torn.
        return is_torn && variable.type == BasicType::kLong ? &field_cell(shadow, variable.offset) : nullptr;
    }
    const int shift = std::countr_zero(is_torn ? sizeof(int32_t) : klass.element_size);
    const size_t index = (variable.offset - Array::kElementsOffset) >> shift;
    const size_t chunk = index / Shadow::kCellsPerChunk;
    if (chunk >= shadow.elements.size()) shadow.elements.resize(chunk + 1);
    if (shadow.elements[chunk] == nullptr) shadow.elements[chunk] = std::make_unique<Cell[]>(Shadow::kCellsPerChunk);
    return &shadow.elements[chunk][index % Shadow::kCellsPerChunk];
}

// False if the reference was to an object that has died.
bool follow(RootVisitor& visitor, Bits& bits) {
    auto* object = from_bits<Object*>(bits);
    if (object == nullptr) return true;
    visitor.visit(object);
    bits = to_bits(object);
    return object != nullptr;
}

void visit_cell(RootVisitor& visitor, Cell& cell) {
    if (cell.type != BasicType::kReference) return;
    if (!follow(visitor, cell.value)) replace_history(cell);  // Unmodelled code has overwritten it.
    if (cell.has_first_value) cell.has_first_value = follow(visitor, cell.first_value);
    if (!cell.has_writes()) return;
    // An old write of an object that has died is dropped. A read that could have seen it sees a newer one.
    for (Write& write : cell.details->writes) {
        if (!follow(visitor, write.value)) write.replaced_at = 0;
    }
    std::erase_if(cell.details->writes, [](const Write& write) { return write.replaced_at == 0; });
}

}  // namespace

size_t Shadows::position_of(const Object* object) const {
    const size_t mask = index_.size() - 1;
    size_t position = (reinterpret_cast<uintptr_t>(object) * 0x9e37'79b9'7f4a'7c15 >> 32) & mask;
    while (index_[position].object != object && index_[position].object != nullptr) position = (position + 1) & mask;
    return position;
}

void Shadows::rebuild_index() {
    index_.assign(std::bit_ceil(std::max(kFewestEntries, 3 * all_.size())), {});
    for (const std::unique_ptr<Shadow>& shadow : all_) {
        Entry& entry = index_[position_of(shadow->object)];
        DEBUG_CHECK(entry.shadow == nullptr, "an object has one shadow");
        entry = {shadow->object, shadow.get()};
    }
}

Shadow& Shadows::find_or_add(Object* object) {
    Entry& entry = index_[position_of(object)];
    if (entry.shadow != nullptr) {
        DEBUG_CHECK(entry.shadow->object == object, "a shadow follows its object through collections");
        return *entry.shadow;
    }
    Shadow& shadow = *all_.emplace_back(std::make_unique<Shadow>());
    shadow.object = object;
    shadow.serial = ++last_serial_;
    entry = {object, &shadow};
    if (2 * all_.size() > index_.size()) rebuild_index();
    return shadow;
}

Shadow* find_shadow(const Object* object) { return execution.shadows.find(object); }

Shadow& shadow_of(Object* object) { return execution.shadows.find_or_add(object); }

Place place_of(Variable variable) {
    if (variable.base == nullptr || variable.offset < Object::kFieldsOffset || variable.offset > UINT32_MAX) return {};
    Shadow& shadow = shadow_of(variable.base);
    const bool is_element = variable.base->klass().is_array();
    if (is_element && variable.offset < Array::kElementsOffset) return {};
    Cell* cell = is_element ? element_cell(shadow, variable) : &field_cell(shadow, variable.offset);
    if (cell == nullptr) return {};
    if (cell->type == BasicType::kVoid) start_cell(*cell, variable);
    if (cell->exposure == Exposure::kUndecided && !execution.is_single_threaded) {
        const bool is_exposed = execution.schedule->exposes(variable.base->klass(), cell->field);
        cell->exposure = is_exposed ? Exposure::kExposed : Exposure::kHidden;
    }
    return cell->type == variable.type ? Place{&shadow, cell} : Place{};
}

Place place_of(Object* object, Pseudo pseudo) {
    Shadow& shadow = shadow_of(object);
    return {&shadow, &field_cell(shadow, static_cast<uint32_t>(pseudo))};
}

const Field* field_at(const Object* object, uint64_t offset) {
    if (object->klass().kind == ClassKind::kMirror && offset >= object->klass().instance_size) {
        return declared_field_at(class_of_mirror(object), offset, true);
    }
    for (const Class* klass = &object->klass(); klass != nullptr; klass = klass->super) {
        if (const Field* field = declared_field_at(*klass, offset, false)) return field;
    }
    return nullptr;
}

bool Shadows::any_cell(const std::function<bool(const Cell&)>& predicate) const {
    const auto is_in_chunk = [&](const std::unique_ptr<Cell[]>& chunk) {
        return chunk != nullptr && std::any_of(chunk.get(), chunk.get() + Shadow::kCellsPerChunk, std::cref(predicate));
    };
    return std::ranges::any_of(all_, [&](const std::unique_ptr<Shadow>& shadow) {
        return std::ranges::any_of(shadow->fields, std::cref(predicate)) ||
               std::ranges::any_of(shadow->elements, is_in_chunk);
    });
}

void Shadows::visit(RootVisitor& weak_visitor) {
    for (std::unique_ptr<Shadow>& shadow : all_) {
        weak_visitor.visit(shadow->object);
        if (shadow->object == nullptr) {
            shadow = nullptr;
            continue;
        }
        for (Cell& cell : shadow->fields) visit_cell(weak_visitor, cell);
        for (const std::unique_ptr<Cell[]>& chunk : shadow->elements) {
            for (size_t i = 0; chunk != nullptr && i < Shadow::kCellsPerChunk; ++i) visit_cell(weak_visitor, chunk[i]);
        }
    }
    std::erase(all_, nullptr);
    rebuild_index();
}

void Shadows::clear() {
    all_.clear();
    rebuild_index();
}

}  // namespace jmmvm::jmm
