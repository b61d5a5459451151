// Searches RuntimeVisibleAnnotations (JVMS 4.7.16). Nobody has checked these bytes: an annotation that stands after
// something malformed is simply not found.
#include "vm/classfile/attributes.h"
#include "vm/classfile/byte_reader.h"

namespace jmmvm::inline vm {
namespace {

// Bounds the recursion. Real annotations nest two or three deep.
constexpr int kMaxNesting = 64;

std::string_view text_or_empty(const ConstantPool& pool, uint16_t index) {
    return pool.tag(index) == ConstantTag::kUtf8 ? pool.utf8(index) : std::string_view();
}

// Skips an element_value whose tag has been read.
void skip_value(ByteReader& reader, uint8_t tag, int nesting) {
    if (nesting > kMaxNesting) throw ByteReader::Truncated();
    if (tag != '[' && tag != '@') {
        reader.skip(tag == 'e' ? 4 : 2);
        return;
    }
    if (tag == '@') reader.skip(2);
    for (uint32_t count = reader.u2(); count > 0; --count) {
        if (tag == '@') reader.skip(2);
        skip_value(reader, reader.u1(), nesting + 1);
    }
}

Annotation read_elements(const ConstantPool& pool, ByteReader& reader) {
    Annotation annotation;
    for (uint32_t count = reader.u2(); count > 0; --count) {
        const std::string_view name = text_or_empty(pool, reader.u2());
        const uint8_t tag = reader.u1();
        if (tag == 's' && name == "value") {
            annotation.value = text_or_empty(pool, reader.u2());
        } else {
            skip_value(reader, tag, 0);
        }
    }
    return annotation;
}

}  // namespace

std::optional<Annotation> find_annotation(const ConstantPool& pool, Attributes attributes,
                                          std::string_view descriptor) {
    const auto body = attributes.find(pool, "RuntimeVisibleAnnotations");
    if (!body) return std::nullopt;
    ByteReader reader(*body);
    try {
        for (uint32_t count = reader.u2(); count > 0; --count) {
            const std::string_view type = text_or_empty(pool, reader.u2());
            const Annotation annotation = read_elements(pool, reader);
            if (type == descriptor) return annotation;
        }
    } catch (const ByteReader::Truncated&) {
        return std::nullopt;
    }
    return std::nullopt;
}

}  // namespace jmmvm::inline vm
