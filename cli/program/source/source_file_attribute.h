// Changes the file name that a class's stack traces show.
#pragma once

#include <string>
#include <string_view>

#include "vm/classfile/class_file.h"

namespace jmmvm::cli {

// The bytes of the class file with `name` in its SourceFile attribute (JVMS 4.7.10), if it has one.
std::string with_source_file(const ClassFile& file, std::string_view name);

}  // namespace jmmvm::cli
