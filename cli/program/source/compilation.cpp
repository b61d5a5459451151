// Compiles a .java file into the cache. javac sees tidied copies of the sources (source_set.h), so its messages and the
// SourceFile attributes that it writes are changed back to the user's names.
#include "cli/program/source/compilation.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <span>
#include <tuple>

#include "cli/help/version.h"
#include "cli/program/cache.h"
#include "cli/program/class_path.h"
#include "cli/program/jcstress_declarations.h"
#include "cli/program/jdk_choice.h"
#include "cli/program/main_method.h"
#include "cli/program/repair/causes.h"
#include "cli/program/source/javac.h"
#include "cli/program/source/source_file_attribute.h"
#include "cli/program/source/source_set.h"
#include "harness/classes/class_files.h"
#include "harness/classes/class_finder.h"
#include "vm/classfile/attributes.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

constexpr std::string_view kClassListFile = ".classes";
// In place of that, for sources that need a repair. Later runs then reach the repaired classes without javac.
constexpr std::string_view kErrorsFile = ".errors";
// The release of the JDK that the classes or the errors are from, which may be newer than the one first tried.
constexpr std::string_view kReleaseFile = ".release";
// Stands for the folder of the copies in javac's messages. A cache entry serves equal files anywhere.
constexpr std::string_view kStagingMark = "<sources>";

void add_stamps_below(CacheKey& key, const std::string& folder) {
    if (!is_folder(folder)) return;
    for (const std::string& name : list_files_below(folder)) {
        if (name.ends_with(".class") || name.ends_with(".jar")) key.add(name).add(file_stamp(path_in(folder, name)));
    }
}

// The current folder may be a whole home folder, so only the packages that the sources may mean are looked at.
void add_stamps_of_current_folder(CacheKey& key, const SourceSet& sources) {
    for (const std::string& name : list_folder(".")) {
        if (name.ends_with(".class")) key.add(name).add(file_stamp(name));
        if (sources.first_package_names.contains(name)) add_stamps_below(key, name);
    }
}

void add_stamps(CacheKey& key, const std::string& entry, const SourceSet& sources) {
    if (entry.empty() || entry == ".") {
        add_stamps_of_current_folder(key, sources);
    } else if (is_file(entry)) {
        key.add(file_stamp(entry));
    } else {
        add_stamps_below(key, entry);
    }
}

// Everything that javac's output depends on.
CacheKey key_of(const SourceSet& sources, const Settings& settings, const std::vector<std::string>& class_path,
                std::span<const Jdk> jdks) {
    CacheKey key;
    key.add(version());
    for (const Jdk& jdk : jdks) key.add(file_stamp(path_in(jdk.home, "lib/modules")));
    for (const auto& [path, unit] : sources.units) {
        key.add(path).add(file_name_of(unit.user_path)).add(unit.is_main ? "main" : "").add(unit.text);
    }
    for (const std::string& option : settings.javac_options) key.add(option);
    for (const std::string& entry : class_path) add_stamps(key.add(entry), entry, sources);
    for (const auto& [name, value] : settings.vm.properties) {
        if (name != "jdk.module.path" && name != "jdk.module.upgrade.path") continue;
        for (const std::string_view entry : split(value, ':')) add_stamps(key, std::string(entry), sources);
    }
    return key;
}

// Empty if the class path has no annotation processor. jcstress's is left out, since jmmvm writes its own harness.
std::string processor_path_of(std::vector<std::string> class_path) {
    std::erase_if(class_path, [](const std::string& entry) {
        return harness::ClassFinder({entry}).has_resource("org/openjdk/jcstress/annotations/Actor.class");
    });
    const bool has_any =
        harness::ClassFinder(class_path).has_resource("META-INF/services/javax.annotation.processing.Processor");
    return has_any ? join(class_path, ":") : "";
}

class Compilation {
public:
    Compilation(const SourceSet& sources, std::string folder, const std::vector<std::string>& class_path)
        : sources_(sources),
          processor_path_(processor_path_of(class_path)),
          folder_(std::move(folder)),
          staging_(path_in(folder_, ".sources")) {}

    // Returns javac's messages if it fails.
    //
    // A neighbour may declare a `List` or `Lock` of its own that the main file does not mean. So a file that fails with
    // its neighbours gets a second try alone, which is how java would compile it.
    std::optional<std::string> compile(const Jdk& jdk, const Settings& settings,
                                       const std::vector<std::string>& class_path) const {
        const auto run = [&](Units units) {
            for (const std::string& name : list_folder(folder_)) remove_tree(path_in(folder_, name));
            return run_javac_on(units, jdk, settings, class_path);
        };
        // A processor sees only the files that javac is given by name.
        const bool names_all = !processor_path_.empty() && std::ranges::any_of(sources_.units, [](const auto& unit) {
            return !unit.second.is_main;
        });
        const JavacResult result = run(names_all ? Units::kAllByName : Units::kAll);
        if (result.succeeded || (names_all && run(Units::kAll).succeeded)) return std::nullopt;
        if (may_compile_alone(class_path) && run(Units::kMainFile).succeeded) return std::nullopt;
        return replace_all(result.messages, staging_, kStagingMark);
    }

