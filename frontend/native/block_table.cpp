#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/native/block_table.hpp>
#include <strata/frontend/native/recorder/protocol.h>

#include <algorithm>

namespace strata {
namespace {

#if defined(__aarch64__)
constexpr auto host = NativeDecoder::Architecture::aarch64;
#else
constexpr auto host = NativeDecoder::Architecture::x86_64;
#endif

constexpr Address not_accessed = ~Address{0};

void require(bool condition) {
    if (!condition) [[unlikely]] {
        throw Error("the recorder's output makes no sense; build it again along with Strata");
    }
}

} // namespace

BlockTable::BlockTable(CodeMap* code, std::string function)
    : decoder_(host), code_(code), function_(std::move(function)) {
    if (code != nullptr) {
        code->name_registers(decoder_.register_names());
    }
}

void BlockTable::add_file(Words words) {
    require(words.size() > 2 && words.back() >> 56 == 0);
    const std::string path = reinterpret_cast<const char*>(&words[2]);
    const Address displacement = words[0] - words[1];
    if ((code_ == nullptr && function_.empty()) || !files_.emplace(path, displacement).second) {
        return;
    }
    try {
        const Executable file(path);
        for (const Executable::Segment& segment : file.segments()) {
            if (words[1] - segment.offset < segment.content.size()) {
                symbols_.add(path, displacement + segment.offset - segment.address);
            }
        }
    } catch (const Error&) {
        return; // code may be mapped from a file that is not ELF
    }
    entries_ = function_.empty() ? entries_ : symbols_.entries_of(function_);
}

std::string BlockTable::explain_no_entry() const {
    return entries_.empty() ? "it " + symbols_.explain_missing(function_)
                            : Symbols::explain_uncalled(function_);
}

void BlockTable::add_block(std::uint64_t number, Words words) {
    require(number == blocks_.size());
    Block& block = blocks_.emplace_back();
    for (std::size_t at = 0; at < words.size();) {
        const std::uint64_t event = words[at] & 0xff;
        const auto size = static_cast<std::uint32_t>(words[at++] >> 8);
        const auto count = static_cast<std::uint32_t>(block.instructions.size());
        require(size <= largest_access && (count > 0 || event == recorder_instruction));
        if (event == recorder_instruction) {
            const std::size_t length = 1 + (size + 7) / 8;
            require(length <= words.size() - at);
            auto [record, text, known] = decoder_.decode(
                {reinterpret_cast<const std::uint8_t*>(words.data() + at + 1), size}, words[at]);
            block.instructions.push_back(record);
            unknown_ += known ? 0 : 1;
            if (code_ != nullptr && code_->find(record.address) == nullptr) {
                CodeNote note = symbols_.locate(record.address);
                note.text = std::move(text);
                code_->add(record.address, std::move(note));
            }
            at += length;
        } else if (event == recorder_exit) {
            block.exits.push_back({count, static_cast<std::uint32_t>(block.accesses.size())});
        } else {
            block.accesses.push_back(
                {count - 1, size,
                 event == recorder_load ? ReferenceKind::read : ReferenceKind::write});
        }
    }
}

void BlockTable::run(std::uint64_t number, Words words, std::vector<Instruction>& instructions,
                     std::vector<Reference>& references) const {
    require(number < blocks_.size() && !words.empty() && words[0] < blocks_[number].exits.size());
    const Block& block = blocks_[number];
    const Exit exit = block.exits[words[0]];
    require(words.size() == 1 + exit.accesses);
    const Instruction* const first = block.instructions.data();
    std::uint32_t copied = 0;
    for (std::uint32_t index = 0; index < exit.accesses; ++index) {
        const Access& access = block.accesses[index];
        for (; copied <= access.instruction; ++copied) {
            instructions.push_back(first[copied]);
        }
        if (words[1 + index] == not_accessed) [[unlikely]] {
            continue;
        }
        const bool write = access.kind == ReferenceKind::write;
        // An instruction with more operands than a record holds, such as one that saves all the
        // vector registers, is split into several records.
        if (write ? instructions.back().stores == Instruction::most_stores
                  : instructions.back().loads == Instruction::most_loads) [[unlikely]] {
            instructions.push_back(first[access.instruction]);
        }
        Instruction& owner = instructions.back();
        references.push_back({words[1 + index], access.size, access.kind});
        if (!write && owner.stores > 0) [[unlikely]] {
            std::rotate(references.end() - owner.stores - 1, references.end() - 1,
                        references.end());
        }
        ++(write ? owner.stores : owner.loads);
        if (owner.kind == InstructionClass::integer) {
            owner.kind = write ? InstructionClass::store : InstructionClass::load;
        }
    }
    for (; copied < exit.instructions; ++copied) {
        instructions.push_back(first[copied]);
    }
}

} // namespace strata
