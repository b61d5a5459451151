// Files and folders, for the command line.
#include "vm/support/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "vm/support/bytes.h"
#include "vm/support/errors.h"
#include "vm/support/text.h"

namespace jmmvm::inline vm {
namespace {

namespace fs = std::filesystem;

class OpenFile {
public:
    OpenFile(const std::string& path, int flags, std::string_view verb)
        : path_(path), verb_(verb), descriptor_(open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR)) {
        checked(descriptor_);
    }
    OpenFile(const OpenFile&) = delete;
    OpenFile& operator=(const OpenFile&) = delete;
    ~OpenFile() { close(descriptor_); }

    size_t size() const {
        struct stat status{};
        return fstat(descriptor_, &status) == 0 ? status.st_size : 0;
    }

    size_t read_some(char* buffer, size_t size) const { return checked(read(descriptor_, buffer, size)); }
    size_t write_some(std::string_view bytes) const { return checked(write(descriptor_, bytes.data(), bytes.size())); }

private:
    size_t checked(ssize_t result) const {
        if (result < 0) throw CommandError(fmt::format("cannot {} {}: {}", verb_, path_, std::strerror(errno)));
        return result;
    }

    std::string_view path_;
    std::string_view verb_;
    int descriptor_;
};

// All zero if there is no such file.
struct stat status_of(const std::string& path) {
    struct stat status{};
    stat(path.c_str(), &status);
    return status;
}

[[noreturn]] void fail_to_write(const std::string& path, int error) {
    throw CommandError(fmt::format("cannot write {}: {}", path, std::strerror(error)));
}

}  // namespace

bool is_file(const std::string& path) { return S_ISREG(status_of(path).st_mode); }

bool is_folder(const std::string& path) { return S_ISDIR(status_of(path).st_mode); }

std::string folder_of(std::string_view path) {
    const size_t slash = path.rfind('/');
    if (slash == std::string_view::npos) return ".";
    return std::string(path.substr(0, std::max<size_t>(slash, 1)));
}

std::string file_name_of(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

bool has_suffix(std::string_view path, std::string_view suffix) {
    return path.size() >= suffix.size() && lower_case(path.substr(path.size() - suffix.size())) == suffix;
}

std::string path_in(std::string_view folder, std::string_view name) {
    if (name.empty()) return std::string(folder);
    if (folder.empty() || folder == ".") return std::string(name);
    return fmt::format("{}{}{}", folder, folder.ends_with('/') ? "" : "/", name);
}

std::string real_path(const std::string& path) {
    std::error_code ignored;
    return fs::canonical(path, ignored);
}

std::vector<std::string> list_folder(const std::string& folder) {
    std::vector<std::string> names;
    std::error_code ignored;
    for (const fs::path& entry : fs::directory_iterator(folder, ignored)) names.push_back(entry.filename());
    std::ranges::sort(names);
    return names;
}

std::vector<std::string> list_files_below(const std::string& folder) {
    std::vector<std::string> paths;
    std::error_code ignored;
    for (const auto& entry :
         fs::recursive_directory_iterator(folder, fs::directory_options::skip_permission_denied, ignored)) {
        if (entry.is_regular_file(ignored)) paths.push_back(entry.path().lexically_relative(folder));
    }
    std::ranges::sort(paths);
    return paths;
}

std::string file_stamp(const std::string& path) {
    // The time of the last status change, unlike that of the last write, cannot be set back.
    const struct stat status = status_of(path);
    return fmt::format("{} {} {}.{}", status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

std::string read_file(const std::string& path) { return read_file_up_to(path, kGigabyte, "a file"); }

std::string read_file_up_to(const std::string& path, size_t limit, std::string_view kind) {
    const auto require_fit = [&](size_t size) {
        if (size <= limit) return;
        throw CommandError(fmt::format("{} is too large: the limit for {} is {} MB", path, kind, limit / kMegabyte));
    };
    const OpenFile file(path, O_RDONLY, "read");
    require_fit(file.size());
    std::string content;
    std::array<char, 16384> buffer;
    while (const size_t count = file.read_some(buffer.data(), buffer.size())) {
        require_fit(content.size() + count);  // A pipe or a device tells no size beforehand.
        content.append(buffer.data(), count);
    }
    return content;
}

void write_file(const std::string& path, std::string_view content) {
    std::error_code ignored;  // Opening the file reports it.
    fs::create_directories(folder_of(path), ignored);
    const OpenFile file(path, O_WRONLY | O_CREAT | O_TRUNC, "write");
    while (!content.empty()) content.remove_prefix(file.write_some(content));
}

void require_writable(const std::string& path) {
    if (is_folder(path)) fail_to_write(path, EISDIR);
    if (access(path.c_str(), W_OK) == 0) return;
    if (errno != ENOENT || access(folder_of(path).c_str(), W_OK) != 0) fail_to_write(path, errno);
}

void write_text_file(const std::string& path, std::string_view text) {
    std::fflush(stdout);  // It may be the same file.
    const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "we"), std::fclose);
    if (!file || std::fwrite(text.data(), 1, text.size(), file.get()) < text.size() || std::fflush(file.get()) != 0) {
        fail_to_write(path, errno);
    }
}

void remove_tree(const std::string& path) {
    std::error_code ignored;
    fs::remove_all(path, ignored);
}

}  // namespace jmmvm::inline vm
