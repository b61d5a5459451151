// Class files that are named by their path.
#include "cli/program/loose_classes.h"

#include <fmt/format.h>

#include "cli/program/cache.h"
#include "harness/classes/class_files.h"
#include "harness/classes/class_finder.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

std::string path_below_root(const ClassFile& file) {
    return replace_all(harness::binary_name_of(file), ".", "/") + ".class";
}

void copy_below(const std::string& root, const std::string& path) {
    write_file(path_in(root, path_below_root(*harness::read_class_file(path))), read_file(path));
}

std::string copy_into_cache(const std::string& path) {
    const std::string folder = folder_of(path);
    std::vector<std::string> neighbours;
    CacheKey key;
    key.add(real_path(path));
    for (const std::string& name : list_folder(folder)) {
        if (!name.ends_with(".class")) continue;
        neighbours.push_back(path_in(folder, name));
        key.add(name).add(file_stamp(neighbours.back()));
    }
    return cached_folder(key, [&](const std::string& root) {
        for (const std::string& neighbour : neighbours) {
            try {
                copy_below(root, neighbour);
            } catch (const CommandError& error) {
                print_notice(fmt::format("warning: {}", error.what()));  // The program may well not need it.
            }
        }
        copy_below(root, path);  // Last, in case a neighbour is another version of the same class.
    });
}

}  // namespace

LocatedClass locate_class_file(const std::string& path) {
    const std::unique_ptr<ClassFile> file = harness::read_class_file(path);
    const std::string absolute = path_in(real_path(folder_of(path)), file_name_of(path));
    const std::string tail = "/" + path_below_root(*file);
    // A class path has no way to spell a folder with a colon in its name.
    const bool is_in_place = absolute.ends_with(tail) && absolute.find(':') == std::string::npos;
    return {harness::binary_name_of(*file),
            is_in_place ? absolute.substr(0, absolute.size() - tail.size() + 1) : copy_into_cache(path)};
}

std::string folder_of_generated(std::span<const harness::GeneratedClass> classes) {
    const auto content = [](const harness::GeneratedClass& each) {
        return std::string(each.bytes.begin(), each.bytes.end());
    };
    CacheKey key;
    for (const harness::GeneratedClass& each : classes) key.add(content(each));
    return cached_folder(key, [&](const std::string& folder) {
        for (const harness::GeneratedClass& each : classes)
            write_file(path_in(folder, harness::class_file_path(each.name)), content(each));
    });
}

}  // namespace jmmvm::cli
