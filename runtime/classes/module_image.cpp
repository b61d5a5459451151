#include "runtime/classes/module_image.h"

#include <dlfcn.h>

namespace jmmvm::inline runtime {

ModuleImage::ModuleImage(const std::string& java_home) {
    void* library = dlopen((java_home + "/lib/libjimage.so").c_str(), RTLD_LAZY);
    if (library == nullptr) {
        failure_ = dlerror();
        return;
    }
    const auto open = reinterpret_cast<Open>(dlsym(library, "JIMAGE_Open"));
    find_ = reinterpret_cast<Find>(dlsym(library, "JIMAGE_FindResource"));
    read_ = reinterpret_cast<Read>(dlsym(library, "JIMAGE_GetResource"));
    const std::string path = java_home + "/lib/modules";
    int32_t error = 0;
    if (open && find_ && read_) handle_ = open(path.c_str(), &error);
    if (handle_ == nullptr) failure_ = "cannot read the class library " + path;
}

std::optional<std::vector<uint8_t>> ModuleImage::read(const std::string& module, const std::string& file_name) const {
    int64_t size = 0;
    const int64_t location = handle_ == nullptr ? 0 : find_(handle_, module.c_str(), "17.0", file_name.c_str(), &size);
    if (location == 0) return std::nullopt;
    std::vector<uint8_t> bytes(static_cast<size_t>(size));
    read_(handle_, location, bytes.data(), size);
    return bytes;
}

}  // namespace jmmvm::inline runtime
