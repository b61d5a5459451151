// What the generators of result classes and of harnesses share.
#include "cli/jcstress/generated_classes.h"

#include "cli/files.h"
#include "cli/jcstress/class_finder.h"
#include "cli/source/cache.h"

namespace jmmvm::cli {

std::string folder_of_generated(std::span<const GeneratedClass> classes) {
    const auto content = [](const GeneratedClass& each) { return std::string(each.bytes.begin(), each.bytes.end()); };
    CacheKey key;
    for (const GeneratedClass& each : classes) key.add(content(each));
    return cached_folder(key, [&](const std::string& folder) {
        for (const GeneratedClass& each : classes)
            write_file(path_in(folder, class_file_path(each.name)), content(each));
    });
}

void add_default_constructor(ClassWriter& writer, std::string_view super_name) {
    writer.add_method(AccessFlags::kPublic, "<init>", "()V")
        .load(BasicType::kReference, 0)
        .invoke(Opcode::invokespecial, super_name, "<init>", "()V")
        .return_value(BasicType::kVoid);
}

MethodWriter& emit_new(MethodWriter& code, std::string_view class_name) {
    return code.type_instruction(Opcode::new_, class_name)
        .emit(Opcode::dup)
        .invoke(Opcode::invokespecial, class_name, "<init>", "()V");
}

}  // namespace jmmvm::cli
