// An exception that ends a thread of a modelled execution.
#pragma once

#include "vm/forward.h"

namespace jmmvm::jmm {

struct ModelThread;

struct UncaughtException {
    const ModelThread* thread;
    Object* exception;  // Raw.
};

}  // namespace jmmvm::jmm