    // Returns the classes of the main file, in the order of CompiledSource::classes.
    std::vector<std::string> finish_classes(bool has_flexible_main) const {
        std::vector<std::tuple<MainMethod, size_t, std::string>> ranked;
        for (const std::string& path : list_files_below(folder_)) {
            if (!path.ends_with(".class")) continue;  // A processor may write other files.
            const std::unique_ptr<ClassFile> file = harness::read_class_file(path_in(folder_, path));
            const std::string staged_name = encode_utf8(decode_utf8(source_file(*file).value_or("")));
            const auto unit = sources_.units.find(path_in(folder_of(path), staged_name));
            if (unit == sources_.units.end()) continue;
            const std::string user_name = file_name_of(unit->second.user_path);
            if (user_name != staged_name) write_file(path_in(folder_, path), with_source_file(*file, user_name));
            if (!unit->second.is_main) continue;
            const std::string name = harness::binary_name_of(*file);
            const size_t position = std::ranges::find(sources_.main_types, name) - sources_.main_types.begin();
            const MainMethod main = main_method_of(*file);
            ranked.emplace_back(has_flexible_main && main == MainMethod::kFlexible ? MainMethod::kClassic : main,
                                position, name);
        }
        std::ranges::sort(ranked);
        std::vector<std::string> names(ranked.size());
        std::ranges::transform(ranked, names.begin(), [](const auto& each) { return std::get<std::string>(each); });
        return names;
    }

private:
    enum class Units : uint8_t { kAll, kAllByName, kMainFile };

    // Not if a neighbour's old class file would then stand in for its source.
    bool may_compile_alone(const std::vector<std::string>& class_path) const {
        bool has_neighbours = false;
        for (const auto& [path, unit] : sources_.units) {
            if (unit.is_main) continue;
            has_neighbours = true;
            const std::string file = path.substr(0, path.rfind('.')) + ".class";
            if (std::ranges::any_of(class_path, [&](const auto& entry) { return is_file(path_in(entry, file)); }))
                return false;
        }
        return has_neighbours;
    }

    JavacResult run_javac_on(Units units, const Jdk& jdk, const Settings& settings,
                             const std::vector<std::string>& class_path) const {
        std::vector<std::string> arguments = {"-g", "-encoding", "UTF-8", "-nowarn", "-Xlint:none", "-XDsuppressNotes",
                                              "-Xprefer:source", "-d", folder_, "-sourcepath", staging_, "-cp",
                                              join(class_path, ":"),
                                              // For @Contended. An annotation needs no access at run time.
                                              "--add-exports=java.base/jdk.internal.vm.annotation=ALL-UNNAMED"};
        arguments.push_back(processor_path_.empty() ? "-proc:none" : "--processor-path=" + processor_path_);
        // javac wants a release with --enable-preview. One that the user gives comes later, and wins.
        if (enables_preview(settings)) arguments.push_back(fmt::format("--source={}", jdk.release));
        arguments.insert(arguments.end(), settings.javac_options.begin(), settings.javac_options.end());
        for (const auto& [path, unit] : sources_.units) {
            if (unit.is_main || units != Units::kMainFile) write_file(path_in(staging_, path), unit.text);
            if (unit.is_main || units == Units::kAllByName) arguments.push_back(path_in(staging_, path));
        }
        JavacResult result = run_javac(jdk.home, arguments);
        remove_tree(staging_);
        return result;
    }

    const SourceSet& sources_;
    std::string processor_path_;
    std::string folder_;
    std::string staging_;
};

struct CompileOutcome {
    int release;
    std::optional<std::string> errors;
};

// With the oldest JDK that can do it.
CompileOutcome compile_with_any_jdk(const Compilation& compilation, const Settings& settings,
                                    const std::vector<std::string>& class_path, std::span<const Jdk> jdks) {
    std::vector<std::string> failures;
    for (const Jdk& jdk : jdks) {
        std::optional<std::string> errors = compilation.compile(jdk, settings, class_path);
        if (!errors) return {jdk.release, std::nullopt};
        failures.push_back(std::move(*errors));
    }
    const size_t shown = most_telling(failures);
    return {jdks[shown].release, failures[shown]};
}

// Compiles the file as it is, and for as long as that fails, with one more kind of repair.
class Attempts {
public:
    Attempts(const std::string& path, const Settings& settings)
        : path_(path), settings_(settings), sources_(gather_sources(path, settings.source_encoding)) {}

