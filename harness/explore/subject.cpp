#include "harness/explore/subject.h"

#include "vm/classfile/descriptor.h"
#include "vm/support/unicode.h"

namespace jmmvm::harness {

Subject subject_of(const JcstressTest& test) {
    const auto as_utf8 = [](const std::string& name) { return encode_utf8(decode_utf8(name)); };
    const bool is_termination = test.mode == JcstressTest::Mode::kTermination;
    Program executor = {
        Program::Kind::kClass,
        "jmmvm.explore.Executor",
        {as_utf8(to_external_name(test.subject_class())), is_termination ? "termination" : "continuous"}};
    for (const TestMethod& actor : test.actors) executor.arguments.push_back(as_utf8(actor.name));
    return {test.name, std::move(executor), test};
}

Subject subject_of(const Program& program) { return {program.name, program, std::nullopt}; }

}  // namespace jmmvm::harness
