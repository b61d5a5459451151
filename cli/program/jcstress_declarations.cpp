// Lets javac compile a source that is written for jcstress.
#include "cli/program/jcstress_declarations.h"

#include <algorithm>

#include "cli/program/loose_classes.h"
#include "harness/jcstress/generated_classes.h"
#include "harness/jcstress/result_classes.h"

namespace jmmvm::cli {
namespace {

bool mentions(const SourceSet& sources, std::string_view text) {
    return std::ranges::any_of(sources.units,
                               [&](const auto& unit) { return unit.second.text.find(text) != std::string::npos; });
}

// jcstress ships Java 8's sun.misc.Contended, and its samples write that beside today's annotation. The package belongs
// to a module now, so javac has to be given the class as a patch.
std::string old_contended_option() {
    constexpr std::string_view kName = "sun/misc/Contended";
    constexpr uint16_t kFlags =
        AccessFlags::kPublic | AccessFlags::kInterface | AccessFlags::kAbstract | AccessFlags::kAnnotation;
    ClassWriter writer(kName, harness::kObjectClass, kFlags, harness::kGeneratedClassVersion);
    writer.add_interface("java/lang/annotation/Annotation");
    const harness::GeneratedClass annotation = {std::string(kName), writer.finish()};
    return "--patch-module=jdk.unsupported=" + folder_of_generated({&annotation, 1});
}

}  // namespace

bool uses_jcstress(const SourceSet& sources) { return mentions(sources, "org.openjdk.jcstress"); }

void declare_jcstress_types(const SourceSet& sources, std::vector<std::string>& class_path,
                            std::vector<std::string>& javac_options) {
    if (!uses_jcstress(sources)) return;
    if (mentions(sources, "sun.misc.Contended")) javac_options.push_back(old_contended_option());
    std::set<std::string> names;
    for (const auto& [path, unit] : sources.units) names.merge(harness::result_names_in(unit.text));
    if (!names.empty()) class_path.push_back(folder_of_generated(harness::result_classes(names)));
}

}  // namespace jmmvm::cli
