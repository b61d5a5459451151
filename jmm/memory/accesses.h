// The running thread's reads, writes, atomic updates and fences, under whichever model is in use. They are called only
// while execution.is_tracking, and each may let other threads run.
#pragma once

#include <cstdint>

#include "jmm/events.h"
#include "jmm/memory/variable.h"
#include "runtime/memory/memory_access.h"

namespace jmmvm::jmm {

Bits read_variable(Variable variable, AccessMode mode);
// The same. If the VM or JNI code has stored a private object in a shared one, this is where that is noticed.
Object* read_reference(Variable variable, AccessMode mode);
void write_variable(Variable variable, Bits value, AccessMode mode);

struct Update {
    enum class Kind : uint8_t { kCompareAndExchange, kExchange, kAdd };

    Kind kind;
    Bits operand;
    Bits expected = 0;
};

// A read and a write in one step, as strong as the name of the Unsafe method says. Returns the value that it found.
Bits update_variable(Variable variable, Update update);

void pass_fence(Barriers barriers);

// A constructor of a class with final fields is about to return.
void freeze_final_fields();

}  // namespace jmmvm::jmm
