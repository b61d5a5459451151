// Reads one jcstress test from the annotations of its class, by the rules of jcstress's annotation processor.
#include "harness/jcstress/test_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "harness/jcstress/annotations.h"
#include "harness/jcstress/pattern.h"
#include "harness/jcstress/result_classes.h"
#include "vm/classfile/descriptor.h"
#include "vm/support/errors.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::harness {
namespace {

using Mode = JcstressTest::Mode;

std::string text_of(const AnnotationValue& value) { return encode_utf8(decode_utf8(value.text)); }

Expectation expectation_named(std::string_view constant) {
    if (constant == "ACCEPTABLE_INTERESTING") return Expectation::kInteresting;
    if (constant.starts_with("ACCEPTABLE")) return Expectation::kAcceptable;
    return constant == "FORBIDDEN" ? Expectation::kForbidden : Expectation::kUnknown;
}

const MethodInfo* find_method(const ClassFile& file, std::string_view name, std::string_view descriptor) {
    const auto found = std::ranges::find_if(
        file.methods, [&](const MethodInfo& method) { return method.name == name && method.descriptor == descriptor; });
    return found == file.methods.end() ? nullptr : &*found;
}

class TestReader {
public:
    TestReader(ClassFinder& finder, const ClassFile& file) : finder_(finder), file_(file) {}

    JcstressTest read() {
        test_.name = dotted_name(file_.name);
        test_.test_class = file_.name;
        read_mode();
        // The meta class comes first, so its outcomes win. The test's own description replaces that class's.
        if (const auto meta = inherited(file_.name, "JCStressMeta")) read_metadata(meta_class(*meta));
        read_metadata(file_.name);
        if (inherited(file_.name, "State")) test_.state_class = file_.name;
        // jcstress sees only the test's own methods. Where it would find no actor, those of a superclass will do.
        for (const ClassFile* holder : finder_.lineage(file_.name)) {
            if (test_.actors.empty()) read_methods(*holder);
        }
        if (test_.actors.empty()) fail("it has no @Actor method");
        if (test_.mode == Mode::kContinuous) {
            finish_continuous();
        } else {
            finish_termination();
        }
        require_constructor(test_.test_class);
        require_constructor(test_.state_class);
        return test_;
    }

private:
    [[noreturn]] void fail(std::string_view problem) const {
        throw CommandError(fmt::format("jcstress test {}: {}", test_.name, problem));
    }

    // As Class.getAnnotation finds an @Inherited one.
    std::optional<AnnotationValue> inherited(std::string_view class_name, std::string_view annotation) const {
        for (const ClassFile* file : finder_.lineage(class_name)) {
            if (auto found = find_jcstress_annotation(*file, file->attributes, annotation)) return found;
        }
        return std::nullopt;
    }

    // javac wraps repeated annotations in a container, so a lone one and a container are inherited separately.
    std::vector<AnnotationValue> repeated(std::string_view class_name, std::string_view annotation) const {
        std::vector<AnnotationValue> all;
        const auto lone = inherited(class_name, annotation);
        if (lone) all.push_back(*lone);
        if (const auto container = inherited(class_name, fmt::format("{0}${0}s", annotation))) {
            const std::vector<AnnotationValue>& parts = container->element("value").parts;
            const ClassFile& file = *finder_.find(class_name);
            const bool lone_is_nearer = find_jcstress_annotation(file, file.attributes, annotation).has_value();
            all.insert(lone_is_nearer ? all.end() : all.begin(), parts.begin(), parts.end());
        }
        return all;
    }

    void read_mode() {
        const AnnotationValue annotation = inherited(file_.name, "JCStressTest").value_or(AnnotationValue());
        const std::string_view mode = annotation.element("value").text;
        if (mode == "Termination") {
            test_.mode = Mode::kTermination;
        } else if (!mode.empty() && mode != "Continuous") {
            fail(fmt::format("jmmvm has no Mode.{}", mode));
        }
    }

    std::string_view meta_class(const AnnotationValue& meta) const {
        const std::string_view descriptor = meta.element("value").text;
        const std::string_view name = descriptor.ends_with(';') && descriptor.starts_with('L')
                                          ? class_name_of_descriptor(descriptor)
                                          : descriptor;
        if (finder_.find(name) == nullptr)
            fail(fmt::format("its @JCStressMeta, {}, is not on the class path", dotted_name(name)));
        return name;
    }

    void read_metadata(std::string_view class_name) {
        for (const AnnotationValue& outcome : repeated(class_name, "Outcome")) {
            const std::vector<AnnotationValue>& ids = outcome.element("id").parts;
            for (const AnnotationValue& id : ids) add_outcome(text_of(id), outcome);
            if (ids.empty()) add_outcome(text_of(outcome.element("id")), outcome);
        }
        for (const AnnotationValue& ref : repeated(class_name, "Ref"))
            test_.references.push_back(text_of(ref.element("value")));
        const auto description = inherited(class_name, "Description");
        if (description) test_.description = text_of(description->element("value"));
    }

    void add_outcome(const std::string& id, const AnnotationValue& outcome) {
        if (const Pattern pattern(id); !pattern.error().empty()) {
            fail(fmt::format("the @Outcome id \"{}\" is no regular expression: {}", id, pattern.error()));
        }
        test_.outcomes.push_back(
            {id, expectation_named(outcome.element("expect").text), text_of(outcome.element("desc"))});
    }

