// A hidden class that the VM writes for one call site. It is trusted, and its frames stay out of stack traces.
//
// Its constant pool comes resolved. So its code can use members and classes that it could neither name nor access, ask
// no class loader for anything, and load any object with ldc.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/values/result.h"
#include "vm/classfile/class_writer.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

inline constexpr std::string_view kStubEntryName = "$entry";

class StubClass;

// Adds to MethodWriter the instructions that take resolved operands.
class StubMethod {
public:
    StubMethod(StubClass& owner, MethodWriter& code) : owner_(owner), code_(code) {}

    MethodWriter* operator->() const { return &code_; }

    // With whichever instruction suits the method.
    void call(Class& named, Method& method);
    void call(Method& method) { call(*method.holder, method); }
    void call(Class& holder, std::string_view name, std::string_view descriptor);

    void get_field(Field& field);
    void type_instruction(Opcode opcode, Class& type);
    void push_object(Object* const* root);  // A root that lives as long as the caller.
    void push_mirror(const Class& type) { push_object(&type.mirror); }

    // Pushes the parameters of a method descriptor, which start at this local.
    void load_parameters(std::string_view descriptor, uint32_t first_local);

private:
    StubClass& owner_;
    MethodWriter& code_;
};

class StubClass {
public:
    // It joins the caller's package and loader, and takes its name with a suffix.
    StubClass(Class& caller, std::string_view suffix);

    const std::string& name() const { return name_; }
    ClassWriter& writer() { return writer_; }

    StubMethod add_method(uint16_t flags, std::string_view name, std::string_view descriptor);

    // The last method to be added: the static one that the call site calls.
    StubMethod add_entry(std::string_view descriptor);

    // Defines and initialises the class, and returns its entry, which reflection does not list. Null in the odd case
    // that the code uses two classes of one name.
    Result<Method*> define(JavaThread& thread, Class* nest_host = nullptr);

private:
    friend class StubMethod;

    void bind(uint16_t index, uint64_t resolved);
    void bind(Class& type);

    Class& caller_;
    std::string name_;
    ClassWriter writer_;
    std::vector<std::pair<uint16_t, uint64_t>> bindings_;  // Pool indexes, and their values for Class::resolved.
    bool is_ambiguous_ = false;
};

}  // namespace jmmvm::inline runtime
