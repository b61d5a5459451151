// Reads annotations with all their elements (JVMS 4.7.16). The class parser has not checked these bytes.
#include "harness/jcstress/annotations.h"

#include <fmt/format.h>

#include <algorithm>

#include "harness/classes/class_files.h"
#include "vm/classfile/byte_reader.h"
#include "vm/support/errors.h"

namespace jmmvm::harness {
namespace {

class AnnotationReader {
public:
    AnnotationReader(const ConstantPool& pool, Bytes attribute) : pool_(pool), reader_(attribute) {}

    std::optional<AnnotationValue> find(std::string_view descriptor) {
        for (uint32_t count = reader_.u2(); count > 0; --count) {
            if (AnnotationValue annotation = read_value('@', 0); annotation.text == descriptor) return annotation;
        }
        return std::nullopt;
    }

private:
    static constexpr int kDeepestNesting = 64;

    AnnotationValue read_value(uint8_t tag, int nesting) {
        if (nesting > kDeepestNesting) throw ByteReader::Truncated();
        AnnotationValue value;
        if (tag == 'e') reader_.skip(2);  // The enum's type.
        if (tag != '[') value.text = read_text();
        if (tag != '[' && tag != '@') return value;
        for (uint32_t count = reader_.u2(); count > 0; --count) {
            const std::string_view name = tag == '@' ? read_text() : "";
            value.parts.push_back(read_value(reader_.u1(), nesting + 1));
            value.parts.back().element_name = name;
        }
        return value;
    }

    // Empty for a number.
    std::string_view read_text() {
        const uint16_t index = reader_.u2();
        return pool_.tag(index) == ConstantTag::kUtf8 ? pool_.utf8(index) : "";
    }

    const ConstantPool& pool_;
    ByteReader reader_;
};

}  // namespace

const AnnotationValue& AnnotationValue::element(std::string_view name) const {
    static const AnnotationValue kAbsent;
    const auto found = std::ranges::find(parts, name, &AnnotationValue::element_name);
    return found == parts.end() ? kAbsent : *found;
}

std::optional<AnnotationValue> find_jcstress_annotation(const ClassFile& file, Attributes attributes,
                                                        std::string_view simple_name) {
    const std::string descriptor = fmt::format("Lorg/openjdk/jcstress/annotations/{};", simple_name);
    try {
        for (const std::string_view kind : {"RuntimeVisibleAnnotations", "RuntimeInvisibleAnnotations"}) {
            const std::optional<Bytes> attribute = attributes.find(file.pool, kind);
            if (!attribute) continue;
            if (auto annotation = AnnotationReader(file.pool, *attribute).find(descriptor)) return annotation;
        }
    } catch (const ByteReader::Truncated&) {
        throw CommandError(fmt::format("class {} has malformed annotations", binary_name_of(file)));
    }
    return std::nullopt;
}

}  // namespace jmmvm::harness
