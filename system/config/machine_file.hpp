/// Loads a preset, a machine or model file, or an earlier result into layered parameters.
#pragma once

#include <strata/frontend/program_options.hpp>
#include <strata/kernel/parameters.hpp>

#include <optional>

namespace strata {

inline constexpr std::int64_t machine_file_version = 1;
inline constexpr std::int64_t model_file_version = 1;
inline constexpr std::int64_t result_schema = 1;

/// How the run that a result describes read its trace.
struct RecordedInput {
    std::string path;
    std::string format;
    bool allow_truncated = false;
    ProgramOptions program; ///< its arguments, the part that was measured, and its memory
};

struct LoadedMachine {
    std::vector<std::string> files; ///< every one that was read
    int first_user_layer = 0;       ///< the layers below it come from presets
    std::optional<RecordedInput> input;
    std::vector<RecordedInput> inputs; ///< if that run gave each of them a core
    /// If that run had a what-if: how many times as fast a model's stations were tried, or 1.
    std::optional<double> what_if;
};

/// A preset's name means the preset, even if a file has that name too. Each file, and whatever it
/// extends, gets a layer of its own. Its table `for.COMMAND` is one more. Throws `Error`.
LoadedMachine load_machine(const std::string& preset_or_file, std::string_view command,
                           Parameters& parameters);

/// The same for a model, which has neither presets nor tables for commands.
LoadedMachine load_model(const std::string& file, Parameters& parameters);

} // namespace strata
