// The rest of jdk.internal.misc.Unsafe: where fields lie, raw memory, and classes. Its Java side has checked the
// arguments as far as anybody does.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>

#include "runtime/classes/initialization.h"
#include "runtime/frames/virtual_frames.h"
#include "runtime/memory/memory_access.h"
#include "runtime/natives/builtins.h"
#include "runtime/reflection/instantiation.h"
#include "runtime/reflection/reflected_members.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/scheduler.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

// The receiver, which has no state.
using Unsafe = const Object*;

template <bool kStatic>
Result<int64_t> field_offset(JavaThread& thread, Unsafe /*self*/, const Object* reflected) {
    const Field& field = field_of_reflected(reflected);
    if (field.flags.is_static() != kStatic) return throw_new(thread, kIllegalArgumentException);
    return field.offset;
}

Result<int64_t> field_offset_by_name(JavaThread& thread, Unsafe /*self*/, const Object* mirror, const Object* name) {
    const std::string wanted = to_modified_utf8(name);
    for (const Field& field : class_of_mirror(mirror).fields) {
        if (field.name == wanted && !field.is_injected) return field.offset;
    }
    return throw_new(thread, kInternalError, wanted);
}

Result<Object*> static_field_base(JavaThread& thread, Unsafe /*self*/, const Object* reflected) {
    const Field& field = field_of_reflected(reflected);
    if (!field.flags.is_static()) return throw_new(thread, kIllegalArgumentException);
    return field.holder->mirror;
}

Result<int32_t> array_index_scale(JavaThread& thread, Unsafe /*self*/, const Object* mirror) {
    const Class& klass = class_of_mirror(mirror);
    if (!klass.is_array()) return throw_new(thread, kIllegalArgumentException, klass.external_name() + " is no array");
    return klass.element_size;
}

Result<int32_t> array_base_offset(JavaThread& thread, Unsafe self, const Object* mirror) {
    if (!array_index_scale(thread, self, mirror)) return kThrown;
    return static_cast<int32_t>(Array::kElementsOffset);
}

std::byte* address_of(Object* base, int64_t offset) {
    return static_cast<std::byte*>(Location{base, static_cast<uint64_t>(offset)}.address());
}

// NOLINTBEGIN(cppcoreguidelines-no-malloc, clang-analyzer-unix.Malloc): Java code owns this memory.
int64_t allocate_memory(Unsafe /*self*/, int64_t size) {
    return reinterpret_cast<int64_t>(std::malloc(static_cast<size_t>(size)));
}

int64_t reallocate_memory(Unsafe /*self*/, int64_t address, int64_t size) {
    return reinterpret_cast<int64_t>(std::realloc(address_of(nullptr, address), static_cast<size_t>(size)));
}

void free_memory(Unsafe /*self*/, int64_t address) { std::free(address_of(nullptr, address)); }
// NOLINTEND(cppcoreguidelines-no-malloc, clang-analyzer-unix.Malloc)

void set_memory(Unsafe /*self*/, Object* base, int64_t offset, int64_t size, int8_t value) {
    std::memset(address_of(base, offset), static_cast<uint8_t>(value), static_cast<size_t>(size));
}

void copy_memory(Unsafe /*self*/, Object* from, int64_t from_offset, Object* to, int64_t to_offset, int64_t size) {
    std::memmove(address_of(to, to_offset), address_of(from, from_offset), static_cast<size_t>(size));
}

void copy_swap_memory(Unsafe self, Object* from, int64_t from_offset, Object* to, int64_t to_offset, int64_t size,
                      int64_t element_size) {
    copy_memory(self, from, from_offset, to, to_offset, size);
    std::byte* start = address_of(to, to_offset);
    for (int64_t at = 0; at < size; at += element_size) std::reverse(start + at, start + at + element_size);
}

Object* uncompressed_object(Unsafe /*self*/, int64_t address) {
    return load_unaligned<Object*>(address_of(nullptr, address));
}

bool should_be_initialized(Unsafe /*self*/, const Object* mirror) {
    const Class& klass = class_of_mirror(mirror);
    return klass.file != nullptr && !klass.is_initialized();
}

