// The user's class path, and jmmvm's own jar.
#include "cli/program/class_path.h"

#include "cli/program/installation.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

// As with java, a wildcard that matches nothing stays as it is.
void add_entry(std::vector<std::string>& entries, std::string_view entry) {
    const size_t count_before = entries.size();
    if (entry == "*" || entry.ends_with("/*")) {
        const std::string prefix(entry.substr(0, entry.size() - 1));
        for (const std::string& name : list_folder(prefix.empty() ? "." : prefix)) {
            if (has_suffix(name, ".jar")) entries.push_back(prefix + name);
        }
    }
    if (entries.size() == count_before) entries.emplace_back(entry);
}

}  // namespace

std::vector<std::string> user_class_path(const Settings& settings) {
    const std::string path = settings.class_path.value_or(environment_value("CLASSPATH"));
    std::vector<std::string> entries;
    if (path.empty()) return entries;
    for (const std::string_view entry : split(path, ':')) add_entry(entries, entry);
    return entries;
}

std::optional<std::string> find_api_jar() { return find_shared_file("jmmvm.jar"); }

}  // namespace jmmvm::cli
