// The option that runs, searches and stress tests share for their HTML reports.
#include <array>

#include "cli/options/option.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"

namespace jmmvm::cli {
namespace {

// Without this check, `jmmvm --report Main.java argument` would name the user's source as the file to overwrite.
void set_report_file(Settings& settings, std::string_view path) {
    if (!has_suffix(path, ".html") && !has_suffix(path, ".htm")) {
        throw UsageError("expected the name of an HTML file, as in --report=run.html");
    }
    settings.report_file = path;
}

constexpr auto kReport = std::to_array<Option>({
    {"--report", Option::Takes::kValue, "FILE.html", "write a page with the results, to read in a browser",
     Option::Shown::kInBriefHelp, set_report_file},
});

}  // namespace

constinit const OptionGroup kReportOptions = {"Report", kReport};

}  // namespace jmmvm::cli
