// What the generators of result classes and of harnesses share. They write class files directly, which spares a second
// run of javac and lets compiled tests run where there is none.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "vm/classfile/class_writer.h"

namespace jmmvm::harness {

inline constexpr uint16_t kGeneratedClassVersion = 49;  // The last that is verified without stack maps.
inline constexpr uint16_t kGeneratedClassFlags = AccessFlags::kPublic | AccessFlags::kFinal | AccessFlags::kSuper;

inline constexpr std::string_view kObjectClass = "java/lang/Object";
inline constexpr std::string_view kObjectDescriptor = "Ljava/lang/Object;";
inline constexpr std::string_view kReturnsString = "()Ljava/lang/String;";

struct GeneratedClass {
    std::string name;
    std::vector<uint8_t> bytes;
};

void add_default_constructor(ClassWriter& writer, std::string_view super_name);

// Java's `new Name()`.
MethodWriter& emit_new(MethodWriter& code, std::string_view class_name);

}  // namespace jmmvm::harness