    void read_methods(const ClassFile& holder) {
        for (const MethodInfo& method : holder.methods) {
            // javac copies annotations to the bridges that it makes.
            if (method.flags.has_any(AccessFlags::kBridge)) continue;
            const auto has = [&](std::string_view role) {
                return find_jcstress_annotation(holder, method.attributes, role).has_value();
            };
            const auto take_single = [&](std::string_view role, std::optional<TestMethod>& slot) {
                if (!has(role)) return;
                if (slot) fail(fmt::format("it has more than one @{} method", role));
                slot = read_method(holder, method);
            };
            if (has("Actor")) test_.actors.push_back(read_method(holder, method));
            take_single("Arbiter", test_.arbiter);
            take_single("Signal", test_.signal);
        }
    }

    TestMethod read_method(const ClassFile& holder, const MethodInfo& method) {
        if (!is_accessible(holder, method.flags)) fail(fmt::format("its method {} must be public", method.name));
        TestMethod result = {std::string(method.name), std::string(method.descriptor), method.flags.is_static(), {}};
        for (const std::string_view parameter : parameter_descriptors(method.descriptor)) {
            const std::optional<TestMethod::Argument> argument = argument_for(parameter);
            if (!argument) {
                fail(fmt::format(
                    "its method {} takes {}, which is neither a @State nor a @Result class on the class path",
                    method.name, dotted_name(to_source_type(parameter))));
            }
            result.arguments.push_back(*argument);
        }
        return result;
    }

    std::optional<TestMethod::Argument> argument_for(std::string_view parameter) {
        if (!parameter.starts_with('L')) return std::nullopt;
        const std::string_view type = class_name_of_descriptor(parameter);
        if (test_.mode == Mode::kTermination && type == "java/lang/Thread") return TestMethod::Argument::kThread;
        if (!standard_result_fields(type).empty() || inherited(type, "Result")) {
            set_once(test_.result_class, type, "Result");
            return TestMethod::Argument::kResult;
        }
        if (!inherited(type, "State")) return std::nullopt;
        set_once(test_.state_class, type, "State");
        return TestMethod::Argument::kState;
    }

    void set_once(std::string& slot, std::string_view type, std::string_view role) const {
        if (!slot.empty() && slot != type) {
            fail(fmt::format("it uses two @{} classes, {} and {}", role, dotted_name(slot), dotted_name(type)));
        }
        slot = type;
    }

    void finish_continuous() {
        if (test_.signal) fail("a @Signal method needs @JCStressTest(Mode.Termination)");
        if (test_.state_class.empty()) fail("it has no @State: put that on the class, or on the class of a parameter");
        if (test_.result_class.empty()) fail("none of its methods takes a result, such as an II_Result");
        test_.result_fields = standard_result_fields(test_.result_class);
        if (test_.result_fields.empty()) read_custom_result();
    }

    void finish_termination() {
        if (test_.actors.size() != 1) fail("Mode.Termination needs exactly one @Actor method");
        if (!test_.signal) fail("Mode.Termination needs a @Signal method");
        if (test_.arbiter) fail("Mode.Termination has no @Arbiter");
        if (!test_.result_class.empty()) fail("Mode.Termination has no result: its outcomes are TERMINATED and STALE");
        if (test_.state_class.empty()) test_.state_class = test_.test_class;
    }

    void read_custom_result() {
        require_constructor(test_.result_class);
        const std::vector<const ClassFile*> lineage = finder_.lineage(test_.result_class);
        for (const ClassFile* holder : lineage) {
            if (find_method(*holder, "toString", "()Ljava/lang/String;") != nullptr) return;
        }
        for (const auto* holder : std::views::reverse(lineage)) {
            for (const FieldInfo& field : holder->fields) {
                if (field.flags.is_static() || !is_accessible(*holder, field.flags)) continue;
                test_.result_fields.push_back({std::string(field.name), std::string(field.descriptor)});
            }
        }
        if (test_.result_fields.empty()) {
            fail(fmt::format("its result, {}, needs public fields or a toString method",
                             dotted_name(test_.result_class)));
        }
    }

    void require_constructor(std::string_view class_name) const {
        const ClassFile& file = *finder_.find(class_name);
        if (file.flags.is_abstract()) fail(fmt::format("{} is abstract", dotted_name(class_name)));
        const MethodInfo* constructor = find_method(file, "<init>", "()V");
        if (constructor == nullptr || !is_accessible(file, constructor->flags)) {
            fail(fmt::format(
                "{} needs a public constructor without parameters; a nested class must be public and static",
                dotted_name(class_name)));
        }
    }

    // To the harness, which lies in the test's package.
    bool is_accessible(const ClassFile& holder, AccessFlags member) const {
        return member.is_public() || (!member.is_private() && package_of(holder.name) == package_of(file_.name));
    }

    ClassFinder& finder_;
    const ClassFile& file_;
    JcstressTest test_;
};

}  // namespace

JcstressTest read_test(ClassFinder& finder, const ClassFile& file) { return TestReader(finder, file).read(); }

std::string dotted_name(std::string_view class_name) {
    return replace_all(to_external_name(encode_utf8(decode_utf8(class_name))), "$", ".");
}

}  // namespace jmmvm::harness
