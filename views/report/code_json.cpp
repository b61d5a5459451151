#include "views/report/code_json.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "views/code/compiler_words.h"
#include "views/common/json.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"

namespace jmmvm::views::report {
namespace {

// The source lines to show beside one listing: those of its method, and of the program's methods inlined into it.
class Excerpt {
public:
    Excerpt(const CompiledListing& listing, SourceLines& sources) : sources_(sources) {
        if (!listing.method->is_hidden()) add(*listing.method);
        for (const ListingLine& line : listing.lines) add(line.source);
        for (const jit::Remark& remark : listing.remarks) add(remark.where);
    }

    void write(JsonWriter& json) const {
        json.begin_array();
        for (const auto& [key, text] : lines_) {
            json.begin_object().member("id", id_of(key)).member("file", key.first).member("line", key.second);
            json.member("text", text).end_object();
        }
        json.end_array();
    }

    // The ids of the place's own line and then of its callers', as far as they are the program's.
    static void write_ids(JsonWriter& json, const jit::InlinedLocation& where) {
        json.begin_array();
        for (const CodeLocation& place : where) {
            if (is_in_program(place)) json.value(id_of({file_of(*place.method), place.method->line_number(place.bci)}));
        }
        json.end_array();
    }

private:
    using Key = std::pair<std::string, int32_t>;  // The file and the line.

    static std::string id_of(const Key& key) { return fmt::format("{}:{}", key.first, key.second); }

    static std::string file_of(const Method& method) {
        const Class& holder = *method.holder;
        const std::string_view name = source_file(*holder.file).value_or("(unknown source)");
        return fmt::format("{}{}{}", holder.package(), holder.package().empty() ? "" : "/", name);
    }

    void add(const jit::InlinedLocation& where) {
        for (const CodeLocation& place : where) {
            if (is_in_program(place)) add(*place.method);
        }
    }

    void add(const Method& method) {
        if (std::ranges::count(methods_, &method) != 0) return;
        methods_.push_back(&method);
        int32_t first = INT32_MAX;
        int32_t last = 0;
        for (uint32_t bci = 0; bci < method.code->bytecode.size(); ++bci) {
            const int32_t line = method.line_number(bci);
            if (line < 1) continue;
            first = std::min(first, line);
            last = std::max(last, line);
        }
        const std::span<const std::string> file = sources_.whole_file(*method.holder);
        const auto text_of = [&](int32_t line) { return line >= 1 && line <= std::ssize(file) ? file[line - 1] : ""; };
        // A method's heading and its closing brace have no bytecode, and so no entry in the line table.
        if (text_of(first - 1).ends_with('{') && text_of(first - 1).find(method.name()) != std::string::npos) {
            --first;
            const std::string brace = text_of(first).substr(0, text_of(first).find_first_not_of(" \t")) + "}";
            if (text_of(last) != brace && text_of(last + 1) == brace) ++last;
        }
        for (int32_t line = first; line <= last; ++line) lines_[{file_of(method), line}] = text_of(line);
    }

    SourceLines& sources_;
    std::vector<const Method*> methods_;
    std::map<Key, std::string> lines_;
};

void write_remarks(JsonWriter& json, const CompiledListing& listing) {
    json.begin_array();
    for (const jit::Remark* remark : remarks_worth_listing(listing)) {
        json.begin_object().member("text", describe_remark(*remark));
        Excerpt::write_ids(json.key("source"), remark->where);
        json.end_object();
    }
    json.end_array();
}

void write_lines(JsonWriter& json, const CompiledListing& listing) {
    constexpr auto kKinds = std::to_array<std::string_view>({"instruction", "label", "comment"});
    json.begin_array();
    for (const ListingLine& line : listing.lines) {
        json.begin_object().member("kind", kKinds[static_cast<size_t>(line.kind)]).member("text", line.text);
        if (line.is_rare) json.member("rare", true);
        Excerpt::write_ids(json.key("source"), line.source);
        json.end_object();
    }
    json.end_array();
}

}  // namespace

std::string code_json(std::span<const CompiledListing> listings, SourceLines& sources) {
    JsonWriter json;
    json.begin_array();
    for (const CompiledListing& listing : listings) {
        json.begin_object().member("name", describe_code(*listing.method, listing.osr_bci));
        json.member("isPreview", listing.is_preview);
        Excerpt(listing, sources).write(json.key("source"));
        write_remarks(json.key("remarks"), listing);
        write_lines(json.key("lines"), listing);
        json.end_object();
    }
    return json.end_array().text();
}

}  // namespace jmmvm::views::report
