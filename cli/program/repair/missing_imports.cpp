#include "cli/program/repair/missing_imports.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>

#include "cli/program/source/javac.h"
#include "harness/classes/class_finder.h"
#include "runtime/classes/module_image.h"
#include "vm/classfile/class_parser.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

// By module. Where two have a class of one name, the earlier is the conventional choice: java.util.Date before
// java.sql.Date, and java.lang.reflect.Proxy before java.net.Proxy. java.util.logging is left out, because a tutorial's
// Logger is as often another library's.
constexpr auto kUsualPackages = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"java.base",
     "java/util java/util/concurrent java/util/concurrent/atomic java/util/concurrent/locks java/util/function "
     "java/util/stream java/util/regex java/io java/nio java/nio/file java/nio/charset java/nio/channels java/math "
     "java/time java/time/format java/time/temporal java/lang/ref java/lang/invoke java/lang/reflect "
     "java/lang/annotation java/text java/net java/util/zip"},
    {"java.management", "java/lang/management"},
    {"java.net.http", "java/net/http"},
    {"java.sql", "java/sql"},
});

// Single classes of the JDK, from packages that hold too many everyday names.
constexpr auto kUsualClasses = std::to_array<std::string_view>(
    {"java.util.Map.Entry", "java.security.SecureRandom", "java.security.MessageDigest", "sun.misc.Unsafe"});

// These count only if they are on the class path.
constexpr auto kLibraryPackages = std::to_array<std::string_view>(
    {"lombok/extern/slf4j", "lombok", "org/slf4j", "org/openjdk/jol/info", "org/openjdk/jol/vm"});

class ClassIndex {
public:
    ClassIndex(const std::string& java_home, const std::vector<std::string>& class_path)
        : image_(java_home), libraries_(class_path) {}

    std::optional<std::string> full_name_of(std::string_view simple_name) {
        for (const auto& [module, packages] : kUsualPackages) {
            for (const std::string_view package : split(packages, ' ')) {
                const std::string name = fmt::format("{}/{}", package, simple_name);
                if (is_public_in_jdk(module, name)) return replace_all(name, "/", ".");
            }
        }
        for (const std::string_view name : kUsualClasses) {
            if (name.substr(name.rfind('.') + 1) == simple_name) return std::string(name);
        }
        for (const std::string_view package : kLibraryPackages) {
            const std::string name = fmt::format("{}/{}", package, simple_name);
            const ClassFile* file = libraries_.find(name);
            if (file != nullptr && file->flags.is_public()) return replace_all(name, "/", ".");
        }
        return std::nullopt;
    }

private:
    bool is_public_in_jdk(std::string_view module, const std::string& name) const {
        std::optional<std::vector<uint8_t>> bytes = image_.read(std::string(module), name + ".class");
        if (!bytes) return false;
        const auto parsed = parse_class_file(std::move(*bytes), name, Trust::kTrusted);
        const auto* file = std::get_if<std::unique_ptr<ClassFile>>(&parsed);
        return file != nullptr && (*file)->flags.is_public();
    }

    ModuleImage image_;
    harness::ClassFinder libraries_;
};

std::string_view word_after(std::string_view line, std::string_view start) {
    if (!line.starts_with(start)) return {};
    line.remove_prefix(start.size());
    return line.substr(0, line.find_first_of(" .<"));
}

}  // namespace

std::string import_declarations(const std::set<std::string>& names) {
    std::string text;
    for (const std::string& name : names) text += fmt::format("import {}; ", name);
    return text;
}

// javac names an unknown type in one of three ways:
//
//     Main.java:3: error: cannot find symbol  ...  symbol:   class List
//     Main.java:4: error: cannot find symbol  ...  symbol:   variable Executors
//     Main.java:5: error: package TimeUnit does not exist
Imports find_missing_imports(std::string_view messages, const std::string& java_home,
                             const std::vector<std::string>& class_path) {
    std::set<std::pair<std::string_view, std::string_view>> unknown;  // Paths and names.
    std::string_view path;
    std::string_view code;
    bool is_qualified = false;
    for (const std::string_view line : split(messages, '\n')) {
        std::string_view name;
        if (const size_t error = line.find(kErrorMark); error != std::string_view::npos) {
            path = path_in_error(line);
            name = word_after(line.substr(error + kErrorMark.size()), "package ");
        } else if (line.ends_with('^')) {
            is_qualified = code.substr(std::min(line.size() - 1, code.size())).starts_with('.');  // As in Thread.Date.
        } else if (line.starts_with("  symbol: ") && !is_qualified) {
            const std::string_view symbol = line.substr(line.find_first_not_of(' ', line.find(':') + 1));
            name = word_after(symbol, symbol.starts_with("class") ? "class " : "variable ");
        }
        if (!name.empty() && name.front() >= 'A' && name.front() <= 'Z') unknown.emplace(path, name);
        code = line;
    }
    if (unknown.empty()) return {};
    ClassIndex index(java_home, class_path);
    Imports imports;
    for (const auto& [file, name] : unknown) {
        if (std::optional<std::string> full_name = index.full_name_of(name))
            imports[std::string(file)].insert(std::move(*full_name));
    }
    return imports;
}

}  // namespace jmmvm::cli
