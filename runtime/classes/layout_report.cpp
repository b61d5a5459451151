// A layout as a table for people.
#include "runtime/classes/layout_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "runtime/classes/class_loader.h"
#include "runtime/vm_options.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/object_layout.h"
#include "vm/support/unicode.h"

namespace jmmvm::inline runtime {
namespace {

using Kind = LayoutPart::Kind;

constexpr std::string_view kJava8ContendedAnnotation = "Lsun/misc/Contended;";

uint32_t padding_width() { return vm_options().memory.contended_padding_width; }

std::string_view without_package(std::string_view external_name) {
    return external_name.substr(external_name.rfind('.') + 1);
}

std::string short_name(const Class& klass) { return std::string(without_package(klass.external_name())); }
std::string name_of(const Field& field) { return fmt::format("{}.{}", short_name(*field.holder), field.name); }

std::string describe_field(const Field& field) {
    return fmt::format("{}{}{} {}{}", field.flags.is_volatile() ? "volatile " : "",
                       field.flags.is_final() ? "final " : "", without_package(to_source_type(field.descriptor)),
                       name_of(field), field.is_injected ? " (added by the VM)" : "");
}

std::string describe_part(const ObjectLayout& layout, const LayoutPart& part) {
    switch (part.kind) {
        case Kind::kMarkWord: return "header: mark word";
        case Kind::kClassPointer: return "header: class pointer";
        case Kind::kArrayLength: return "header: array length";
        case Kind::kElements: return fmt::format("elements: {} of size {}", layout.length, layout.klass->element_size);
        case Kind::kField: return describe_field(*part.field);
        case Kind::kStaticFields: return "static fields of the class that it stands for";
        case Kind::kGap: return "(gap)";
        case Kind::kPadding: return "(padding for @Contended)";
        case Kind::kAlignment: return "(alignment to 8 bytes)";
    }
    return {};
}

std::string cache_lines_of(const LayoutPart& part) {
    const size_t first = part.offset / kCacheLineSize;
    const size_t last = (part.offset + std::max<size_t>(part.size, 1) - 1) / kCacheLineSize;
    return first == last ? std::to_string(first) : fmt::format("{}-{}", first, last);
}

std::string heading(const ObjectLayout& layout) {
    const Class& klass = *layout.klass;
    const std::string name = klass.is_array() ? to_source_type(klass.descriptor()) : klass.external_name();
    std::string text = fmt::format("{}: {} bytes", name, layout.size);
    if (const size_t unused = layout.bytes_of(Kind::kGap) + layout.bytes_of(Kind::kAlignment)) {
        text += fmt::format(", {} unused", unused);
    }
    if (const size_t padding = layout.bytes_of(Kind::kPadding)) text += fmt::format(", {} of padding", padding);
    return text + '\n';
}

std::string table(const ObjectLayout& layout) {
    std::string text = "  offset    size  64-byte line  content\n";
    for (const LayoutPart& part : layout.parts) {
        text += fmt::format("{:>8}{:>8}{:>14}  {}\n", part.offset, part.size, cache_lines_of(part),
                            describe_part(layout, part));
    }
    return text;
}

// Volatile fields are the ones that different threads are likely to write.
std::string false_sharing_notes(const ObjectLayout& layout) {
    std::string text;
    const Field* previous = nullptr;
    for (const LayoutPart& part : layout.parts) {
        if (part.field == nullptr || !part.field->flags.is_volatile()) continue;
        if (previous != nullptr) {
            text += fmt::format("  Volatile {} and {} are {} bytes apart: they {} a cache line.\n", previous->name,
                                part.field->name, part.offset - previous->offset,
                                may_share_cache_line(*previous, *part.field) ? "can share" : "never share");
        }
        previous = part.field;
    }
    return text;
}

// Empty if there is no annotation, or if it counts.
std::string_view why_contended_is_ignored(const Class& holder, Attributes attributes, bool is_static) {
    if (has_annotation(holder.pool(), attributes, kJava8ContendedAnnotation)) {
        return "it is Java 8's sun.misc.Contended, and Java 17 knows only jdk.internal.vm.annotation.Contended";
    }
    if (!has_annotation(holder.pool(), attributes, kContendedAnnotation)) return {};
    if (is_static) return "static fields are never padded";
    if (!vm_options().memory.enable_contended) return "-XX:-EnableContended turns it off";
    if (!contended_policy(holder).honoured) return "outside the JDK it needs -XX:-RestrictContended";
    if (padding_width() == 0) return "-XX:ContendedPaddingWidth is 0";
    return {};
}

std::string contended_notes(const Class& klass) {
    std::string text;
    const auto add = [&](const std::string& subject, std::string_view reason) {
        if (!reason.empty()) text += fmt::format("  @Contended on {} was ignored: {}.\n", subject, reason);
    };
    for (const Class* holder = &klass; holder != nullptr && holder->file != nullptr; holder = holder->super) {
        add("class " + short_name(*holder), why_contended_is_ignored(*holder, holder->file->attributes, false));
        for (const Field& field : holder->fields) {
            if (field.is_injected) continue;
            add(name_of(field), why_contended_is_ignored(*holder, field.attributes, field.flags.is_static()));
        }
    }
    return text;
}

// Names come in the class file's modified UTF-8.
std::string describe(const ObjectLayout& layout) {
    const std::string text =
        heading(layout) + table(layout) + false_sharing_notes(layout) + contended_notes(*layout.klass);
    return encode_utf8(decode_utf8(text));
}

}  // namespace

ContendedPolicy contended_policy(const Class& klass) {
    const MemoryOptions& options = vm_options().memory;
    return {options.enable_contended && (!options.restrict_contended || klass.loader->is_privileged()),
            options.contended_padding_width};
}

std::string describe_layout(const Class& klass, int32_t length) {
    return describe(layout_of(klass, padding_width(), length));
}

std::string describe_layout(const Object* object) { return describe(layout_of(object, padding_width())); }

}  // namespace jmmvm::inline runtime
