#include "jmm/memory/bulk_copy.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "jmm/memory/model_memory.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/memory/allocation.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

bool is_modelled_now() { return !execution.is_single_threaded && !execution.running->is_atomic(); }

Frame& caller_of_native() { return acting_frame(*execution.running->java->top_frame->caller); }

Variable element_of(Object* array, int32_t index) {
    const Class& klass = array->klass();
    return {array, Array::kElementsOffset + static_cast<uint64_t>(index) * klass.element_size,
            storage_type(klass.element_type)};
}

bool has_range(const Object* array, int32_t start, int32_t count) {
    return start >= 0 && count <= static_cast<const Array*>(array)->length() - start;
}

// Whether a copy into this private object is to be recorded. See private_writes.h.
bool records_private_copy(const Object& target, size_t count) {
    if (!is_modelled_now() || !is_private(&target) || !is_called_by_program(caller_of_native())) return false;
    // The address after the call's first byte is no other instruction's, so the single writes have their own budget.
    if (execution.private_writes.spend(caller_of_native().pc + 1, count)) return true;
    const Class& klass = target.klass();
    return !execution.schedule->bounds_histories() &&
           (!klass.is_array() || execution.schedule->exposes(klass, nullptr));
}

// A trace shows the program's own copies even while it has one thread.
bool is_traced_copy() {
    return execution.is_single_threaded && execution.is_tracking && !execution.running->is_atomic() &&
           kind_of(caller_of_native()) == CodeKind::kProgram;
}

// Rules::kVersion1 leaves out the library's copies, and long ones between arrays that have no shadows yet.
bool is_modelled_by_version1(const Object* from, const Object* to, int32_t count) {
    constexpr int32_t kLongestFirstCopy = 4096;
    if (!execution.is_tracking || execution.running->is_atomic()) return false;
    Frame& caller = *execution.running->java->top_frame->caller;
    if (!is_called_by_program(caller)) return false;
    if (find_shadow(from) != nullptr || find_shadow(to) != nullptr || !from->klass().is_array()) return true;
    return count <= kLongestFirstCopy &&
           (kind_of(caller) == CodeKind::kProgram || from->klass().kind == ClassKind::kReferenceArray);
}

bool is_modelled_copy(const Object* from, const Object* to, int32_t count) {
    if (execution.options.has_version1_rules()) return is_modelled_by_version1(from, to, count);
    return is_programs_shared_data(from) || is_programs_shared_data(to) || records_private_copy(*to, count) ||
           is_traced_copy();
}

void store(Variable variable, Bits value) {
    if (variable.is_reference()) ModelMemory::note_store({variable.base, variable.offset}, from_bits<Object*>(value));
    write_variable(variable, value, AccessMode::kPlain);
}

// The write barrier, for elements that the runtime's own native has stored.
void share_elements(Object* array, int32_t start, int32_t count) {
    if (array->klass().kind != ClassKind::kReferenceArray || is_private(array)) return;
    for (int32_t index = start; index < start + count; ++index) {
        ModelMemory::note_store({array, Array::offset_of<Object*>(index)}, static_cast<Array*>(array)->at(index));
    }
}

// Memory as Unsafe names it, by the slots of its base and its offset.
struct Memory {
    Slot* slots;

    Object* base() const { return slots[0].reference(); }
    uint64_t offset() const { return slots[1].as<uint64_t>(); }
    Variable at(uint64_t position, BasicType unit) const { return variable_at(base(), offset() + position, unit); }

    bool is_modelled() const {
        if (base() != nullptr) return is_programs_shared_data(base());
        return is_modelled_now() &&
               (execution.shadows.find_native(offset()) != nullptr || is_called_by_program(caller_of_native()));
    }
    size_t element_size() const {
        return base() != nullptr && base()->klass().is_array() ? base()->klass().element_size : 1;
    }
};

BasicType unit_of_size(size_t size) {
    return size == 8   ? BasicType::kLong
           : size == 4 ? BasicType::kInt
           : size == 2 ? BasicType::kShort
                       : BasicType::kByte;
}

// An array with one element, of the same class as the native's first argument. It lets the runtime's native do the
// checks and conversions, while the element itself goes through the model.
Result<Slot> call_on_one_element(JavaThread& thread, Slot* arguments, NativeFunction original, Bits& element) {
    const bool is_reference = arguments[0].reference()->klass().kind == ClassKind::kReferenceArray;
    const Rooted<> kept(thread, is_reference ? from_bits<Object*>(element) : nullptr);
    const Result<Array*> made = allocate_array(thread, arguments[0].reference()->klass(), 1);
    if (!made) return kThrown;
    const Rooted<> real(thread, std::exchange(arguments[0].reference(), *made));
    const Slot index = std::exchange(arguments[1], Slot::of(0));
    element_of(*made, 0).set_in_heap(is_reference ? to_bits(kept.get()) : element);
    const Result<Slot> result = original(thread, arguments);
    element = element_of(arguments[0].reference(), 0).in_heap();
    arguments[0].reference() = real.get();
    arguments[1] = index;
    return result;
}

