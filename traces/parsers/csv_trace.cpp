#include <strata/kernel/quantity.hpp>
#include <strata/traces/parsers/csv_trace.hpp>
#include <strata/traces/parsers/line_format.hpp>
#include <strata/traces/tables/csv_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace strata {
namespace {

class CsvTraceReader final : public ReviewedReader {
public:
    CsvTraceReader(Input input, CsvMapping mapping, const CsvLayout& layout)
        : ReviewedReader(layout.review), text_(std::move(input)), mapping_(std::move(mapping)),
          layout_(layout), address_column_(layout.address_column()) {}

    std::string_view full_name() const override { return mapping_.name; }

    StreamTraits traits() const override {
        const bool branches = layout_.has(ColumnRole::taken);
        return {.kind = branches ? StreamKind::branches : StreamKind::references,
                .has_origins = !branches && layout_.has(ColumnRole::pc),
                .in_blocks = layout_.has(ColumnRole::block)};
    }

    void read(Batch& batch) override {
        while (batch.room() > 0 && text_.next()) {
            if (text_.line_number() <= layout_.last_skipped_line) {
                continue;
            }
            cells_ = layout_.delimiter == ' ' ? text_.fields()
                                              : cells_of(text_.line(), layout_.delimiter);
            const auto beyond = cells_.begin() +
                                static_cast<std::ptrdiff_t>(std::min(cells_.size(), layout_.width));
            if (std::any_of(beyond, cells_.end(), [](auto cell) { return !cell.empty(); })) {
                text_.refuse("has more cells than the table's first row");
            }
            layout_.has(ColumnRole::taken) ? add_branch(batch) : add_reference(batch);
        }
    }

private:
    std::string_view cell(ColumnRole role) const { return cell_at(cells_, layout_[role]); }

    [[noreturn]] void refuse(std::string_view cell, std::string_view wanted) const {
        text_.refuse(fmt::format("has {} where {} belongs", quote(cell), wanted));
    }

    Address address_in(std::string_view text) const {
        const unsigned base = text.starts_with("0x") || text.starts_with("0X") ? 16 : layout_.base;
        const auto value = base == 16  ? parse_hex(text)
                           : base == 2 ? parse_binary(text)
                                       : parse_decimal(text);
        if (!value) {
            refuse(text, base == 16  ? "a hexadecimal address"
                         : base == 2 ? "a binary address"
                                     : "a decimal address (or use --format csv-hex)");
        }
        return *value;
    }

    /// Once the mapping gives digits a meaning of its own, Dinero's digits no longer count.
    ReferenceKind kind_in(std::string_view text) const {
        const bool own_words = !mapping_.read.empty() || !mapping_.write.empty();
        if (const std::string word = own_words ? lower_case(text) : "";
            !word.empty() && (word == mapping_.read || word == mapping_.write)) {
            return word == mapping_.read ? ReferenceKind::read : ReferenceKind::write;
        }
        const auto kind = own_words && parse_decimal(text) ? std::nullopt : kind_named(text);
        if (!kind) {
            refuse(text,
                   "read, write, fetch or modify (or add read=WORD,write=WORD to the format)");
        }
        return *kind;
    }

    void add_reference(Batch& batch) const {
        using enum ColumnRole;
        Reference reference{address_in(cell_at(cells_, address_column_)), 0,
                            layout_.has(kind) ? kind_in(cell(kind)) : ReferenceKind::read};
        if (!cell(size).empty() && !read_decimal_size(cell(size), reference.size)) {
            refuse(cell(size), "a decimal size up to 65535");
        }
        if (layout_.has(pc)) {
            batch.add_origin(cell(pc).empty() ? 0 : address_in(cell(pc)));
        }
        *batch.free_references() = reference;
        batch.grow(0, 1);
    }

    void add_branch(Batch& batch) const {
        const std::optional<bool> taken = outcome_named(cell(ColumnRole::taken));
        if (!taken) {
            refuse(cell(ColumnRole::taken), "1 or 0, t or n");
        }
        *batch.free_instructions() =
            conditional_branch(address_in(cell_at(cells_, address_column_)), *taken);
        batch.grow(1, 0);
    }

    TextReader text_;
    CsvMapping mapping_;
    CsvLayout layout_;
    std::size_t address_column_;
    std::vector<std::string_view> cells_;
};

} // namespace

Fit fit_csv(Bytes head, bool whole) {
    const auto layout = CsvLayout::find({head, whole}, {});
    return layout ? layout->review.fit : Fit::none;
}

std::unique_ptr<RecordReader> open_csv(Input input, const CsvMapping& mapping) {
    const auto layout = CsvLayout::find(Head::of(input), mapping);
    if (layout) {
        return std::make_unique<CsvTraceReader>(std::move(input), mapping, *layout);
    }
    if (std::ranges::all_of(mapping.columns, &std::string::empty)) {
        throw Error("line 1: no header row names a column \"address\"; add one, or name the column "
                    "by its heading or number, as in --format csv:address=2");
    }
    TextReader text(std::move(input));
    throw Error(
        fmt::format("none of the first rows has the columns of --format {}; the file begins "
                    "{}. Give each column's heading, or its number from 1",
                    quote(mapping.name), quote(text.next() ? text.line() : "")));
}

} // namespace strata
