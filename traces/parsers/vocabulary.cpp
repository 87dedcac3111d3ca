#include <strata/kernel/quantity.hpp>
#include <strata/traces/parsers/vocabulary.hpp>

#include <algorithm>

namespace strata {
namespace {

/// Returns the index of the first list that holds `cell`. Each list has a space at each end and
/// between its words.
template <std::size_t Count>
std::optional<std::size_t> list_with(const std::array<std::string_view, Count>& lists,
                                     std::string_view cell) {
    std::string word(cell.size() + 2, ' ');
    std::ranges::transform(cell, word.begin() + 1, [](char c) {
        return c == ' ' ? '_' : c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    });
    for (std::size_t index = 0; index < Count; ++index) {
        if (lists[index].find(word) != std::string_view::npos) {
            return index;
        }
    }
    return std::nullopt;
}

/// These are in the order of `ColumnRole`, and each starts with the role's own name.
constexpr std::array<std::string_view, 8> role_headings{
    " address addr data_address memory_address addresses vaddr virtual_address byte_address ",
    " block page blocks pages block_number page_number vpn lbn lba ",
    " kind type op operation access access_type rw r/w ",
    " size bytes length ",
    " pc ip instruction_address ",
    " taken outcome ",
    " count instructions gap ",
    " time timestamp cycle cycles tick step index id no thread tid cpu core processor pid process "
    "latency value year "};

} // namespace

ColumnRole role_named(std::string_view heading) {
    if (heading.find_first_of(")]") + 1 == heading.size()) {
        heading = heading.substr(0, heading.find_first_of("(["));
    }
    const auto index = list_with(role_headings, trim(heading));
    return index ? static_cast<ColumnRole>(*index) : ColumnRole::unknown;
}

std::string_view name_of(ColumnRole role) {
    const std::string_view headings = role_headings.at(static_cast<std::size_t>(role)).substr(1);
    return headings.substr(0, headings.find(' '));
}

std::optional<ReferenceKind> kind_named(std::string_view cell) {
    // 28, a8 and 88 are SCSI's READ(10), READ(12) and READ(16), and 2a, aa and 8a its WRITEs.
    constexpr std::array<std::string_view, reference_kinds> names{
        " read r load l ld d data 0 rd 28 a8 88 ",
        " write w store s st 1 wr 2a aa 8a ",
        " fetch i instruction instr ifetch 2 ",
        " misc 3 ",
        " copy_back c 4 ",
        " invalidate v 5 ",
        " modify m "};
    const auto index = list_with(names, cell);
    return index ? std::optional(static_cast<ReferenceKind>(*index)) : std::nullopt;
}

bool is_read_or_write(std::string_view cell) {
    constexpr std::array<std::string_view, 1> words{" read r rd load ld write w wr store st "};
    return list_with(words, cell).has_value();
}

std::optional<bool> outcome_named(std::string_view cell) {
    constexpr std::array<std::string_view, 2> words{" 0 n nt not_taken false no ",
                                                    " 1 t taken true y yes "};
    const auto index = list_with(words, cell);
    return index ? std::optional(*index == 1) : std::nullopt;
}

} // namespace strata