bool names_element(Slot* arguments) {
    const Object* array = arguments[0].reference();
    return array != nullptr && array->klass().is_array() && has_range(array, arguments[1].as<int32_t>(), 1);
}

}  // namespace

bool is_programs_shared_data(const Object* object) {
    return object != nullptr && is_modelled_now() && !execution.options.has_version1_rules() &&
           escape_of(object) == Escape::kInProgram;
}

void record_fresh_array(Object* object) {
    if (!object->klass().is_array() || !is_modelled_now()) return;
    Frame& callee = *execution.running->java->top_frame;
    const std::string_view descriptor = callee.method->descriptor();
    if (is_fully_modelled(kind_of(callee)) || descriptor[descriptor.find(')') + 1] != '[') return;
    const int32_t length = static_cast<Array*>(object)->length();
    if (find_shadow(object) != nullptr || !records_private_copy(*object, length)) return;
    // The writes count as the caller's. Being private, they reach no safepoint.
    Frame*& top = execution.running->java->top_frame;
    top = callee.caller;
    for (int32_t index = 0; index < length; ++index) {
        const Variable element = element_of(object, index);
        const Bits value = element.in_heap();
        element.set_in_heap(0);
        write_variable(element, value, AccessMode::kPlain);
    }
    top = &callee;
}

void note_unmodelled_change(Object* array) {
    if (array == nullptr || !is_modelled_now() || execution.options.has_version1_rules()) return;
    execution.schedule->accessed({{array, 0, BasicType::kByte}, AccessMode::kPlain, true, false, 0, 1, SiteId::kNone});
}

Result<Slot> copy_elements(JavaThread& thread, Slot* arguments, NativeFunction original) {
    Object* const& from = arguments[0].reference();
    Object* const& to = arguments[2].reference();
    const auto from_start = arguments[1].as<int32_t>();
    const auto to_start = arguments[3].as<int32_t>();
    const auto count = arguments[4].as<int32_t>();
    const bool is_in_range = from != nullptr && to != nullptr && from->klass().is_array() && to->klass().is_array() &&
                             count >= 0 && has_range(from, from_start, count) && has_range(to, to_start, count);
    if (!is_in_range) return original(thread, arguments);
    const bool checks_elements = from->klass().kind == ClassKind::kReferenceArray &&
                                 to->klass().kind == ClassKind::kReferenceArray &&
                                 !execution.options.has_version1_rules();
    if (!(checks_elements || from->klass().is_subtype_of(to->klass())) || !is_modelled_copy(from, to, count)) {
        const Result<Slot> result = original(thread, arguments);
        share_elements(to, to_start, count);
        if (count != 0) note_unmodelled_change(to);
        return result;
    }

    const bool goes_backwards = from == to && from_start < to_start;
    for (int32_t copied = 0; copied < count; ++copied) {
        const int32_t index = goes_backwards ? count - 1 - copied : copied;
        const Bits value = read_variable(element_of(from, from_start + index), AccessMode::kPlain);
        // The runtime's native has the right message for an element that does not fit.
        if (checks_elements && value != 0 && !is_instance_of(from_bits<Object*>(value), *to->klass().component)) {
            arguments[1] = Slot::of(from_start + index);
            arguments[3] = Slot::of(to_start + index);
            arguments[4] = Slot::of(count - copied);
            return original(thread, arguments);
        }
        store(element_of(to, to_start + index), value);
    }
    return Slot{};
}

Result<Slot> clone_variables(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const Result<Slot> made = original(thread, arguments);
    if (!made) return made;
    Object* const& from = arguments[0].reference();
    const Rooted<> copy(thread, made->as<Object*>());
    const Class& klass = from->klass();
    const int32_t length = klass.is_array() ? copy.as_array()->length() : 0;
    const bool has_new_rules = !execution.options.has_version1_rules();

    const auto copy_again = [&](Variable variable, bool is_final) {
        const Bits value = read_variable(variable, AccessMode::kPlain);
        const Variable target = variable.in(copy.get());
        if (is_final || !has_new_rules) return target.set_in_heap(value);
        target.set_in_heap(0);  // A thread that gets the copy by a race may see that.
        store(target, value);
    };
    if (is_modelled_copy(from, copy.get(), std::max(length, 1))) {
        for (int32_t index = 0; index < length; ++index) copy_again(element_of(from, index), false);
        for (const Class* declarer = &klass; declarer != nullptr; declarer = declarer->super) {
            for (const Field& field : declarer->fields) {
                if (field.flags.is_static() || field.flags.is_volatile()) continue;
                copy_again({from, field.offset, storage_type(field.type)}, field.flags.is_final());
            }
        }
    }
    // The copy's final fields are frozen as if a constructor had set them.
    for (const Class* declarer = &klass; has_new_rules && is_modelled_now() && declarer != nullptr;
         declarer = declarer->super) {
        if (!declarer->declares_final_fields) continue;
        ++execution.running->buffer.barriers_passed;
        if (is_called_by_program(caller_of_native())) record_late_freeze(*execution.running, copy.get(), *declarer);
    }
    return Slot::of(copy.get());
}

