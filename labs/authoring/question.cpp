#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/question.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace strata::labs {
namespace {

constexpr double rounding = 1e-9;
constexpr double usual_tolerance = 0.005; // relative, for a key that is not a whole number
constexpr int most_cells_reported = 3;

/// A question that asks for one value or a table of them. A row earns its points only if all of it
/// is right.
class TableQuestion final : public Question {
public:
    TableQuestion(const Node& node, Edition& edition) : Question(node, edition) {
        if (node.find("column") == nullptr) {
            const Blank blank = Blank::of(node);
            columns_ = {&node, 1};
            rows_ = {&edition.top(), 1};
            section_.lines = {{node.name,
                               section_.title + (blank.unit.empty() ? "" : " (" + blank.unit + ")"),
                               {blank}}};
            return;
        }
        columns_ = node.each("column");
        rows_ = edition.rows(node.at("rows"));
        std::vector<Blank> blanks;
        for (const Node& column : columns_) {
            blanks.push_back(Blank::of(column));
        }
        for (Scope& row : rows_) {
            const std::string label = edition.fill(node.at("label"), row);
            section_.lines.push_back({fmt::format("{}.{}", node.name, row.row),
                                      blanks.size() > 1 ? label : label + ": " + blanks[0].title,
                                      blanks});
        }
        if (rows_.empty()) {
            node.at("rows").refuse("names a table with no rows");
        }
    }

    Answers key() override {
        Answers answers;
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            for (std::size_t column = 0; column < columns_.size(); ++column) {
                answers[section_.lines[row].id].push_back(
                    expected(columns_[column].at("key"), row, column).text);
            }
        }
        return answers;
    }

    double mark(const Replies& replies, Row& remarks) override {
        double right_rows = 0;
        int wrong = 0;
        Row hints; // the hints so far, so that none is repeated
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            bool right = true;
            for (std::size_t column = 0; column < columns_.size(); ++column) {
                const Reply& reply = replies[row][column];
                if (reply.is_answer() && meets(reply, columns_[column].at("key"), row, column)) {
                    continue;
                }
                right = false;
                if (reply.is_answer() && ++wrong <= most_cells_reported) {
                    const std::string hint = hint_for(reply, row, column);
                    const bool fresh = !hint.empty() && std::ranges::count(hints, hint) == 0;
                    hints.push_back(hint);
                    remarks.push_back(fmt::format("{}{} is not right.{}", place(row, column),
                                                  quote(reply.text), fresh ? " " + hint : ""));
                }
            }
            right_rows += right ? 1 : 0;
        }
        if (wrong > most_cells_reported) {
            remarks.push_back(fmt::format("Further cells that are wrong: {}. Mend the first one "
                                          "first, since the others may follow from it.",
                                          wrong - most_cells_reported));
        }
        return right_rows / static_cast<double>(rows_.size());
    }

