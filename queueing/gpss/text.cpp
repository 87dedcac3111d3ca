#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>
#include <strata/queueing/gpss/text.hpp>

#include <algorithm>
#include <charconv>

namespace strata::gpss {
namespace {

/// The text of a rich-text document, without its fonts, colours and pictures.
class RichText {
public:
    explicit RichText(std::string_view rest) : rest_(rest) {}

    /// Returns false if the document is cut short.
    bool read() {
        while (!rest_.empty()) {
            const char c = take();
            if (c == '{') {
                ++depth_;
            } else if (c == '}') {
                hidden_from_ = hidden_from_ == depth_ ? 0 : hidden_from_;
                if (--depth_ == 0) {
                    return true;
                }
            } else if (c == '\\' && !rest_.empty()) {
                is_letter(rest_[0]) ? control_word() : control_symbol();
            } else if (c != '\r' && c != '\n') {
                put(c);
            }
        }
        return false;
    }

    std::string text;

private:
    char take() {
        const char c = rest_[0];
        rest_.remove_prefix(1);
        return c;
    }

    int number(std::size_t most_digits, int base) {
        int value = 0;
        const char* end = rest_.data() + std::min(most_digits, rest_.size());
        rest_.remove_prefix(std::from_chars(rest_.data(), end, value, base).ptr - rest_.data());
        return value;
    }

    void put(char c) {
        if (hidden_from_ == 0) {
            text += c == '\xa0' ? ' ' : c;
        }
    }

    void hide() { hidden_from_ = hidden_from_ == 0 ? depth_ : hidden_from_; }

    void control_symbol() {
        const char c = take();
        if (c == '*') {
            hide();
        } else if (c != '-') {
            put(c == '\''                ? static_cast<char>(number(2, 16))
                : c == '~'               ? ' '
                : c == '\r' || c == '\n' ? '\n'
                                         : c);
        }
    }

    /// RTF follows a Unicode character with an ASCII substitute. Only the substitute is kept, which
    /// is enough for a comment.
    void control_word() {
        std::string word;
        while (!rest_.empty() && is_letter(rest_[0])) {
            word += take();
        }
        number(10, 10);
        rest_.remove_prefix(rest_.starts_with(' ') ? 1 : 0);
        if (among(word, {"fonttbl", "colortbl", "stylesheet", "info", "pict", "object"})) {
            hide();
        } else if (among(word, {"par", "line", "row"})) {
            put('\n');
        } else if (among(word, {"tab", "cell"})) {
            put('\t');
        } else if (among(word, {"lquote", "rquote"})) {
            put('\'');
        } else if (among(word, {"endash", "emdash"})) {
            put('-');
        }
    }

    std::string_view rest_;
    int depth_ = 0;
    int hidden_from_ = 0; // the depth of the group that is passed over
};

} // namespace

bool load_text(std::string_view content, const std::string& name, Parameters& parameters) {
    const std::string lower = lower_case(name);
    const std::size_t start = content.find_first_not_of(" \t\r\n");
    const std::size_t rich = content.find("{\\rtf1");
    if (lower.ends_with(".toml") || (start < rich && content[start] == '{')) {
        return false;
    }
    std::string text(content);
    if (rich != std::string_view::npos) {
        RichText document(content.substr(rich));
        if (!document.read()) {
            throw Error(name + ": this GPSS World file is cut short; copy or save it again");
        }
        text = std::move(document.text);
    } else if (!lower.ends_with(".gps") && !lower.ends_with(".gpss") &&
               !looks_like_model(content)) {
        return false;
    } else if (content.find('\0') < content.find_last_not_of('\0')) {
        throw Error(name + ": this is neither text nor a whole GPSS World file; save it as text");
    }
    parameters.next_layer();
    parameters.set("model", "gpss", name);
    parameters.set("gpss.source", std::move(text), name);
    if (rich != std::string_view::npos && rich > 0) {
        parameters.set("gpss.dialect", "world", name);
    }
    return true;
}

} // namespace strata::gpss