    CompiledSource run() {
        while (true) {
            if (std::optional<CompiledSource> compiled = attempt()) {
                print_notices();
                return std::move(*compiled);
            }
        }
    }

private:
    // Nothing if it has failed but a repair is left to try.
    std::optional<CompiledSource> attempt() {
        Settings settings = settings_;
        std::vector<std::string> class_path = user_class_path(settings);
        if (class_path.empty()) class_path.emplace_back(".");
        declare_jcstress_types(sources_, class_path, settings.javac_options);
        if (const auto jar = find_api_jar()) class_path.push_back(*jar);

        const std::string folder =
            cached_folder(key_of(sources_, settings, class_path, jdks_), [&](const std::string& scratch) {
                const Compilation compilation(sources_, scratch, class_path);
                const auto [release, errors] = compile_with_any_jdk(compilation, settings, class_path, jdks_);
                write_file(path_in(scratch, kReleaseFile), std::to_string(release));
                if (errors) {
                    if (!next_repairs(*errors, release, class_path)) give_up(*errors);
                    return write_file(path_in(scratch, kErrorsFile), *errors);
                }
                const std::vector<std::string> classes =
                    compilation.finish_classes(release >= first_java_with_flexible_main(settings));
                if (classes.empty()) throw CommandError(fmt::format("{} declares no class", path_));
                write_file(path_in(scratch, kClassListFile), join(classes, "\n"));
            });

        const int release = std::stoi(read_file(path_in(folder, kReleaseFile)));
        if (is_file(path_in(folder, kErrorsFile))) {
            const std::string errors = read_file(path_in(folder, kErrorsFile));
            const std::optional<Repairs> next = next_repairs(errors, release, class_path);
            if (!next) give_up(errors);
            repairs_ = *next;
            sources_ = gather_sources(path_, settings_.source_encoding, repairs_);
            return std::nullopt;
        }
        const std::string class_list = read_file(path_in(folder, kClassListFile));
        const std::vector<std::string_view> classes = split(class_list, '\n');
        move_to_jdk(jdk_to_run(folder, classes.front(), jdk_of(release)), file_name_of(path_));
        class_path.insert(class_path.begin(), folder);
        return CompiledSource{class_path, {classes.begin(), classes.end()}};
    }

    const Jdk& jdk_of(int release) const { return *std::ranges::find(jdks_, release, &Jdk::release); }

    // `class Hello { void main() {} }` compiles on any JDK, but only a newer one can start it.
    Jdk jdk_to_run(const std::string& folder, std::string_view main_class, const Jdk& compiled_by) const {
        const int least = first_java_with_flexible_main(settings_);
        if (compiled_by.release >= least) return compiled_by;
        harness::ClassFinder finder({folder});
        const std::vector<const ClassFile*> lineage = finder.lineage(replace_all(main_class, ".", "/"));
        const auto has = [&](MainMethod kind) {
            return std::ranges::any_of(lineage, [&](const ClassFile* file) { return main_method_of(*file) == kind; });
        };
        if (has(MainMethod::kClassic) || !has(MainMethod::kFlexible)) return compiled_by;
        for (const Jdk& jdk : jdks_) {
            if (jdk.release >= least) return jdk;
        }
        return compiled_by;
    }

    // The least that may help. A file that parses and only lacks imports keeps its text.
    std::optional<Repairs> next_repairs(const std::string& errors, int release,
                                        const std::vector<std::string>& class_path) const {
        const std::string messages = with_user_paths(errors);
        Repairs next = repairs_;
        const auto changes_something = [&] {
            return gather_sources(path_, settings_.source_encoding, next).notices != sources_.notices;
        };
        for (auto& [path, names] : find_missing_imports(messages, jdk_of(release).home, class_path))
            next.imports[path].merge(names);
        if (next.imports != repairs_.imports) return next;
        next.mends_texts = true;
        if (changes_something()) return next;
        next.numbered_files.merge(files_with_syntax_errors(messages));
        return changes_something() ? std::optional(next) : std::nullopt;
    }

    std::string with_user_paths(std::string messages) const {
        for (const auto& [path, unit] : sources_.units)
            messages = replace_all(messages, path_in(kStagingMark, path), unit.user_path);
        return messages;
    }

    void print_notices() const {
        for (const std::string& notice : sources_.notices) print_notice(notice);
    }

    [[noreturn]] void give_up(const std::string& errors) const {
        print_notices();
        std::string messages = with_user_paths(errors);
        for (const auto& [path, names] : repairs_.imports)
            messages = without_insertion(messages, import_declarations(names));
        fmt::print(stderr, "{}", messages);
        for (const std::string& cause : likely_causes(errors, jdks_.back().release)) print_notice(cause);
        throw CommandError("compilation failed");
    }

    const std::string& path_;
    const Settings& settings_;
    const std::vector<Jdk> jdks_ = usable_jdks();
    Repairs repairs_;
    SourceSet sources_;
};

}  // namespace

CompiledSource compile_source(const std::string& path, const Settings& settings) {
    return Attempts(path, settings).run();
}

}  // namespace jmmvm::cli
