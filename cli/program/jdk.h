// Finds the JDKs whose class libraries jmmvm can run on.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace jmmvm::cli {

struct Jdk {
    std::string home;     // Absolute.
    std::string version;  // "17.0.15"
    int release = 0;      // 17
};

class JdkSearch {
public:
    // None if the folder holds no supported JDK.
    std::optional<Jdk> consider(const std::string& folder);

    // The first of this release in JAVA_HOME, on the PATH or in the usual folders.
    std::optional<Jdk> find(int release);

    // What was found that is of no use, and why.
    const std::vector<std::string>& rejections() const { return rejections_; }

private:
    std::optional<Jdk> reject(const std::string& reason);

    std::vector<std::string> rejections_;
};

}  // namespace jmmvm::cli
