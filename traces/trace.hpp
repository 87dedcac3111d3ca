/// An open trace of any format and compression.
#pragma once

#include <strata/traces/format.hpp>

#include <functional>
#include <string>

namespace strata {

struct TraceOptions {
    std::string format;           ///< empty: detect it
    bool allow_truncated = false; ///< end at damage, with a warning, instead of failing
    std::uint64_t skip = 0;       ///< records to pass over at the start
    /// In a study of paging, a decimal list that stays below this size is one of page numbers.
    std::uint64_t page = 0;
    CodeMap* code = nullptr; ///< is told of the code, if the trace knows it; must outlive the trace
    std::vector<TraceFormat> formats = trace_formats();
};

/// Every `Error` that it throws names the file.
class Trace {
public:
    /// "-" is standard input.
    explicit Trace(const std::string& path, TraceOptions options = {});

    /// The stream that a program makes. The reader watches the state's `abandoned`.
    using MakeReader = std::function<std::unique_ptr<RecordReader>(const FileState&)>;
    Trace(std::string name, std::string_view format, TraceOptions options, const MakeReader& make);

    const std::string& name() const { return name_; }
    std::string_view format() const { return format_; }
    /// Compression and archives, outermost first.
    const std::vector<std::string>& wrappers() const { return wrappers_; }
    const StreamTraits& traits() const { return traits_; }

    /// The next records, held in `batch`; none at the end.
    Records read(Batch& batch);

    /// How many records have been read or skipped. At the end, the trace's length.
    std::uint64_t position() const { return position_; }

    /// What was assumed in detecting the format, if anything, and how to overrule it.
    const std::string& assumption() const { return assumption_; }

    /// "1,234 instructions": the `position`, in the stream's kind of record.
    std::string extent() const;

    /// At the end: the damage that `allow_truncated` let pass, if any.
    std::optional<std::string> warning() const;

    /// Once reading has stopped.
    std::optional<Outcome> outcome() const { return reader_->outcome(); }

    /// Its atomic members may be used while another thread reads.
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
