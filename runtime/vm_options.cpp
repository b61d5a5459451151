// Holds the options of the VM in this process.
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

// Never destroyed: daemon threads may still read it while the process exits.
VmOptions& current_options() {
    static auto* const options = new VmOptions;
    return *options;
}

}  // namespace

const VmOptions& vm_options() { return current_options(); }

void set_vm_options(VmOptions options) { current_options() = std::move(options); }

}  // namespace jmmvm::inline runtime
