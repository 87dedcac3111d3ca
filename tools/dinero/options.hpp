/// Dinero IV's command line, and the hierarchy that it describes.
#pragma once

#include <strata/experiments/runs/dinero_run.hpp>

namespace strata::dinero {

/// One cache's options. Letters are held as their codes.
struct CacheOptions {
    unsigned level = 0;
    char type = 'u';
    std::map<std::string, std::uint64_t> values;

    std::string prefix() const;
    std::uint64_t operator[](const std::string& name) const { return values.at(name); }
    bool prefetches() const { return values.at("fetch") != 'd'; }
    bool has_sub_blocks() const { return values.at("sbsize") != values.at("bsize"); }
    bool classifies() const { return values.at("ccc") != 0; }
};

struct Options : experiments::DineroSchedule {
    std::vector<CacheOptions> caches; ///< by level; within one, instructions before data
    char informat = 0;                ///< 0: as detected
    bool combine = false;
    bool help = false;

    /// Throws `UsageError`.
    static Options parse(const std::vector<std::string>& words);

    /// Its caches are in the order of `caches`.
    CountingConfig hierarchy() const;

    /// Every option with its value, as Dinero echoes them.
    std::string summary() const;
};

std::string_view help_text();

} // namespace strata::dinero
