#include "runtime/classes/boot_class_path.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdio>
#include <memory>

#include "runtime/classes/modules.h"
#include "runtime/launcher.h"
#include "runtime/vm_options.h"
#include "vm/classfile/descriptor.h"

namespace jmmvm::inline runtime {
namespace {

// The JDK's own reader of the image format, libjimage. It ships no header.
struct Image {
    using Open = void* (*)(const char* path, int32_t* error);
    using Find = int64_t (*)(void* image, const char* module, const char* version, const char* name, int64_t* size);
    using Read = int64_t (*)(void* image, int64_t location, uint8_t* buffer, int64_t size);

    void* handle = nullptr;
    Find find = nullptr;
    Read read = nullptr;
};

Image image;

std::optional<BootClassFile> find_in_image(std::string_view class_name, const std::string& file_name) {
    const std::string module(boot_module_of_package(package_of(class_name)));
    if (module.empty()) return std::nullopt;
    int64_t size = 0;
    const int64_t location = image.find(image.handle, module.c_str(), "17.0", file_name.c_str(), &size);
    if (location == 0) return std::nullopt;
    std::vector<uint8_t> bytes(static_cast<size_t>(size));
    image.read(image.handle, location, bytes.data(), size);
    return BootClassFile{std::move(bytes), "jrt:/" + module};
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
    const std::string folder = vm_options().java_home + "/lib/";
    void* library = dlopen((folder + "libjimage.so").c_str(), RTLD_LAZY);
    if (library == nullptr) fail_to_start(dlerror());
    const auto open = reinterpret_cast<Image::Open>(dlsym(library, "JIMAGE_Open"));
    image.find = reinterpret_cast<Image::Find>(dlsym(library, "JIMAGE_FindResource"));
    image.read = reinterpret_cast<Image::Read>(dlsym(library, "JIMAGE_GetResource"));
    int32_t error = 0;
    if (open && image.find && image.read) image.handle = open((folder + "modules").c_str(), &error);
    if (image.handle == nullptr) fail_to_start(fmt::format("cannot read the class library {}modules", folder));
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
