#include "jmm/library/file_natives.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "runtime/jdk/known.h"
#include "runtime/jdk/release.h"
#include "vm/objects/class.h"
#include "vm/support/text.h"

namespace jmmvm::jmm {
namespace {

const KnownField<Object*> kDescriptorOfInput{"java/io/FileInputStream", "fd"};
const KnownField<Object*> kDescriptorOfOutput{"java/io/FileOutputStream", "fd"};
const KnownField<Object*> kDescriptorOfFile{"java/io/RandomAccessFile", "fd"};
const KnownField<int32_t> kDescriptorNumber{"java/io/FileDescriptor", "fd"};

bool is_standard_output(const Object* descriptor) {
    const int number = number_of(descriptor);
    return number == STDOUT_FILENO || number == STDERR_FILENO;
}

bool is_printing(Frame& native) {
    return native.method->holder->name == "java/io/FileOutputStream" && native.method->name().starts_with("write") &&
           is_standard_output(descriptor_of(native));
}

}  // namespace

bool has_effect_outside_heap(Frame& native) {
    // The natives of these work on objects, threads and classes.
    static constexpr auto kInside = std::to_array<std::string_view>(
        {"java/lang/Object", "java/lang/Thread", "java/lang/Class", "java/lang/System", "java/lang/Module",
         "java/lang/Stack", "java/lang/Shutdown", "java/lang/NullPointerException", "java/lang/invoke/",
         "java/lang/ref", "jdk/internal/reflect/", "jdk/internal/misc/VM"});
    const std::string_view holder = native.method->holder->name;
    if (holder == "jdk/internal/misc/Unsafe") return native.method->name().find("Memory") != std::string_view::npos;
    return !is_printing(native) &&
           std::ranges::none_of(kInside, [&](std::string_view start) { return holder.starts_with(start); });
}

bool looks_at_files(Frame& native) {
    const std::string_view holder = native.method->holder->name;
    const std::string_view name = native.method->name();
    if (holder == "java/io/FileInputStream" || holder == "java/io/RandomAccessFile") return name == "open0";
    if (holder == "sun/nio/fs/UnixNativeDispatcher") return !name.starts_with("close");
    return holder == "java/io/UnixFileSystem";
}

bool writes_files(Frame& native) {
    static constexpr auto kWriters = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"java/io/FileOutputStream", "open0 write writeBytes"},
        {"java/io/RandomAccessFile", "write0 writeBytes setLength"},
        {"java/io/UnixFileSystem", "createFileExclusively createDirectory delete0 rename0"},
        {"sun/nio/fs/UnixNativeDispatcher", "mkdir0 rmdir0 unlink0 unlinkat0 rename0 renameat0 link0 symlink0"},
        {"sun/nio/ch/FileDispatcherImpl", "write0 pwrite0 writev0 truncate0"},
    });
    const Method& method = *native.method;
    if (method.holder->name == "sun/nio/fs/UnixNativeDispatcher" && method.name() == "open0") {
        return (native.slots()[2].as<int32_t>() & O_CREAT) != 0;  // After the path's address, a long.
    }
    const JdkMember member = jdk_release().name_in_jdk17(method);
    return !is_printing(native) && std::ranges::any_of(kWriters, [&](const auto& row) {
        return row.first == member.class_name && std::ranges::count(split(row.second, ' '), member.name) != 0;
    });
}

bool starts_process(const Frame& native) {
    return native.method->holder->name == "java/lang/ProcessImpl" && native.method->name() == "forkAndExec";
}

Object* descriptor_of(Frame& native) {
    const Method& method = *native.method;
    const std::string_view holder = method.holder->name;
    if (method.flags.is_static()) {
        const bool is_channels =
            holder.ends_with("FileDispatcherImpl") && method.descriptor().starts_with("(Ljava/io/FileDescriptor;");
        return is_channels ? native.slots()->reference() : nullptr;
    }
    Object* receiver = native.slots()->reference();
    if (holder == "java/io/FileInputStream") return kDescriptorOfInput.get(receiver);
    if (holder == "java/io/FileOutputStream") return kDescriptorOfOutput.get(receiver);
    if (holder == "java/io/RandomAccessFile") return kDescriptorOfFile.get(receiver);
    return holder == "java/io/FileDescriptor" ? receiver : nullptr;
}

int number_of(const Object* descriptor) { return descriptor == nullptr ? -1 : kDescriptorNumber.get(descriptor); }

Object* descriptor_used_by(Frame& native) {
    Object* descriptor = descriptor_of(native);
    return descriptor == nullptr || is_standard_output(descriptor) ? nullptr : descriptor;
}

}  // namespace jmmvm::jmm
