#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/engine/lists.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace strata::gpss {
namespace {

constexpr std::uint64_t most_list_steps = 4'000'000;

/// Calls `use` for each item, as often as the implied DO loops around it say. Stops and returns
/// false as soon as `use` does.
template <class Use>
bool for_each_item(const std::vector<ListItem>& items, State& state, const Use& use) {
    for (const ListItem& item : items) {
        if (++state.list_steps > most_list_steps) {
            throw Error("the list has more than 4,000,000 items; look at the limits of its loops");
        }
        if (item.body.empty()) {
            if (!use(item.value)) {
                return false;
            }
            continue;
        }
        const double last = state.value(item.last);
        const double step = state.value(item.step);
        for (double index = state.value(item.first); (index - last) * step <= 0;) {
            state.store(item.value, index);
            if (!for_each_item(item.body, state, use)) {
                return false;
            }
            index += step;
        }
    }
    return true;
}

bool ends_input_line(char c) {
    return c == '\n' || c == '\r';
}

bool separates_values(char c) {
    return static_cast<unsigned char>(c) <= ' ' || c == ',' || c == ';';
}

/// Reads the words of a data file, from where the last statement left off.
class WordReader {
public:
    WordReader(std::string_view text, std::size_t& offset) : text_(text), offset_(offset) {}

    /// Returns nothing at the end of the file, or, with `same_line`, at the end of the line.
    std::string_view next(bool same_line) {
        while (offset_ < text_.size() && separates_values(text_[offset_]) &&
               !(same_line && ends_input_line(text_[offset_]))) {
            ++offset_;
        }
        const std::size_t start = offset_;
        while (offset_ < text_.size() && !separates_values(text_[offset_])) {
            ++offset_;
        }
        return text_.substr(start, offset_ - start);
    }

    void skip_line() { offset_ = std::min(text_.find_first_of("\r\n", offset_), text_.size()); }

    /// This counts from the start of the file, so it is only for messages.
    std::size_t line() const {
        const std::string_view read = text_.substr(0, offset_);
        return 1 + std::max(std::ranges::count(read, '\n'), std::ranges::count(read, '\r'));
    }

private:
    std::string_view text_;
    std::size_t& offset_;
};

std::optional<double> plain_number(std::string_view word) {
    word.remove_prefix(word.starts_with('+') ? 1 : 0);
    return word.find_first_not_of("0123456789.+-eE") == word.npos ? parse_real(word) : std::nullopt;
}

} // namespace

std::vector<double> values_of_list(const Instruction& statement, State& state) {
    std::vector<double> values;
    state.list_steps = 0;
    for_each_item(statement.items, state, [&](const Expression& item) {
        values.push_back(state.value(item));
        return true;
    });
    return values;
}

/// Each statement starts on a new line of its file and takes as many lines as it needs. GPSS/H
/// skips the rest of the last one, where files often have a remark.
const Expression* read_list(const Instruction& statement, State& state) {
    const InputFile& file = state.program.inputs.at(statement.file);
    WordReader words(file.text, state.input_offsets[statement.file]);
    const bool keyboard = statement.file.empty();
    const Expression* exit = nullptr;
    state.list_steps = 0;
    for_each_item(statement.items, state, [&](const Expression& target) {
        const std::string_view word = words.next(false);
        const std::optional<double> value = plain_number(word);
        if (value && (!target.whole || *value == std::trunc(*value))) {
            state.store(target, *value);
            return true;
        }
        exit = word.empty() ? &statement.c : &statement.d;
        if (*exit) {
            return false;
        }
        if (word.empty()) {
            throw Error(fmt::format("{} ends before {} has all its values; add the values, or "
                                    "give END= and a label to go to",
                                    file.name, statement.name));
        }
        throw Error(fmt::format(
            "{}{} has {} where {} needs a {}number; correct it, or give ERR= and a label to go to",
            keyboard ? "" : fmt::format("line {} of ", words.line()), file.name, quote(word),
            statement.name, target.whole ? "whole " : ""));
    });
    if (!keyboard) {
        if (exit == nullptr && plain_number(words.next(true)) && state.may_warn()) {
            state.warn(fmt::format("line {} of {} has more numbers than {} reads, and they are "
                                   "skipped, as GPSS/H does; a comma separates two numbers",
                                   words.line(), file.name, statement.name));
        }
        words.skip_line();
    }
    return exit;
}

void close_files(const Instruction& statement, State& state) {
    for (const std::string& logical : statement.closed) {
        state.input_offsets.erase(logical);
    }
}

} // namespace strata::gpss
