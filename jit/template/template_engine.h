// How the runtime enters the template interpreter and reads its frames.
#pragma once

#include "runtime/classes/unloading.h"
#include "runtime/engine.h"

namespace jmmvm::jit {

class TemplateEngine : public Engine, public UnloadingListener {
public:
    TemplateEngine();

    void prepare(Method& method) override;
    Result<Slot> call(JavaThread& thread, Method& method, std::span<const Slot> arguments) override;
    uint32_t bytecode_index(const Frame& frame) const override;
    void visit_references(Frame& frame, RootVisitor& visitor) const override;
    std::string describe_code(const void* address) const override;
    Frame* frame_at_fault(const void* address, std::span<const long long> registers) const override;

    void forget_unloaded_classes() override;
};

}  // namespace jmmvm::jit
