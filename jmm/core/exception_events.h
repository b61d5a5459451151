// An exception that ends a thread of a modelled execution.
#pragma once

#include "runtime/events/event_channel.h"
#include "vm/forward.h"

namespace jmmvm {}

namespace jmmvm::jmm {

struct ModelThread;

struct UncaughtException {
    const ModelThread* thread;
    Object* exception;  // Raw.
};

inline EventChannel<UncaughtException> uncaught_exceptions;

}  // namespace jmmvm::jmm
