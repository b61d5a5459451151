// Writes the class of a lambda. For `IntSupplier next = () -> base + 1` it amounts to:
//
//     final class Caller$$Lambda$1 implements IntSupplier {
//         private final int arg$1;
//         private Caller$$Lambda$1(int base) { arg$1 = base; }
//         public int getAsInt() { return Caller.lambda$main$0(arg$1); }
//         static IntSupplier $entry(int base) { return new Caller$$Lambda$1(base); }
//     }
#include <atomic>
#include <string>

#include "runtime/classes/access.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/unloading.h"
#include "runtime/invoke/conversions.h"
#include "runtime/invoke/lambda.h"
#include "runtime/invoke/stub_class.h"
#include "runtime/jdk/known.h"
#include "runtime/jdk/release.h"
#include "runtime/memory/allocation.h"

namespace jmmvm::inline runtime {
namespace {

const KnownClass kSerializedLambda{"java/lang/invoke/SerializedLambda"};
constexpr std::string_view kSerializedLambdaConstructor =
    "(Ljava/lang/Class;Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;ILjava/lang/String;Ljava/lang/String;"
    "Ljava/lang/String;Ljava/lang/String;[Ljava/lang/Object;)V";

std::string next_class_suffix() {
    static std::atomic<uint32_t> count = 0;
    return jdk_release().numbers_lambda_classes ? "$$Lambda$" + std::to_string(++count) : "$$Lambda";
}

class LambdaClass {
public:
    LambdaClass(Class& caller, const Lambda& lambda)
        : caller_(caller),
          lambda_(lambda),
          captures_(lambda.factory.parameters),
          constructor_descriptor_(Signature{captures_, &primitive_class(BasicType::kVoid)}.descriptor()),
          stub_(caller, next_class_suffix()) {}

    Result<Method*> define(JavaThread& thread) {
        const Result<Class*> nest_host = nest_host_of(thread, caller_);
        if (!nest_host) return kThrown;
        for (const Class* interface : lambda_.interfaces) stub_.writer().add_interface(interface->name);
        add_fields_and_constructor();
        for (const Signature& signature : lambda_.methods) add_forwarder(signature);
        if (lambda_.is_serializable) {
            const Result<Class*> serialized_lambda = kSerializedLambda.load(thread);
            if (!serialized_lambda) return kThrown;
            add_write_replace(**serialized_lambda);
        }
        if (captures_.empty()) return define_with_one_instance(thread, **nest_host);
        add_allocating_entry();
        return stub_.define(thread, *nest_host);
    }

private:
    static std::string field_name(size_t capture) { return "arg$" + std::to_string(capture + 1); }

    void load_capture(StubMethod& method, size_t capture) {
        method->load(BasicType::kReference, 0);
        method->field(Opcode::getfield, stub_.name(), field_name(capture), captures_[capture]->descriptor());
    }

    // The fields are final, so that even a lambda published by a race shows what it captured (JLS 17.5).
    // Object's constructor does nothing, and trusted code need not call it.
    void add_fields_and_constructor() {
        StubMethod constructor = stub_.add_method(AccessFlags::kPrivate, "<init>", constructor_descriptor_);
        uint32_t local = 1;
        for (size_t i = 0; i < captures_.size(); ++i) {
            const std::string descriptor = captures_[i]->descriptor();
            stub_.writer().add_field(AccessFlags::kPrivate | AccessFlags::kFinal, field_name(i), descriptor);
            constructor->load(BasicType::kReference, 0).load(captures_[i]->basic_type(), local);
            constructor->field(Opcode::putfield, stub_.name(), field_name(i), descriptor);
            local += slot_count(captures_[i]->basic_type());
        }
        constructor->return_value(BasicType::kVoid);
    }