// The arguments are the Unsafe, the source, the target, the size in bytes, and perhaps the size of the units to swap.
Result<Slot> copy_memory(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const Memory from{arguments + 1};
    const Memory to{arguments + 4};
    const auto size = arguments[7].as<uint64_t>();
    if (!from.is_modelled() && !to.is_modelled() && (to.base() == nullptr || !records_private_copy(*to.base(), size))) {
        note_unmodelled_change(to.base());
        if (to.base() == nullptr && is_modelled_now()) execution.schedule->had_outside_effect();
        return original(thread, arguments);
    }
    // All is read before anything is written, which is also right where the two overlap.
    const auto unit_size = [&](const Memory& memory) {
        return (memory.offset() | size) % memory.element_size() == 0 ? memory.element_size() : 1;
    };
    std::vector<std::byte> bytes(size);
    for (size_t at = 0, unit = unit_size(from); at < size; at += unit) {
        const Bits value = read_variable(from.at(at, unit_of_size(unit)), AccessMode::kPlain);
        std::memcpy(&bytes[at], &value, unit);
    }
    if (thread.top_frame->method->name() == "copySwapMemory0") {
        const auto swapped = arguments[9].as<ptrdiff_t>();
        for (auto unit = bytes.begin(); unit != bytes.end(); unit += swapped) std::reverse(unit, unit + swapped);
    }
    for (size_t at = 0, unit = unit_size(to); at < size; at += unit) {
        Bits value = 0;
        std::memcpy(&value, &bytes[at], unit);
        write_variable(to.at(at, unit_of_size(unit)), value, AccessMode::kPlain);
    }
    return Slot{};
}

// The arguments are the Unsafe, the target, the size in bytes, and the byte.
Result<Slot> set_memory(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const Memory to{arguments + 1};
    const auto size = arguments[4].as<uint64_t>();
    // A direct buffer's constructor clears it, and those zeros are its default values.
    if (!to.is_modelled() || (to.base() == nullptr && caller_of_native().method->is_constructor &&
                              kind_of(caller_of_native()) != CodeKind::kProgram)) {
        note_unmodelled_change(to.base());
        return original(thread, arguments);
    }
    const size_t unit = (to.offset() | size) % to.element_size() == 0 ? to.element_size() : 1;
    Bits value = 0;
    std::memset(&value, arguments[6].as<int8_t>(), unit);
    for (size_t at = 0; at < size; at += unit) write_variable(to.at(at, unit_of_size(unit)), value, AccessMode::kPlain);
    return Slot{};
}

Result<Slot> get_element(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (!names_element(arguments) || !is_programs_shared_data(arguments[0].reference()))
        return original(thread, arguments);
    Bits element = read_variable(element_of(arguments[0].reference(), arguments[1].as<int32_t>()), AccessMode::kPlain);
    return call_on_one_element(thread, arguments, original, element);
}

Result<Slot> set_element(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (!names_element(arguments)) return original(thread, arguments);
    Object* const& array = arguments[0].reference();
    const auto index = arguments[1].as<int32_t>();
    if (!is_programs_shared_data(array) && !records_private_copy(*array, 1)) {
        const Result<Slot> result = original(thread, arguments);
        share_elements(array, index, 1);
        note_unmodelled_change(array);
        return result;
    }
    Bits element = 0;
    if (!call_on_one_element(thread, arguments, original, element)) return kThrown;
    store(element_of(array, index), element);
    return Slot{};
}

bool read_region(Handle<Array> array, int32_t start, int32_t count, void* to) {
    if (!is_programs_shared_data(array.get())) return false;
    const size_t size = array->klass().element_size;
    for (int32_t index = 0; index < count; ++index) {
        const Bits value = read_variable(element_of(array.get(), start + index), AccessMode::kPlain);
        std::memcpy(static_cast<std::byte*>(to) + index * size, &value, size);
    }
    return true;
}

bool write_region(Handle<Array> array, int32_t start, int32_t count, const void* from) {
    if (!is_programs_shared_data(array.get())) return false;
    const size_t size = array->klass().element_size;
    for (int32_t index = 0; index < count; ++index) {
        Bits value = 0;
        std::memcpy(&value, static_cast<const std::byte*>(from) + index * size, size);
        write_variable(element_of(array.get(), start + index), value, AccessMode::kPlain);
    }
    return true;
}

void model_native_bytes(uintptr_t address, size_t size, bool is_write) {
    // The JDK's own temporary buffers have no shadows.
    if (!is_modelled_now() || execution.shadows.find_native(address) == nullptr) return;
    for (size_t at = 0; at < size; ++at) {
        const Variable byte = variable_at(nullptr, address + at, BasicType::kByte);
        if (is_write) {
            // The cell would take the new value for an unmodelled write, and forget who made the one before.
            const Bits value = byte.in_heap();
            byte.set_in_heap(place_of(byte).cell->value);
            write_variable(byte, value, AccessMode::kPlain);
        } else {
            read_variable(byte, AccessMode::kPlain);
        }
    }
}

}  // namespace jmmvm::jmm