private:
    bool is_table() const { return columns_.data() != &node_; }
    const Blank& blank(std::size_t column) const { return section_.lines[0].blanks[column]; }

    std::string place(std::size_t row, std::size_t column) const {
        return is_table() ? fmt::format("{}, {}: ", section_.lines[row].id, blank(column).title)
                          : "";
    }

    std::string tolerance_in_words() const {
        const Node* given = node_.find("tolerance");
        if (given == nullptr || given->text == "0") {
            return {};
        }
        return ", to within " + (given->type != Node::Type::number ? given->text + " of its value"
                                 : blank(0).unit == "%"
                                     ? shown(100 * given->number) + " in a hundred"
                                     : shown(given->number));
    }

    std::string details() override {
        if (!is_table()) {
            return fmt::format("Write {}{}.\n", blank(0).wanted(), tolerance_in_words());
        }
        std::vector<Row> rows{{"line", text(node_, "heading", edition_.top())}};
        for (const Blank& each : section_.lines[0].blanks) {
            rows[0].push_back(each.title);
        }
        for (Scope& row : rows_) {
            rows.push_back({section_.lines[row.row - 1].id, edition_.fill(node_.at("label"), row)});
        }
        return markdown_table(rows);
    }

    Reply expected(const Node& key, std::size_t row, std::size_t column) {
        const Value value = edition_.value(key, rows_[row]);
        if (const double* number = std::get_if<double>(&value);
            number != nullptr && blank(column).words.empty()) {
            return {Reply::State::read, blank(column).written(*number), {*number}};
        }
        const std::string words = shown(value);
        Reply reply = Reply::of(words.empty() ? "-" : words, blank(column));
        if (!reply.is_answer()) {
            key.refuse(fmt::format("is {} for the ID {}, but the answer must be {}; see the keys "
                                   "\"words\" and \"none\"",
                                   quote(words), quote(edition_.student()),
                                   blank(column).wanted()));
        }
        return reply;
    }

    bool is_near(double number, double key, std::size_t column) const {
        const Node* given = columns_[column].find("tolerance");
        const bool whole = std::abs(key - std::round(key)) < rounding;
        const double allowed = given == nullptr ? (whole ? 0 : usual_tolerance * std::abs(key))
                               : given->type == Node::Type::number
                                   ? given->number
                                   : parse_real(given->text).value_or(0) * std::abs(key);
        // A key that is written with six digits is right, whatever the tolerance.
        return std::abs(number - key) <= allowed + rounding + (whole ? 0 : 5e-6 * std::abs(key));
    }

    bool meets(const Reply& reply, const Node& key, std::size_t row, std::size_t column) {
        const Reply wanted = expected(key, row, column);
        return reply.state == wanted.state && reply.words == wanted.words &&
               (wanted.numbers.empty() || std::ranges::any_of(reply.numbers, [&](double number) {
                    return is_near(number, wanted.numbers[0], column);
                }));
    }

    /// Returns a hint if the number is right but for its base, its unit or a missing % sign, or is
    /// the complement of the right share.
    std::string notation_hint(const Reply& reply, double key, std::size_t column) const {
        const double number = reply.numbers[0];
        if (blank(column).hex) {
            return parse_real(reply.text) == key ? "That is the value in decimal, and this "
                                                   "answer is read as hexadecimal."
                                                 : "";
        }
        if (blank(column).unit == "%" && is_near(1 - number, key, column)) {
            return "That is the share of all the others.";
        }
        if (is_near(number / 100, key, column)) {
            return "It is 100 times too large; a percentage needs its % sign.";
        }
        if (is_near(number * 1000, key, column) || is_near(number / 1000, key, column)) {
            return "It is off by a factor of 1,000; check the unit.";
        }
        return {};
    }

    std::string hint_for(const Reply& reply, std::size_t row, std::size_t column) {
        for (const Node& slip : columns_[column].each("slips")) {
            if (meets(reply, slip.at("key"), row, column)) {
                return text(slip, "hint", rows_[row]);
            }
        }
        const Reply key = expected(columns_[column].at("key"), row, column);
        std::string hint = key.numbers.empty() || reply.numbers.empty() || key.numbers[0] == 0
                               ? ""
                               : notation_hint(reply, key.numbers[0], column);
        hint = hint.empty() ? text(columns_[column], "hint", rows_[row]) : hint;
        return hint.empty() ? text(node_, "hint", rows_[row]) : hint;
    }

    std::span<const Node> columns_;
    std::span<Scope> rows_;
};

/// A multiple-choice question, whose options are shuffled for each student.
class ChoiceQuestion final : public Question {
public:
    ChoiceQuestion(const Node& node, Edition& edition) : Question(node, edition) {
        Random rng = edition.random("options " + node.name);
        for (const Node& option : node.each("options")) {
            options_.insert(options_.begin() + rng.below(options_.size() + 1), &option);
        }
        Blank blank{.title = section_.title, .several = node.flag("several")};
        for (std::size_t i = 0; i < options_.size(); ++i) {
            const std::string words = text(*options_[i], "text", edition.top());
            blank.words.push_back(
                fmt::format("{0}|{1}|{0} {1}", letter(i), joined(parts_of(words, "|"), " ")));
        }
        section_.lines = {
            {node.name, section_.title + (blank.several ? " (letters)" : " (a letter)"), {blank}}};
    }

    Answers key() override {
        Row letters;
        for (const std::size_t option : right()) {
            letters.push_back(letter(option));
        }
        return {{node_.name, {node_.flag("several") ? joined(letters, " ") : letters[0]}}};
    }

