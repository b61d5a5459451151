// Writing and defining the classes of direct links.
#include "runtime/invoke/stub_class.h"

#include <algorithm>
#include <bit>

#include "runtime/classes/initialization.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/mirrors.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

// A hidden caller's name ends in "+0x...", which the JDK spells with an underscore in the names of its lambdas.
std::string stub_name(const Class& caller, std::string_view suffix) {
    std::string name(caller.name);
    if (caller.is_hidden) name[name.rfind('+')] = '_';
    return name.append(suffix);
}

Opcode invocation_of(const Class& named, const Method& method) {
    if (method.flags.is_static()) return Opcode::invokestatic;
    if (method.is_constructor) return Opcode::invokespecial;
    return named.is_interface() ? Opcode::invokeinterface : Opcode::invokevirtual;
}

}  // namespace

void StubMethod::call(Class& named, Method& method) {
    const ConstantTag tag = named.is_interface() ? ConstantTag::kInterfaceMethodref : ConstantTag::kMethodref;
    owner_.bind(named);
    owner_.bind(owner_.writer_.pool().member(tag, named.name, method.name(), method.descriptor()),
                Selector(named, method).bits());
    code_.invoke(invocation_of(named, method), named.name, method.name(), method.descriptor(), named.is_interface());
}

void StubMethod::call(Class& holder, std::string_view name, std::string_view descriptor) {
    Method* method = holder.find_declared_method(name, descriptor);
    check(method != nullptr, "the JDK has each method that a stub calls");
    call(*method);
}

void StubMethod::get_field(Field& field) {
    owner_.bind(*field.holder);
    owner_.bind(owner_.writer_.pool().member(ConstantTag::kFieldref, field.holder->name, field.name, field.descriptor),
                std::bit_cast<uint64_t>(&field));
    code_.field(Opcode::getfield, field.holder->name, field.name, field.descriptor);
}

void StubMethod::type_instruction(Opcode opcode, Class& type) {
    owner_.bind(type);
    code_.type_instruction(opcode, type.name);
}

// A String entry stands in for the object. A root serves as the constant's slot, being a full pointer too.
void StubMethod::push_object(Object* const* root) {
    const uint16_t index = owner_.writer_.pool().string("object " + std::to_string(owner_.bindings_.size()));
    owner_.bind(index, std::bit_cast<uint64_t>(root));
    code_.push_constant(index, BasicType::kReference);
}

void StubMethod::load_parameters(std::string_view descriptor, uint32_t first_local) {
    for (const std::string_view parameter : parameter_descriptors(descriptor)) {
        code_.load(basic_type_of(parameter), first_local);
        first_local += slot_count(basic_type_of(parameter));
    }
}

StubClass::StubClass(Class& caller, std::string_view suffix)
    : caller_(caller),
      name_(stub_name(caller, suffix)),
      writer_(name_, "java/lang/Object", AccessFlags::kSuper | AccessFlags::kFinal | AccessFlags::kSynthetic) {}

StubMethod StubClass::add_method(uint16_t flags, std::string_view name, std::string_view descriptor) {
    return {*this, writer_.add_method(flags, name, descriptor)};
}

StubMethod StubClass::add_entry(std::string_view descriptor) {
    return add_method(AccessFlags::kPrivate | AccessFlags::kStatic | AccessFlags::kSynthetic, kStubEntryName,
                      descriptor);
}

Result<Method*> StubClass::define(JavaThread& thread, Class* nest_host) {
    if (is_ambiguous_) return nullptr;
    const Rooted<> protection_domain(thread, kMirrorProtectionDomain.get(caller_.mirror));
    ClassDefinition definition;
    definition.expected_name = name_;
    definition.protection_domain = protection_domain;
    definition.source = caller_.name;
    definition.is_hidden = true;
    definition.is_generated = true;
    definition.nest_host = nest_host;
    definition.owner = &caller_;
    const Result<Class*> stub = define_class(thread, *caller_.loader, writer_.finish(), definition);
    if (!stub) return kThrown;
    for (const auto& [index, resolved] : bindings_) stub->resolved[index].store(resolved, std::memory_order_release);
    if (!initialize_class(thread, **stub)) return kThrown;

    Method& entry = stub->methods.back();
    check(entry.name() == kStubEntryName, "a stub's entry is its last method");
    stub->methods = stub->methods.first(stub->methods.size() - 1);
    return &entry;
}

void StubClass::bind(uint16_t index, uint64_t resolved) {
    const auto earlier = std::ranges::find(bindings_, index, &std::pair<uint16_t, uint64_t>::first);
    if (earlier == bindings_.end()) {
        bindings_.emplace_back(index, resolved);
    } else if (earlier->second != resolved) {
        is_ambiguous_ = true;
    }
}

void StubClass::bind(Class& type) { bind(writer_.pool().class_ref(type.name), std::bit_cast<uint64_t>(&type)); }

}  // namespace jmmvm::inline runtime
