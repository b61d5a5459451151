// A method without bytecode that the VM makes for one descriptor. It claims a holder, but is none of its members.
#pragma once

#include <string>

#include "runtime/engine.h"
#include "vm/objects/method.h"

namespace jmmvm::inline runtime {

// Like every Method it lives in the metadata region.
struct SyntheticMethod : Method {
    MethodInfo own_info;
    std::string own_descriptor;

    // The last step in making one, after which it can be called. The name must outlive it.
    void declare(Class& claimed_holder, NameAndType member, bool is_static) {
        flags = AccessFlags(AccessFlags::kFinal | AccessFlags::kNative | AccessFlags::kSynthetic |
                            (is_static ? AccessFlags::kStatic : 0));
        own_descriptor = member.descriptor;
        own_info = {flags, member.name, own_descriptor, {}, {}};
        holder = &claimed_holder;
        info = &own_info;
        code = &own_info.code;
        argument_slots = static_cast<uint16_t>(parameter_slot_count(own_descriptor) + (is_static ? 0 : 1));
        return_type = basic_type_of(return_descriptor(own_descriptor));
        engine().prepare(*this);
    }
};

}  // namespace jmmvm::inline runtime
