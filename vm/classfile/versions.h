// How a class file starts: its magic number, and the major versions at which a rule changes (JVMS table 4.1-A).
#pragma once

#include <cstdint>

namespace jmmvm::inline vm {

inline constexpr uint32_t kClassFileMagic = 0xcafebabe;

inline constexpr uint16_t kJava1 = 45;
inline constexpr uint16_t kJava4 = 48;
inline constexpr uint16_t kJava5 = 49;
inline constexpr uint16_t kJava6 = 50;
inline constexpr uint16_t kJava7 = 51;
inline constexpr uint16_t kJava8 = 52;
inline constexpr uint16_t kJava9 = 53;
inline constexpr uint16_t kJava11 = 55;
inline constexpr uint16_t kJava12 = 56;
inline constexpr uint16_t kJava16 = 60;
inline constexpr uint16_t kJava17 = 61;

constexpr uint16_t class_file_version_of_java(int release) { return static_cast<uint16_t>(release + kJava1 - 1); }
constexpr int java_of_class_file_version(uint16_t major) { return major - kJava1 + 1; }

// The minor version of a class that uses preview features.
inline constexpr uint16_t kPreviewMinorVersion = 0xffff;

}  // namespace jmmvm::inline vm
