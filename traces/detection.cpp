#include <strata/kernel/quantity.hpp>
#include <strata/traces/detection.hpp>
#include <strata/traces/parsers/text_probe.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// Returns an explanation if the file is something that people mistake for a trace, such as a web
/// page.
std::optional<std::string> explain_non_trace(std::string_view text) {
    const std::size_t start = text.find_first_not_of(" \t\r\n");
    if (start == std::string_view::npos) {
        return "the trace is empty";
    }
    const std::string lower = lower_case(text.substr(start, 1024));
    if (lower.starts_with('<') &&
        (lower.find("html") != std::string::npos || lower.starts_with("<?xml"))) {
        return "offset 0: this is a web page, not a trace; download the raw file again";
    }
    if (lower.starts_with("version https://git-lfs")) {
        return "offset 0: this is a Git LFS pointer, not a trace; run `git lfs pull`";
    }
    if (text.starts_with("PK\x03\x04") || text.starts_with("7z\xbc\xaf") ||
        text.starts_with("Rar!")) {
        return "offset 0: this is a zip, 7z or rar archive; unpack it first";
    }
    if (text.starts_with("\x7f\x45LF")) {
        return "offset 0: this is a program, not a trace; name its file, unpacked, to `strata run` "
               "or `strata record`";
    }
    return std::nullopt;
}

/// Asks each format that the file resembles why it rejected the file.
std::string objections_to(Bytes head, const std::vector<TraceFormat>& formats) {
    constexpr int most_shown = 3;
    std::string text;
    int shown = 0;
    for (const TraceFormat& format : formats) {
        try {
            const std::unique_ptr<RecordReader> reader = format.open(input_from(head));
            const auto* reviewed = dynamic_cast<const ReviewedReader*>(reader.get());
            const std::string objection = reviewed == nullptr ? "" : reviewed->review().objection;
            if (!objection.empty() && text.find(objection) == std::string::npos &&
                shown++ < most_shown) {
                text += fmt::format("\n  not {}: {}", format.name, objection);
            }
        } catch (const Error&) {
            continue; // the file does not even resemble this format
        }
    }
    return text;
}

/// A column mapping to show as an example. It takes the longest number of the first row of data for
/// the address.
std::string example_mapping(Bytes head) {
    std::size_t address = 0;
    std::string kind;
    try {
        TextReader text(input_from(head));
        for (std::size_t longest = 0; longest == 0 && text.next();) {
            kind.clear();
            for (std::size_t i = 0; i < text.fields().size(); ++i) {
                const std::string_view field = text.fields()[i];
                if (is_read_or_write(field)) {
                    kind = fmt::format(",kind={}", i + 1);
                } else if (field.size() > longest && is_whole_number(field)) {
                    longest = field.size();
                    address = i;
                }
            }
        }
    } catch (const Damage&) {
        kind.clear();
    }
    return fmt::format("csv:address={}{}", address + 1, kind);
}

std::string explain_unknown(Bytes head, std::string_view text,
                            const std::vector<TraceFormat>& formats) {
    if (text.find("#include") != std::string_view::npos) {
        return "offset 0: this is source code, not a trace; build it with gcc -g, or with "
               "riscv64-linux-gnu-gcc -g -static, and run the program";
    }
    if (text.starts_with("#!")) {
        return "offset 0: this is a script, not a trace; to run it, name its interpreter and then "
               "it after --";
    }
    const std::size_t start = text.find_first_not_of(" \t\r\n");
    const std::string_view first_line =
        text.substr(start, text.find_first_of("\r\n", start) - start);
    std::vector<std::string> names;
    names.reserve(formats.size());
    for (const TraceFormat& format : formats) {
        names.emplace_back(format.name);
    }
    const bool is_text = std::ranges::none_of(text, [](unsigned char c) { return c < '\t'; });
    return fmt::format(
        "offset 0: this is no trace that Strata knows; it begins {}{}\n  It shows too little "
        "evidence of {}.\n  If it is one of these, name it with --format. {}",
        quote(first_line.substr(0, 32)), is_text ? objections_to(head, formats) : "",
        alternatives(names),
        is_text ? "For any other table, name its columns, as in --format " + example_mapping(head)
                : "An array of addresses takes raw32le, raw32be, raw64le or raw64be");
}

} // namespace

TraceFormat detect_format(Input& input, const std::vector<TraceFormat>& formats) {
    const auto [head, whole] = Head::of(input);
    for (const TraceFormat& format : formats) {
        if (!format.signature.empty() && as_text(head).starts_with(format.signature)) {
            return format;
        }
    }
    Fit best = Fit::none;
    TraceFormat chosen{};
    std::vector<std::string> best_fitting;
    for (const TraceFormat& format : formats) {
        const Fit fit = format.fit(head, whole);
        if (fit > best) {
            best = fit;
            chosen = format;
            best_fitting.clear();
        }
        if (fit == best) {
            best_fitting.emplace_back(format.name);
        }
    }
    if (best == Fit::none) {
        input.raise_damage();
    }
    if (best != Fit::certain) {
        Input decoded = as_utf8(input_from(head));
        const std::string_view text = as_text(decoded.peek(Head::most_bytes));
        if (const auto explanation = explain_non_trace(text)) {
            throw Error(*explanation);
        }
        if (best == Fit::none) {
            throw Error(explain_unknown(head, text, formats));
        }
    }
    if (best_fitting.size() > 1) {
        throw Error(fmt::format("the content fits more than one format; choose {} with --format",
                                alternatives(best_fitting)));
    }
    return chosen;
}

} // namespace strata
