#include "jmm/core/output_events.h"

#include <unistd.h>

#include "jmm/core/execution.h"
#include "jmm/core/model_thread.h"
#include "runtime/frames/frame.h"
#include "runtime/jdk/known.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr std::string_view kStream = "java/io/FileOutputStream";

const KnownField<Object*> kDescriptor{kStream, "fd"};
const KnownField<int32_t> kDescriptorNumber{"java/io/FileDescriptor", "fd"};

}  // namespace

void notice_output(const ModelThread& thread) {
    Frame* frame = thread.java->top_frame;
    if (!execution.output_events.is_observed() || frame == nullptr || frame->is_entry()) return;
    if (frame->method->holder->name != kStream || frame->method->name() != "writeBytes") return;

    // writeBytes(byte[] bytes, int offset, int length, boolean append), whose own checks are still to come.
    Slot* arguments = frame->slots();
    const int32_t descriptor = kDescriptorNumber.get(kDescriptor.get(arguments[0].reference()));
    auto* array = static_cast<Array*>(arguments[1].reference());
    const auto offset = arguments[2].as<int32_t>();
    const auto length = arguments[3].as<int32_t>();
    if (descriptor != STDOUT_FILENO && descriptor != STDERR_FILENO) return;
    if (array == nullptr || offset < 0 || length <= 0 || length > array->length() - offset) return;
    const std::span<char> bytes = array->elements<char>().subspan(offset, length);
    execution.output_events.publish({&thread, descriptor == STDERR_FILENO, {bytes.data(), bytes.size()}});
}

}  // namespace jmmvm::jmm
