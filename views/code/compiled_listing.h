// A compiled method's machine code, line by line, with what the compiler has said about it.
#pragma once

#include <functional>

#include "jit/compiler_events.h"
#include "jit/template/listing/disassembler.h"
#include "runtime/threads/mutex.h"
#include "views/common/source_lines.h"

namespace jmmvm::views {

struct ListingLine {
    enum class Kind : uint8_t { kInstruction, kLabel, kComment };

    Kind kind;
    std::string text;
    uint32_t address;
    jit::InlinedLocation source;  // Empty for what belongs to no bytecode.
    bool is_rare;                 // On a path that is kept out of the way.
};

struct CompiledListing {
    Method* method;
    std::optional<uint32_t> osr_bci;
    std::vector<jit::Remark> remarks;
    std::vector<ListingLine> lines;
};

// The event must have its notes. The ways into the deoptimiser are left out, being many and all alike.
CompiledListing list_compiled_code(const jit::CompilationEvent& event, jit::Syntax syntax);

std::string format_listing(const CompiledListing& listing, SourceLines& sources);

// Keeps the newest listing of each chosen method, and of each of its loops that was compiled while it ran.
class ListingCollector final : public jit::CompilerObserver {
public:
    ListingCollector(std::function<bool(const Method&)> is_chosen, jit::Syntax syntax)
        : is_chosen_(std::move(is_chosen)), syntax_(syntax) {}

    Details wanted_details(const Method& method) override;
    void compiled(const jit::CompilationEvent& event) override;

    // In the order of their first compilations. Any thread may ask.
    std::vector<CompiledListing> listings();

private:
    std::function<bool(const Method&)> is_chosen_;
    jit::Syntax syntax_;
    Mutex mutex_;
    std::vector<CompiledListing> listings_;
};

}  // namespace jmmvm::views
