// What the generators of result classes and of harnesses share.
#include "harness/jcstress/generated_classes.h"

namespace jmmvm::harness {

void add_default_constructor(ClassWriter& writer, std::string_view super_name) {
    writer.add_method(AccessFlags::kPublic, "<init>", "()V")
        .load(BasicType::kReference, 0)
        .invoke(Opcode::invokespecial, super_name, "<init>", "()V")
        .return_value(BasicType::kVoid);
}

MethodWriter& emit_new(MethodWriter& code, std::string_view class_name) {
    return code.type_instruction(Opcode::new_, class_name)
        .emit(Opcode::dup)
        .invoke(Opcode::invokespecial, class_name, "<init>", "()V");
}

}  // namespace jmmvm::harness
