// Gathers the sources that one file may need. A type is taken when its simple name occurs in a file that was taken, and
// its package is that file's own or is written out in it.
#include "cli/program/source/source_set.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <deque>

#include "cli/program/repair/text_repair.h"
#include "cli/program/source/encoding.h"
#include "cli/program/source/outline.h"
#include "vm/support/bytes.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

constexpr size_t kLargestSource = 16 * kMegabyte;

struct SourceFile {
    std::string path;
    std::string guessed_encoding;
    SourceOutline outline;
    std::vector<std::string> repairs;

    std::string binary_name(std::string_view type) const {
        return outline.package.empty() ? std::string(type) : fmt::format("{}.{}", outline.package, type);
    }
    std::string staged_path(std::string_view type) const { return replace_all(binary_name(type), ".", "/") + ".java"; }
    bool is_named_for(const std::string& type) const { return file_name_of(path) == type + ".java"; }

    // Of a compact file's class. java refuses a file name that is no identifier; here my-app.java gives my_app.
    std::string implicit_class_name() const {
        std::string name = file_name_of(path);
        if (has_suffix(name, ".java")) name.erase(name.rfind('.'));
        std::ranges::replace_if(name, [](uint8_t c) { return c < 0x80 && std::isalnum(c) == 0 && c != '$'; }, '_');
        return name.empty() || std::isdigit(static_cast<uint8_t>(name.front())) != 0 ? "$" + name : name;
    }
};

RepairedText repaired(std::string text, const std::string& path, const Repairs& repairs) {
    if (!repairs.mends_texts) return {std::move(text), {}};
    // Numbers may hide a neighbour's types, as in "1class A", and then javac never sees that file.
    const SourceOutline outline = outline_source(text);
    const bool is_numbered = repairs.numbered_files.contains(path) || (outline.types.empty() && !outline.is_compact);
    return repair_text(text, is_numbered ? LineNumbers::kRemove : LineNumbers::kKeep);
}

SourceFile load(const std::string& path, const std::string& encoding, const Repairs& repairs) {
    DecodedText decoded = decode_source(read_file_up_to(path, kLargestSource, "a source file"), encoding, path);
    RepairedText text = repaired(std::move(decoded.utf8), path, repairs);
    SourceFile file{path, decoded.guessed_encoding, outline_source(text.utf8), std::move(text.repairs)};
    if (const auto imports = repairs.imports.find(path); imports != repairs.imports.end()) {
        const std::vector<std::string> names(imports->second.begin(), imports->second.end());
        file.outline.text.insert(file.outline.header_end, import_declarations(imports->second));
        file.outline = outline_source(std::string(file.outline.text));
        file.repairs.push_back("imported " + join(names, ", "));
    }
    return file;
}

// Where the folders of other packages are, going by where the main file is. For package com.x.app in src/com/x/app, the
// root is src. In src/app, the root is src too, and it stands for com.x.
class PackageFolders {
public:
    explicit PackageFolders(const SourceFile& main) : root_(folder_of(main.path)) {
        std::string real_root = real_path(root_);
        std::vector<std::string_view> names = split(main.outline.package, '.');
        while (!names.empty() && !names.back().empty() && file_name_of(real_root) == names.back()) {
            root_ = file_name_of(root_) == names.back() ? folder_of(root_) : path_in(root_, "..");
            real_root = folder_of(real_root);
            names.pop_back();
        }
        for (const std::string_view name : names) prefix_ += fmt::format("{}.", name);
    }

    std::vector<std::string> of(const std::string& package) const {
        std::vector<std::string> folders = {below_root(package)};
        if (package.starts_with(prefix_)) folders.push_back(below_root(package.substr(prefix_.size())));
        if (package + "." == prefix_) folders.push_back(root_);
        return folders;
    }

private:
    std::string below_root(std::string_view package) const { return path_in(root_, replace_all(package, ".", "/")); }

    std::string root_;
    std::string prefix_;
};

class Gatherer {
public:
    Gatherer(const std::string& main_path, const std::string& encoding, const Repairs& repairs)
        : encoding_(encoding),
          repairs_(repairs),
          main_(files_.emplace_back(load(main_path, encoding, repairs))),
          folders_(main_) {
        seen_.insert(real_path(main_path));
    }

    SourceSet gather() {
        take_main();
        index_folder(folder_of(main_.path));
        // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile.
        for (size_t next = 0; next < taken_.size(); ++next) take_types_used_by(*taken_[next]);
        return std::move(set_);
    }

private:
    struct Declaration {
        const SourceFile* file;
        size_t type_index;
    };

