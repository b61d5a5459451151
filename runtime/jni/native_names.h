// The C symbols under which a library may define a native method (JNI specification, "Resolving Native Method Names").
#pragma once

#include <string>
#include <string_view>

namespace jmmvm::inline runtime {

// "Java_java_io_File_delete"
std::string short_jni_name(std::string_view class_name, std::string_view method_name);

// For overloaded methods: the short name, two underscores and the parameter types.
std::string long_jni_name(std::string_view class_name, std::string_view method_name, std::string_view descriptor);

}  // namespace jmmvm::inline runtime
