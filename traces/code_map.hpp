/// The disassembly, function and source line of each instruction address.
#pragma once

#include <strata/traces/records.hpp>

#include <mutex>
#include <string>
#include <unordered_map>

namespace strata {

/// Any member may be empty or 0, if the trace does not give it.
struct CodeNote {
    std::string text; ///< the disassembly
    std::string function;
    std::string file;
    std::uint32_t line = 0;

    /// Returns "sort.c:12", or "line:12" if the note names no file.
    std::string place() const {
        return (file.empty() ? "line" : file) + ":" + std::to_string(line);
    }
};

/// A reader, on its own thread, adds each note before the first record at that address. If the code
/// at an address is rewritten, the first note stays.
class CodeMap {
public:
    /// Notes beyond this many are dropped.
    static constexpr std::size_t most_notes = std::size_t{1} << 22;

    void add(Address address, CodeNote note);
    void name_registers(std::vector<std::string> names);

    /// Returns null if the address has no note. The pointer stays valid as long as the map.
    const CodeNote* find(Address address) const;
    /// Like `find`, but returns an empty note instead of null.
    const CodeNote& note_at(Address address) const;
    std::vector<std::string> register_names() const;
    /// A register with no name is called by its number, as in "r7".
    std::string register_name(Register number) const;

private:
    mutable std::mutex mutex_;
    std::unordered_map<Address, CodeNote> notes_;
    std::vector<std::string> register_names_;
};

} // namespace strata