    // The main file stays whole, so that its errors are exactly javac's, unless it has several public types.
    void take_main() {
        if (main_.outline.is_compact) {
            set_.main_types = {main_.binary_name(main_.implicit_class_name())};
            return add_unit(main_, main_.implicit_class_name(), main_.outline.text);
        }
        const std::vector<TopLevelType>& types = main_.outline.types;
        std::vector<size_t> public_types;
        for (size_t i = 0; i < types.size(); ++i) {
            set_.main_types.push_back(main_.binary_name(types[i].name));
            if (types[i].is_public) public_types.push_back(i);
        }
        if (public_types.size() > 1) {
            for (size_t i = 0; i < types.size(); ++i) take({&main_, i});
            return;
        }
        const auto named =
            std::ranges::find_if(types, [&](const TopLevelType& t) { return main_.is_named_for(t.name); });
        size_t leader = named != types.end() ? named - types.begin() : 0;
        if (!public_types.empty()) leader = public_types[0];
        if (leader != 0) std::swap(set_.main_types[0], set_.main_types[leader]);
        add_unit(main_, types.empty() ? "Source" : types[leader].name, main_.outline.text);
    }

    void take(const Declaration& declaration) {
        const SourceOutline& outline = declaration.file->outline;
        add_unit(*declaration.file, outline.types[declaration.type_index].name,
                 outline.text_of_type(declaration.type_index));
    }

    void add_unit(const SourceFile& file, std::string_view type, const std::string& text) {
        set_.units.try_emplace(file.staged_path(type), file.path, text, &file == &main_);
        if (std::ranges::count(taken_, &file) != 0) return;
        taken_.push_back(&file);
        if (!file.guessed_encoding.empty()) {
            set_.notices.push_back(fmt::format("{} is not UTF-8; reading it as {} (if that is wrong, pass --encoding)",
                                               file.path, file.guessed_encoding));
        }
        for (const std::string& repair : file.repairs)
            set_.notices.push_back(fmt::format("repaired a copy of {}: {}", file.path, repair));
    }

    void take_types_used_by(const SourceFile& file) {
        auto [identifiers, packages] = names_used_in(file.outline.text);
        packages.insert(file.outline.package);
        for (const std::string& package : packages) {
            set_.first_package_names.emplace(split(package, '.').front());
            for (const std::string& folder : folders_.of(package)) index_folder(folder);
            for (const auto& [name, declaration] : declarations_[package]) {
                const bool in_main = std::ranges::count(set_.main_types, declaration.file->binary_name(name)) != 0;
                if (!in_main && identifiers.contains(name)) take(declaration);
            }
        }
    }

    void index_folder(const std::string& folder) {
        if (!is_folder(folder) || !seen_.insert(real_path(folder)).second) return;
        for (const std::string& name : list_folder(folder)) {
            const std::string path = path_in(folder, name);
            if (has_suffix(name, ".java") && is_file(path) && seen_.insert(real_path(path)).second) index_file(path);
        }
    }

    // Of two types of one name, that in a file of its name wins, as it would with javac.
    void index_file(const std::string& path) {
        const SourceFile* file = try_load(path);
        if (file == nullptr) return;
        for (size_t i = 0; i < file->outline.types.size(); ++i) {
            const std::string& name = file->outline.types[i].name;
            // Nobody else can name a compact file's types. One of the file's name shows a stray brace instead.
            if (file->outline.is_compact && !file->is_named_for(name)) continue;
            const auto [place, is_new] = declarations_[file->outline.package].try_emplace(name, file, i);
            if (!is_new && file->is_named_for(name) && !place->second.file->is_named_for(name))
                place->second = {file, i};
        }
    }

    // A neighbour may be unreadable, or in another encoding than the one given, and yet have nothing to do with us.
    const SourceFile* try_load(const std::string& path) {
        for (const std::string& encoding : {encoding_, std::string()}) {
            try {
                return &files_.emplace_back(load(path, encoding, repairs_));
            } catch (const CommandError&) {
                continue;
            }
        }
        return nullptr;
    }

    std::string encoding_;
    const Repairs& repairs_;
    std::deque<SourceFile> files_;  // A deque, because others point into it.
    const SourceFile& main_;
    PackageFolders folders_;
    std::set<std::string> seen_;                                              // The real paths of folders and files.
    std::map<std::string, std::map<std::string, Declaration>> declarations_;  // By package, then simple name.
    std::vector<const SourceFile*> taken_;
    SourceSet set_;
};

}  // namespace

SourceSet gather_sources(const std::string& main_path, const std::string& encoding, const Repairs& repairs) {
    return Gatherer(main_path, encoding, repairs).gather();
}

}  // namespace jmmvm::cli
