// asmjit's assembler, plus what the templates and the compiler both need of it.
#pragma once

#include <asmjit/x86.h>

#include <functional>

#include "runtime/threads/java_thread.h"
#include "vm/barriers.h"
#include "vm/objects/object.h"

namespace jmmvm::jit {

namespace x86 = asmjit::x86;
using asmjit::Label;

inline constexpr x86::Gp kThread = x86::r15;  // The JavaThread, as in HotSpot.

inline x86::Mem field_at(const x86::Gp& base, size_t offset, uint32_t size = sizeof(void*)) {
    return x86::ptr(base, static_cast<int32_t>(offset), size);
}
inline x86::Mem thread_field(size_t offset) { return field_at(kThread, offset); }
inline x86::Mem mark_word_of(const x86::Gp& object) { return field_at(object, Object::kMarkOffset); }
inline x86::Mem class_of(const x86::Gp& object) { return field_at(object, Object::kClassOffset, 4); }
inline x86::Mem length_of(const x86::Gp& array) { return field_at(array, Array::kLengthOffset, 4); }

class MacroAssembler : public x86::Assembler, private asmjit::ErrorHandler {
public:
    explicit MacroAssembler(uint64_t base_address);
    ~MacroAssembler() override;

    // Code that rarely runs goes at the end, out of the way. It must end in a jump.
    virtual Label cold(const char* name, std::function<void()> body) = 0;

    // For listings: a comment on the next machine instruction, and a label with a name.
    virtual void note(const char* text) = 0;
    virtual void bind_as(const Label& label, const char* name) = 0;

    // Emits the barrier's instruction, if x86 needs one, and names it in the listing either way.
    void barrier(Barrier barrier);

    // After the store of a reference.
    void mark_card(const x86::Mem& address, const x86::Gp& scratch);

protected:
    // The code, which must be complete and need no relocation.
    std::span<const uint8_t> finished_code();

private:
    void handleError(asmjit::Error error, const char* message, asmjit::BaseEmitter* origin) override;

    asmjit::CodeHolder holder_;
};

}  // namespace jmmvm::jit
