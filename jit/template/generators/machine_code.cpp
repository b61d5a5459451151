// Hands out the code region from the bottom up. Nothing in it is ever changed or freed, and each piece is complete
// before its address is published, so no processor can have run an older version of it.
#include "jit/template/generators/machine_code.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <vector>

#include "vm/address_space.h"
#include "vm/support/check.h"
#include "vm/support/process.h"

namespace jmmvm::jit {
namespace {

// A jump's target at the start of a fetch block gets the most instructions decoded at once.
constexpr size_t kPieceAlignment = 32;

struct CodeSpace {
    CodeSpace() {
        if (!map_region(kCodeRegion)) refuse_to_start_without_memory("generated code");
        if (mprotect(from_low_address<void>(kCodeRegion.start), kCodeRegion.size, PROT_READ | PROT_WRITE | PROT_EXEC) !=
            0)
            refuse_to_start("The system allows no executable memory for generated code; try --engine=switch");
    }

    Word next = kCodeRegion.start;
    std::deque<CodePiece> pieces;  // By address.
    std::vector<Note> notes;
};

CodeSpace& code_space() {
    static auto* const space = new CodeSpace;
    return *space;
}

}  // namespace

Word next_code_address() { return code_space().next; }

const CodePiece& add_code(std::span<const uint8_t> code, const char* stub_name, std::vector<Shape> shapes,
                          std::span<const Note> notes) {
    CodeSpace& space = code_space();
    const Word start = space.next;
    const auto end = static_cast<Word>(start + code.size());
    check(kCodeRegion.contains(end), "the templates fit the code region");
    std::memcpy(from_low_address<void>(start), code.data(), code.size());
    space.next = static_cast<Word>(align_up(end, kPieceAlignment));
    space.pieces.push_back({start, end, stub_name, std::move(shapes), static_cast<uint32_t>(space.notes.size()),
                            static_cast<uint32_t>(notes.size())});
    space.notes.insert(space.notes.end(), notes.begin(), notes.end());
    return space.pieces.back();
}

const std::deque<CodePiece>& all_pieces() { return code_space().pieces; }

const CodePiece* piece_at(uintptr_t address) {
    const std::deque<CodePiece>& pieces = all_pieces();
    const auto found = std::ranges::upper_bound(pieces, address, {}, &CodePiece::end);
    return found != pieces.end() && found->start <= address ? &*found : nullptr;
}

std::span<const Note> notes_of(const CodePiece& piece) {
    return std::span(code_space().notes).subspan(piece.first_note, piece.note_count);
}

}  // namespace jmmvm::jit
