/// What is known of the code at each address, beyond its records.
#pragma once

#include <strata/traces/records.hpp>

#include <mutex>
#include <string>
#include <unordered_map>

namespace strata {

/// Any part may be empty, or 0.
struct CodeNote {
    std::string text; ///< the disassembly
    std::string function;
    std::string file;
    std::uint32_t line = 0;

    /// "sort.c:12", or "line:12" if it names no file.
    std::string place() const {
        return (file.empty() ? "line" : file) + ":" + std::to_string(line);
    }
};

/// A reader adds each note before the first record of its address, on a thread of its own. Where
/// code is rewritten, the first note stays.
class CodeMap {
public:
    /// Any further ones are dropped.
    static constexpr std::size_t most_notes = std::size_t{1} << 22;

    void add(Address address, CodeNote note);
    void name_registers(std::vector<std::string> names);

    /// Null if there is none. It stays valid.
    const CodeNote* find(Address address) const;
    /// The same, but an empty note if there is none.
    const CodeNote& note_at(Address address) const;
    std::vector<std::string> register_names() const;
    /// "r7" if it has no other.
    std::string register_name(Register number) const;

private:
    mutable std::mutex mutex_;
    std::unordered_map<Address, CodeNote> notes_;
    std::vector<std::string> register_names_;
};

} // namespace strata
