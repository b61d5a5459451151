// What kind of main method a class has (JLS 12.1.4), and which Java can start it.
#pragma once

#include <cstdint>

#include "cli/options/settings.h"
#include "vm/classfile/class_file.h"

namespace jmmvm::cli {

// An earlier kind is likelier to mark the class that the user means to run.
enum class MainMethod : uint8_t {
    kClassic,   // public static void main(String[])
    kFlexible,  // Not public, not static or without parameters.
    kImproper,  // The launcher says what is wrong with it.
    kNone,
};

MainMethod main_method_of(const ClassFile& file);

// It is a preview feature of 21.
int first_java_with_flexible_main(const Settings& settings);

}  // namespace jmmvm::cli
