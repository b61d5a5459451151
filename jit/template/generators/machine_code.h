// The generated code, piece by piece, with what a listing needs to explain it.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "jit/template/stream/shape.h"

namespace jmmvm::jit {

// Something that the generator said about an address. The text is a literal.
struct Note {
    enum class Kind : uint8_t { kLabel, kComment, kCallee };

    const char* text;
    Word address;
    Kind kind;
};

// A template, or a stub that templates share.
struct CodePiece {
    Word start;
    Word end;
    const char* stub_name;      // Null for a template.
    std::vector<Shape> shapes;  // Of the instructions that it carries out.
    uint32_t first_note;
    uint32_t note_count;  // Superinstructions have none.
};

// These require stream_mutex().
Word next_code_address();
const CodePiece& add_code(std::span<const uint8_t> code, const char* stub_name, std::vector<Shape> shapes,
                          std::span<const Note> notes);
const std::deque<CodePiece>& all_pieces();
const CodePiece* piece_at(uintptr_t address);  // Null outside the generated code.
std::span<const Note> notes_of(const CodePiece& piece);

}  // namespace jmmvm::jit
