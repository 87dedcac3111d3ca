/// A profile as text for people, and as a file for KCachegrind.
#pragma once

#include <strata/experiments/observers/profile.hpp>

namespace strata {

/// The functions and lines that took the most cycles.
std::string summarize_profile(const Profile& profile);

std::string callgrind_file(const Profile& profile, const CodeMap& code, const std::string& command);

} // namespace strata
