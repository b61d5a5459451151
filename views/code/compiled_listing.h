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
    bool is_preview = false;  // See CompilerObserver::previewed.
};

// The event must have its notes. The ways into the deoptimiser are left out, being many and all alike.
CompiledListing list_compiled_code(const jit::CompilationEvent& event, jit::Syntax syntax);

// Each once, and none about inlining, which the lines show.
std::vector<const jit::Remark*> remarks_worth_listing(const CompiledListing& listing);

std::string format_listing(const CompiledListing& listing, SourceLines& sources);

// Keeps the newest listing of each chosen method, and of each of its loops that was compiled while it ran.
class ListingCollector final : public jit::CompilerObserver {
public:
    // While locks are watched: whether a method that has any is listed as it runs, or by its preview.
    enum class Locks : uint8_t { kAsTheyRun, kAsIfUnwatched };

    ListingCollector(std::function<bool(const Method&)> is_chosen, jit::Syntax syntax, Locks locks = Locks::kAsTheyRun)
        : is_chosen_(std::move(is_chosen)), syntax_(syntax), locks_(locks) {}

    Details wanted_details(const Method& method) override;
    void compiled(const jit::CompilationEvent& event) override;
    void previewed(const jit::CompilationEvent& event) override;

    // In the order of their first compilations. Any thread may ask.
    std::vector<CompiledListing> listings();

private:
    void keep(const jit::CompilationEvent& event, bool is_preview);

    std::function<bool(const Method&)> is_chosen_;
    jit::Syntax syntax_;
    Locks locks_;
    Mutex mutex_;
    std::vector<CompiledListing> listings_;
};

}  // namespace jmmvm::views
