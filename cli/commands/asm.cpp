// jmmvm asm: disassembles the template interpreter.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/commands/command.h"
#include "jit/template/listing/listings.h"
#include "views/code/assembly_output.h"
#include "vm/support/errors.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

constexpr size_t kSuggestions = 5;

void require_known_names(std::span<const std::string> names) {
    const std::vector<std::string> known = jit::topic_names();
    for (const std::string& name : names) {
        if (std::ranges::find(known, name) != known.end()) continue;
        const std::vector<std::string> nearest = nearest_names(name, known, kSuggestions);
        throw UsageError(fmt::format("there is no bytecode or topic '{}'{}{}\nThe topics are {}.", name,
                                     nearest.empty() ? "" : "; the nearest are ", join(nearest, ", "),
                                     join(std::span(known).subspan(kOpcodeCount), ", ")));
    }
}

int list_templates(Settings& settings) {
    if (settings.engine == EngineKind::kSwitch) throw UsageError("the switch engine is C++ and generates no code");
    require_known_names(settings.operands);
    set_vm_options(settings.vm);
    fmt::print("{}", jit::list_topics(settings.operands, views::syntax_of(settings.assembly)));
    return 0;
}

constexpr std::array kGroups = {&kListingOptions, &kVmOptions, &kTraceOptions, &kGeneralOptions};

}  // namespace

constinit const Command kAsmCommand = {
    .name = "asm",
    .operands = "[BYTECODE | TOPIC]...",
    .summary = "show the machine code that a bytecode runs",
    .details =
        R"(Disassembles the template interpreter's generated code; with no name, all of it. Options that change the
code, such as -XX:-UseBiasedLocking, change the listing. Besides the bytecodes there are these topics:

  cas           compare-and-set, fetch-and-add and exchange
  volatile      volatile loads and stores
  synchronized  locking for synchronized methods
  unsafe        loads and stores in each of VarHandle's access modes
  fences        Unsafe's and VarHandle's fences
  safepoint     method entries and loop heads, which poll
  intrinsics    library methods that run in place
  native        calling a native method
  stubs         the code that all templates share

Examples:
  jmmvm asm putfield monitorenter
  jmmvm asm --syntax=intel cas
)",
    .option_groups = kGroups,
    .runs_program = false,
    .run = list_templates,
    .known_operands = jit::topic_names,
};

}  // namespace jmmvm::cli
