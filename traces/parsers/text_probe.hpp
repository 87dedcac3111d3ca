/// Tries the grammar of a line on the first lines of a file, and weighs the evidence for it.
#pragma once

#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/parsers/base_evidence.hpp>
#include <strata/traces/parsers/review.hpp>
#include <strata/traces/parsers/vocabulary.hpp>

namespace strata {

/// What a line of references or of branches holds.
struct LineRecord {
    Reference reference{}; ///< for a branch, only the address is used
    Address origin = 0;
    bool taken = false;
};

/// A `loose` line is read only with leniency, and a line of `nothing` is passed over.
enum class Parsed { bad, loose, exact, nothing };

struct LineLayout {
    std::span<const ColumnRole> columns; ///< a column of the role `unknown` may have any heading
    std::string_view form;               ///< tells the user what a line should be
    /// It may throw `Damage` in place of returning `bad`, to give a more exact reason.
    Parsed (*parse)(const TextReader& text, LineRecord& record);
};

struct ProbedLine {
    std::uint64_t number = 0;
    std::string text; ///< without its comment
    std::vector<std::string> fields;
    Parsed parsed = Parsed::bad;
    LineRecord record;

    explicit ProbedLine(const TextReader& reader);

    /// The line's number and its quoted text, to start a message.
    std::string cited() const;
    /// Whether commas, semicolons or tabs part the fields, as in a spreadsheet's export.
    bool is_delimited() const;
};

/// The warning for rows that were skipped before the first record. There must be at least one.
std::string title_warning(std::span<const ProbedLine> titles);

class TextProbe {
public:
    TextProbe(const Head& head, const LineLayout& layout);

    const std::vector<ProbedLine>& records() const { return records_; }
    const std::vector<ProbedLine>& titles() const { return titles_; }
    const BaseEvidence& base() const { return base_; }

    /// The share of the records for which `test(line)` holds, from 0 to 1.
    template <class Test>
    double share(Test test) const {
        return static_cast<double>(std::ranges::count_if(records_, test)) /
               static_cast<double>(std::max<std::size_t>(records_.size(), 1));
    }

    /// Judges what all formats have in common: the bad lines, the titles and the header.
    Review review() const;

    /// Warns if addresses that are read as hexadecimal show no sign of being so.
    void review_base(Review& review) const;

    /// Judges the fields from `first` on, which the format ignores. Words there are a remark, and
    /// numbers are a column of some other format.
    void review_surplus(std::size_t first, Review& review) const;

private:
    void read(TextReader& text, const Head& head);
    void note_bad_line(const std::string& problem, bool is_damage);
    void review_titles(Review& review) const;
    bool review_header(const ProbedLine& header, Review& review) const;
    bool resembles_record(const ProbedLine& title) const;

    LineLayout layout_;
    std::size_t address_column_ = 0;
    std::vector<ProbedLine> titles_;
    std::vector<ProbedLine> records_;
    BaseEvidence base_;
    bool declares_hex_ = false; // a title or a comment says that the file is hexadecimal
    std::size_t bad_lines_ = 0;
    std::size_t sound_bad_lines_ = 0; // the bad lines that show no sign of damage
    std::string first_problem_;
};

} // namespace strata
