/// The lines of DiskSim, SPC, MSR Cambridge and validation traces.
#pragma once

#include <strata/traces/input/text_reader.hpp>

namespace strata {

/// A line's fields, with any decimal comma as a point.
class BlockColumns {
public:
    /// Takes the fields of the reader's current line, which stay valid until it moves on. Throws
    /// `Damage` for an empty cell.
    void take(const TextReader& reader);

    std::size_t size() const { return fields_.size(); }
    std::string_view operator[](std::size_t index) const { return fields_[index]; }

    /// `whole` and `real` throw `Damage` for a bad number, with `name` for the column in the
    /// message.
    std::uint64_t whole(std::size_t index, std::string_view name) const;
    /// The result is a `long double`, so that whole numbers of 64 bits are exact.
    long double real(std::size_t index, std::string_view name) const;
    bool is_write(std::size_t index) const;
    [[noreturn]] void refuse(std::string_view problem) const { reader_->refuse(problem); }

    /// Whether the field is R, W, Read or Write, in either case.
    bool is_operation(std::size_t index) const;

private:
    const TextReader* reader_ = nullptr;
    std::vector<std::string_view> fields_;
    std::string with_points_;
};

struct BlockLine {
    static constexpr std::uint64_t most_bytes = std::uint64_t{1} << 30;

    long double time = 0; ///< in the format's ticks, like `idle_after` and `measured`
    double idle_after = 0;
    double measured = 0;
    std::string host;
    std::uint64_t device = 0;
    std::uint64_t block = 0;
    std::uint64_t sectors = 0;
    std::uint64_t bytes = 0;
    std::uint64_t flags = 0; ///< DiskSim's formats alone have these
    bool write = false;
    bool whole_time = false;    ///< the time is written with digits alone
    bool within_sector = false; ///< the offset in bytes is not the start of a sector
    std::uint64_t number = 0;
};

struct BlockFormat {
    /// What a column holds, in the words that `BlockHeader` uses.
    struct Meaning {
        std::string_view quantity;
        std::string_view unit;
    };

    bool is_disksim() const { return name.starts_with("disksim"); }

    std::string name;
    std::string columns;
    double ticks_per_second = 1;
    bool closed_loop = false;
    bool measured = false;
    /// Whether a line has this format's columns. Only the two DiskSim formats look alike.
    bool (*fits)(const BlockColumns&) = nullptr;
    /// Parses a line that `fits`. Throws `Damage`.
    BlockLine (*parse)(const BlockColumns&) = nullptr;
    std::vector<Meaning> meanings; ///< one for each column
};

std::vector<BlockFormat> block_formats();

} // namespace strata
