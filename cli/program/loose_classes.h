// Class files that lie on no class path yet: those that are named by their path, and generated ones.
#pragma once

#include <span>
#include <string>

#include "harness/jcstress/generated_classes.h"

namespace jmmvm::cli {

struct LocatedClass {
    std::string name;  // Binary.
    std::string root;  // The class path entry that finds it.
};

// The root of out/com/x/Foo.class is out. A file that was renamed, or taken out of its package's folder, is copied
// with the class files beside it to a root in the cache.
LocatedClass locate_class_file(const std::string& path);

// A class path entry, in the cache, that holds these.
std::string folder_of_generated(std::span<const harness::GeneratedClass> classes);

}  // namespace jmmvm::cli
