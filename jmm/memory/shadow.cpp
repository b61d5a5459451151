#include "jmm/memory/shadow.h"

#include <algorithm>
#include <bit>
#include <optional>

#include "jmm/core/execution.h"
#include "jmm/library/code_kinds.h"
#include "jmm/library/jdk_classes.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/classes/core_classes.h"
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
    const bool is_programs = kind_of(*field.holder) <= CodeKind::kGenerated;
    if (field.flags.is_static()) return field.flags.is_final() || !is_programs;
    return !is_programs && (is_lazy_view(field) || klass.name == "java/text/DontCareFieldPosition");
}

void start_cell(Cell& cell, Variable variable, uint32_t offset) {
    cell.offset = offset;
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

// Null unless the access is to one whole field, or with --tear-longs to half of one.
Cell* whole_field_cell(Shadow& shadow, Variable variable) {
    for (Cell& cell : shadow.fields) {
        if (cell.offset == variable.offset) return cell.type == variable.type ? &cell : nullptr;
    }
    const Field* field = field_at(variable.base, variable.offset);
    const bool is_whole =
        field != nullptr && field->offset == variable.offset && storage_type(field->type) == variable.type;
    const bool is_half = field != nullptr && execution.options.tear_longs && variable.type == BasicType::kInt &&
                         size_of_field(*field) == sizeof(int64_t);
    const bool has_cell = is_whole || is_half || execution.options.has_version1_rules();
    return has_cell ? &field_cell(shadow, variable.offset) : nullptr;
}

Cell& view_cell(Shadow& shadow, uint32_t offset, size_t size) {
    if (shadow.views == nullptr) shadow.views = std::make_unique<decltype(Shadow::views)::element_type>();
    Cell& cell = (*shadow.views)[{offset, size}];
    cell.is_view = true;
    return cell;
}

// The logarithm of the size that an element's cell covers.
int element_shift(const Class& array_class) {
    const bool is_torn = execution.options.tear_longs && array_class.element_size == sizeof(int64_t);
    return std::countr_zero(is_torn ? sizeof(int32_t) : array_class.element_size);
}

// Null unless the access is to one whole element, or with --tear-longs to half of one.
Cell* element_cell(Shadow& shadow, Variable variable) {
    const Class& klass = variable.base->klass();
    const bool is_torn = execution.options.tear_longs && klass.element_size == sizeof(int64_t);
    if (variable.type != (is_torn ? BasicType::kInt : storage_type(klass.element_type))) {
        // An atomic access is never torn.
        const bool is_apart = is_torn && variable.type == BasicType::kLong && execution.options.has_version1_rules();
        return is_apart ? &field_cell(shadow, variable.offset) : nullptr;
    }
    const int shift = element_shift(klass);
    if (variable.offset % (size_t{1} << shift) != 0) return nullptr;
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
        if (shadow->native_start != 0) continue;
        Entry& entry = index_[position_of(shadow->object)];
        DEBUG_CHECK(entry.shadow == nullptr, "an object has one shadow");
        entry = {shadow->object, shadow.get()};
    }
}

Shadow& Shadows::add(Object* object) {
    Shadow& shadow = *all_.emplace_back(std::make_unique<Shadow>());
    shadow.object = object;
    shadow.serial = ++last_serial_;
    return shadow;
}

Shadow* Shadows::find_native(uintptr_t address) const {
    const auto after = native_blocks_.upper_bound(address);
    if (after == native_blocks_.begin()) return nullptr;
    const auto& [start, block] = *std::prev(after);
    return address - start < block.size ? block.shadow : nullptr;
}

Shadow& Shadows::find_or_add_native(uintptr_t address) {
    constexpr size_t kPieceSize = 64 * kKilobyte;
    auto block = native_blocks_.upper_bound(address);
    const uintptr_t next_start = block == native_blocks_.end() ? UINTPTR_MAX : block->first;
    const uintptr_t previous_end =
        block == native_blocks_.begin() ? 1 : std::prev(block)->first + std::prev(block)->second.size;
    if (address < previous_end) {
        --block;
    } else {
        const uintptr_t piece = align_down(address, kPieceSize);
        const uintptr_t start = std::max(piece, previous_end);
        block = native_blocks_.emplace_hint(block, start,
                                            NativeBlock{std::min(piece + kPieceSize, next_start) - start, false});
    }
    Shadow*& shadow = block->second.shadow;
    if (shadow == nullptr) {
        shadow = &add(core_classes().object->mirror);
        shadow->native_start = block->first;
    }
    return *shadow;
}

// The shadows of the blocks that go stay in `all_`, since a store buffer may still point into them.
void Shadows::native_allocated(uintptr_t start, size_t size) {
    auto first = native_blocks_.lower_bound(start);
    if (first != native_blocks_.begin() && std::prev(first)->first + std::prev(first)->second.size > start) --first;
    native_blocks_.erase(first, native_blocks_.lower_bound(start + size));
    if (start != 0 && size <= UINT32_MAX) native_blocks_.emplace(start, NativeBlock{size, true});
}

void Shadows::native_freed(uintptr_t start) {
    const auto block = native_blocks_.find(start);
    if (block == native_blocks_.end()) return;
    if (Shadow* shadow = block->second.shadow) shadow->for_each_cell(cancel_buffered_writes);
    native_blocks_.erase(block);
}

