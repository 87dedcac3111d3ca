#include <strata/kernel/quantity.hpp>
#include <strata/traces/parsers/csv_layout.hpp>
#include <strata/traces/tables/csv_reader.hpp>

#include <fmt/core.h>

#include <utility>

namespace strata {
namespace {

using RowCells = std::vector<std::string_view>;

RowCells cells_in(const ProbedLine& row, char delimiter) {
    return delimiter == ' ' ? RowCells(row.fields.begin(), row.fields.end())
                            : cells_of(row.text, delimiter);
}

class LayoutFinder {
public:
    LayoutFinder(const Head& head, const CsvMapping& mapping)
        : mapping_(mapping),
          mapped_(std::ranges::any_of(mapping.columns,
                                      [](const auto& column) { return !column.empty(); })),
          numbered_(mapped_ && std::ranges::all_of(mapping.columns,
                                                   [](const auto& column) {
                                                       return column.empty() ||
                                                              parse_decimal(column);
                                                   })),
          text_(input_from(head.bytes)), whole_(head.whole) {}

    std::optional<CsvLayout> find() {
        if (!find_first_row()) {
            return std::nullopt;
        }
        while (!is_plainly_hex() && read_row()) {
        }
        if (!whole_ && rows_.size() > first_ + 1) {
            rows_.pop_back(); // the head may end within it
        }
        for (const ProbedLine& row : std::span(rows_).subspan(first_)) {
            data_.push_back(cells_in(row, layout_.delimiter));
        }
        layout_.last_skipped_line = first_ == 0 ? 0 : rows_[first_ - 1].number;
        review_titles();
        if (!mapped_) {
            find_kinds_by_content();
        }
        judge_fit();
        choose_base();
        review_columns();
        return layout_;
    }

private:
    bool read_row() {
        try {
            if (!text_.next()) {
                return false;
            }
        } catch (const Damage&) {
            return false; // the reader will report it
        }
        // A `#` in quotes starts no comment, so the cells are cut from the whole line.
        rows_.emplace_back(text_).text = text_.line();
        return true;
    }

    /// Once enough rows are in and the last shows the base, no more need be read.
    bool is_plainly_hex() const {
        constexpr std::size_t rows_judged = 200;
        return rows_.size() % rows_judged == 0 &&
               cell_at(cells_in(rows_.back(), layout_.delimiter), layout_.address_column())
                   .starts_with("0x");
    }

    /// Spaces are tried last, since a title such as "Memory address trace" has them too.
    bool find_first_row() {
        constexpr std::size_t most_titles = 8;
        while (read_row() && (numbered_ ? rows_.size() <= most_titles : text_.is_title())) {
        }
        for (const std::string_view delimiters : {",;\t", " "}) {
            for (std::size_t row = 0; row < rows_.size(); ++row) {
                for (const char delimiter : delimiters) {
                    if (starts_table(cells_in(rows_[row], delimiter), delimiter)) {
                        first_ = row + (numbered_ ? 0 : 1);
                        return true;
                    }
                }
            }
        }
        return false;
    }

    /// Whether the row is the header, or with numbered columns the first row of data.
    bool starts_table(const RowCells& cells, char delimiter) {
        layout_ = {.delimiter = delimiter, .width = cells.size()};
        for (std::size_t role = 0; role < csv_roles; ++role) {
            const std::string& wanted = mapping_.columns[role];
            const auto named = std::ranges::find_if(cells, [&](std::string_view cell) {
                return mapped_ ? !wanted.empty() && lower_case(cell) == lower_case(wanted)
                               : role_named(cell) == static_cast<ColumnRole>(role);
            });
            const auto position = static_cast<std::uint64_t>(named - cells.begin()) + 1;
            if (const std::size_t column = parse_decimal(wanted).value_or(position) - 1;
                column < cells.size()) {
                layout_.columns[role] = column;
            } else if (!wanted.empty()) {
                return false;
            }
        }
        const std::size_t address = layout_.address_column();
        if (address == CsvLayout::absent) {
            return false;
        }
        drop_unused_roles();
        return !numbered_ || is_whole_number(cell_at(cells, address));
    }

    void drop_unused_roles() {
        using enum ColumnRole;
        const std::size_t kept = layout_.address_column();
        const auto drop = [&](std::initializer_list<ColumnRole> roles) {
            for (const ColumnRole role : roles) {
                layout_[role] = layout_[role] == kept ? kept : CsvLayout::absent;
            }
        };
        drop({address, block});
        if (layout_.has(taken)) {
            drop({kind, size});
        } else if (layout_.has(block)) {
            drop({size});
        }
    }

