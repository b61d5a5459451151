// The JDK's lib/modules, which holds the class files of all its modules. It needs no running VM.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace jmmvm::inline runtime {

// It stays open until the process ends.
class ModuleImage {
public:
    explicit ModuleImage(const std::string& java_home);

    const std::string& failure() const { return failure_; }  // Empty if it could be opened.

    // "java.base" and "java/lang/Object.class"
    std::optional<std::vector<uint8_t>> read(const std::string& module, const std::string& file_name) const;

private:
    // The JDK's own reader of the format, libjimage, ships no header.
    using Open = void* (*)(const char* path, int32_t* error);
    using Find = int64_t (*)(void* image, const char* module, const char* version, const char* name, int64_t* size);
    using Read = int64_t (*)(void* image, int64_t location, uint8_t* buffer, int64_t size);

    void* handle_ = nullptr;
    Find find_ = nullptr;
    Read read_ = nullptr;
    std::string failure_;
};

}  // namespace jmmvm::inline runtime
