// Reads class files without a running VM.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "vm/classfile/class_file.h"

namespace jmmvm::harness {

// A file that is malformed, or too new, is a CommandError.
std::unique_ptr<ClassFile> read_class_file(const std::string& path);
std::unique_ptr<ClassFile> parse_class_bytes(std::string_view bytes, const std::string& path);

// "com.example.Outer$Inner", in real UTF-8.
std::string binary_name_of(const ClassFile& file);

}  // namespace jmmvm::harness
