#include <strata/kernel/quantity.hpp>
#include <strata/tools/dinero/options.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>

namespace strata::dinero {
namespace {

struct CacheOption {
    std::string_view name;
    std::uint64_t fallback;
    std::string_view letters; ///< empty for a number
};

/// In the order of the summary.
constexpr std::array<CacheOption, 11> cache_options{{{"size", 0, ""},
                                                     {"bsize", 0, ""},
                                                     {"sbsize", 0, ""},
                                                     {"assoc", 1, ""},
                                                     {"repl", 'l', "lfrp"},
                                                     {"fetch", 'd', "damtls"},
                                                     {"pfdist", 1, ""},
                                                     {"pfabort", 0, ""},
                                                     {"walloc", 'a', "anf"},
                                                     {"wback", 'a', "anf"},
                                                     {"ccc", 0, ""}}};

[[noreturn]] void refuse(const std::string& problem) {
    throw UsageError("dinero: " + problem + "\nRun `strata dinero -help` for the options.");
}

std::uint64_t number(const std::string& option, const std::string& text) {
    const auto value = parse_size(text);
    if (!value) {
        refuse(fmt::format("{} takes a whole number, with k, m or g if you like, and not {}",
                           option, quote(text)));
    }
    return *value;
}

char letter(const std::string& option, const std::string& text, std::string_view letters) {
    if (text.size() != 1 || letters.find(text[0]) == std::string_view::npos) {
        refuse(fmt::format("{} takes one of the letters {}, and not {}", option, letters,
                           quote(text)));
    }
    return text[0];
}

Address address(const std::string& option, const std::string& text) {
    const auto value = parse_hex(text);
    if (!value) {
        refuse(fmt::format("{} takes a hexadecimal address, and not {}", option, quote(text)));
    }
    return *value;
}

bool is_about_writes(std::string_view name) {
    return name == "walloc" || name == "wback";
}

class Parser {
public:
    explicit Parser(const std::vector<std::string>& words) : words_(words) {}

    Options parse() {
        while (next_ < words_.size()) {
            const std::string& word = words_[next_++];
            if (!parse_cache_option(word)) {
                parse_general_option(word);
            }
        }
        for (auto& [place, cache] : caches_) {
            options_.caches.push_back(std::move(cache));
        }
        return options_;
    }

private:
    const std::string& value_of(const std::string& option) {
        if (next_ == words_.size()) {
            refuse(option + " needs a value");
        }
        return words_[next_++];
    }

    /// "-l1-usize"
    bool parse_cache_option(const std::string& word) {
        constexpr std::string_view types = "uid";
        if (word.size() < 6 || !word.starts_with("-l") || word[2] < '1' || word[2] > '5' ||
            word[3] != '-' || types.find(word[4]) == std::string_view::npos) {
            return false;
        }
        const std::string name = word.substr(5);
        const auto* option =
            std::find_if(cache_options.begin(), cache_options.end(),
                         [&](const CacheOption& each) { return each.name == name; });
        if (option == cache_options.end() || (word[4] == 'i' && is_about_writes(name))) {
            return false;
        }
        CacheOptions& cache = caches_[{word[2], types.find(word[4])}];
        cache.level = static_cast<unsigned>(word[2] - '0');
        cache.type = word[4];
        if (name == "ccc") {
            cache.values[name] = 1;
        } else {
            const std::string& text = value_of(word);
            cache.values[name] =
                option->letters.empty()
                    ? number(word, text)
                    : static_cast<unsigned char>(letter(word, text, option->letters));
        }
        return true;
    }

    void parse_general_option(const std::string& word) {
        const std::map<std::string, std::uint64_t*> counts{
            {"-skipcount", &options_.skip_count},
            {"-flushcount", &options_.flush_count},
            {"-maxcount", &options_.max_count},
            {"-stat-interval", &options_.stat_interval}};
        if (counts.contains(word)) {
            *counts.at(word) = number(word, value_of(word));
        } else if (word == "-on-trigger" || word == "-off-trigger") {
            (word == "-on-trigger" ? options_.on_trigger : options_.off_trigger) =
                address(word, value_of(word));
        } else if (word == "-informat") {
            options_.informat = letter(word, value_of(word), "DdbpP");
        } else if (word == "-stat-idcombine") {
            options_.combine = true;
        } else if (word == "-help" || word == "--help" || word == "-h") {
            options_.help = true;
        } else {
            refuse("there is no option " + quote(word) +
                   (word.starts_with('-') ? "" : "; the trace comes on standard input"));
        }
    }

