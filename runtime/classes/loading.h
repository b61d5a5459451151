// Loading and defining classes (JVMS 5.3). Names are internal ones: "java/lang/String", "[[I".
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "runtime/classes/class_loader.h"
#include "runtime/values/handles.h"
#include "runtime/values/result.h"

namespace jmmvm::inline runtime {

// Throws NoClassDefFoundError if the loader has no such class.
Result<Class*> load_class(JavaThread& thread, ClassLoader& loader, std::string_view name);

// As Class.forName wants it: a loader's ClassNotFoundException stays as it is, and where the loader has thrown nothing
// (the boot loader never does) a missing class is null.
Result<Class*> try_load_class(JavaThread& thread, ClassLoader& loader, std::string_view name);

// For a field descriptor or "V", as code in `from` means it.
Result<Class*> load_type(JavaThread& thread, Class& from, std::string_view descriptor);

Result<Class*> array_class_of(JavaThread& thread, Class& component);

struct ClassDefinition {
    std::string_view expected_name;  // Empty to accept any. A hidden class takes this name in place of its own.
    Handle<> protection_domain;
    std::string_view source;  // For -verbose:class.
    bool is_from_boot_class_path = false;
    bool is_hidden = false;
    bool is_generated = false;   // Written by the VM, so neither checked nor verified.
    Class* nest_host = nullptr;  // For a hidden class that joins a nest.
    Handle<> class_data;
    // A class normally lives as long as its loader. A hidden one may instead go with the class that it serves, or be
    // weak and go as soon as nothing uses it. The caller must then root its mirror before the next safepoint.
    const Class* owner = nullptr;
    bool is_weak = false;
};

Result<Class*> define_class(JavaThread& thread, ClassLoader& loader, std::vector<uint8_t> bytes,
                            const ClassDefinition& definition);

}  // namespace jmmvm::inline runtime
