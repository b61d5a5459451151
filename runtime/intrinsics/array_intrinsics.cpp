// Filling and comparing arrays.
#include <algorithm>

#include "runtime/intrinsics/intrinsic.h"
#include "runtime/memory/memory_access.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {
namespace {

template <typename T>
Result<> fill_range(JavaThread& thread, Array* array, int32_t begin, int32_t end, T value) {
    if (array == nullptr || begin < 0 || begin > end || end > array->length()) return run_bytecode(thread);
    const auto elements = std::span(array->elements<HeapType<T>>().data() + begin, static_cast<size_t>(end - begin));
    if constexpr (std::is_pointer_v<T>) {
        if (value != nullptr && !is_instance_of(value, *array->klass().component)) return run_bytecode(thread);
        // One store an element, since a racing thread must never see half a reference.
        for (CompressedRef& element : elements) store_plain(&element, compress(value));
        dirty_cards(elements.data(), elements.size_bytes());
    } else {
        std::ranges::fill(elements, value);
    }
    return {};
}

template <typename T>
Result<> fill(JavaThread& thread, Array* array, T value) {
    return fill_range(thread, array, 0, array == nullptr ? 0 : array->length(), value);
}

const Builtins kArraysIntrinsics{"java/util/Arrays",
                                 {
                                     builtin<fill<bool>>("fill", "([ZZ)V"),
                                     builtin<fill<int8_t>>("fill", "([BB)V"),
                                     builtin<fill<char16_t>>("fill", "([CC)V"),
                                     builtin<fill<int16_t>>("fill", "([SS)V"),
                                     builtin<fill<int32_t>>("fill", "([II)V"),
                                     builtin<fill<int64_t>>("fill", "([JJ)V"),
                                     builtin<fill<float>>("fill", "([FF)V"),
                                     builtin<fill<double>>("fill", "([DD)V"),
                                     builtin<fill<Object*>>("fill", "([Ljava/lang/Object;Ljava/lang/Object;)V"),
                                     builtin<fill_range<bool>>("fill", "([ZIIZ)V"),
                                     builtin<fill_range<int8_t>>("fill", "([BIIB)V"),
                                     builtin<fill_range<char16_t>>("fill", "([CIIC)V"),
                                     builtin<fill_range<int16_t>>("fill", "([SIIS)V"),
                                     builtin<fill_range<int32_t>>("fill", "([IIII)V"),
                                     builtin<fill_range<int64_t>>("fill", "([JIIJ)V"),
                                     builtin<fill_range<float>>("fill", "([FIIF)V"),
                                     builtin<fill_range<double>>("fill", "([DIID)V"),
                                     builtin<fill_range<Object*>>("fill", "([Ljava/lang/Object;IILjava/lang/Object;)V"),
                                 }};

// The index of the first element that differs, or else the complement of how many are left for the caller to compare.
// It addresses memory as Unsafe does.
int32_t vectorized_mismatch(Object* one, int64_t one_offset, Object* other, int64_t other_offset, int32_t count,
                            int32_t log2_element_size) {
    const auto* first = static_cast<const uint8_t*>(Location{one, static_cast<uint64_t>(one_offset)}.address());
    const auto* second = static_cast<const uint8_t*>(Location{other, static_cast<uint64_t>(other_offset)}.address());
    const size_t size = static_cast<size_t>(count) << log2_element_size;
    size_t at = 0;
    while (at + sizeof(uint64_t) <= size &&
           load_unaligned<uint64_t>(first + at) == load_unaligned<uint64_t>(second + at)) {
        at += sizeof(uint64_t);
    }
    while (at < size && first[at] == second[at]) ++at;
    return at == size ? ~0 : static_cast<int32_t>(at >> log2_element_size);
}

const Builtins kSupportIntrinsics{"jdk/internal/util/ArraysSupport",
                                  {builtin<vectorized_mismatch>("vectorizedMismatch")}};

}  // namespace
}  // namespace jmmvm::inline runtime
