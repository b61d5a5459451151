// NullPointerException works its helpful message out only when somebody asks for it, from where it was thrown.
#include "runtime/frames/backtrace.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"
#include "vm/bytecode/null_pointer_message.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {
namespace {

Result<Object*> extended_message(JavaThread& thread, Handle<> self) {
    if (!vm_options().helpful_null_messages || was_thrown_in_hidden_frame(self.get())) return nullptr;
    const std::vector<CodeLocation> locations = read_backtrace(self.get());
    if (locations.empty() || locations.front().method->kind != MethodKind::kBytecode) return nullptr;
    const auto [method, bci] = locations.front();
    const auto message = null_pointer_message(method->holder->pool(), *method->info, method->subroutine_free_code, bci);
    if (!message) return nullptr;
    return new_string(thread, *message);
}

const Builtins kNatives{"java/lang/NullPointerException", {builtin<extended_message>("getExtendedNPEMessage")}};

}  // namespace
}  // namespace jmmvm::inline runtime
