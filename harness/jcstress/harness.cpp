// Generates the harness and the subject of a test.
#include "harness/jcstress/harness.h"

#include <fmt/format.h>

#include <algorithm>

#include "harness/jcstress/generated_classes.h"
#include "harness/jcstress/result_classes.h"

namespace jmmvm::harness {
namespace {

using enum BasicType;

struct Signature {
    std::string_view name;
    std::string_view descriptor;
};

constexpr std::string_view kTakesStateAndResult = "(Ljava/lang/Object;Ljava/lang/Object;)V";
constexpr Signature kNewState = {"newState", "()Ljava/lang/Object;"};
constexpr Signature kNewResult = {"newResult", "()Ljava/lang/Object;"};
constexpr Signature kArbiter = {"arbiter", kTakesStateAndResult};
constexpr Signature kOutcome = {"outcome", "(Ljava/lang/Object;)Ljava/lang/String;"};
constexpr Signature kSignal = {"signal", "(Ljava/lang/Object;Ljava/lang/Thread;)V"};
constexpr Signature kSignalWithoutThread = {"signal", "(Ljava/lang/Object;)V"};

std::string actor_name(size_t index) { return fmt::format("actor{}", index); }

class HarnessGenerator {
public:
    explicit HarnessGenerator(const JcstressTest& test)
        : test_(test),
          name_(test.harness_class()),
          writer_(name_, kObjectClass, kGeneratedClassFlags, kGeneratedClassVersion) {}

    GeneratedClass generate() {
        if (test_.test_class != test_.state_class) add_shared_test();
        emit_new(add(kNewState), test_.state_class).return_value(kReference);
        add_result_methods();
        for (size_t i = 0; i < test_.actors.size(); ++i)
            add_call({actor_name(i), kTakesStateAndResult}, test_.actors[i]);
        if (test_.arbiter) {
            add_call(kArbiter, *test_.arbiter);
        } else {
            add(kArbiter).return_value(kVoid);
        }
        if (test_.signal) {
            add_call(kSignal, *test_.signal);
            if (std::ranges::count(test_.signal->arguments, TestMethod::Argument::kThread) == 0)
                add_call(kSignalWithoutThread, *test_.signal);
        }
        return {name_, writer_.finish()};
    }

private:
    static constexpr std::string_view kSharedTest = "TEST";

    MethodWriter& add(Signature method) {
        return writer_.add_method(AccessFlags::kPublic | AccessFlags::kStatic, method.name, method.descriptor);
    }

    void add_shared_test() {
        const std::string type = descriptor_of_class_name(test_.test_class);
        writer_.add_field(AccessFlags::kPrivate | AccessFlags::kStatic | AccessFlags::kFinal, kSharedTest, type);
        emit_new(writer_.add_method(AccessFlags::kStatic, "<clinit>", "()V"), test_.test_class)
            .field(Opcode::putstatic, name_, kSharedTest, type)
            .return_value(kVoid);
    }

    void add_result_methods() {
        MethodWriter& outcome = add(kOutcome);
        if (test_.mode == JcstressTest::Mode::kTermination) {
            add(kNewResult).emit(Opcode::aconst_null).return_value(kReference);
            outcome.push_string(kTerminatedOutcome).return_value(kReference);
            return;
        }
        emit_new(add(kNewResult), test_.result_class).return_value(kReference);
        if (test_.result_fields.empty()) {
            outcome.load(kReference, 0)
                .invoke(Opcode::invokevirtual, kObjectClass, "toString", kReturnsString)
                .return_value(kReference);
        } else {
            emit_joined_fields(outcome, test_.result_class, test_.result_fields);
        }
    }

    void add_call(Signature signature, const TestMethod& method) {
        MethodWriter& code = add(signature);
        if (!method.is_static && test_.test_class == test_.state_class) {
            push_argument(code, signature, TestMethod::Argument::kState);
        } else if (!method.is_static) {
            code.field(Opcode::getstatic, name_, kSharedTest, descriptor_of_class_name(test_.test_class));
        }
        for (const TestMethod::Argument argument : method.arguments) push_argument(code, signature, argument);
        code.invoke(method.is_static ? Opcode::invokestatic : Opcode::invokevirtual, test_.test_class, method.name,
                    method.descriptor);
        code.return_value(kVoid);  // It discards whatever the method has returned.
    }

