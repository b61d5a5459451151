// Gives each field its offset, by HotSpot 17's rules.
#pragma once

#include <cstdint>

#include "vm/forward.h"

namespace jmmvm::inline vm {

struct ContendedPolicy {
    bool honoured = false;  // Whether @Contended counts in this class.
    uint32_t padding = 128;
};

// Needs the class's super, file and fields. Sets the offsets of its instance fields, instance_size, reference_offsets
// and has_contended_padding. java.lang.Class's first injected field must land at kMirroredClassOffset.
void lay_out_instance_fields(Class& klass, ContendedPolicy contended);

// Places the static fields behind the `start` bytes that every mirror has. Sets their offsets, mirror_size and
// static_reference_offsets.
void lay_out_static_fields(Class& klass, uint32_t start);

}  // namespace jmmvm::inline vm