    void add_forwarder(const Signature& signature) {
        const bool is_bridge = &signature != &lambda_.methods.front();
        StubMethod method = stub_.add_method(AccessFlags::kPublic | (is_bridge ? AccessFlags::kBridge : 0),
                                             lambda_.method_name, signature.descriptor());
        if (lambda_.target.method->is_constructor) {
            method.type_instruction(Opcode::new_, *lambda_.target.named);
            method->emit(Opcode::dup);
        }
        for (size_t i = 0; i < captures_.size(); ++i) load_capture(method, i);
        uint32_t local = 1;
        for (size_t i = 0; i < signature.parameters.size(); ++i) {
            load_argument(method, *signature.parameters[i], local, i);
            local += slot_count(signature.parameters[i]->basic_type());
        }
        method.call(*lambda_.target.named, *lambda_.target.method);
        if (signature.result->basic_type() != BasicType::kVoid) {
            emit_conversion(method, *lambda_.implementation.result, *signature.result);
        }
        method->return_value(signature.result->basic_type());
    }

    void load_argument(StubMethod& method, const Class& erased, uint32_t local, size_t position) {
        Class& dynamic = *lambda_.dynamic.parameters[position];
        Class& wanted = *lambda_.implementation.parameters[captures_.size() + position];
        method->load(erased.basic_type(), local);
        emit_conversion(method, erased, dynamic);
        // Between references this one is always an upcast.
        if (dynamic.is_primitive() || wanted.is_primitive()) emit_conversion(method, dynamic, wanted);
    }

    // What is written in the lambda's place names it well enough for the caller's $deserializeLambda$.
    void add_write_replace(Class& serialized_lambda) {
        const Method& target = *lambda_.target.method;
        StubMethod method =
            stub_.add_method(AccessFlags::kPrivate | AccessFlags::kFinal, "writeReplace", "()Ljava/lang/Object;");
        method.type_instruction(Opcode::new_, serialized_lambda);
        method->emit(Opcode::dup);
        method.push_mirror(caller_);
        method->push_string(lambda_.factory.result->name).push_string(lambda_.method_name);
        method->push_string(lambda_.methods.front().descriptor());
        method->push_int(static_cast<int32_t>(lambda_.target.kind));
        method->push_string(target.holder->name).push_string(target.name()).push_string(target.descriptor());
        method->push_string(lambda_.dynamic.descriptor());
        method->push_int(static_cast<int32_t>(captures_.size()));
        method.type_instruction(Opcode::anewarray, *core_classes().object);
        for (size_t i = 0; i < captures_.size(); ++i) {
            method->emit(Opcode::dup).push_int(static_cast<int32_t>(i));
            load_capture(method, i);
            emit_conversion(method, *captures_[i], *core_classes().object);
            method->array_store(BasicType::kReference);
        }
        method.call(serialized_lambda, "<init>", kSerializedLambdaConstructor);
        method->return_value(BasicType::kReference);
    }

    void add_allocating_entry() {
        StubMethod entry = stub_.add_entry(lambda_.factory.descriptor());
        entry->type_instruction(Opcode::new_, stub_.name()).emit(Opcode::dup);
        entry.load_parameters(constructor_descriptor_, 0);
        entry->invoke(Opcode::invokespecial, stub_.name(), "<init>", constructor_descriptor_);
        entry->return_value(BasicType::kReference);
    }

    Result<Method*> define_with_one_instance(JavaThread& thread, Class& nest_host) {
        Object** root = add_group_root(group_of(&caller_), nullptr);
        StubMethod entry = stub_.add_entry(lambda_.factory.descriptor());
        entry.push_object(root);
        entry->return_value(BasicType::kReference);
        const Result<Method*> defined = stub_.define(thread, &nest_host);
        if (!defined || *defined == nullptr) return defined;
        const Result<Object*> instance = allocate_instance(thread, *defined->holder);
        if (!instance) return kThrown;
        *root = *instance;
        return defined;
    }

    Class& caller_;
    const Lambda& lambda_;
    const std::vector<Class*>& captures_;
    std::string constructor_descriptor_;
    StubClass stub_;
};

}  // namespace

Result<Method*> define_lambda_class(JavaThread& thread, Class& caller, const Lambda& lambda) {
    return LambdaClass(caller, lambda).define(thread);
}

}  // namespace jmmvm::inline runtime
