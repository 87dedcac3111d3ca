#include <strata/kernel/quantity.hpp>
#include <strata/traces/parsers/text_probe.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

bool starts_like_number(std::string_view field) {
    field.remove_prefix(field.starts_with('-') ? 1 : 0);
    return !field.empty() && field[0] >= '0' && field[0] <= '9';
}

/// Whether the line has a character that no program would write in a trace.
bool is_garbled(const ProbedLine& line) {
    return std::ranges::any_of(line.fields, [](const std::string& field) {
        return std::ranges::any_of(field, [](unsigned char c) {
            return std::isalnum(c) == 0 &&
                   std::string_view(".-+:_/").find(static_cast<char>(c)) == std::string_view::npos;
        });
    });
}

bool mentions_only_hex(Bytes head) {
    constexpr std::size_t opening = 1024;
    Input decoded = as_utf8(input_from(head.first(std::min(head.size(), opening))));
    std::string text = lower_case(as_text(decoded.peek(opening)));
    for (std::size_t at = 0; (at = text.find("hexadecimal", at)) != std::string::npos;) {
        text.replace(at, std::string_view("hexadecimal").size(), "hex");
    }
    return text.find("hex") != std::string::npos && text.find("decimal") == std::string::npos;
}

bool heading_suits(ColumnRole named, ColumnRole wanted) {
    // Both a PC and an entry of a list of blocks may be headed "address".
    return named == wanted || wanted == ColumnRole::unknown ||
           (named == ColumnRole::address &&
            (wanted == ColumnRole::pc || wanted == ColumnRole::block));
}

} // namespace

ProbedLine::ProbedLine(const TextReader& reader)
    : number(reader.line_number()), text(reader.text()),
      fields(reader.fields().begin(), reader.fields().end()) {}

std::string ProbedLine::cited() const {
    return fmt::format("line {}: {}", number, quote(trim(text)));
}

bool ProbedLine::is_delimited() const {
    return trim(text).find_first_of(",;\t") != std::string_view::npos;
}

std::string title_warning(std::span<const ProbedLine> titles) {
    return titles.size() == 1
               ? titles[0].cited() + " was skipped as a title"
               : fmt::format("{} and the rows down to line {} were skipped as a title",
                             titles[0].cited(), titles.back().number);
}

TextProbe::TextProbe(const Head& head, const LineLayout& layout) : layout_(layout) {
    const auto address = std::ranges::find(layout.columns, ColumnRole::address);
    address_column_ = address == layout.columns.end() ? 0 : address - layout.columns.begin();
    try {
        TextReader text(input_from(head.bytes));
        read(text, head);
    } catch (const Damage& damage) {
        note_bad_line(damage.what(), true);
    }
    declares_hex_ = !records_.empty() && !base_.has_letters() && mentions_only_hex(head.bytes);
}

void TextProbe::read(TextReader& text, const Head& head) {
    constexpr std::size_t lines_judged = 200;
    constexpr std::size_t hopeless_lead = 20; // of the bad lines over the good ones
    const std::string_view bytes = as_text(head.bytes);
    const bool ends_within_line = bytes.find_last_of("\r\n") != bytes.find_last_not_of('\0');
    bool more = text.next();
    while (more && records_.size() + bad_lines_ < lines_judged &&
           bad_lines_ < records_.size() + hopeless_lead) {
        ProbedLine line(text);
        std::string problem;
        try {
            line.parsed = layout_.parse(text, line.record);
        } catch (const Damage& damage) {
            problem = damage.what();
        }
        const bool title = line.parsed == Parsed::bad && records_.empty() && text.is_title();
        more = text.next();
        const bool cut = !more && ends_within_line;
        if (title) {
            titles_.push_back(std::move(line));
        } else if (line.parsed == Parsed::bad && (head.whole || !cut)) {
            note_bad_line(problem.empty() ? line.cited() + " should be " + std::string(layout_.form)
                                          : problem,
                          is_garbled(line) || (cut && !records_.empty() &&
                                               line.text.size() < records_.back().text.size()));
        } else if (line.parsed == Parsed::exact || line.parsed == Parsed::loose) {
            base_.add(line.fields[address_column_]);
            records_.push_back(std::move(line));
        }
    }
    // The addresses of a tight loop may lack letters by chance, so the rest of the head is
    // searched.
    // A list of numbers does that for itself.
    more = more && layout_.columns[address_column_] != ColumnRole::block;
    for (; more && bad_lines_ == 0 && !base_.has_letters(); more = text.next()) {
        if (address_column_ < text.fields().size() && parse_hex(text.fields()[address_column_])) {
            base_.add(text.fields()[address_column_]);
        }
    }
}

void TextProbe::note_bad_line(const std::string& problem, bool is_damage) {
    first_problem_ = bad_lines_++ == 0 ? problem : first_problem_;
    sound_bad_lines_ += is_damage ? 0 : 1;
}

