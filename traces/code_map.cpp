#include <strata/traces/code_map.hpp>

#include <algorithm>

namespace strata {
namespace {

/// Control characters are replaced, since names from other people's files go to terminals and
/// line-based formats.
void make_printable(std::string& text) {
    constexpr std::size_t longest = 1024;
    text.resize(std::min(text.size(), longest));
    std::replace_if(
        text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
}

} // namespace

void CodeMap::add(Address address, CodeNote note) {
    for (std::string* text : {&note.text, &note.function, &note.file}) {
        make_printable(*text);
    }
    const std::lock_guard lock(mutex_);
    if (notes_.size() < most_notes) {
        notes_.try_emplace(address, std::move(note));
    }
}

void CodeMap::name_registers(std::vector<std::string> names) {
    std::for_each(names.begin(), names.end(), make_printable);
    const std::lock_guard lock(mutex_);
    register_names_ = std::move(names);
}

const CodeNote* CodeMap::find(Address address) const {
    const std::lock_guard lock(mutex_);
    const auto found = notes_.find(address);
    return found == notes_.end() ? nullptr : &found->second;
}

const CodeNote& CodeMap::note_at(Address address) const {
    static const CodeNote none;
    const CodeNote* const found = find(address);
    return found == nullptr ? none : *found;
}

std::vector<std::string> CodeMap::register_names() const {
    const std::lock_guard lock(mutex_);
    return register_names_;
}

std::string CodeMap::register_name(Register number) const {
    const std::lock_guard lock(mutex_);
    return number < register_names_.size() && !register_names_[number].empty()
               ? register_names_[number]
               : "r" + std::to_string(number);
}

} // namespace strata
