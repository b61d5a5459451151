// Class files that are named by their path, and not found through a class path.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "vm/classfile/class_file.h"

namespace jmmvm::cli {

// A file that is malformed, or too new, is a CommandError.
std::unique_ptr<ClassFile> read_class_file(const std::string& path);
std::unique_ptr<ClassFile> parse_class_bytes(std::string_view bytes, const std::string& path);

// "com.example.Outer$Inner", in real UTF-8.
std::string binary_name_of(const ClassFile& file);

struct LocatedClass {
    std::string name;  // Binary.
    std::string root;  // The class path entry that finds it.
};

// The root of out/com/x/Foo.class is out. A file that was renamed, or taken out of its package's folder, is copied
// with the class files beside it to a root in the cache.
LocatedClass locate_class_file(const std::string& path);

}  // namespace jmmvm::cli