Review TextProbe::review() const {
    Review review;
    if (records_.empty()) {
        return review;
    }
    const double loose = share([](const ProbedLine& line) { return line.parsed == Parsed::loose; });
    if (bad_lines_ == 0) {
        review.fit = loose > 0 ? Fit::loose : Fit::likely;
    } else {
        review.fit = loose > 0.5 ? Fit::remote : Fit::damaged;
    }
    review_titles(review);
    // A rare bad line is a slip, which the reader will report. Many are another format.
    constexpr std::size_t records_per_slip = 50;
    if (bad_lines_ > records_.size() || sound_bad_lines_ * records_per_slip > records_.size()) {
        review.object(first_problem_);
    }
    return review;
}

void TextProbe::review_titles(Review& review) const {
    for (const ProbedLine& title : titles_) {
        if (resembles_record(title)) {
            review.object(
                fmt::format("{} should be {} (put # before a title)", title.cited(), layout_.form));
        }
    }
    const bool has_header = !titles_.empty() && review_header(titles_.back(), review);
    if (const std::size_t count = titles_.size() - (has_header ? 1 : 0); count > 0) {
        review.omit(title_warning(std::span(titles_).first(count)));
    }
}

bool TextProbe::resembles_record(const ProbedLine& title) const {
    if (title.fields.size() != records_[0].fields.size()) {
        return false;
    }
    // A title such as "Lab 2" has a number too, but a short one.
    const std::string& address = title.fields[address_column_];
    return is_whole_number(address) && address.find_first_of("0123456789") != std::string::npos &&
           (address.size() > 2 || std::ranges::any_of(title.fields, is_read_or_write));
}

/// Returns whether the row is a header that names the format's columns.
bool TextProbe::review_header(const ProbedLine& header, Review& review) const {
    const std::vector<std::string>& first = records_[0].fields;
    // A title such as "Address trace" may have as many words as a header.
    if (header.fields.size() != first.size() ||
        (!header.is_delimited() && lower_case(header.text).find("trace") != std::string::npos)) {
        return false;
    }
    const bool is_table = header.is_delimited() && first.size() > 1;
    // Letters such as R and W vouch for a format, but numbers could be anything.
    const bool only_numbers = std::ranges::all_of(first, [](const std::string& field) {
        return starts_like_number(field) || (field.size() > 1 && parse_hex(field));
    });
    bool understood = true;
    for (std::size_t i = 0; i < first.size(); ++i) {
        const ColumnRole named = role_named(header.fields[i]);
        if (i < layout_.columns.size() && heading_suits(named, layout_.columns[i])) {
            continue;
        }
        understood = false;
        if (named != ColumnRole::unknown || (is_table && only_numbers)) {
            review.object(header.cited() + " names other columns");
        }
    }
    return understood;
}

void TextProbe::review_base(Review& review) const {
    if (records_.empty()) {
        return;
    }
    const auto with_base = [&](int base) {
        std::string mapping = "--format csv:";
        for (std::size_t i = 0; i < layout_.columns.size(); ++i) {
            if (static_cast<std::size_t>(layout_.columns[i]) < csv_roles) {
                mapping += fmt::format("{}={},", name_of(layout_.columns[i]), i + 1);
            }
        }
        return fmt::format("{}base={}", mapping, base);
    };
    const bool only_numbers = std::ranges::all_of(records_[0].fields, starts_like_number);
    if (base_.says_binary()) {
        review.object("the addresses are in binary, which takes " + with_base(2));
    } else if (declares_hex_) {
        return;
    } else if (base_.looks_binary() || (base_.may_be_binary() && base_.says_hex())) {
        review.guess("the addresses were taken for hexadecimal; if they are binary, give " +
                     with_base(2));
    } else if (!base_.says_hex() && (base_.base_matters() || only_numbers)) {
        review.guess("the addresses were taken for hexadecimal; if they are decimal, give " +
                     with_base(10));
    }
}

void TextProbe::review_surplus(std::size_t first, Review& review) const {
    const ProbedLine* with_number = nullptr;
    for (const ProbedLine& line : records_) {
        if (line.fields.size() <= first) {
            continue;
        }
        const bool in_cells = line.text.find_first_of(",;") < line.text.find_first_of(" \t");
        const bool number = starts_like_number(line.fields[first]);
        if (number && line.fields.size() > first + 1 &&
            starts_like_number(line.fields[first + 1])) {
            review.object(line.cited() + " has too many columns");
        }
        with_number = with_number == nullptr && (number || in_cells) ? &line : with_number;
    }
    if (with_number != nullptr) {
        review.omit(
            fmt::format("column {} was ignored, as in {}", first + 1, with_number->cited()));
    }
}

} // namespace strata
