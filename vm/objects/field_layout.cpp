// Gives each field its offset, by HotSpot 17's rules: primitives from wide to narrow, then references, each in the
// smallest gap that fits it, a superclass's included. @Contended fields go last, between paddings.
#include "vm/objects/field_layout.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline vm {
namespace {

struct Extent {
    uint32_t start;
    uint32_t end;

    uint32_t size() const { return end - start; }
};

uint32_t align_offset(uint32_t offset, size_t alignment) { return static_cast<uint32_t>(align_up(offset, alignment)); }

// The bytes of an object that no field has taken yet: some gaps, and everything from the end on.
class FreeBytes {
public:
    explicit FreeBytes(uint32_t start) : end_(start) {}

    uint32_t end() const { return end_; }

    // The extent must not begin before the end.
    void take(Extent extent) {
        if (fills_gaps_ && extent.start > end_) gaps_.push_back({end_, extent.start});
        end_ = extent.end;
    }

    void place(Field& field) {
        const uint32_t size = size_in_heap(field.type);
        const auto gap = best_gap(size);
        if (gap == gaps_.end()) {
            field.offset = align_offset(end_, size);
            take({field.offset, field.offset + size});
            return;
        }
        field.offset = align_offset(gap->start, size);
        const Extent before{gap->start, field.offset};
        gap->start = field.offset + size;
        if (before.size() != 0) gaps_.insert(gap, before);
    }

    // From here on fields are only appended, since one in an earlier gap would be on the wrong side of the padding.
    void pad(uint32_t width) {
        gaps_.clear();
        fills_gaps_ = false;
        end_ += width;
    }

private:
    // The smallest that fits, and among equals the last.
    std::vector<Extent>::iterator best_gap(uint32_t size) {
        auto best = gaps_.end();
        for (auto gap = gaps_.begin(); gap != gaps_.end(); ++gap) {
            if (align_offset(gap->start, size) + size > gap->end) continue;
            if (best == gaps_.end() || gap->size() <= best->size()) best = gap;
        }
        return best;
    }

    std::vector<Extent> gaps_;  // Ascending.
    uint32_t end_;
    bool fills_gaps_ = true;
};

// Fields that are laid out together, in declaration order.
struct FieldGroup {
    std::string_view name;  // Empty for a @Contended field that stands alone.
    std::vector<Field*> fields;

    void place_primitives(FreeBytes& free) const {
        for (uint32_t size = sizeof(int64_t); size != 0; size /= 2) {
            for (Field* field : fields) {
                if (field->type != BasicType::kReference && size_in_heap(field->type) == size) free.place(*field);
            }
        }
    }
    void place_references(FreeBytes& free) const {
        for (Field* field : fields) {
            if (field->type == BasicType::kReference) free.place(*field);
        }
    }
    void place(FreeBytes& free) const {
        place_primitives(free);
        place_references(free);
    }
};

FreeBytes bytes_left_by_superclasses(const Class& klass, uint32_t padding) {
    std::vector<Extent> taken;
    for (const Class* super = klass.super; super != nullptr; super = super->super) {
        for (const Field& field : super->fields) {
            if (!field.flags.is_static()) taken.push_back({field.offset, field.offset + size_in_heap(field.type)});
        }
    }
    std::ranges::sort(taken, {}, &Extent::start);
    FreeBytes free(Object::kFieldsOffset);
    for (const Extent extent : taken) free.take(extent);
    if (klass.super != nullptr && klass.super->has_contended_padding) free.pad(padding);
    return free;
}

std::optional<Annotation> contended_annotation(const Class& klass, Attributes attributes, ContendedPolicy contended) {
    if (!contended.honoured) return std::nullopt;
    return find_annotation(klass.pool(), attributes, kContendedAnnotation);
}

FieldGroup& group_named(std::vector<FieldGroup>& groups, std::string_view name) {
    const auto found = name.empty() ? groups.end() : std::ranges::find(groups, name, &FieldGroup::name);
    return found != groups.end() ? *found : groups.emplace_back(FieldGroup{name, {}});
}

// The offsets of the class's own reference fields, static or not, merged with `inherited`.
std::span<const uint32_t> collect_reference_offsets(const Class& klass, bool is_static,
                                                    std::span<const uint32_t> inherited) {
    const auto counts = [&](const Field& field) {
        return field.type == BasicType::kReference && field.flags.is_static() == is_static;
    };
    const auto own = static_cast<size_t>(std::ranges::count_if(klass.fields, counts));
    if (own == 0) return inherited;
    const std::span<uint32_t> offsets = new_metadata_array<uint32_t>(inherited.size() + own, group_of(&klass));
    auto next = std::ranges::copy(inherited, offsets.begin()).out;
    for (const Field& field : klass.fields) {
        if (counts(field)) *next++ = field.offset;
    }
    std::ranges::sort(offsets);
    return offsets;
}

}  // namespace

void lay_out_instance_fields(Class& klass, ContendedPolicy contended) {
    FreeBytes free = bytes_left_by_superclasses(klass, contended.padding);
    FieldGroup plain;
    plain.fields.reserve(klass.fields.size());
    std::vector<FieldGroup> contended_groups;
    bool awaits_mirrored_class = klass.name == "java/lang/Class";
    for (Field& field : klass.fields) {
        if (field.flags.is_static()) continue;
        if (field.is_injected && std::exchange(awaits_mirrored_class, false)) {
            free.place(field);  // Before any other, so at kMirroredClassOffset.
            continue;
        }
        const auto annotation =
            field.is_injected ? std::nullopt : contended_annotation(klass, field.attributes, contended);
        (annotation ? group_named(contended_groups, annotation->value) : plain).fields.push_back(&field);
    }

    const bool whole_class_is_contended =
        klass.file != nullptr && contended_annotation(klass, klass.file->attributes, contended).has_value();
    if (whole_class_is_contended) free.pad(contended.padding);
    plain.place(free);
    for (const FieldGroup& group : contended_groups) {
        free.pad(contended.padding);
        group.place(free);
    }
    const bool is_padded = whole_class_is_contended || !contended_groups.empty();
    if (is_padded) free.pad(contended.padding);

    klass.instance_size = align_offset(free.end(), kObjectAlignment);
    // In HotSpot an annotated static field gets no padding itself, but it does set off the fields of subclasses.
    const bool has_contended_static = std::ranges::any_of(klass.fields, [&](const Field& field) {
        return field.flags.is_static() && contended_annotation(klass, field.attributes, contended).has_value();
    });
    klass.has_contended_padding =
        is_padded || has_contended_static || (klass.super != nullptr && klass.super->has_contended_padding);
    klass.reference_offsets = collect_reference_offsets(
        klass, false, klass.super != nullptr ? klass.super->reference_offsets : std::span<const uint32_t>());
}

// Static fields fill no gaps, and their references come first.
void lay_out_static_fields(Class& klass, uint32_t start) {
    FieldGroup statics;
    for (Field& field : klass.fields) {
        if (field.flags.is_static()) statics.fields.push_back(&field);
    }
    FreeBytes free(start);
    free.pad(0);
    statics.place_references(free);
    statics.place_primitives(free);
    klass.mirror_size = align_offset(free.end(), kObjectAlignment);
    klass.static_reference_offsets = collect_reference_offsets(klass, true, {});
}

}  // namespace jmmvm::inline vm