Result<> ensure_initialized(JavaThread& thread, Unsafe /*self*/, const Object* mirror) {
    if (class_of_mirror(mirror).file == nullptr) return {};
    return initialize_class(thread, class_of_mirror(mirror));
}

Result<Object*> allocate(JavaThread& thread, Unsafe /*self*/, const Object* mirror) {
    if (mirror == nullptr) return throw_null_pointer(thread);
    return instantiate_reflectively(thread, class_of_mirror(mirror));
}

Result<> throw_exception(JavaThread& thread, Unsafe /*self*/, Object* exception) {
    return exception == nullptr ? throw_null_pointer(thread) : throw_object(thread, exception);
}

int32_t load_average(Unsafe /*self*/, Array* averages, int32_t count) {
    return getloadavg(averages->elements<double>().data(), count);
}

const Builtins kUnsafeNatives{"jdk/internal/misc/Unsafe",
                              {
                                  builtin<nothing_to_do>("registerNatives"),
                                  builtin<field_offset<false>>("objectFieldOffset0"),
                                  builtin<field_offset_by_name>("objectFieldOffset1"),
                                  builtin<field_offset<true>>("staticFieldOffset0"),
                                  builtin<static_field_base>("staticFieldBase0"),
                                  builtin<array_base_offset>("arrayBaseOffset0"),
                                  builtin<array_index_scale>("arrayIndexScale0"),
                                  builtin<allocate_memory>("allocateMemory0"),
                                  builtin<reallocate_memory>("reallocateMemory0"),
                                  builtin<free_memory>("freeMemory0"),
                                  builtin<set_memory>("setMemory0"),
                                  builtin<copy_memory>("copyMemory0"),
                                  builtin<copy_swap_memory>("copySwapMemory0"),
                                  builtin<uncompressed_object>("getUncompressedObject"),
                                  builtin<should_be_initialized>("shouldBeInitialized0"),
                                  builtin<ensure_initialized>("ensureClassInitialized0"),
                                  builtin<allocate>("allocateInstance"),
                                  builtin<throw_exception>("throwException"),
                                  builtin<load_average>("getLoadAverage0"),
                              }};

// Memory that threads share may be freed only while none is between checking its scope and using it. All such code is
// in ScopedMemoryAccess, with the scope among its arguments.
bool is_using_scope(const JavaThread& thread, const Class& accessor_class, const Object* scope) {
    for (const VirtualFrame& frame : VirtualFrames(thread)) {
        if (frame.method().holder != &accessor_class) continue;
        if (frame.interpreter_frame() == nullptr) return true;  // Its arguments may be gone, so assume the worst.
        const std::span<Slot> arguments(frame.interpreter_frame()->slots(), frame.method().argument_slots);
        if (std::ranges::any_of(arguments, [&](Slot slot) { return slot.as<Object*>() == scope; })) return true;
    }
    return false;
}

bool close_scope(JavaThread& thread, Handle<> self, Handle<> scope) {
    const LockedThreads threads(thread);
    return std::ranges::none_of(threads.all(), [&](JavaThread* other) {
        const Handshake stopped(threads, *other);
        engine().deoptimize_frames(*other);  // Compiled code may have hoisted its check of the scope.
        return other != &thread && is_using_scope(*other, self->klass(), scope.get());
    });
}

// For a JDK that has closed the scope for good, so that no new access can begin.
void await_closed_scope(JavaThread& thread, Handle<> self, Handle<> scope) {
    while (!close_scope(thread, self, scope)) {
        const SafeRegion safe(thread);
        scheduler().yield();
    }
}

const Builtins kScopeNatives{
    "jdk/internal/misc/ScopedMemoryAccess",
    {
        builtin<nothing_to_do>("registerNatives"),
        builtin<close_scope>("closeScope0"),
        builtin<await_closed_scope>("closeScope0",
                                    "(Ljdk/internal/foreign/MemorySessionImpl;"
                                    "Ljdk/internal/misc/ScopedMemoryAccess$ScopedAccessError;)V"),
    }};

}  // namespace
}  // namespace jmmvm::inline runtime