    void review_titles() {
        if (first_ > 0) {
            RowCells above = cells_in(rows_[first_ - 1], layout_.delimiter);
            if (!numbered_ ||
                (above.size() == layout_.width && std::ranges::none_of(above, [](auto cell) {
                     return parse_decimal(cell).has_value();
                 }))) {
                headings_ = std::move(above);
            }
        }
        if (const std::size_t titles = first_ - (headings_.empty() ? 0 : 1); titles > 0) {
            layout_.review.omit(title_warning(std::span(rows_).first(titles)));
        }
    }

    template <class Test>
    std::size_t count_cells(std::size_t column, Test test) const {
        return static_cast<std::size_t>(std::ranges::count_if(
            data_, [&](const RowCells& cells) { return test(cell_at(cells, column)); }));
    }

    bool is_used(std::size_t column) const {
        return std::ranges::count(layout_.columns, column) > 0;
    }

    /// A column of nothing but reads and writes is the kind, whatever its heading.
    void find_kinds_by_content() {
        for (std::size_t column = 0; column < layout_.width && !data_.empty(); ++column) {
            if (!layout_.has(ColumnRole::kind) && !layout_.has(ColumnRole::taken) &&
                !is_used(column) && count_cells(column, is_read_or_write) == data_.size()) {
                layout_[ColumnRole::kind] = column;
            }
        }
    }

    /// A header alone is weak evidence, since another format's rows may have one too. The fit is
    /// certain only with a second known column, and commas or semicolons.
    void judge_fit() {
        const auto known = csv_roles - std::ranges::count(layout_.columns, CsvLayout::absent);
        const bool exported = layout_.delimiter == ',' || layout_.delimiter == ';';
        layout_.review.fit = known > 1 && exported ? Fit::certain : Fit::remote;
        const std::size_t address = layout_.address_column();
        if (layout_.delimiter == ' ' && !data_.empty() && data_[0].size() != layout_.width) {
            layout_.review.fit = Fit::none; // the supposed header is a title
        } else if (2 * count_cells(address, is_whole_number) < data_.size()) {
            layout_.review.object(fmt::format("column {} holds no whole numbers", label(address)));
        }
    }

    void choose_base() {
        const std::size_t address = layout_.address_column();
        BaseEvidence evidence;
        for (const RowCells& cells : data_) {
            if (is_whole_number(cell_at(cells, address))) {
                evidence.add(cell_at(cells, address));
            }
        }
        const std::string heading = lower_case(cell_at(headings_, address));
        if (mapping_.base != 0) {
            layout_.base = mapping_.base;
        } else if (evidence.says_binary() ||
                   (evidence.may_be_binary() && heading.find("bin") != std::string::npos)) {
            layout_.base = 2;
        } else if (evidence.has_letters() || heading.find("hex") != std::string::npos) {
            layout_.base = 16;
        } else if (heading.find("dec") == std::string::npos) {
            layout_.base = evidence.says_hex() ? 16 : 10;
            layout_.review.guess(
                evidence.says_hex()
                    ? "the addresses have leading zeros, and were taken for hexadecimal; choose "
                      "with --format csv-hex, csv:base=10 or csv:base=2"
                    : "the addresses could be decimal or hexadecimal, and were taken for decimal; "
                      "choose with --format csv or csv-hex");
        }
    }

    std::string label(std::size_t column) const {
        const std::string_view heading = cell_at(headings_, column);
        return heading.empty() ? std::to_string(column + 1) : quote(heading);
    }

