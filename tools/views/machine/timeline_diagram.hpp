/// A range of instructions against cycles, as a text diagram.
#pragma once

#include <strata/experiments/observers/timeline.hpp>

namespace strata {

/// "100..140", or "40" for the first forty. Empty if `text` is neither.
std::optional<Timeline::Span> parse_timeline_span(std::string_view text);

/// `timeline` is not empty.
std::string draw_timeline(const Timeline& timeline, const CodeMap& code);

} // namespace strata