void Shadows::native_mappings_changed() {
    std::erase_if(native_blocks_, [](const auto& entry) {
        const NativeBlock& block = entry.second;
        if (!block.is_allocated && block.shadow != nullptr) block.shadow->for_each_cell(cancel_buffered_writes);
        return !block.is_allocated;
    });
}

Shadow& Shadows::find_or_add(Object* object) {
    Entry& entry = index_[position_of(object)];
    if (entry.shadow != nullptr) {
        DEBUG_CHECK(entry.shadow->object == object, "a shadow follows its object through collections");
        return *entry.shadow;
    }
    Shadow& shadow = add(object);
    entry = {object, &shadow};
    if (2 * all_.size() > index_.size()) rebuild_index();
    return shadow;
}

Shadow* find_shadow(const Object* object) { return execution.shadows.find(object); }

Shadow& shadow_of(Object* object) { return execution.shadows.find_or_add(object); }

Variable variable_at(Object* base, uint64_t offset, BasicType type) {
    if (base != nullptr || execution.options.has_version1_rules()) return {base, offset, type};
    return {core_classes().object->mirror, offset, type, true};
}

Place place_of(Variable variable) {
    if (variable.base == nullptr || variable.offset < Object::kFieldsOffset) return {};
    if (variable.offset > UINT32_MAX && !variable.is_native) {
        if (!execution.is_single_threaded) execution.schedule->cannot_prove("an array of over 4 GB is shared");
        return {};
    }
    Shadow& shadow =
        variable.is_native ? execution.shadows.find_or_add_native(variable.offset) : shadow_of(variable.base);
    const auto offset = static_cast<uint32_t>(variable.offset - shadow.native_start);
    Cell* cell = nullptr;
    if (!variable.is_native) {
        const bool is_element = variable.base->klass().is_array();
        if (is_element && offset < Array::kElementsOffset) return {};
        cell = is_element ? element_cell(shadow, variable) : whole_field_cell(shadow, variable);
    }
    if (cell == nullptr && execution.options.has_version1_rules()) return {};
    if (cell == nullptr) cell = &view_cell(shadow, offset, variable.size());
    if (cell->type == BasicType::kVoid) start_cell(*cell, variable, offset);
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

std::vector<Place> overlapping_places(Place place) {
    Shadow& shadow = *place.shadow;
    std::vector<Place> places;
    if (shadow.views == nullptr) return places;
    const uint32_t start = place.cell->offset;
    const auto end = static_cast<uint32_t>(start + place.variable().size());
    const auto consider = [&](Cell& cell) {
        const Place other{&shadow, &cell};
        if (&cell == place.cell || cell.type == BasicType::kVoid) return;
        if (cell.offset < end && start < cell.offset + other.variable().size()) places.push_back(other);
    };
    const uint32_t earliest = start - std::min<uint32_t>(start, sizeof(int64_t) - 1);
    for (auto view = shadow.views->lower_bound({earliest, 0}); view != shadow.views->end() && view->first.first < end;
         ++view) {
        consider(view->second);
    }
    if (!place.cell->is_view) return places;
    for (Cell& cell : shadow.fields) consider(cell);
    if (shadow.elements.empty()) return places;
    const int shift = element_shift(shadow.object->klass());
    for (size_t index = (start - Array::kElementsOffset) >> shift; index <= (end - 1 - Array::kElementsOffset) >> shift;
         ++index) {
        const size_t chunk = index / Shadow::kCellsPerChunk;
        if (chunk < shadow.elements.size() && shadow.elements[chunk] != nullptr) {
            consider(shadow.elements[chunk][index % Shadow::kCellsPerChunk]);
        }
    }
    return places;
}

void for_each_key(Place place, const std::function<void(Key)>& visit) {
    if (!place.cell->is_view) return visit(place.key());
    const Variable variable = place.variable();
    const Class& klass = variable.base->klass();
    std::optional<uint32_t> previous;
    for (uint32_t offset = place.cell->offset; offset < place.cell->offset + variable.size(); ++offset) {
        uint32_t start = offset;
        if (klass.is_array()) {
            start = offset >> element_shift(klass) << element_shift(klass);
        } else if (const Field* field = variable.is_native ? nullptr : field_at(variable.base, offset)) {
            const bool is_torn = execution.options.tear_longs && size_of_field(*field) == sizeof(int64_t);
            start = is_torn ? offset / sizeof(int32_t) * sizeof(int32_t) : field->offset;
        }
        if (std::exchange(previous, start) != start) visit(place.key_at(start));
    }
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
    bool is_found = false;
    for (const std::unique_ptr<Shadow>& shadow : all_) {
        shadow->for_each_cell([&](const Cell& cell) { is_found = is_found || predicate(cell); });
    }
    return is_found;
}

void Shadows::visit(RootVisitor& weak_visitor) {
    for (std::unique_ptr<Shadow>& shadow : all_) {
        weak_visitor.visit(shadow->object);
        if (shadow->object == nullptr) {
            shadow = nullptr;
            continue;
        }
        shadow->for_each_cell([&](Cell& cell) { visit_cell(weak_visitor, cell); });
    }
    std::erase(all_, nullptr);
    rebuild_index();
}

void Shadows::clear() {
    all_.clear();
    for (auto& [start, block] : native_blocks_) block.shadow = nullptr;
    rebuild_index();
}

}  // namespace jmmvm::jmm
