/// Reads a trace of requests to disks, one at a time, and counts what it held.
#pragma once

#include <strata/traces/tables/block_header.hpp>

#include <deque>
#include <map>

namespace strata {

struct BlockRecord {
    double time = 0;          ///< seconds since the first request; 0 in a closed loop
    double idle_after = 0;    ///< in a closed loop, from its completion to the next request
    double measured = 0;      ///< the response time of the real device, if the format has one
    std::uint32_t device = 0; ///< numbered in the order of their first requests
    std::uint64_t block = 0;  ///< in sectors of 512 bytes
    std::uint32_t sectors = 0;
    bool write = false;
    std::uint64_t line = 0;
};

/// Totals over the records that have been delivered so far.
struct BlockCensus {
    std::uint64_t requests = 0;
    std::uint64_t reads = 0;
    std::uint64_t bytes = 0;
    double span = 0; ///< from the first request to the last, as they were measured
    std::vector<std::string> devices;
    std::uint64_t ties = 0; ///< requests with the same time stamp as the line before
    double tick = 0;        ///< the shortest step between two time stamps; 0 if all are the same
};

class BlockTrace {
public:
    static constexpr std::size_t most_devices = 4096;

    /// `format` is "auto" or one of `block_formats`. With `allow_truncated`, damage ends the trace
    /// with a warning. Throws `Error`, as `next` does. An interrupt ends the trace, even before its
    /// first request.
    BlockTrace(const std::string& path, const std::string& format, bool allow_truncated,
               const std::atomic<bool>* interrupt = nullptr);

    /// Returns false at the end. Requests of no bytes are counted and skipped.
    bool next(BlockRecord& record);

    const BlockFormat& format() const { return format_; }
    const std::vector<std::string>& wrappers() const { return wrappers_; }
    const BlockCensus& census() const { return census_; }
    bool ended() const { return ended_; }
    /// The fraction of the file that has been read, or 0 for a pipe.
    double share_read() const;
    std::vector<std::string> warnings() const;

    /// Throws `Error` with the file and the line.
    [[noreturn]] void refuse(const BlockRecord& record, std::string_view problem) const;

private:
    struct AnomalyCount {
        std::uint64_t count = 0;
        std::uint64_t first_line = 0;

        void note(std::uint64_t line) { first_line = count++ == 0 ? line : first_line; }
    };

    void open(const std::string& path, const std::string& format);
    void detect_format(const BlockHeader& header);
    void probe();
    void choose_time_unit();
    void warn(std::string_view problem);
    [[noreturn]] void refuse_format(std::string_view reason) const;
    bool read_line();
    void parse_line();
    std::uint32_t number_device(const BlockLine& line);
    void note_clock(const BlockLine& line);
    double time_of(const BlockLine& line);

    std::string name_;
    bool allow_truncated_;
    FileState file_;
    std::vector<std::string> wrappers_;
    std::unique_ptr<TextReader> reader_;
    BlockColumns columns_;
    BlockFormat format_;
    std::deque<BlockLine> lookahead_;
    std::string_view foreign_format_; // what the first line looks like, if Strata cannot read it
    std::string damage_;              // the fault that follows the lines in `lookahead_`
    bool ended_ = false;

    BlockCensus census_;
    std::map<std::pair<std::string, std::uint64_t>, std::uint32_t> devices_;
    std::string first_host_;
    long double first_time_ = 0;
    double closed_loop_time_ = 0;
    AnomalyCount zero_length_;
    AnomalyCount out_of_order_;
    AnomalyCount extra_columns_;
    long double last_time_ = 0;
    std::vector<std::string> warnings_;
};

} // namespace strata
