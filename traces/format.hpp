/// What a trace format provides. Each file in `formats/` defines one, under the file's own name.
#pragma once

#include <strata/traces/code_map.hpp>
#include <strata/traces/input/input.hpp>

#include <memory>
#include <string_view>
#include <vector>

namespace strata {

/// How the program that produced a stream ended.
struct Outcome {
    /// This and `signal` are both unset if the program was still running.
    std::optional<int> exit_status;
    std::optional<int> signal;
    std::string fault; ///< why the run counts as failed, if it does
    std::vector<std::string> warnings;
};

class RecordReader {
public:
    virtual ~RecordReader() = default;

    virtual StreamTraits traits() const = 0;

    /// Fills the empty `batch`, fully or in part. The batch stays empty only at the end of the
    /// stream. When `Damage` is thrown, the batch holds the good records that came before.
    virtual void read(Batch& batch) = 0;

    /// What the reader had to assume about the file, if anything, and how to overrule it.
    virtual std::string assumption() const { return {}; }

    /// Seeks to the given instruction or an earlier one, if the format can, and returns the number
    /// of the instruction that comes next. Call it before any `read`.
    virtual std::uint64_t seek_towards(std::uint64_t /*instruction*/) { return 0; }

    /// Like `seek_towards`, for a reader that skips slowly, as an emulator does. It is called on
    /// the reading thread.
    virtual std::uint64_t pass_over(std::uint64_t /*count*/) { return 0; }

    /// Asks the reader to add what it knows of the code to the map. Call it before seeking or
    /// reading.
    virtual void describe_into(CodeMap& /*code*/) {}

    /// How the traced program ended, if the reader ran one. Call it once reading has stopped.
    virtual std::optional<Outcome> outcome() const { return std::nullopt; }
};

/// How well the first bytes of a file suit a format; detection takes the best fit. A `loose` fit
/// needs leniency, such as ignoring the ends of lines, and a `remote` fit is both loose and
/// damaged.
enum class Fit { none, remote, damaged, loose, likely, certain };

struct TraceFormat {
    std::string_view name;
    std::string_view description;
    /// `whole` says that `head` is the entire file.
    Fit (*fit)(Bytes head, bool whole);
    std::unique_ptr<RecordReader> (*open)(Input input);
    /// The format's magic bytes, if any. No other format is tried on a file that starts with them.
    std::string_view signature{};
};

/// Returns every format in `formats/`. The build generates this function.
std::vector<TraceFormat> trace_formats();

} // namespace strata
