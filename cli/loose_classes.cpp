// Class files that are named by their path.
#include "cli/loose_classes.h"

#include <fmt/core.h>

#include "cli/errors.h"
#include "cli/files.h"
#include "cli/source/cache.h"
#include "cli/text.h"
#include "vm/classfile/class_parser.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

std::string path_below_root(const ClassFile& file) { return replace_all(binary_name_of(file), ".", "/") + ".class"; }

void copy_below(const std::string& root, const std::string& path) {
    write_file(path_in(root, path_below_root(*read_class_file(path))), read_file(path));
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

std::unique_ptr<ClassFile> read_class_file(const std::string& path) { return parse_class_bytes(read_file(path), path); }

std::unique_ptr<ClassFile> parse_class_bytes(std::string_view bytes, const std::string& path) {
    auto parsed = parse_class_file({bytes.begin(), bytes.end()}, file_name_of(path), Trust::kUntrusted);
    if (const auto* error = std::get_if<FormatError>(&parsed)) {
        const bool is_version = error->kind == FormatError::Kind::kUnsupportedVersion;
        throw CommandError(fmt::format("{}: java.lang.{}: {}", path,
                                       is_version ? "UnsupportedClassVersionError" : "ClassFormatError",
                                       error->message));
    }
    return std::move(std::get<std::unique_ptr<ClassFile>>(parsed));
}

std::string binary_name_of(const ClassFile& file) { return replace_all(encode_utf8(decode_utf8(file.name)), "/", "."); }

LocatedClass locate_class_file(const std::string& path) {
    const std::unique_ptr<ClassFile> file = read_class_file(path);
    const std::string absolute = path_in(real_path(folder_of(path)), file_name_of(path));
    const std::string tail = "/" + path_below_root(*file);
    // A class path has no way to spell a folder with a colon in its name.
    const bool is_in_place = absolute.ends_with(tail) && absolute.find(':') == std::string::npos;
    return {binary_name_of(*file),
            is_in_place ? absolute.substr(0, absolute.size() - tail.size() + 1) : copy_into_cache(path)};
}

}  // namespace jmmvm::cli
