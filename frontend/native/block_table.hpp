/// The blocks that the recorder has described, and what a run through one comes to.
#pragma once

#include <strata/frontend/elf/symbols.hpp>
#include <strata/frontend/native/native_decoder.hpp>

namespace strata {

class BlockTable {
public:
    using Words = std::span<const std::uint64_t>;

    /// `code` may be null. Entries of `function`, unless that is empty, are marked.
    BlockTable(CodeMap* code, std::string function);

    RegisterRoles roles() const { return decoder_.roles(); }

    /// These take the words of a message, and throw `Error` if they make no sense.
    void add_file(Words words);
    void add_block(std::uint64_t number, Words words);
    /// Appends the instructions, none of them taken yet.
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