    double mark(const Replies& replies, Row& remarks) override {
        const Reply& reply = replies[0][0];
        const std::set<std::size_t> key = right();
        const auto wrong = std::ranges::find_if(
            reply.words, [&](std::size_t each) { return !key.contains(each); });
        if (!reply.is_answer() ||
            (wrong == reply.words.end() && (reply.words == key || !node_.flag("several")))) {
            return reply.is_answer() ? 1 : 0;
        }
        std::string hint =
            wrong == reply.words.end() ? "" : text(*options_[*wrong], "hint", edition_.top());
        hint = hint.empty() ? text(node_, "hint", edition_.top()) : hint;
        remarks.push_back(fmt::format("{} is not {}.{}", quote(reply.text),
                                      wrong == reply.words.end() ? "all" : "right",
                                      hint.empty() ? "" : " " + hint));
        return 0;
    }

private:
    static std::string letter(std::size_t place) { return {static_cast<char>('a' + place)}; }

    std::set<std::size_t> right() {
        std::set<std::size_t> found;
        for (std::size_t i = 0; i < options_.size(); ++i) {
            const Node* test = options_[i]->find("right");
            if (test != nullptr && edition_.number(*test, edition_.top()) != 0) {
                found.insert(i);
            }
        }
        if (found.empty()) {
            node_.refuse("has no right option for the ID " + quote(edition_.student()));
        }
        return found;
    }

    std::string details() override {
        std::string list;
        for (std::size_t i = 0; i < options_.size(); ++i) {
            list += fmt::format("- **{}.** {}\n", letter(i),
                                text(*options_[i], "text", edition_.top()));
        }
        return list + (node_.flag("several") ? "\nWrite every letter that applies.\n" : "");
    }

    std::vector<const Node*> options_;
};

/// A question that is answered by free text or by code, and so has no key on the sheet.
class OpenQuestion final : public Question {
public:
    OpenQuestion(const Node& node, Edition& edition) : Question(node, edition) {
        section_.file = node.words("file", "");
        if (section_.file.empty()) {
            section_.lines = {{node.name, section_.title + " (in words)", {{.free = true}}}};
        }
    }
};

} // namespace

Question::Question(const Node& node, Edition& edition)
    : node_(node), edition_(edition),
      section_{node.name, text(node, "title", edition.top()), node.amount("points", 1, 0, 1e6)} {}

std::unique_ptr<Question> Question::of(const Node& node, Edition& edition) {
    const std::string& kind = node.at("kind").text;
    if (kind == "number" || kind == "table") {
        return std::make_unique<TableQuestion>(node, edition);
    }
    if (kind == "choice") {
        return std::make_unique<ChoiceQuestion>(node, edition);
    }
    return kind == "design" ? design_question(node, edition)
                            : std::make_unique<OpenQuestion>(node, edition);
}

std::string Question::text(const Node& owner, const char* key, Scope& scope) {
    const Node* given = owner.find(key);
    std::string filled = given == nullptr ? "" : edition_.fill(*given, scope);
    filled.erase(filled.find_last_not_of(" \n") + 1);
    return filled;
}

std::string Question::statement() {
    std::string all = fmt::format("#### Question `{}`: {} ({} point{}{})\n", section_.name,
                                  section_.title, section_.points, section_.points == 1 ? "" : "s",
                                  section_.is_free_text() ? ", marked by your instructor" : "");
    for (const std::string& part : {text(node_, "ask", edition_.top()), details()}) {
        all += part.empty() ? "" : "\n" + part + (part.ends_with('\n') ? "" : "\n");
    }
    return all;
}

std::string markdown_table(const std::vector<Row>& rows) {
    std::vector<std::size_t> widths(rows[0].size(), 3);
    for (const Row& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            widths[i] = std::max(widths[i], row[i].size());
        }
    }
    std::string text;
    const auto add = [&](const Row& row, char filler) {
        for (std::size_t i = 0; i < widths.size(); ++i) {
            std::string cell = i < row.size() ? row[i] : "";
            cell.resize(widths[i], filler);
            text += "| " + cell + " ";
        }
        text += "|\n";
    };
    add(rows[0], ' ');
    add({}, '-');
    std::for_each(rows.begin() + 1, rows.end(), [&](const Row& row) { add(row, ' '); });
    return text;
}

} // namespace strata::labs
