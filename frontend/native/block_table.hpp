/// Keeps the code blocks that the recorder has described, and expands each execution of one into
/// records.
#pragma once

#include <strata/frontend/elf/symbols.hpp>
#include <strata/frontend/native/native_decoder.hpp>

namespace strata {

class BlockTable {
public:
    using Words = std::span<const std::uint64_t>;

    /// `code` may be null. Unless `function` is empty, `is_entry` reports its entry addresses.
    BlockTable(CodeMap* code, std::string function);

    RegisterRoles roles() const { return decoder_.roles(); }

    /// `add_file`, `add_block` and `run` take the words of a recorder's message, and throw `Error`
    /// if it is malformed.
    void add_file(Words words);
    void add_block(std::uint64_t number, Words words);
    /// Appends the records of one execution of a block. The caller decides which branches were
    /// taken.
    void run(std::uint64_t number, Words words, std::vector<Instruction>& instructions,
             std::vector<Reference>& references) const;

    bool is_entry(Address address) const { return entries_.contains(address); }
    /// Why the function was never entered.
    std::string explain_no_entry() const;
    std::size_t unknown_instructions() const { return unknown_; }

private:
    /// How much of a block has run at one of its exits, which may lie within an instruction.
    struct Exit {
        std::uint32_t instructions;
        std::uint32_t accesses;
    };
    struct Access {
        std::uint32_t instruction;
        std::uint32_t size;
        ReferenceKind kind;
    };
    struct Block {
        std::vector<Instruction> instructions;
        std::vector<Access> accesses;
        std::vector<Exit> exits;
    };

    NativeDecoder decoder_;
    CodeMap* code_;
    std::string function_;
    Symbols symbols_;
    std::set<std::pair<std::string, Address>> files_;
    std::set<Address> entries_;
    std::vector<Block> blocks_;
    std::size_t unknown_ = 0;
};

} // namespace strata
