#include "views/code/compiler_views.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "jit/compiler_options.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/unloading.h"
#include "runtime/events/class_filter.h"
#include "runtime/management/uptime.h"
#include "views/code/compiler_words.h"
#include "views/common/trace_output.h"
#include "vm/objects/class.h"

namespace jmmvm::views {
namespace {

using jit::Remark;

void print_now(std::FILE* file, const std::string& text) {
    std::fputs(text.c_str(), file);
    std::fflush(file);
}

// -XX:+PrintCompilation, -XX:+PrintInlining and -XX:+PrintIR, in HotSpot's columns: the time in milliseconds, the
// compilation's number, and its marks: % for on-stack replacement, s for synchronized and ! for handlers.
class CompilationLog final : public jit::CompilerObserver {
public:
    explicit CompilationLog(CompilerViews wanted) : wanted_(std::move(wanted)) {}

    Details wanted_details(const Method& method) override {
        return {.remarks = wanted_.print_inlining, .graphs = jit::matches_any(wanted_.graph_patterns, method)};
    }

    void compiled(const jit::CompilationEvent& event) override {
        std::string text;
        if (wanted_.print_compilation || wanted_.print_inlining) {
            text = heading(event.id, *event.method, event.osr_bci) +
                   (event.failure.empty() ? "" : "   COMPILE SKIPPED: " + event.failure) + "\n";
        }
        for (const Remark& remark : event.remarks) {
            if (!wanted_.print_inlining || remark.kind > Remark::Kind::kNotInlined) continue;
            text += fmt::format("{:{}}@ {}   {}   {}: {}\n", "", 26 + 2 * remark.where.size(), remark.where.front().bci,
                                remark.subject, remark.kind == Remark::Kind::kInlined ? "inline" : "failed to inline",
                                remark.reason);
        }
        for (const auto& [pass, graph] : event.graphs) {
            text += fmt::format("== {} after {} ==\n{}", method_name(*event.method), pass, graph);
        }
        print_now(stdout, text);
    }

    void invalidated(const jit::InvalidationEvent& event) override {
        if (wanted_.print_compilation) {
            print_now(stdout, fmt::format("{}   made not entrant: {}\n",
                                          heading(event.id, *event.method, event.osr_bci), event.reason));
        }
    }

private:
    static std::string heading(uint32_t id, const Method& method, std::optional<uint32_t> osr_bci) {
        return fmt::format("{:7} {:4} {}{}{}    {}{} ({} bytes)", uptime_millis(), id, osr_bci ? '%' : ' ',
                           method.flags.is_synchronized() ? 's' : ' ', method.code->handler_count() != 0 ? '!' : ' ',
                           method_name(method), osr_bci ? fmt::format(" @ {}", *osr_bci) : "",
                           method.code->bytecode.size());
    }

    const CompilerViews wanted_;
};

// --trace=compiler
class CompilerTrace final : public jit::CompilerObserver {
public:
    CompilerTrace(std::FILE* output, ClassFilter filter) : output_(output), filter_(std::move(filter)) {}

    // The program's own methods are also inlined into the library's, as a lambda is into Thread.run.
    Details wanted_details(const Method& /*method*/) override { return {.remarks = true}; }

    void compiled(const jit::CompilationEvent& event) override {
        std::string lines;
        std::set<std::string> said;
        bool shows_anything = is_shown(*event.method);
        for (const Remark& remark : event.remarks) {
            // Of the calls, only those that the program's own code makes.
            const bool is_call = remark.kind <= Remark::Kind::kNotInlined || remark.kind == Remark::Kind::kReadKept;
            if (is_call ? !is_shown(*remark.where.front().method) : !is_shown(remark.where)) continue;
            const std::string line = "  " + describe_remark(remark) + "\n";
            if (said.insert(line).second) lines += line;
            shows_anything = true;
        }
        if (!shows_anything) return;
        if (!event.failure.empty()) {
            return print_now(output_, fmt::format("not compiled: {}, because {}\n",
                                                  describe_code(*event.method, event.osr_bci), event.failure));
        }
        shown_.insert(event.id);
        print_now(output_, fmt::format("compiled: {}, into {} bytes\n{}", describe_code(*event.method, event.osr_bci),
                                       event.code.size(), lines));
    }

    void invalidated(const jit::InvalidationEvent& event) override {
        if (!shown_.contains(event.id)) return;
        print_now(output_, fmt::format("deoptimised: {}, because {}{}\n", describe_code(*event.method, event.osr_bci),
                                       event.reason, event.where.empty() ? "" : " at " + describe_place(event.where)));
    }

private:
    bool is_shown(const Method& method) {
        const ClassFilter::Verdict verdict = filter_.verdict_on(method.holder->mirror);
        if ((method.is_hidden() && !is_lambda_adapter(method)) || verdict == ClassFilter::Verdict::kHide) return false;
        return verdict == ClassFilter::Verdict::kShow || is_program_class(*method.holder);
    }
    bool is_shown(const jit::InlinedLocation& where) {
        return std::ranges::any_of(where, [&](const CodeLocation& place) { return is_shown(*place.method); });
    }

    std::FILE* output_;
    ClassFilter filter_;
    std::set<uint32_t> shown_;
};

class StaleLoopNotice final : public jit::CompilerObserver {
public:
    void found_stale_loop(const jit::StaleLoopEvent& event) override { print_now(stderr, describe_stale_loop(event)); }
};

}  // namespace

// The views are never destroyed: the compiler's thread runs until the process ends.
void attach_compiler_views(const CompilerViews& wanted, const VmOptions& vm) {
    jit::add_compiler_observer(*new StaleLoopNotice);
    if (wanted.print_compilation || wanted.print_inlining || !wanted.graph_patterns.empty()) {
        jit::add_compiler_observer(*new CompilationLog(wanted));
    }
    if (wanted.trace) {
        jit::add_compiler_observer(*new CompilerTrace(trace_output(vm), ClassFilter(vm.trace_filter)));
        keep_metadata_of_unloaded_classes();
    }
}

}  // namespace jmmvm::views