    const std::vector<std::string>& words_;
    std::size_t next_ = 0;
    Options options_;
    std::map<std::pair<char, std::size_t>, CacheOptions> caches_;
};

void complete_and_check(CacheOptions& cache) {
    for (const CacheOption& option : cache_options) {
        cache.values.try_emplace(std::string(option.name),
                                 option.name == "sbsize" ? cache["bsize"] : option.fallback);
    }
    const auto require = [&](bool condition, const std::string& name, std::string_view rule) {
        if (!condition) {
            refuse(fmt::format("{}{} {}", cache.prefix(), name, rule));
        }
    };
    const std::uint64_t line = cache["bsize"];
    require(cache["size"] > 0, "size", "must be given");
    for (const char* name : {"bsize", "sbsize"}) {
        require(std::has_single_bit(cache[name]), name, "must be given, and be a power of two");
    }
    require(line <= std::min<std::uint64_t>(cache["size"], 1U << 30), "bsize",
            "must be at most the size, and 1g");
    require(cache["size"] % line == 0, "size", "must be a whole number of blocks");
    require(cache["size"] / line <= Geometry::most_lines, "size", "must be at most 16m blocks");
    require(cache["sbsize"] <= line && line / cache["sbsize"] <= CacheConfig::most_sub_blocks,
            "sbsize", "must be from a 32nd of the block to all of it");
    require(cache["assoc"] > 0 && cache["size"] / line % cache["assoc"] == 0, "assoc",
            fmt::format("must divide the {} blocks; try {}", cache["size"] / line,
                        std::gcd(std::bit_floor(cache["assoc"] | 1), cache["size"] / line)));
    require(cache["repl"] != 'p' || std::has_single_bit(cache["assoc"]), "assoc",
            "must be a power of two for the replacement policy p");
    require(cache["pfabort"] <= 100, "pfabort", "must be a percentage");
    require(cache["pfdist"] > 0 && cache["pfdist"] <= 65536, "pfdist", "must be from 1 to 64k");
}

/// Through the keys that choose the same policies everywhere else.
CacheConfig config_of(const CacheOptions& options) {
    const std::map<std::uint64_t, std::string> replacements{
        {'l', "lru"}, {'f', "fifo"}, {'r', "random"}, {'p', "plru"}};
    const std::map<std::uint64_t, std::string> prefetchers{
        {'d', "none"},   {'a', "always"},       {'m', "miss"},
        {'t', "tagged"}, {'l', "load_forward"}, {'s', "sub_block"}};
    const std::uint64_t line = options["bsize"];
    CacheConfig cache{options.prefix().substr(1),
                      {static_cast<std::uint32_t>(options["size"] / line / options["assoc"]),
                       static_cast<std::uint32_t>(options["assoc"]),
                       static_cast<unsigned>(std::countr_zero(line))}};
    cache.sub_blocks = static_cast<std::uint32_t>(line / options["sbsize"]);
    cache.write_through = options["wback"] == 'n';
    if (options["walloc"] != 'a') {
        cache.allocation = options["walloc"] == 'n' ? Allocation::refused : Allocation::if_whole;
    }
    cache.classify = options.classifies();
    Parameters parameters;
    parameters.set(cache.name + ".prefetch_distance", std::to_string(options["pfdist"]), "");
    parameters.set(cache.name + ".prefetch_drop", std::to_string(options["pfabort"]), "");
    cache.replacement = choose_policy(replacement_policies(), parameters, cache.name, "replacement",
                                      replacements.at(options["repl"]), "");
    cache.prefetcher = choose_policy(prefetcher_policies(), parameters, cache.name, "prefetcher",
                                     prefetchers.at(options["fetch"]), "");
    return cache;
}

} // namespace

std::string CacheOptions::prefix() const {
    return fmt::format("-l{}-{}", level, type);
}

Options Options::parse(const std::vector<std::string>& words) {
    Options options = Parser(words).parse();
    if (options.help) {
        return options;
    }
    if (options.caches.empty()) {
        refuse("no cache is given; start with -l1-usize 8k -l1-ubsize 32");
    }
    const CacheOptions* above = nullptr;
    for (CacheOptions& cache : options.caches) {
        complete_and_check(cache);
        if (cache.level > (above == nullptr ? 0 : above->level) + 1) {
            refuse(fmt::format("level {} has no level right above it", cache.level));
        }
        if (above != nullptr && above->type == 'u' && cache.type != 'u') {
            refuse(fmt::format("the split cache {} lies beside or below a unified one",
                               cache.prefix()));
        }
        above = &cache;
    }
    return options;
}

CountingConfig Options::hierarchy() const {
    CountingConfig config;
    config.rules.final_flush = config.rules.partial_forgetting = true;
    for (const CacheOptions& cache : caches) {
        if (cache.type != 'd') {
            config.instruction_path.push_back(config.caches.size());
        }
        if (cache.type != 'i') {
            config.data_path.push_back(config.caches.size());
        }
        config.caches.push_back(config_of(cache));
    }
    return config;
}

std::string Options::summary() const {
    std::string text;
    for (const CacheOption& option : cache_options) {
        const std::string name(option.name);
        for (const char type : {'u', 'i', 'd'}) {
            for (const CacheOptions& cache : caches) {
                const std::uint64_t value = cache[name];
                if (cache.type != type || (type == 'i' && is_about_writes(name)) ||
                    (name.starts_with("pf") && !cache.prefetches()) || value == 0) {
                    continue;
                }
                const std::string shown = option.letters.empty()
                                              ? std::to_string(value)
                                              : std::string(1, static_cast<char>(value));
                text += cache.prefix() + name + (name == "ccc" ? "" : " " + shown) + "\n";
            }
        }
    }
    return text + fmt::format("-skipcount {}\n-flushcount {}\n-maxcount {}\n-stat-interval "
                              "{}\n-informat {}\n-on-trigger {:#x}\n-off-trigger {:#x}\n{}",
                              skip_count, flush_count, max_count, stat_interval,
                              informat == 0 ? 'D' : informat, on_trigger, off_trigger,
                              combine ? "-stat-idcombine\n" : "");
}

std::string_view help_text() {
    return R"(Usage: strata dinero OPTIONS < TRACE

A cache's options are -lN-Tname VALUE, where N is a level from 1 to 5 and T is u (unified),
i (instructions) or d (data). Sizes and counts take k, m and g, which are powers of 1024.

  size, bsize      bytes in the cache and in a block; both are needed; bsize is a power of two
  sbsize           bytes in a sub-block [the block]
  assoc            ways [1]
  repl             l LRU, f FIFO, r random, p tree pseudo-LRU [l]
  fetch            d demand, a always, m miss, t tagged, l load-forward, s sub-block [d]
  pfdist, pfabort  prefetch distance in sub-blocks [1]; percentage of prefetches dropped [0]
  walloc, wback    write-allocate; write-back: a always, n never, f if no fetch is needed [a]
  ccc              with no value: split misses into compulsory, capacity and conflict

  -informat X           D extended din, d din, b binary [detected, among all of Strata's formats]
  -skipcount N          drop the first N records
  -maxcount N           then simulate at most N
  -flushcount N         flush the caches after every N
  -stat-interval N      print the totals after every N
  -on-trigger ADDRESS   start simulating after a record with this hexadecimal address
  -off-trigger ADDRESS  stop at one with this
  -stat-idcombine       report a level's instruction and data caches together

Example: strata dinero -l1-usize 8k -l1-ubsize 32 -l1-uassoc 2 -informat d < cc.din
)";
}

} // namespace strata::dinero
