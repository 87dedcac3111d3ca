#include <strata/frontend/listing/symbol_table.hpp>
#include <strata/kernel/quantity.hpp>

#include <algorithm>
#include <utility>

namespace strata::listing {
namespace {

/// The data segment starts where it does in MARS and RARS.
constexpr Address data_start = 0x10010000;
constexpr std::uint64_t most_data = 64 << 20, most_values = 1'000'000;
/// An undefined label is given a fresh address, with this much room for data.
constexpr Address undefined_start = 0x20000000, undefined_size = 1 << 20;

bool is_any(const std::string& word, std::string_view list) {
    return list.find(" " + word + " ") != std::string_view::npos;
}

std::optional<std::uint64_t> number_in(std::string_view text) {
    if (text.starts_with("0b") && text.size() > 2 && text.size() <= 66 &&
        text.find_first_not_of("01", 2) == std::string_view::npos) {
        return std::stoull(std::string(text.substr(2)), nullptr, 2);
    }
    return text.starts_with("0x") ? parse_hex(text) : parse_decimal(text);
}

} // namespace

void SymbolTable::define(const std::string& name, std::uint64_t value, const Line& line) {
    if (!values_.emplace(name, value).second) {
        line.refuse("has the label " + quote(name) + " a second time; rename one");
    }
}

void SymbolTable::place_labels(Address address, bool of_code) {
    for (const std::string& label : std::exchange(pending_labels_, {})) {
        values_[label] = address;
        if (of_code) {
            labels_[label] = address;
        }
    }
}

void SymbolTable::add(Line& line, Address code) {
    for (const std::string& label : line.labels) {
        pending_labels_.push_back(parse_decimal(label)
                                      ? label + "." + std::to_string(++local_label_counts_[label])
                                      : label);
        define(pending_labels_.back(), 0, line);
    }
    // A list of numbers may go on over further lines.
    if (!list_directive_.empty() && line.mnemonic.find_first_of("-0123456789") == 0) {
        line.operands.insert(line.operands.begin(), std::exchange(line.mnemonic, list_directive_));
    }
    list_directive_ = line.mnemonic.empty() ? list_directive_ : "";
    if (!line.is_statement()) {
        return add_directive(line, code);
    }
    place_labels(code, true);
    if (!line.operands.empty()) {
        std::string& last = line.operands.back();
        const std::string number = last.substr(0, last.size() - 1);
        if (parse_decimal(number) && (last.back() == 'b' || last.back() == 'f')) {
            last = number + "." +
                   std::to_string(local_label_counts_[number] + (last.back() == 'f' ? 1 : 0));
        }
    }
}

Address SymbolTable::reserve(std::uint64_t bytes, std::uint64_t alignment, const Line& line) {
    if (bytes > most_data || alignment > most_data || data_size_ + bytes > most_data ||
        data_.size() > most_values) {
        line.refuse(
            "is past the limit of 64M of data, or a million values; give a program instead");
    }
    data_size_ = (data_size_ + alignment - 1) / alignment * alignment;
    place_labels(data_start + data_size_, false);
    return data_start + std::exchange(data_size_, data_size_ + bytes);
}

void SymbolTable::add_directive(const Line& line, Address code) {
    const std::string& name = line.mnemonic;
    const std::vector<std::string>& operands = line.operands;
    const auto operand = [&](std::size_t index) {
        return value_of(index < operands.size() ? operands[index] : "", line);
    };
    if (is_any(name, " .text .code .data .rodata .rdata .sdata .bss .section ")) {
        const bool in_code = section_ == Section::code;
        place_labels(in_code ? code : data_start + data_size_, in_code);
        const std::string& next = name == ".section" && !operands.empty() ? operands[0] : name;
        const bool data =
            next.find("data") != std::string::npos || next.find("bss") != std::string::npos;
        section_ = data                                           ? Section::data
                   : next.starts_with(".text") || next == ".code" ? Section::code
                                                                  : Section::other;
    } else if (is_any(name, " .macro .rept .irp .include .incbin .if .ifdef .ifndef ")) {
        line.refuse("needs a real assembler; write it out, or build a program and run that");
    } else if (section_ == Section::other) {
        return; // debugging information and the like
    } else if (is_any(name, " .equ .eqv .set ") && operands.size() > 1) {
        define(operands[0], operand(1), line);
    } else if (is_any(name, " .space .zero .skip ")) {
        reserve(operand(0), 1, line);
    } else if (is_any(name, " .comm .lcomm ") && !operands.empty()) {
        define(operands[0], reserve(operand(1), 8, line), line);
    } else if (is_any(name, " .align .p2align .balign ") && section_ == Section::data) {
        reserve(0,
                name == ".balign" ? std::max<std::uint64_t>(operand(0), 1)
                                  : std::uint64_t{1} << std::min<std::uint64_t>(operand(0), 63),
                line);
    } else if (is_any(name, " .ascii .asciiz .asciz .string ")) {
        add_strings(line);
    }
    for (const auto& [names, size] : {std::pair{" .byte ", 1U},
                                      {" .half .short .2byte .word16 ", 2U},
                                      {" .word .long .int .4byte .word32 .float ", 4U},
                                      {" .dword .quad .8byte .word64 .double ", 8U}}) {
        if (is_any(name, names)) {
            add_numbers(line, size);
        }
    }
}

/// Reserves room for a list of numbers. They are evaluated in `finish`, since they may name later
/// labels. `0:10` means ten zeros.
void SymbolTable::add_numbers(const Line& line, unsigned size) {
    const bool is_float = line.mnemonic == ".float" || line.mnemonic == ".double";
    list_directive_ = line.mnemonic;
    data_lines_.push_back({line.number, line.text});
    for (const std::string& operand : line.operands) {
        const std::size_t colon = operand.find(':');
        for (std::uint64_t left =
                 colon == std::string::npos ? 1 : value_of(operand.substr(colon + 1), line);
             left > 0; --left) {
            data_.push_back({reserve(size, size, line), size,
                             is_float ? "0" : operand.substr(0, colon), data_lines_.size() - 1});
        }
    }
}

void SymbolTable::add_strings(const Line& line) {
    for (std::string_view rest = std::string_view(line.text).substr(line.mnemonic.size());
         !rest.empty();) {
        rest.remove_prefix(std::min(rest.find_first_not_of(" ,"), rest.size()));
        const std::optional<std::string> text = take_quoted(rest);
        if (!text) {
            line.refuse("should be like `" + line.mnemonic + " \"text\"`");
        }
        Address at = reserve(text->size() + (line.mnemonic == ".ascii" ? 0 : 1), 1, line);
        for (const char letter : *text) {
            memory_.store(at++, 1, static_cast<std::uint8_t>(letter));
        }
    }
}

SparseMemory SymbolTable::finish(Address code) {
    const bool in_code = section_ == Section::code;
    place_labels(in_code ? code : data_start + data_size_, in_code);
    for (const Datum& datum : data_) {
        memory_.store(datum.address, datum.size, value_of(datum.text, data_lines_[datum.line]));
    }
    return std::move(memory_);
}

std::uint64_t SymbolTable::value_of(std::string_view text, const Line& line, unsigned low_bits) {
    const bool is_high = text.starts_with("%hi(");
    const bool is_part = (is_high || text.starts_with("%lo(")) && text.ends_with(')');
    std::string_view rest =
        is_part ? text.substr(4, text.size() - 5) : text.substr(text.starts_with('#') ? 1 : 0);
    std::uint64_t sum = 0;
    do {
        const bool negative = rest.starts_with('-');
        rest.remove_prefix(negative || rest.starts_with('+') ? 1 : 0);
        const std::string term(rest.substr(0, rest.find_first_of("+-")));
        rest.remove_prefix(term.size());
        std::optional<std::uint64_t> value = number_in(term);
        if (term == ".") {
            value = data_start + data_size_;
        } else if (defines(term)) {
            value = values_[term];
        } else if (!term.empty() && (term[0] < '0' || term[0] > '9') && !register_numbered(term) &&
                   term.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") ==
                       std::string::npos) {
            value =
                undefined_.try_emplace(term, undefined_start + undefined_size * undefined_.size())
                    .first->second;
        }
        if (!value) {
            line.refuse("has " + quote(text) + " where a number or a name belongs");
        }
        sum += negative ? -*value : *value;
    } while (!rest.empty());
    const std::uint64_t upper = (sum + (std::uint64_t{1} << (low_bits - 1))) >> low_bits;
    return !is_part ? sum : is_high ? upper : sum - (upper << low_bits);
}

} // namespace strata::listing
