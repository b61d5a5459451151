// CRC-32C, for which x86 has an instruction.
#include <nmmintrin.h>

#include <cstring>

#include "runtime/intrinsics/intrinsic.h"

namespace jmmvm::inline runtime {
namespace {

bool has_crc_instruction() { return __builtin_cpu_supports("sse4.2"); }

[[gnu::target("sse4.2")]] int32_t extend_crc(int32_t crc, const uint8_t* bytes, size_t size) {
    auto sum = static_cast<uint32_t>(crc);
    size_t at = 0;
    for (uint64_t word = 0; at + sizeof word <= size; at += sizeof word) {
        std::memcpy(&word, bytes + at, sizeof word);
        sum = static_cast<uint32_t>(_mm_crc32_u64(sum, word));
    }
    for (; at < size; ++at) sum = _mm_crc32_u8(sum, bytes[at]);
    return static_cast<int32_t>(sum);
}

Result<int32_t> update_from_array(JavaThread& thread, int32_t crc, Array* array, int32_t begin, int32_t end) {
    const uint8_t* bytes = begin >= 0 && begin <= end ? checked_range<uint8_t>(array, begin, end - begin) : nullptr;
    if (bytes == nullptr || !has_crc_instruction()) return run_bytecode<int32_t>(thread);
    return extend_crc(crc, bytes, static_cast<size_t>(end - begin));
}

Result<int32_t> update_from_memory(JavaThread& thread, int32_t crc, int64_t address, int32_t begin, int32_t end) {
    if (begin < 0 || begin > end || !has_crc_instruction()) return run_bytecode<int32_t>(thread);
    return extend_crc(crc, reinterpret_cast<const uint8_t*>(address) + begin, static_cast<size_t>(end - begin));
}

const Builtins kChecksumIntrinsics{
    "java/util/zip/CRC32C",
    {builtin<update_from_array>("updateBytes"), builtin<update_from_memory>("updateDirectByteBuffer")}};

}  // namespace
}  // namespace jmmvm::inline runtime
