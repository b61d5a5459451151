// Searches attribute tables.
#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {
namespace {

// Calls visit(body) for each attribute of that name, until it returns false.
template <typename Visitor>
void visit_named(const uint8_t* table, const ConstantPool& pool, std::string_view name, Visitor visit) {
    constexpr size_t kHeaderSize = 6;
    if (table == nullptr) return;
    const uint8_t* attribute = table + 2;
    for (uint32_t count = read_u2(table); count > 0; --count) {
        const Bytes body(attribute + kHeaderSize, read_u4(attribute + 2));
        if (pool.utf8(read_u2(attribute)) == name && !visit(body)) return;
        attribute += kHeaderSize + body.size();
    }
}

}  // namespace

std::optional<Bytes> Attributes::find(const ConstantPool& pool, std::string_view name) const {
    std::optional<Bytes> found;
    visit_named(table_, pool, name, [&](Bytes body) {
        found = body;
        return false;
    });
    return found;
}

std::vector<Bytes> Attributes::find_all(const ConstantPool& pool, std::string_view name) const {
    std::vector<Bytes> found;
    visit_named(table_, pool, name, [&](Bytes body) {
        found.push_back(body);
        return true;
    });
    return found;
}

}  // namespace jmmvm::inline vm
