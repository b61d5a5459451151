#include "harness/explore/fingerprint.h"

#include <deque>
#include <ranges>
#include <set>

#include "harness/classes/class_finder.h"
#include "vm/classfile/descriptor.h"
#include "vm/support/files.h"
#include "vm/support/fnv_hash.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::harness {
namespace {

constexpr size_t kMostClasses = 200;  // The nearest to the main class are the ones that people edit.

// A hash of a list of texts and numbers.
class Hash {
public:
    void add(std::string_view bytes) { hash_.add(bytes).add_byte(0); }
    void add(uint64_t number) { add(std::to_string(number)); }

    uint32_t short_form() const { return (hash_.value() ^ hash_.value() >> 21) & 0x1f'ffff; }  // 3 bytes of a token.

private:
    FnvHash hash_;
};

std::vector<std::string> class_path_of(const VmOptions& vm) {
    for (const auto& [name, value] : vm.properties | std::views::reverse) {
        if (name != "java.class.path") continue;
        std::vector<std::string> entries;
        for (const std::string_view entry : split(value, ':')) entries.emplace_back(entry.empty() ? "." : entry);
        return entries;
    }
    return {"."};
}

void add_class(Hash& hash, const ClassFile& file, std::deque<std::string>& referred) {
    for (uint32_t index = 1; index < file.pool.size(); ++index) {
        switch (file.pool.tag(index)) {
            case ConstantTag::kClass: hash.add(referred.emplace_back(file.pool.class_name(index))); break;
            case ConstantTag::kString: hash.add(file.pool.string(index)); break;
            case ConstantTag::kInteger:
            case ConstantTag::kFloat: hash.add(file.pool.bits32(index)); break;
            case ConstantTag::kLong:
            case ConstantTag::kDouble: hash.add(file.pool.bits64(index)); break;
            case ConstantTag::kNameAndType: hash.add(file.pool.name_and_type(index).name); break;
            default: break;
        }
    }
    for (const FieldInfo& field : file.fields) hash.add(field.flags.bits());
    for (const MethodInfo& method : file.methods) {
        hash.add(method.flags.bits());
        hash.add({reinterpret_cast<const char*>(method.code.bytecode.data()), method.code.bytecode.size()});
    }
}

}  // namespace

uint32_t fingerprint_of(const VmOptions& vm, const Program& program) {
    Hash hash;
    for (const std::string& argument : program.arguments) hash.add(argument);
    hash.add(program.kind == Program::Kind::kJar ? read_file(program.name) : program.name);

    // jmmvm's own classes are no part of the program. Its main class for a jcstress test takes the test as an argument.
    const bool is_test = program.name.starts_with("jmmvm.");
    std::deque<std::string> referred = {
        to_internal_name(encode_modified_utf8(decode_utf8(is_test ? program.arguments.front() : program.name)))};
    ClassFinder finder(class_path_of(vm));
    std::set<std::string> seen;
    for (size_t count = 0; program.kind == Program::Kind::kClass && !referred.empty() && count < kMostClasses;
         referred.pop_front()) {
        const std::string& name = referred.front();
        const bool is_foreign = name.starts_with("java/") || name.starts_with("jmmvm/") || name.starts_with('[');
        const ClassFile* file = !is_foreign && seen.insert(name).second ? finder.find(name) : nullptr;
        if (file == nullptr) continue;
        add_class(hash, *file, referred);
        ++count;
    }
    return hash.short_form();
}

}  // namespace jmmvm::harness
