#include <strata/kernel/error.hpp>
#include <strata/labs/authoring/page.hpp>

#include <fmt/core.h>
#include <md4c-html.h>

namespace strata::labs {
namespace {

constexpr std::string_view style_sheet = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff;
       max-width: 50em; margin: 2em auto; padding: 0 1em }
h2 { border-bottom: 1px solid #bbb; margin-top: 1.8em }
h4 { background: #e8eef6; border-left: 4px solid #35608f; padding: .3em .6em }
code { font: .9em ui-monospace, monospace }
pre { background: #f4f4f4; padding: .7em; white-space: pre-wrap }
table { border-collapse: collapse; margin: 1em 0 }
th, td { border: 1px solid #999; padding: .25em .7em; text-align: left; vertical-align: top }
td:empty { min-width: 4em }
.written { white-space: pre-wrap; overflow-wrap: anywhere }
@media print {
  body { font-size: 10.5pt; margin: 0; max-width: none }
  h2, h3, h4 { break-after: avoid }
  pre, tr { break-inside: avoid }
}
)";

} // namespace

std::string html_text(std::string_view text) {
    std::string safe;
    for (const char c : text) {
        safe += c == '<'   ? "&lt;"
                : c == '>' ? "&gt;"
                : c == '&' ? "&amp;"
                : c == '"' ? "&quot;"
                           : std::string(1, c);
    }
    return safe;
}

std::string markdown_text(std::string_view text) {
    std::string safe;
    for (const char c : text) {
        safe.append(std::string_view("\\`*_[]<>&|#!~").find(c) == std::string_view::npos ? 0 : 1,
                    '\\');
        safe += c;
    }
    return safe;
}

std::string html_of_markdown(std::string_view markdown) {
    std::string html;
    const auto add = [](const MD_CHAR* text, MD_SIZE size, void* to) {
        static_cast<std::string*>(to)->append(text, size);
    };
    if (md_html(markdown.data(), static_cast<MD_SIZE>(markdown.size()), add, &html,
                MD_FLAG_TABLES | MD_FLAG_NOHTML, 0) != 0) {
        throw Error("the handout's Markdown cannot be turned into a page");
    }
    return html;
}

std::string page(std::string_view title, std::string_view body) {
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="script-src 'none'">
<title>{}</title>
<style>{}</style>
{}</html>
)",
                       html_text(title), style_sheet, body);
}

} // namespace strata::labs
