// Reads class files from folders and jars.
#include "harness/classes/class_finder.h"

#include <minizip/unzip.h>

#include <algorithm>
#include <array>
#include <climits>

#include "harness/classes/class_files.h"
#include "vm/support/files.h"
#include "vm/support/unicode.h"

namespace jmmvm::harness {
namespace {

constexpr std::string_view kClassSuffix = ".class";

// A damaged member comes out short, and the class parser then says so.
std::string read_current_member(unzFile jar) {
    std::string content;
    if (unzOpenCurrentFile(jar) != UNZ_OK) return content;
    std::array<char, 16384> buffer;
    int count = 0;
    while ((count = unzReadCurrentFile(jar, buffer.data(), buffer.size())) > 0) content.append(buffer.data(), count);
    unzCloseCurrentFile(jar);
    return content;
}

}  // namespace

std::string class_file_path(std::string_view class_name) {
    return encode_utf8(decode_utf8(class_name)).append(kClassSuffix);
}

ClassFinder::ClassFinder(const std::vector<std::string>& class_path) {
    for (const std::string& path : class_path) {
        Entry& entry = entries_.emplace_back(path, nullptr);
        if (unzFile jar = is_file(path) ? unzOpen64(path.c_str()) : nullptr) entry.jar.reset(jar, unzClose);
    }
}

std::optional<std::string> ClassFinder::Entry::read(const std::string& name) const {
    constexpr int kCaseSensitive = 1;
    if (jar && unzLocateFile(jar.get(), name.c_str(), kCaseSensitive) == UNZ_OK) return read_current_member(jar.get());
    if (const std::string file = path_in(path, name); is_file(file)) return read_file(file);
    return std::nullopt;
}

const ClassFile* ClassFinder::find(std::string_view name) {
    const auto [place, is_new] = classes_.try_emplace(std::string(name));
    if (!is_new) return place->second.get();
    const std::string path = class_file_path(name);
    for (const Entry& entry : entries_) {
        const std::optional<std::string> bytes = entry.read(path);
        if (!bytes) continue;
        std::unique_ptr<ClassFile> file = parse_class_bytes(*bytes, path_in(entry.path, path));
        if (file->name == name) place->second = std::move(file);
        break;
    }
    return place->second.get();
}

bool ClassFinder::has_resource(const std::string& name) const { return read(name).has_value(); }

std::optional<std::string> ClassFinder::read(const std::string& path) const {
    for (const Entry& entry : entries_) {
        if (std::optional<std::string> bytes = entry.read(path)) return bytes;
    }
    return std::nullopt;
}

std::vector<const ClassFile*> ClassFinder::lineage(std::string_view name) {
    std::vector<const ClassFile*> classes;
    // Nobody has checked yet that the chain is no circle.
    for (const ClassFile* file = find(name); file != nullptr && std::ranges::count(classes, file) == 0;
         file = find(file->super_name)) {
        classes.push_back(file);
    }
    return classes;
}

std::vector<const ClassFile*> ClassFinder::found() const {
    std::vector<const ClassFile*> files;
    for (const auto& [name, file] : classes_) {
        if (file) files.push_back(file.get());
    }
    return files;
}

std::vector<std::string> ClassFinder::jar_classes_that_mention(std::string_view text) const {
    std::vector<std::string> names;
    unzFile jar = entries_.front().jar.get();
    for (int status = unzGoToFirstFile(jar); status == UNZ_OK; status = unzGoToNextFile(jar)) {
        std::array<char, PATH_MAX> buffer{};
        unzGetCurrentFileInfo64(jar, nullptr, buffer.data(), buffer.size() - 1, nullptr, 0, nullptr, 0);
        std::string_view path = buffer.data();
        if (!path.ends_with(kClassSuffix) || read_current_member(jar).find(text) == std::string::npos) continue;
        path.remove_suffix(kClassSuffix.size());
        names.push_back(encode_modified_utf8(decode_utf8(path)));
    }
    return names;
}

}  // namespace jmmvm::harness
