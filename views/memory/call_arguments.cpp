#include "views/memory/call_arguments.h"

#include <fmt/format.h>

#include <vector>

#include "jmm/library/code_kinds.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/values/strings.h"
#include "vm/bytecode/instruction.h"
#include "vm/bytecode/reference_maps.h"
#include "vm/classfile/descriptor.h"
#include "vm/objects/class.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

constexpr size_t kLongestString = 24;
constexpr std::string_view kOther = "...";

std::string number_text(char type, Slot slot) {
    switch (type) {
        case 'Z': return fmt::format("{}", slot.as<bool>());
        case 'J': return fmt::format("{}", slot.as<int64_t>());
        case 'F': return fmt::format("{}", slot.as<float>());
        case 'D': return fmt::format("{}", slot.as<double>());
        default: return fmt::format("{}", slot.as<int32_t>());
    }
}

std::string reference_text(Object* object) {
    if (object == nullptr) return "null";
    const Class& klass = object->klass();
    if (klass.name == "java/lang/String") {
        const std::string text = to_utf8(object);
        return text.size() <= kLongestString && text.find('\n') == std::string::npos ? '"' + text + '"'
                                                                                     : std::string(kOther);
    }
    if (klass.name == "java/lang/Integer")
        return std::to_string(object->get<int32_t>(klass.find_declared_field("value", "I")->offset));
    if (klass.name == "java/lang/Long")
        return std::to_string(object->get<int64_t>(klass.find_declared_field("value", "J")->offset));
    return std::string(kOther);
}

}  // namespace

// A call leaves its arguments on the caller's operand stack, so they are there however the callee has changed its own.
std::string arguments_text(const JavaThread& thread) {
    Frame* callee = nullptr;
    for (Frame& frame : JavaFrames(thread)) {
        if (jmm::kind_of(frame) > jmm::CodeKind::kGenerated) {
            callee = &frame;
            continue;
        }
        if (callee == nullptr || callee->caller != &frame || frame.method->kind != MethodKind::kBytecode) return "";
        const Instruction call(frame.method->code->bytecode, bytecode_index(frame));
        const Method& method = *callee->method;
        const bool is_that_call = is_invoke(call.opcode()) && call.opcode() != Opcode::invokedynamic &&
                                  !method.is_hidden() &&
                                  stack_effect(call, frame.method->holder->pool()).popped == method.argument_slots;
        if (!is_that_call) return "";

        uint32_t slot = reference_maps_of(*frame.method).at(call.bci()).slot_count() - method.argument_slots;
        slot += method.flags.is_static() ? 0 : 1;
        std::vector<std::string> texts;
        bool says_anything = false;
        for (const std::string_view type : parameter_descriptors(method.descriptor())) {
            Slot& value = frame.slots()[slot];
            texts.push_back(type.size() > 1 ? reference_text(value.reference()) : number_text(type.front(), value));
            says_anything |= texts.back() != kOther;
            slot += type == "J" || type == "D" ? 2 : 1;
        }
        return says_anything ? "(" + join(texts, ", ") + ")" : "";
    }
    return "";
}

}  // namespace jmmvm::views
