/// Pages that stand alone and print well, and text that stays text in them.
#pragma once

#include <string>
#include <string_view>

namespace strata::labs {

std::string html_text(std::string_view text);
std::string markdown_text(std::string_view text);

/// CommonMark with tables. HTML in it is shown as text.
std::string html_of_markdown(std::string_view markdown);

std::string page(std::string_view title, std::string_view body);

} // namespace strata::labs
