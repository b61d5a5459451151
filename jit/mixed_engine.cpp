// The template interpreter and the compiler as one engine: what the runtime needs to know of compiled frames.
#include <fmt/format.h>

#include <algorithm>

#include "jit/code/code_cache.h"
#include "jit/code/compiled_frames.h"
#include "jit/engines.h"
#include "jit/template/stream/shape.h"
#include "jit/template/template_engine.h"
#include "jit/tiering/compile_queue.h"
#include "jit/tiering/dependencies.h"
#include "jit/tiering/history.h"
#include "jit/tiering/tiering.h"
#include "jit/tiering/transitions.h"
#include "runtime/threads/scheduler.h"
#include "vm/heap/root_visitor.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

void point_at(CompiledFrameCursor& cursor, const Scope& scope) {
    cursor.method = scope.method;
    cursor.bytecode_index = scope.bci;
    cursor.lock_count = scope.lock_count;
    cursor.scope = &scope;
}

bool point_at(CompiledFrameCursor& cursor, const CompiledFrame& frame) {
    if (!frame.exists()) return false;
    cursor.stack_pointer = frame.return_address();
    cursor.code = &frame.code();
    point_at(cursor, frame.code().scopes[frame.safepoint().scope]);
    return true;
}

class MixedEngine final : public TemplateEngine {
public:
    explicit MixedEngine(const CompilerOptions& options) {
        generate_transitions();
        configure_tiering(options);
    }

    void prepare(Method& method) override {
        TemplateEngine::prepare(method);
        method.compiled_entry.store(uncompiled_entry(method), std::memory_order_release);
    }

    void before_linking(JavaThread& thread, Class& klass) override { note_overridden_methods(thread, klass); }
    void after_boot() override { start_compiling(); }

    bool first_compiled_frame(Frame& entry, CompiledFrameCursor& cursor) const override {
        return is_transition(entry) && point_at(cursor, CompiledFrame::innermost(entry));
    }

    bool next_compiled_frame(CompiledFrameCursor& cursor) const override {
        const Scope* caller =
            static_cast<const CompiledMethod*>(cursor.code)->caller_of(*static_cast<const Scope*>(cursor.scope));
        if (caller == nullptr)
            return point_at(cursor, CompiledFrame(static_cast<uintptr_t*>(cursor.stack_pointer)).caller());
        point_at(cursor, *caller);
        return true;
    }

    const Class* eliminated_lock(const CompiledFrameCursor& cursor, uint32_t index) const override {
        const CompiledFrame frame(static_cast<uintptr_t*>(cursor.stack_pointer));
        const Scope& scope = *static_cast<const Scope*>(cursor.scope);
        const ValueLocation lock = scope.values.in(frame.code().values).last(scope.lock_count)[index];
        if (lock.kind != ValueLocation::Kind::kRemovedObject) return nullptr;
        const std::span<const RemovedObject> objects = frame.safepoint().objects.in(frame.code().objects);
        return std::ranges::find(objects, int32_t{lock.index}, &RemovedObject::id)->klass;
    }

    void visit_compiled_frames(Frame& entry, RootVisitor& visitor) const override {
        if (!is_transition(entry)) return;
        for (CompiledFrame frame = CompiledFrame::innermost(entry); frame.exists(); frame = frame.caller()) {
            for (const ValueLocation location : frame.safepoint().references.in(frame.code().values)) {
                visitor.visit(frame.slot_at(location).reference());
            }
        }
    }

    void visit_roots(RootVisitor& visitor) override { visit_constant_roots(visitor); }

    void visit_code_in_use(const LockedThreads& threads, RootVisitor& visitor) override {
        for (const JavaThread* thread : threads.all()) {
            for_each_compiled_frame(*thread, [&](const CompiledFrame& frame) {
                for (Object** root : frame.code().roots) visitor.visit(*root);
            });
        }
        visit_roots_of_unfinished_code(visitor);
    }

    // A compilation keeps its classes alive, which a program that asks for a collection would not expect.
    void before_explicit_collection(JavaThread& thread) override { pause_background_compiler(thread); }
    void after_explicit_collection() override { resume_background_compiler(); }

    void unload_code(const LockedThreads& threads) override { free_code_that_lost_a_root(threads); }

    void forget_unloaded_classes() override {
        TemplateEngine::forget_unloaded_classes();
        cancel_compilations_of_unloaded_methods();
        forget_histories_of_unloaded_methods();
    }

    void deoptimize_frames(JavaThread& thread) override {
        for_each_compiled_frame(thread, [](const CompiledFrame& frame) { frame.deoptimize_on_return(); });
    }

    std::string_view mode() const override {
        return compiler_options().compiles_at_first_call ? "compiled mode" : "mixed mode";
    }

    std::string describe_code(const void* address) const override {
        const CompiledMethod* compiled = code_at(reinterpret_cast<uintptr_t>(address));
        if (compiled == nullptr) return TemplateEngine::describe_code(address);
        return fmt::format("compiled {}, at +{:#x}", compiled->method->source_signature(),
                           low_address(address) - low_address(compiled->code.data()));
    }

    // Compiled frames can be read only at a safepoint, so the report goes on below them.
    Frame* frame_at_fault(const void* address, std::span<const long long> registers) const override {
        Frame* top = scheduler().current_thread()->top_frame;
        if (kCodeRegion.contains(reinterpret_cast<uintptr_t>(address)))
            return TemplateEngine::frame_at_fault(address, registers);
        return top != nullptr && is_transition(*top) ? top->caller : nullptr;
    }
};

}  // namespace

std::unique_ptr<Engine> make_mixed_engine(const CompilerOptions& options) {
    return std::make_unique<MixedEngine>(options);
}

}  // namespace jmmvm::jit
