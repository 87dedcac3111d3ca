/// An open trace of any format and compression.
#pragma once

#include <strata/traces/format.hpp>

#include <functional>
#include <string>

namespace strata {

struct TraceOptions {
    std::string format;           ///< empty to detect the format
    bool allow_truncated = false; ///< end at damage, with a warning, instead of failing
    std::uint64_t skip = 0;       ///< records to pass over at the start
    /// The page size in a study of paging. A decimal list that stays below it is read as page
    /// numbers.
    std::uint64_t page = 0;
    CodeMap* code = nullptr; ///< receives the trace's notes on its code, and must outlive the trace
    std::vector<TraceFormat> formats = trace_formats();
};

/// Every `Error` that a trace throws names its file.
class Trace {
public:
    /// Opens a file, or standard input for "-".
    explicit Trace(const std::string& path, TraceOptions options = {});

    /// Makes the reader for a running program, which must stop once the state is `abandoned`.
    using MakeReader = std::function<std::unique_ptr<RecordReader>(const FileState&)>;
    Trace(std::string name, std::string_view format, TraceOptions options, const MakeReader& make);

    const std::string& name() const { return name_; }
    std::string_view format() const { return format_; }
    /// The layers of compression and archiving, outermost first.
    const std::vector<std::string>& wrappers() const { return wrappers_; }
    const StreamTraits& traits() const { return traits_; }

    /// Returns the next records, which are held in `batch`, or none at the end.
    Records read(Batch& batch);

    /// The number of records read or skipped so far, which at the end is the trace's length.
    std::uint64_t position() const { return position_; }

    /// What was assumed in detecting the format, if anything, and how to overrule it.
    const std::string& assumption() const { return assumption_; }

    /// The `position` with its unit, as in "1,234 instructions".
    std::string extent() const;

    /// Describes the damage that `allow_truncated` let pass, if any. Call it at the end of the
    /// trace.
    std::optional<std::string> warning() const;

    /// How the traced program ended, if one was run. Call it once reading has stopped.
    std::optional<Outcome> outcome() const { return reader_->outcome(); }

    /// The atomic members of the state may be used while another thread reads.
    FileState& file() { return *file_; }

private:
    void fill(Batch& batch);
    void finish() const;
    [[noreturn]] void fail(std::string_view problem) const;

    std::string name_;
    TraceOptions options_;
    std::unique_ptr<FileState> file_ = std::make_unique<FileState>();
    std::string_view format_;
    std::vector<std::string> wrappers_;
    std::unique_ptr<RecordReader> reader_;
    StreamTraits traits_;
    std::string assumption_;
    std::uint64_t position_ = 0;
    std::optional<std::string> damage_;
};

} // namespace strata