    void push_argument(MethodWriter& code, Signature caller, TestMethod::Argument argument) const {
        if (argument == TestMethod::Argument::kState) {
            code.load(kReference, 0).type_instruction(Opcode::checkcast, test_.state_class);
        } else if (argument == TestMethod::Argument::kResult) {
            code.load(kReference, 1).type_instruction(Opcode::checkcast, test_.result_class);
        } else if (caller.name == kSignal.name) {
            code.load(kReference, 1);
        } else {
            code.invoke(Opcode::invokestatic, "java/lang/Thread", "currentThread", "()Ljava/lang/Thread;");
        }
    }

    const JcstressTest& test_;
    std::string name_;
    ClassWriter writer_;
};

// Implements the methods that java/jmmvm/stress/Subject.java declares.
class SubjectGenerator {
public:
    explicit SubjectGenerator(const JcstressTest& test)
        : test_(test), writer_(test.subject_class(), kSubject, kGeneratedClassFlags, kGeneratedClassVersion) {}

    GeneratedClass generate() {
        add_default_constructor(writer_, kSubject);
        for (const Signature method : {kNewState, kNewResult, kArbiter, kOutcome}) add_forwarder(method);
        if (test_.signal) add_forwarder(kSignal);
        add_act();
        if (!test_.result_fields.empty()) add_classify();
        return {test_.subject_class(), writer_.finish()};
    }

private:
    static constexpr std::string_view kSubject = "jmmvm/stress/Subject";
    static constexpr std::string_view kNode = "jmmvm/stress/OutcomeTree";

    void forward(MethodWriter& code, Signature method, uint32_t first_local) const {
        const size_t count = parameter_descriptors(method.descriptor).size();
        for (uint32_t i = 0; i < count; ++i) code.load(kReference, first_local + i);
        code.invoke(Opcode::invokestatic, test_.harness_class(), method.name, method.descriptor);
        code.return_value(basic_type_of(return_descriptor(method.descriptor)));
    }

    void add_forwarder(Signature method) {
        forward(writer_.add_method(AccessFlags::kPublic, method.name, method.descriptor), method, 1);
    }

    void add_act() {
        MethodWriter& code =
            writer_.add_method(AccessFlags::kPublic, "act", "(ILjava/lang/Object;Ljava/lang/Object;)V");
        std::vector<SwitchCase> cases;
        cases.reserve(test_.actors.size());
        for (int32_t i = 0; i < std::ssize(test_.actors); ++i) cases.push_back({i, code.new_label()});
        code.load(kInt, 1).switch_on(Opcode::tableswitch, cases, cases.front().target);
        for (const SwitchCase& each : cases)
            forward(code.bind(each.target), {actor_name(each.key), kTakesStateAndResult}, 2);
    }

    void add_classify() {
        MethodWriter& code = writer_.add_method(AccessFlags::kPublic, "classify",
                                                fmt::format("(L{0};{1})L{0};", kNode, kObjectDescriptor));
        code.load(kReference, 1);
        for (const ResultField& field : test_.result_fields) {
            code.load(kReference, 2).type_instruction(Opcode::checkcast, test_.result_class);
            code.field(Opcode::getfield, test_.result_class, field.name, field.descriptor);
            std::string_view type = "J";
            switch (basic_type_of(field.descriptor)) {
                case kReference: type = kObjectDescriptor; break;
                case kFloat: code.emit(Opcode::f2d); [[fallthrough]];
                case kDouble: type = "D"; break;
                case kLong: break;
                default: code.emit(Opcode::i2l);
            }
            code.invoke(Opcode::invokevirtual, kNode, "child", fmt::format("({})L{};", type, kNode));
        }
        code.return_value(kReference);
    }

    const JcstressTest& test_;
    ClassWriter writer_;
};

}  // namespace

std::vector<GeneratedClass> harness_classes(std::span<const JcstressTest> tests) {
    std::vector<GeneratedClass> classes;
    for (const JcstressTest& test : tests) {
        classes.push_back(HarnessGenerator(test).generate());
        classes.push_back(SubjectGenerator(test).generate());
    }
    return classes;
}

}  // namespace jmmvm::harness
