#include "cli/options/view_options.h"

#include "cli/program/class_path.h"
#include "cli/program/source/encoding.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {

views::SourceLookup source_lookup_of(const Settings& settings) {
    std::vector<std::string> folders = user_class_path(settings);
    if (!settings.operands.empty()) folders.insert(folders.begin(), folder_of(settings.operands.front()));
    folders.emplace_back(".");
    return {std::move(folders), [encoding = settings.source_encoding](const std::string& path) {
                return decode_source(read_file(path), encoding, path).utf8;
            }};
}

views::report::ReportOptions report_options_of(const Settings& settings) {
    return {settings.report_file, join(settings.operands, " "), source_lookup_of(settings)};
}

}  // namespace jmmvm::cli
