// A method of a loaded class.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <string_view>

#include "vm/classfile/class_file.h"
#include "vm/classfile/descriptor.h"
#include "vm/forward.h"

namespace jmmvm::inline vm {

class SubroutineFreeCode;

// What an engine does on entering a method.
enum class MethodKind : uint8_t {
    kBytecode,  // Interpret `code`.
    kNative,    // Call C++: a native method, one that the VM replaces, or an abstract one, which throws.
    kLinker,    // MethodHandle.invokeBasic or linkTo*: find the real target among the arguments and enter that.
};

struct Method {
    static constexpr int32_t kNoVtableIndex = -1;

    // The engine's own form of the method, made when it first runs.
    std::atomic<const void*> entry = nullptr;
    // What compiled code calls: the method's own compiled code, or else a stub that leads to the interpreter.
    std::atomic<const void*> compiled_entry = nullptr;

    Class* holder = nullptr;
    const MethodInfo* info = nullptr;
    const Code* code = nullptr;  // What runs: info->code, or its copy with subroutines expanded.
    std::atomic<const NativeMethod*> native = nullptr;
    int32_t vtable_index = kNoVtableIndex;  // None if it is static, a constructor, private, or in an interface.
    AccessFlags flags;
    uint16_t argument_slots = 0;  // With the receiver.
    MethodKind kind = MethodKind::kBytecode;
    BasicType return_type = BasicType::kVoid;
    bool is_constructor = false;
    bool is_signature_polymorphic = false;    // JVMS 2.9.3
    std::atomic<bool> is_overridden = false;  // By a linked class. Kept only by an engine that compiles.

    // Made on demand.
    std::atomic<const ReferenceMaps*> reference_maps = nullptr;
    std::atomic<std::atomic<const CallSite*>*> call_sites = nullptr;  // By bytecode index.
    const SubroutineFreeCode* subroutine_free_code = nullptr;

    std::string_view name() const { return info->name; }
    std::string_view descriptor() const { return info->descriptor; }
    bool is_class_initializer() const { return name() == "<clinit>"; }

    // False if every receiver gets this very method, so that a call needs no dispatch.
    bool can_be_overridden() const;

    // Left out of stack traces: a method of a hidden class, or one that the JDK marks @Hidden.
    bool is_hidden() const;

    // -1 if the class file does not say, and -2 in a native method, as StackTraceElement wants it.
    int32_t line_number(uint32_t bci) const;

    // "int java.lang.String.indexOf(int, int)"
    std::string source_signature() const;
};

}  // namespace jmmvm::inline vm
