// The user's private cache.
#include "cli/program/cache.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <boost/uuid/name_generator_sha1.hpp>
#include <boost/uuid/nil_generator.hpp>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

constexpr time_t kSecondsPerDay = time_t{24} * 60 * 60;
constexpr time_t kUnusedLifetime = 30 * kSecondsPerDay;
constexpr std::string_view kContentsFile = ".contents";

// What lies in the cache is run as the user, so nobody else may be able to write there.
bool make_private_folder(const std::string& path) {
    if (!path.starts_with('/') || path.find(':') != std::string::npos) return false;  // It must fit in a class path.
    mkdir(folder_of(path).c_str(), S_IRWXU);
    mkdir(path.c_str(), S_IRWXU);
    struct stat status{};
    if (lstat(path.c_str(), &status) != 0 || !S_ISDIR(status.st_mode) || status.st_uid != geteuid()) return false;
    if ((status.st_mode & (S_IRWXG | S_IRWXO)) != 0 && chmod(path.c_str(), S_IRWXU) != 0) return false;
    return access(path.c_str(), W_OK | X_OK) == 0;
}

std::string cache_root() {
    const std::string shared_name = fmt::format("jmmvm-{}", geteuid());
    for (const std::string& root :
         {path_in(environment_value("XDG_CACHE_HOME"), "jmmvm"), path_in(environment_value("HOME"), ".cache/jmmvm"),
          path_in(environment_value("TMPDIR"), shared_name), path_in("/tmp", shared_name)}) {
        if (make_private_folder(root)) return root;
    }
    throw CommandError("found no folder of your own for compiled classes; set XDG_CACHE_HOME to one");
}

// Cleaners of temporary files delete by age, file by file.
bool is_complete(const std::string& entry) {
    const std::string contents_path = path_in(entry, kContentsFile);
    if (!is_file(contents_path)) return false;
    const std::string contents = read_file(contents_path);
    return std::ranges::all_of(split(contents, '\n'), [&](auto name) { return is_file(path_in(entry, name)); });
}

void remove_unused_entries(const std::string& root) {
    for (const std::string& name : list_folder(root)) {
        const std::string entry = path_in(root, name);
        struct stat status{};
        if (lstat(entry.c_str(), &status) == 0 && time(nullptr) - status.st_mtime > kUnusedLifetime) remove_tree(entry);
    }
}

class ScratchFolder {
public:
    explicit ScratchFolder(const std::string& root) : path_(path_in(root, "unfinished-XXXXXX")) {
        if (mkdtemp(path_.data()) == nullptr)
            throw CommandError(fmt::format("cannot write in {}: {}", root, std::strerror(errno)));
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() { remove_tree(path_); }

    const std::string& path() const { return path_; }

private:
    std::string path_;
};

// If another run has been quicker, its entry is as good as ours. A damaged one is swapped out in one step, because
// another run may be replacing it too.
void publish(const std::string& filled, const std::string& entry) {
    if (std::rename(filled.c_str(), entry.c_str()) == 0 || is_complete(entry)) return;
    if (renameat2(AT_FDCWD, filled.c_str(), AT_FDCWD, entry.c_str(), RENAME_EXCHANGE) != 0) {
        throw CommandError(fmt::format("cannot replace {}: {}", entry, std::strerror(errno)));
    }
}

}  // namespace

CacheKey& CacheKey::add(std::string_view part) {
    parts_.append(std::to_string(part.size())).append(":").append(part);
    return *this;
}

std::string CacheKey::digest() const {
    const boost::uuids::name_generator_sha1 sha1(boost::uuids::nil_uuid());
    std::string digits;
    for (const uint8_t byte : sha1(parts_.data(), parts_.size())) digits += fmt::format("{:02x}", byte);
    return digits;
}

std::string cached_folder(const CacheKey& key, const std::function<void(const std::string& folder)>& fill) {
    const std::string root = cache_root();
    std::string entry = path_in(root, key.digest());
    utimensat(AT_FDCWD, entry.c_str(), nullptr, 0);  // Marks it as used.
    if (is_complete(entry)) return entry;

    remove_unused_entries(root);
    const ScratchFolder scratch(root);
    fill(scratch.path());
    write_file(path_in(scratch.path(), kContentsFile), join(list_files_below(scratch.path()), "\n"));
    publish(scratch.path(), entry);
    return entry;
}

}  // namespace jmmvm::cli
