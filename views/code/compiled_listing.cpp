#include "views/code/compiled_listing.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "runtime/classes/class_loader.h"
#include "views/code/compiler_words.h"
#include "vm/objects/class.h"

namespace jmmvm::views {
namespace {

using jit::CodeNote;
using jit::MachineInstruction;

constexpr std::string_view kDeoptimize = "deoptimize";

// A name for each address in the code that it jumps to.
std::map<uint32_t, std::string> name_labels(const jit::CompilationEvent& event,
                                            std::span<const MachineInstruction> instructions) {
    std::map<uint32_t, std::string> labels;
    for (const MachineInstruction& instruction : instructions) {
        if (instruction.target - instructions.front().address < event.code.size()) labels[instruction.target];
    }
    for (const CodeNote& note : event.notes) {
        if (note.kind == CodeNote::Kind::kLabel && labels.contains(note.address)) labels[note.address] = note.text;
    }
    std::map<std::string, int> uses;
    for (auto& [address, name] : labels) {
        if (name == kDeoptimize) continue;
        const int use = ++uses[name];
        name = name.empty() ? fmt::format("L{}", use) : use == 1 ? name : fmt::format("{}_{}", name, use);
    }
    return labels;
}

// "line 12: sum += get(i);", and for inlined code also whose it is.
std::string source_heading(const jit::InlinedLocation& source, SourceLines& sources) {
    const CodeLocation place = place_in_program(source);
    const int32_t line = place.method->line_number(place.bci);
    const std::string text = sources(*place.method->holder, line);
    std::string heading = fmt::format("  line {}{}{}\n", line, text.empty() ? "" : ": ", text);
    if (source.size() == 1) return heading;
    std::string chain;
    for (const CodeLocation& each : source) {
        if (!each.method->is_hidden() || &each == &source.back())
            chain += (chain.empty() ? "" : ", inlined into ") + method_name(*each.method);
    }
    return heading + fmt::format("  {:14}; in {}\n", "", chain);
}

std::string format_line(const ListingLine& line) {
    switch (line.kind) {
        case ListingLine::Kind::kInstruction: return fmt::format("    {:#010x}  {}\n", line.address, line.text);
        case ListingLine::Kind::kLabel: return fmt::format("  {}:\n", line.text);
        case ListingLine::Kind::kComment: return fmt::format("  {:14}; {}\n", "", line.text);
    }
    return {};
}

// A path that only calls the runtime gets one line, and so does one that differs from an earlier one only in its
// operands, as those of a second lock do.
std::string format_rare_paths(std::span<const ListingLine> lines) {
    using enum ListingLine::Kind;
    constexpr std::string_view kCall = "call";
    std::string text = lines.empty() ? "" : "  Rare paths:\n";
    std::map<std::string, std::string> label_by_outline;
    while (!lines.empty()) {
        const auto end = std::ranges::find(lines.subspan(1), kLabel, &ListingLine::kind);
        const std::span path(lines.begin(), end);
        lines = lines.subspan(path.size());
        std::string whole;
        std::string outline;
        std::vector<std::string> callees;
        for (const ListingLine& line : path) {
            whole += format_line(line);
            if (line.kind == kComment) outline += line.text;
            if (line.kind != kInstruction) continue;
            outline += line.text.substr(0, line.text.find(' '));
            if (line.text.starts_with(kCall)) callees.push_back(line.text.substr(line.text.find(' ') + 1));
        }
        const std::string& label = path.front().text;
        const bool has_comments = std::ranges::count(path, kComment, &ListingLine::kind) != 0;
        const bool has_label = path.front().kind == kLabel;
        const auto [like, is_new] = label_by_outline.try_emplace(outline, label);
        if (has_label && !has_comments && callees.size() == 1) {
            text += fmt::format("  {:13} ; calls {}\n", label + ":", callees.front());
        } else if (has_label && has_comments && !is_new) {
            text += fmt::format("  {:13} ; like {}\n", label + ":", like->second);
        } else {
            text += whole;
        }
    }
    return text;
}

}  // namespace

CompiledListing list_compiled_code(const jit::CompilationEvent& event, jit::Syntax syntax) {
    CompiledListing listing{event.method, event.osr_bci, event.remarks, {}};
    const std::vector<MachineInstruction> instructions = jit::disassemble(event.code, syntax);
    const std::map<uint32_t, std::string> labels = name_labels(event, instructions);
    auto note = event.notes.begin();
    jit::InlinedLocation source;
    bool is_rare = false;
    for (const MachineInstruction& instruction : instructions) {
        const auto label = labels.find(instruction.address);
        const bool is_left_out = label != labels.end() && label->second == kDeoptimize;
        const auto add = [&](ListingLine::Kind kind, std::string text) {
            if (!is_left_out) listing.lines.push_back({kind, std::move(text), instruction.address, source, is_rare});
        };
        std::string operands = instruction.operands;
        if (const auto target = labels.find(instruction.target); target != labels.end()) {
            operands = target->second == kDeoptimize ? "<deoptimize>" : target->second;
        }
        std::vector<std::string> comments;
        for (; note != event.notes.end() && note->address <= instruction.address; ++note) {
            if (note->kind == CodeNote::Kind::kComment) comments.push_back(note->text);
            if (note->kind == CodeNote::Kind::kCallee) operands = fmt::format("<{}>", note->text);
            if (note->kind != CodeNote::Kind::kSource && note->kind != CodeNote::Kind::kRarePaths) continue;
            // What was said before is about the code above.
            for (std::string& comment : std::exchange(comments, {}))
                add(ListingLine::Kind::kComment, std::move(comment));
            is_rare |= note->kind == CodeNote::Kind::kRarePaths;
            source = note->source;
        }
        if (label != labels.end()) add(ListingLine::Kind::kLabel, label->second);
        for (std::string& comment : comments) add(ListingLine::Kind::kComment, std::move(comment));
        add(ListingLine::Kind::kInstruction, instruction.mnemonic + (operands.empty() ? "" : " ") + operands);
    }
    return listing;
}

std::vector<const jit::Remark*> remarks_worth_listing(const CompiledListing& listing) {
    std::vector<const jit::Remark*> remarks;
    std::set<std::string> said;
    for (const jit::Remark& remark : listing.remarks) {
        if (remark.kind <= jit::Remark::Kind::kNotInlined) continue;
        // Why the library's reads stay in the library's loops is nothing that the program could change.
        const bool is_librarys = is_program_class(*listing.method->holder) &&
                                 !is_in_program(remark.other.empty() ? remark.where.front() : remark.other.front());
        if (remark.kind == jit::Remark::Kind::kReadKept && is_librarys) continue;
        if (said.insert(describe_remark(remark)).second) remarks.push_back(&remark);
    }
    return remarks;
}

std::string format_listing(const CompiledListing& listing, SourceLines& sources) {
    const Method& method = *listing.method;
    std::string text = fmt::format(
        "\n== {}{}, compiled{} ==\n{}\n", method_name(method), method.descriptor(),
        listing.osr_bci ? fmt::format(" from its loop at line {}", method.line_number(*listing.osr_bci)) : "",
        method.source_signature());
    for (const jit::Remark* remark : remarks_worth_listing(listing))
        text += fmt::format("; {}\n", describe_remark(*remark));
    std::string heading;
    const auto first_rare = std::ranges::find_if(listing.lines, &ListingLine::is_rare);
    for (const ListingLine& line : std::span(listing.lines.begin(), first_rare)) {
        if (!line.source.empty()) {
            if (std::string next = source_heading(line.source, sources); next != heading)
                text += (heading = std::move(next));
        }
        text += format_line(line);
    }
    return text + format_rare_paths({first_rare, listing.lines.end()});
}

jit::CompilerObserver::Details ListingCollector::wanted_details(const Method& method) {
    const bool is_wanted = is_chosen_(method);
    return {.remarks = is_wanted, .notes = is_wanted, .preview = is_wanted && locks_ == Locks::kAsIfUnwatched};
}

void ListingCollector::compiled(const jit::CompilationEvent& event) { keep(event, false); }

void ListingCollector::previewed(const jit::CompilationEvent& event) {
    if (locks_ == Locks::kAsIfUnwatched) keep(event, true);
}

void ListingCollector::keep(const jit::CompilationEvent& event, bool is_preview) {
    if (!event.failure.empty() || !is_chosen_(*event.method)) return;
    CompiledListing listing = list_compiled_code(event, syntax_);
    listing.is_preview = is_preview;
    const MutexGuard guard(mutex_);
    const auto older = std::ranges::find_if(listings_, [&](const CompiledListing& each) {
        return each.method == event.method && each.osr_bci == event.osr_bci;
    });
    (older == listings_.end() ? listings_.emplace_back() : *older) = std::move(listing);
}

std::vector<CompiledListing> ListingCollector::listings() {
    const MutexGuard guard(mutex_);
    return listings_;
}

}  // namespace jmmvm::views
