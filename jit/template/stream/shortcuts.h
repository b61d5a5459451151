// Which methods an invoke may run in place, without a frame: intrinsics, leaf natives and trivial methods.
// A shortcut throws nothing itself. Where the callee would, the invoke makes the real call, so stack traces stay exact.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "jit/template/stream/shape.h"
#include "vm/bytecode/instruction.h"
#include "vm/classfile/constant_pool.h"
#include "vm/objects/method.h"

namespace jmmvm::jit {

struct Shortcut {
    Variant variant;
    BasicType type = BasicType::kVoid;
    Word extra = 0;  // For kInvokeExtra.
};

// Resolves and loads nothing.
std::optional<Shortcut> find_shortcut(const Method& method);

// The same for the JDK's methods that are known by name, which the compiler expands too.
std::optional<Shortcut> find_intrinsic(const Method& method);

// Such a call does nothing but register an object that has a finalizer. Its receiver is never null.
bool calls_object_constructor(const ConstantPool& pool, const Instruction& instruction);
// False if the method's calls of that kind can be left out.
bool may_construct_finalizable(const Method& caller);

// A method of the JDK for which the interpreter has machine code of its own.
struct Intrinsic {
    std::string_view class_name;
    std::string_view name;
    std::string_view descriptor;
    Variant variant;
    BasicType type = BasicType::kVoid;
    bool has_receiver = false;
};

// All but Unsafe's accessors, which are many and follow a pattern.
std::span<const Intrinsic> library_intrinsics();

// The offsets of String's fields, as the kInvokeExtra of its intrinsics holds them.
struct StringOffsets {
    uint8_t value;
    uint8_t coder;
    uint8_t hash;
    uint8_t unused = 0;
};

}  // namespace jmmvm::jit
