/// Makes self-contained, printable HTML pages, and escapes text for HTML and Markdown.
#pragma once

#include <string>
#include <string_view>

namespace strata::labs {

std::string html_text(std::string_view text);
std::string markdown_text(std::string_view text);

/// Renders CommonMark with tables. Any HTML in the Markdown is shown as text.
std::string html_of_markdown(std::string_view markdown);

std::string page(std::string_view title, std::string_view body);

} // namespace strata::labs
