#include "runtime/classes/boot_class_path.h"

#include <cstdio>
#include <memory>

#include "runtime/classes/module_image.h"
#include "runtime/classes/modules.h"
#include "runtime/launcher.h"
#include "runtime/vm_options.h"
#include "vm/classfile/descriptor.h"

namespace jmmvm::inline runtime {
namespace {

const ModuleImage* image = nullptr;

std::optional<BootClassFile> find_in_image(std::string_view class_name, const std::string& file_name) {
    const std::string module(boot_module_of_package(package_of(class_name)));
    if (module.empty()) return std::nullopt;
    std::optional<std::vector<uint8_t>> bytes = image->read(module, file_name);
    if (!bytes) return std::nullopt;
    return BootClassFile{std::move(*bytes), "jrt:/" + module};
}

std::optional<BootClassFile> find_in_folder(const std::string& folder, const std::string& file_name) {
    const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen((folder + "/" + file_name).c_str(), "rbe"),
                                                     std::fclose);
    if (file == nullptr) return std::nullopt;
    std::vector<uint8_t> bytes;
    for (int byte = 0; (byte = getc_unlocked(file.get())) != EOF;) bytes.push_back(static_cast<uint8_t>(byte));
    return BootClassFile{std::move(bytes), folder};
}

}  // namespace

void open_boot_class_path() {
    image = new ModuleImage(vm_options().java_home);
    if (!image->failure().empty()) fail_to_start(image->failure());
}

std::optional<BootClassFile> find_boot_class_file(std::string_view class_name) {
    const std::string file_name = std::string(class_name) + ".class";
    if (auto found = find_in_image(class_name, file_name)) return found;
    for (const std::string& folder : vm_options().boot_class_path) {
        if (auto found = find_in_folder(folder, file_name)) return found;
    }
    return std::nullopt;
}

}  // namespace jmmvm::inline runtime
