#include "cli/program/main_method.h"

#include <algorithm>

#include "cli/program/jdk_choice.h"

namespace jmmvm::cli {
namespace {

MainMethod kind_of(const MethodInfo& method) {
    if (method.name != "main") return MainMethod::kNone;
    const bool takes_arguments = method.descriptor == "([Ljava/lang/String;)V";
    if (method.flags.is_private() || (!takes_arguments && method.descriptor != "()V")) return MainMethod::kImproper;
    const bool is_classic = takes_arguments && method.flags.is_public() && method.flags.is_static();
    return is_classic ? MainMethod::kClassic : MainMethod::kFlexible;
}

}  // namespace

MainMethod main_method_of(const ClassFile& file) {
    MainMethod best = MainMethod::kNone;
    for (const MethodInfo& method : file.methods) best = std::min(best, kind_of(method));
    return best;
}

int first_java_with_flexible_main(const Settings& settings) { return enables_preview(settings) ? 21 : 25; }

}  // namespace jmmvm::cli
