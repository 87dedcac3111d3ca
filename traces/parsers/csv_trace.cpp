#include <strata/kernel/quantity.hpp>
#include <strata/traces/parsers/csv_trace.hpp>
#include <strata/traces/parsers/line_format.hpp>
#include <strata/traces/parsers/number_list.hpp>
#include <strata/traces/tables/csv_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace strata {
namespace {

constexpr std::size_t absent = ~std::size_t{0};

/// Whether `cell` is one of `words`, a list with a space at each end and between its words.
bool is_listed(std::string_view words, std::string_view cell) {
    std::string word = lower_case(cell);
    std::replace(word.begin(), word.end(), ' ', '_');
    return !word.empty() && words.find(" " + word + " ") != std::string_view::npos;
}

struct Columns {
    char delimiter = ',';
    std::size_t count = 0;
    std::size_t address = absent;
    std::size_t kind = absent;
    std::size_t size = absent;
    std::size_t origin = absent;
    std::size_t taken = absent;
};

Columns columns_in(const TextReader& text, char delimiter) {
    const std::vector<std::string_view> cells = cells_of(text.line(), delimiter);
    const auto find = [&](std::string_view names) {
        const auto found = std::find_if(cells.begin(), cells.end(),
                                        [&](auto cell) { return is_listed(names, cell); });
        return found == cells.end() ? absent : static_cast<std::size_t>(found - cells.begin());
    };
    Columns columns{delimiter,
                    cells.size(),
                    find(" address addr data_address memory_address "),
                    find(" type kind op operation access access_type rw r/w "),
                    find(" size bytes length "),
                    find(" pc ip instruction_address "),
                    find(" taken outcome ")};
    if (columns.taken != absent && columns.origin != absent) {
        columns.address = std::exchange(columns.origin, absent);
    }
    return columns;
}

/// Finds the header row, and leaves `text` on it.
std::optional<Columns> find_header(TextReader& text) {
    while (text.next()) {
        for (const char delimiter : {',', ';', '\t'}) {
            if (const Columns columns = columns_in(text, delimiter); columns.address != absent) {
                return columns;
            }
        }
        if (!text.is_title()) {
            break;
        }
    }
    return std::nullopt;
}

std::optional<ReferenceKind> kind_named(std::string_view cell) {
    constexpr std::array<std::string_view, reference_kinds> names{
        " read r load l ld d data 0 ",
        " write w store s st 1 ",
        " fetch i instruction instr ifetch 2 ",
        " misc 3 ",
        " copy_back c 4 ",
        " invalidate v 5 ",
        " modify m "};
    for (std::size_t kind = 0; kind < names.size(); ++kind) {
        if (is_listed(names[kind], cell)) {
            return static_cast<ReferenceKind>(kind);
        }
    }
    return std::nullopt;
}

BaseEvidence evidence_in(Bytes head) {
    BaseEvidence evidence;
    try {
        TextReader text(input_from(head));
        const std::optional<Columns> columns = find_header(text);
        while (columns && text.next()) {
            const auto cells = cells_of(text.line(), columns->delimiter);
            if (columns->address < cells.size() && parse_hex(cells[columns->address])) {
                evidence.add(cells[columns->address]);
            }
        }
    } catch (const Damage&) {
        return evidence; // the reader will report it
    }
    return evidence;
}

class CsvTraceReader final : public RecordReader {
public:
    CsvTraceReader(Input input, BaseEvidence evidence)
        : text_(std::move(input)), evidence_(evidence) {
        const auto columns = find_header(text_);
        if (!columns) {
            throw Error("line 1: no header row names a column \"address\"; add one");
        }
        columns_ = *columns;
    }

    StreamTraits traits() const override {
        return {.kind = columns_.taken == absent ? StreamKind::references : StreamKind::branches,
                .has_origins = columns_.origin != absent};
    }

