// Which constants ldc can push and a bootstrap method can take as arguments.
#pragma once

#include "vm/classfile/constant_pool.h"

namespace jmmvm::inline vm {

// JVMS table 4.4-C
constexpr bool is_loadable(ConstantTag tag) {
    using enum ConstantTag;
    return (kInteger <= tag && tag <= kString) || tag == kMethodHandle || tag == kMethodType || tag == kDynamic;
}

}  // namespace jmmvm::inline vm
