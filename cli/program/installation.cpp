// The files that come with the executable. They are found from where it is, so an installation can be moved.
#include "cli/program/installation.h"

#include "vm/support/files.h"

namespace jmmvm::cli {

std::optional<std::string> find_shared_file(std::string_view name) {
    const std::string folder = folder_of(real_path("/proc/self/exe"));
    for (const std::string& prefix : {folder, folder_of(folder)}) {
        std::string path = real_path(path_in(path_in(prefix, "share/jmmvm"), name));
        if (!path.empty()) return path;
    }
    return std::nullopt;
}

}  // namespace jmmvm::cli