    std::string assumption() const override {
        if (evidence_.letters) {
            return {};
        }
        return evidence_.padded
                   ? "the addresses have leading zeros, and were taken for hexadecimal; if they "
                     "are decimal, save them without"
                   : "the addresses could be decimal or hexadecimal, and were taken for decimal; "
                     "choose with --format csv or csv-hex";
    }

    void read(Batch& batch) override {
        while (batch.room() > 0 && text_.next()) {
            cells_ = cells_of(text_.line(), columns_.delimiter);
            const auto beyond = cells_.begin() + static_cast<std::ptrdiff_t>(
                                                     std::min(cells_.size(), columns_.count));
            if (std::any_of(beyond, cells_.end(), [](auto cell) { return !cell.empty(); })) {
                text_.refuse("has more cells than the header");
            }
            columns_.taken == absent ? add_reference(batch) : add_branch(batch);
        }
    }

private:
    /// Drops a final ".0", which some tools add to whole numbers in a column that has a gap.
    std::string_view cell(std::size_t column) const {
        const std::string_view text = column < cells_.size() ? cells_[column] : "";
        return text.substr(0, text.size() - (text.ends_with(".0") ? 2 : 0));
    }

    [[noreturn]] void refuse(std::size_t column, std::string_view wanted) const {
        text_.refuse(fmt::format("has {} where {} belongs", quote(cell(column)), wanted));
    }

    Address address_in(std::size_t column) const {
        const std::string_view text = cell(column);
        const bool hex = evidence_.says_hex() || lower_case(text).starts_with("0x");
        const auto value = hex ? parse_hex(text) : parse_decimal(text);
        if (!value) {
            refuse(column,
                   hex ? "a hexadecimal address" : "a decimal address (or use --format csv-hex)");
        }
        return *value;
    }

    void add_reference(Batch& batch) const {
        Reference reference{address_in(columns_.address), 0, ReferenceKind::read};
        if (columns_.kind != absent) {
            const auto kind = kind_named(cell(columns_.kind));
            if (!kind) {
                refuse(columns_.kind, "read, write, fetch or modify");
            }
            reference.kind = *kind;
        }
        if (!cell(columns_.size).empty() &&
            !read_decimal_size(cell(columns_.size), reference.size)) {
            refuse(columns_.size, "a decimal size up to 65535");
        }
        if (columns_.origin != absent) {
            batch.add_origin(cell(columns_.origin).empty() ? 0 : address_in(columns_.origin));
        }
        *batch.free_references() = reference;
        batch.grow(0, 1);
    }

    void add_branch(Batch& batch) const {
        const bool taken = is_listed(" 1 t taken true y yes ", cell(columns_.taken));
        if (!taken && !is_listed(" 0 n nt not_taken false no ", cell(columns_.taken))) {
            refuse(columns_.taken, "1 or 0, t or n");
        }
        *batch.free_instructions() = conditional_branch(address_in(columns_.address), taken);
        batch.grow(1, 0);
    }

    TextReader text_;
    BaseEvidence evidence_;
    Columns columns_;
    std::vector<std::string_view> cells_;
};

} // namespace

Fit fit_csv(Bytes head, bool /*whole*/) {
    try {
        TextReader text(input_from(head));
        const auto columns = find_header(text);
        // A header alone is weak evidence, since another format's rows may have one too. The fit is
        // certain only with a second known column and a delimiter other than a tab.
        if (!columns) {
            return Fit::none;
        }
        const bool typed =
            std::min({columns->kind, columns->taken, columns->size, columns->origin}) != absent;
        return typed && columns->delimiter != '\t' ? Fit::certain : Fit::remote;
    } catch (const Damage&) {
        return Fit::none;
    }
}

std::unique_ptr<RecordReader> open_csv(Input input, bool always_hex) {
    const Bytes head = input.peek(BaseEvidence::reach);
    const BaseEvidence evidence =
        always_hex ? BaseEvidence{true}
                   : evidence_in(head.first(std::min(head.size(), BaseEvidence::reach)));
    return std::make_unique<CsvTraceReader>(std::move(input), evidence);
}

} // namespace strata
