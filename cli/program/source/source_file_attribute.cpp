// Changes the file name that a class's stack traces show. The name gets a new constant, because the old one may also be
// a string of the program.
#include "cli/program/source/source_file_attribute.h"

#include "vm/support/byte_writer.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

constexpr size_t kPoolCountOffset = 8;

// JVMS 4.4
size_t body_size(const ConstantPool& pool, uint32_t index) {
    using enum ConstantTag;
    switch (pool.tag(index)) {
        case kUtf8: return 2 + pool.utf8(index).size();
        case kClass:
        case kString:
        case kMethodType:
        case kModule:
        case kPackage: return 2;
        case kMethodHandle: return 3;
        case kLong:
        case kDouble: return 8;
        default: return 4;
    }
}

size_t end_of_pool(const ClassFile& file) {
    uint32_t last = file.pool.size() - 1;
    if (file.pool.tag(last) == ConstantTag::kInvalid) --last;  // The second half of a long or double.
    return file.pool.body(last) + body_size(file.pool, last) - file.bytes.data();
}

}  // namespace

std::string with_source_file(const ClassFile& file, std::string_view name) {
    const Bytes bytes = file.bytes;
    const std::optional<Bytes> attribute = file.attributes.find(file.pool, "SourceFile");
    if (!attribute || file.pool.size() == UINT16_MAX) return {bytes.begin(), bytes.end()};
    const size_t pool_end = end_of_pool(file);
    const std::string constant = encode_modified_utf8(decode_utf8(name));

    ByteWriter out;
    out.append(bytes.first(pool_end));
    out.u1(static_cast<uint8_t>(ConstantTag::kUtf8));
    out.u2(constant.size());
    for (const char byte : constant) out.u1(static_cast<uint8_t>(byte));
    const size_t growth = out.size() - pool_end;
    out.append(bytes.subspan(pool_end));
    out.patch_u2(kPoolCountOffset, file.pool.size() + 1);
    out.patch_u2(attribute->data() - bytes.data() + growth, file.pool.size());
    return {out.bytes().begin(), out.bytes().end()};
}

}  // namespace jmmvm::cli
