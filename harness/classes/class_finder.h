// Reads class files from a class path without a running VM, whose class loaders do that in Java.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vm/classfile/class_file.h"

namespace jmmvm::harness {

// Names are as in a class file: "com/example/Outer$Inner".
class ClassFinder {
public:
    // Folders and jars. As with java, an entry that cannot be read holds nothing.
    explicit ClassFinder(const std::vector<std::string>& class_path);

    // Null if no entry has it, as for the JDK's classes. A malformed file is a CommandError.
    const ClassFile* find(std::string_view name);

    // Whether any entry has a file of that name: "META-INF/MANIFEST.MF".
    bool has_resource(const std::string& name) const;

    // The bytes of any file, from the first entry that has it.
    std::optional<std::string> read(const std::string& path) const;

    // The class, then its superclasses for as long as they are on the class path.
    std::vector<const ClassFile*> lineage(std::string_view name);

    // Every class that has been found so far.
    std::vector<const ClassFile*> found() const;

    // The classes in the first entry, if that is a jar, whose bytes hold the text.
    std::vector<std::string> jar_classes_that_mention(std::string_view text) const;

private:
    struct Entry {
        std::string path;
        std::shared_ptr<void> jar;  // Null for a folder.

        std::optional<std::string> read(const std::string& name) const;
    };

    std::vector<Entry> entries_;
    std::map<std::string, std::unique_ptr<ClassFile>, std::less<>> classes_;
};

// "com/example/Outer$Inner.class", in real UTF-8.
std::string class_file_path(std::string_view class_name);

}  // namespace jmmvm::harness