    /// A mapping leaves columns out on purpose, so then only those of a known role are reported.
    void review_columns() {
        constexpr std::size_t most_named = 6;
        std::string names;
        std::size_t ignored = 0;
        for (std::size_t column = 0; column < layout_.width; ++column) {
            const auto role = static_cast<std::size_t>(role_named(cell_at(headings_, column)));
            if (!is_used(column) && (!mapped_ || role < csv_roles) &&
                count_cells(column, [](std::string_view cell) { return !cell.empty(); }) > 0 &&
                ++ignored <= most_named) {
                names += (names.empty() ? "" : ", ") + label(column);
            }
        }
        if (ignored > 0) {
            layout_.review.omit(fmt::format(
                "{} {}{} {} ignored (--format csv:address=COLUMN,kind=COLUMN chooses columns)",
                ignored == 1 ? "the column" : "the columns", names,
                ignored > most_named ? " and others" : "", ignored == 1 ? "was" : "were"));
        }
        const auto is_digit = [](std::string_view cell) {
            return cell.size() == 1 && parse_decimal(cell);
        };
        if (mapping_.read.empty() && mapping_.write.empty() &&
            count_cells(layout_[ColumnRole::kind], is_digit) > 0) {
            layout_.review.guess("the kinds were taken for Dinero's: 0 read, 1 write, 2 fetch; "
                                 "choose with --format csv:read=1,write=0 or the like");
        }
    }

    const CsvMapping& mapping_;
    bool mapped_;   // the mapping names columns
    bool numbered_; // it names them all by number, so the table needs no header
    TextReader text_;
    bool whole_;
    std::vector<ProbedLine> rows_;
    std::size_t first_ = 0; // the first of `rows_` that holds data
    RowCells headings_;
    std::vector<RowCells> data_;
    CsvLayout layout_;
};

[[noreturn]] void refuse_mapping(const std::string& name, const std::string& problem) {
    throw UsageError(
        fmt::format("--format {}: {}; write it like csv:address=lbn,kind=3", quote(name), problem));
}

void apply_setting(std::string_view setting, CsvMapping& mapping) {
    const std::size_t equals = std::min(setting.find('='), setting.size());
    const std::string key = lower_case(trim(setting.substr(0, equals)));
    const std::string value(trim(setting.substr(std::min(equals + 1, setting.size()))));
    const auto role = static_cast<std::size_t>(role_named(key));
    if (value.empty()) {
        refuse_mapping(mapping.name, quote(setting) + " is not KEY=VALUE");
    } else if (key == "read" || key == "write") {
        (key == "read" ? mapping.read : mapping.write) = lower_case(value);
    } else if (key == "base") {
        if (value != "2" && value != "10" && value != "16") {
            refuse_mapping(mapping.name, "the base must be 2, 10 or 16");
        }
        mapping.base = static_cast<unsigned>(parse_decimal(value).value_or(0));
    } else if (role >= csv_roles) {
        refuse_mapping(mapping.name, quote(key) + " is none of the keys address, block, kind, "
                                                  "size, pc, taken, base, read and write");
    } else if (parse_decimal(value) == std::uint64_t{0}) {
        refuse_mapping(mapping.name, "columns are counted from 1");
    } else if (!std::exchange(mapping.columns[role], value).empty()) {
        refuse_mapping(mapping.name, quote(key) + " is given twice");
    }
}

} // namespace

std::optional<CsvMapping> CsvMapping::parse(const std::string& name) {
    const std::size_t colon = name.find(':');
    const std::string format = lower_case(name.substr(0, colon));
    if (colon == std::string::npos || (format != "csv" && format != "csv-hex")) {
        return std::nullopt;
    }
    CsvMapping mapping{.name = name, .base = format == "csv" ? 0U : 16U};
    for (std::size_t start = colon + 1; start <= name.size();) {
        const std::size_t end = std::min(name.find(',', start), name.size());
        apply_setting(std::string_view(name).substr(start, end - start), mapping);
        start = end + 1;
    }
    using enum ColumnRole;
    const auto has = [&](ColumnRole role) {
        return !mapping.columns[static_cast<std::size_t>(role)].empty();
    };
    if (has(address) && has(block)) {
        refuse_mapping(name, "it takes an address or a block, and not both");
    }
    if (!has(address) && !has(block) && !(has(pc) && has(taken)) &&
        (has(kind) || has(size) || has(pc) || has(taken))) {
        refuse_mapping(name, "it names no column for the address");
    }
    return mapping;
}

std::optional<CsvLayout> CsvLayout::find(const Head& head, const CsvMapping& mapping) {
    return LayoutFinder(head, mapping).find();
}

std::size_t CsvLayout::address_column() const {
    using enum ColumnRole;
    return (*this)[has(taken) && has(pc) ? pc : has(address) || has(taken) ? address : block];
}

std::string_view cell_at(const std::vector<std::string_view>& cells, std::size_t column) {
    const std::string_view text = column < cells.size() ? cells[column] : "";
    return text.substr(0, text.size() - (text.ends_with(".0") ? 2 : 0));
}

} // namespace strata
