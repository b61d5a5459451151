// A field of a loaded class.
#pragma once

#include <cstdint>
#include <string_view>

#include "vm/classfile/class_file.h"
#include "vm/classfile/descriptor.h"
#include "vm/forward.h"

namespace jmmvm::inline vm {

struct Field {
    Class* holder = nullptr;
    uint32_t offset = 0;  // From the start of the object; for a static field, of the holder's mirror.
    AccessFlags flags;
    BasicType type = BasicType::kInt;
    bool is_injected = false;  // Added by the VM for its own use. Resolution and reflection do not see it.
    std::string_view name;
    std::string_view descriptor;
    Attributes attributes;
};

}  // namespace jmmvm::inline vm
