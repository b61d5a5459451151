// Where the boot loader finds class files: the JDK's lib/modules image, then any folders that were added to it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::inline runtime {

struct BootClassFile {
    std::vector<uint8_t> bytes;
    std::string source;
};

// Ends the process with a message if the JDK's image cannot be read.
void open_boot_class_path();

std::optional<BootClassFile> find_boot_class_file(std::string_view class_name);

}  // namespace jmmvm::inline runtime
