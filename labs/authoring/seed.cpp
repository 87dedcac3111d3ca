#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/seed.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>
#include <sha2.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>

namespace strata::labs {

std::string canonical_id(std::string_view id) {
    id = trim(id);
    if (!id.empty() && id.find_first_not_of("0123456789") == std::string_view::npos) {
        id.remove_prefix(std::min(id.find_first_not_of('0'), id.size() - 1));
    }
    return lower_case(id);
}

std::string fault_of_id(std::string_view id) {
    constexpr std::size_t longest = 100;
    if (trim(id).empty()) {
        return "is empty";
    }
    if (id.size() > longest) {
        return fmt::format("is longer than {} bytes", longest);
    }
    return std::ranges::any_of(id, [](unsigned char c) { return c < ' ' || c == 0x7f; })
               ? "holds a control character"
               : "";
}

CourseSeed::CourseSeed(const std::string& text, const std::string& file) : secret_(trim(text)) {
    if (!file.empty()) {
        const std::string content = read_text_file(file, 4096);
        secret_ = trim(std::string_view(content).substr(0, content.find_first_of("\r\n")));
        if (secret_.empty()) {
            throw Error(file + ": the first line is empty; put the course's seed there");
        }
    }
    secret_ = secret_.empty() ? practice : secret_;
}

std::uint64_t CourseSeed::derive(std::string_view lab, std::string_view id,
                                 std::string_view purpose) const {
    const std::string student = canonical_id(id);
    const std::string message = fmt::format("{}:{}{}:{}{}:{}{}", secret_.size(), secret_,
                                            lab.size(), lab, student.size(), student, purpose);
    SHA2_CTX context;
    SHA256Init(&context);
    SHA256Update(&context, reinterpret_cast<const std::uint8_t*>(message.data()), message.size());
    std::array<std::uint8_t, SHA256_DIGEST_LENGTH> digest{};
    SHA256Final(digest.data(), &context);
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < sizeof bits; ++i) {
        bits = bits << 8 | digest[i];
    }
    return bits;
}

void hide_seed_argument() {
    constexpr std::string_view joined = "--seed=";
    // The arguments lie end to end in memory from the program's name on, just as /proc/self/cmdline
    // shows them.
    std::ifstream line("/proc/self/cmdline");
    char* place = program_invocation_name;
    bool is_seed = false;
    for (std::string word; std::getline(line, word, '\0') && word == place;) {
        if (is_seed || word.starts_with(joined)) {
            std::fill(place + (is_seed ? 0 : joined.size()), place + word.size(), '*');
        }
        is_seed = word == "--seed";
        place += word.size() + 1;
    }
}

} // namespace strata::labs
