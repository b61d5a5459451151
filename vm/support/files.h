// Files and folders. Failures are CommandErrors that name the path.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::inline vm {

bool is_file(const std::string& path);
bool is_folder(const std::string& path);

// "a/b/C.java" lies in "a/b" and is named "C.java". The folder of a bare name is ".".
std::string folder_of(std::string_view path);
std::string file_name_of(std::string_view path);

// In either case, because Windows does not tell Main.JAVA from Main.java. The suffix is given in lower case.
bool has_suffix(std::string_view path, std::string_view suffix);

// Leaves out a folder of ".", so that messages show paths as the user would write them.
std::string path_in(std::string_view folder, std::string_view name);

// Absolute, with links resolved; empty if there is no such file.
std::string real_path(const std::string& path);

// The names in a folder, sorted; none if it cannot be read.
std::vector<std::string> list_folder(const std::string& folder);

// The files at any depth below a folder, as sorted paths relative to it.
std::vector<std::string> list_files_below(const std::string& folder);

// A text that changes whenever the file does.
std::string file_stamp(const std::string& path);

std::string read_file(const std::string& path);
// Refuses a larger file without reading all of it. `kind` is for the message: "a source file".
std::string read_file_up_to(const std::string& path, size_t limit, std::string_view kind);

// Creates the folders above the file too.
void write_file(const std::string& path, std::string_view content);

// Throws a CommandError unless the file can be written, and leaves it as it is. Call it before a long run.
void require_writable(const std::string& path);

// The path may also be a device such as /dev/stdout.
void write_text_file(const std::string& path, std::string_view text);
// Does what it can, and never fails.
void remove_tree(const std::string& path);

}  // namespace jmmvm::inline vm
