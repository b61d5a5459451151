#include "vm/objects/method.h"

#include "vm/bytecode/subroutines.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"

namespace jmmvm::inline vm {

bool Method::can_be_overridden() const {
    constexpr uint16_t kNeverOverridden = AccessFlags::kStatic | AccessFlags::kPrivate | AccessFlags::kFinal;
    return !flags.has_any(kNeverOverridden) && !is_constructor && !holder->flags.is_final();
}

bool Method::is_hidden() const {
    // C++ that stands in for an abstract method throws on its caller's behalf. Where it stands in for bytecode, it runs
    // that bytecode to throw.
    const bool is_stand_in = kind == MethodKind::kNative && !flags.is_native();
    // The VM's own methods, such as linkers and those that concatenate strings, are no members of their holders.
    const bool is_made_by_vm = flags.is_native() && flags.has_any(AccessFlags::kSynthetic) && holder->is_trusted;
    if (holder->is_hidden || is_made_by_vm || is_stand_in) return true;
    return holder->is_trusted && has_annotation(holder->pool(), info->attributes, kHiddenAnnotation);
}

int32_t Method::line_number(uint32_t bci) const {
    if (flags.is_native()) return -2;
    if (code->bytecode.empty()) return -1;
    const auto line =
        line_number_at(holder->pool(), *code, subroutine_free_code ? subroutine_free_code->original_bci(bci) : bci);
    return line ? *line : -1;
}

std::string Method::source_signature() const { return to_source_method(holder->name, name(), descriptor()); }

}  // namespace jmmvm::inline vm
