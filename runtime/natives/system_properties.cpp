// The system properties that come from the VM and its command line. The JDK's libjava adds those of the platform.
#include <cstdlib>

#include "runtime/engine.h"
#include "runtime/jdk/known.h"
#include "runtime/jdk/release.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

// Where Debian's java looks for JNI libraries, and so where its packages put them.
constexpr std::string_view kDefaultLibraryPath =
    "/usr/java/packages/lib:/usr/lib/x86_64-linux-gnu/jni:/lib/x86_64-linux-gnu:/usr/lib/x86_64-linux-gnu:"
    "/usr/lib/jni:/lib:/usr/lib";

const KnownClass kVersionProps{"java/lang/VersionProps"};
const KnownField<Object*> kRuntimeVersion{"java/lang/VersionProps", "java_runtime_version"};

std::string library_path() {
    const char* configured = std::getenv("LD_LIBRARY_PATH");  // NOLINT(concurrency-mt-unsafe): nothing sets it.
    const std::string prefix = configured == nullptr || *configured == '\0' ? "" : std::string(configured) + ":";
    return prefix + std::string(kDefaultLibraryPath);
}

// Names and values in turn. Later ones win.
Result<Array*> vm_properties(JavaThread& thread) {
    if (!kVersionProps.load(thread)) return kThrown;
    const VmOptions& options = vm_options();
    std::vector<std::string> texts;
    const auto add = [&](std::string_view name, std::string_view value) {
        texts.emplace_back(name);
        texts.emplace_back(value);
    };
    add("java.vm.specification.name", "Java Virtual Machine Specification");
    add("java.vm.specification.vendor", "Oracle Corporation");
    add("java.vm.specification.version", std::to_string(jdk_release().version));
    // Tools such as JOL look for "OpenJDK" before they trust the object layout, and parse the version as a JDK's.
    add("java.vm.name", "jmmvm 64-Bit VM for OpenJDK");
    add("java.vm.version", to_utf8(kRuntimeVersion.get_static()));
    add("java.vm.vendor", "jmmvm");
    add("java.vm.info", std::string(engine().mode()));
    add("java.vm.compressedOopsMode", "Zero based");
    add("jdk.debug", "release");
    add("java.home", options.java_home);
    add("java.class.path", "");
    add("java.library.path", library_path());
    add("sun.boot.library.path", options.java_home + "/lib");
    add("sun.java.launcher", "SUN_STANDARD");
    for (const auto& [name, value] : options.properties) add(name, value);
    return new_string_array(thread, texts);
}

const Builtins kPropertyNatives{"jdk/internal/util/SystemProps$Raw", {builtin<vm_properties>("vmProperties")}};

}  // namespace
}  // namespace jmmvm::inline runtime
