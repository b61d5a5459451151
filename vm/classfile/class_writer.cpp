// Writes the constant pool and the outer structure of a class file. method_writer.cpp assembles the code.
#include "vm/classfile/class_writer.h"

#include <limits>
#include <utility>

#include "vm/classfile/versions.h"
#include "vm/support/check.h"

namespace jmmvm::inline vm {
namespace {

constexpr size_t kLargestU2 = std::numeric_limits<uint16_t>::max();

// A number's 16-bit parts, counted from the least significant.
uint16_t half(uint64_t bits, int index) { return static_cast<uint16_t>(bits >> (16 * index)); }

}  // namespace

uint16_t ConstantPoolWriter::intern(ConstantTag tag, std::initializer_list<uint16_t> halves, std::string_view text) {
    std::string entry(1, static_cast<char>(tag));
    for (const uint16_t value : halves) {
        entry.push_back(static_cast<char>(value >> 8));
        entry.push_back(static_cast<char>(value));
    }
    entry.append(text);
    const auto [position, is_new] = indexes_.try_emplace(std::move(entry), static_cast<uint16_t>(count_));
    if (is_new) {
        entries_.append({reinterpret_cast<const uint8_t*>(position->first.data()), position->first.size()});
        count_ += tag == ConstantTag::kLong || tag == ConstantTag::kDouble ? 2 : 1;
        check(count_ <= kLargestU2, "a generated constant pool fits its 16-bit size");
    }
    return position->second;
}

uint16_t ConstantPoolWriter::utf8(std::string_view text) {
    check(text.size() <= kLargestU2, "generated text fits its 16-bit length");
    return intern(ConstantTag::kUtf8, {static_cast<uint16_t>(text.size())}, text);
}

uint16_t ConstantPoolWriter::int_constant(int32_t value) {
    const auto bits = static_cast<uint32_t>(value);
    return intern(ConstantTag::kInteger, {half(bits, 1), half(bits, 0)});
}

uint16_t ConstantPoolWriter::long_constant(int64_t value) {
    const auto bits = static_cast<uint64_t>(value);
    return intern(ConstantTag::kLong, {half(bits, 3), half(bits, 2), half(bits, 1), half(bits, 0)});
}

uint16_t ConstantPoolWriter::string(std::string_view text) { return intern(ConstantTag::kString, {utf8(text)}); }

uint16_t ConstantPoolWriter::class_ref(std::string_view class_name) {
    return intern(ConstantTag::kClass, {utf8(class_name)});
}

uint16_t ConstantPoolWriter::name_and_type(std::string_view name, std::string_view descriptor) {
    return intern(ConstantTag::kNameAndType, {utf8(name), utf8(descriptor)});
}

uint16_t ConstantPoolWriter::member(ConstantTag tag, std::string_view class_name, std::string_view name,
                                    std::string_view descriptor) {
    return intern(tag, {class_ref(class_name), name_and_type(name, descriptor)});
}

uint16_t ConstantPoolWriter::dynamic(ConstantTag tag, uint16_t bootstrap_index, std::string_view name,
                                     std::string_view descriptor) {
    return intern(tag, {bootstrap_index, name_and_type(name, descriptor)});
}

void ConstantPoolWriter::write_to(ByteWriter& out) const {
    out.u2(count_);
    out.append(entries_.bytes());
}

void AttributesWriter::add(uint16_t name_index, Bytes body) {
    entries_.u2(name_index);
    entries_.u4(body.size());
    entries_.append(body);
    ++count_;
}

void AttributesWriter::write_to(ByteWriter& out) const {
    out.u2(count_);
    out.append(entries_.bytes());
}

ClassWriter::ClassWriter(std::string_view name, std::string_view super_name, uint16_t flags, uint16_t major_version)
    : major_version_(major_version),
      flags_(flags),
      this_class_(pool_.class_ref(name)),
      super_class_(super_name.empty() ? 0 : pool_.class_ref(super_name)) {}

void ClassWriter::add_interface(std::string_view name) { interfaces_.push_back(pool_.class_ref(name)); }

void ClassWriter::add_field(uint16_t flags, std::string_view name, std::string_view descriptor) {
    fields_.u2(flags);
    fields_.u2(pool_.utf8(name));
    fields_.u2(pool_.utf8(descriptor));
    AttributesWriter().write_to(fields_);
    ++field_count_;
}

MethodWriter& ClassWriter::add_method(uint16_t flags, std::string_view name, std::string_view descriptor) {
    return *methods_.emplace_back(std::make_unique<MethodWriter>(pool_, flags, name, descriptor));
}

std::vector<uint8_t> ClassWriter::finish() {
    // What follows the pool is written first, because writing it adds the names of attributes to the pool.
    ByteWriter body;
    body.u2(flags_);
    body.u2(this_class_);
    body.u2(super_class_);
    body.u2(interfaces_.size());
    for (const uint16_t index : interfaces_) body.u2(index);
    body.u2(field_count_);
    body.append(fields_.bytes());
    body.u2(methods_.size());
    for (const auto& method : methods_) method->write_to(body);
    AttributesWriter().write_to(body);

    ByteWriter file;
    file.u4(kClassFileMagic);
    file.u2(0);
    file.u2(major_version_);
    pool_.write_to(file);
    file.append(body.bytes());
    return file.take();
}

}  // namespace jmmvm::inline vm
