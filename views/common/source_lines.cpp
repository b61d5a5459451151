// Reads each source file once.
#include "views/common/source_lines.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::views {

std::string SourceLines::operator()(const Class& klass, int32_t line) {
    const std::span<const std::string> lines = whole_file(klass);
    if (line < 1 || static_cast<size_t>(line) > lines.size()) return {};
    const std::string& text = lines[line - 1];
    return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

std::span<const std::string> SourceLines::whole_file(const Class& klass) {
    const auto [file, is_new] = lines_.try_emplace(&klass);
    if (is_new && is_program_class(klass)) file->second = read_lines(klass);
    return file->second;
}

std::vector<std::string> SourceLines::read_lines(const Class& klass) const {
    const std::optional<std::string_view> name = source_file(*klass.file);
    if (!name) return {};
    for (const std::string& folder : lookup_.folders) {
        for (const std::string& path :
             {fmt::format("{}/{}/{}", folder, klass.package(), *name), path_in(folder, *name)}) {
            if (is_file(path)) return decoded_lines(path);
        }
    }
    return {};
}

std::vector<std::string> SourceLines::decoded_lines(const std::string& path) const {
    try {
        const std::string text = lookup_.read_as_utf8(path);
        std::vector<std::string> lines;
        for (const std::string_view line : split(text, '\n')) lines.emplace_back(line.substr(0, line.find('\r')));
        return lines;
    } catch (const CommandError& error) {
        print_notice(fmt::format("the listing has no source text: {}", error.what()));
        return {};
    }
}

}  // namespace jmmvm::views
