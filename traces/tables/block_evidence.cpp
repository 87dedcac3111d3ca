#include <strata/traces/tables/block_evidence.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <set>

namespace strata {
namespace {

class BlockSample {
public:
    explicit BlockSample(const std::deque<BlockLine>& lines) : lines_(lines) {}

    std::size_t size() const { return lines_.size(); }
    const BlockLine& first() const { return lines_.front(); }

    template <class Test>
    std::size_t count(Test test) const {
        return static_cast<std::size_t>(std::ranges::count_if(lines_, test));
    }
    template <class Test>
    bool most(Test test) const {
        return 2 * count(test) > size();
    }
    template <class Test>
    bool all(Test test) const {
        return count(test) == size();
    }

    template <class Value>
    Value highest(Value BlockLine::*field) const {
        return std::ranges::max(lines_, {}, field).*field;
    }
    std::size_t distinct(std::uint64_t BlockLine::*field) const {
        std::set<std::uint64_t> values;
        for (const BlockLine& line : lines_) {
            values.insert(line.*field);
        }
        return values.size();
    }

    /// How many lines are earlier than the line before them.
    std::size_t steps_back() const {
        std::size_t steps = 0;
        for (std::size_t i = 1; i < size(); ++i) {
            steps += lines_[i].time < lines_[i - 1].time ? 1 : 0;
        }
        return steps;
    }
    /// The mean time between lines, in the format's ticks.
    double gap() const {
        return static_cast<double>(highest(&BlockLine::time) - first().time) /
               static_cast<double>(std::max<std::size_t>(size() - 1, 1));
    }
    bool whole_times() const { return all(std::mem_fn(&BlockLine::whole_time)); }

private:
    const std::deque<BlockLine>& lines_;
};

std::string objection_to(const BlockFormat& format, const BlockSample& sample) {
    // These are the bits that DiskSim 4.0 defines, in disksim_reqflags.h.
    constexpr std::uint64_t disksim_flags = 0xf00003ff;
    constexpr std::uint64_t largest_usual_request = 32 << 20;
    const std::uint64_t flags = sample.highest(&BlockLine::flags);
    if (sample.most([](const BlockLine& line) { return (line.flags & ~disksim_flags) != 0; }) ||
        sample.distinct(&BlockLine::flags) > 16) {
        return fmt::format("the flags would be values such as {:x}, which DiskSim does not use",
                           flags);
    }
    // Devices are numbered from 0, or else there are a few with the system's own large numbers.
    const std::uint64_t device = sample.highest(&BlockLine::device);
    const std::size_t devices = sample.distinct(&BlockLine::device);
    const std::uint64_t block = sample.highest(&BlockLine::block);
    if (device >= 4096 && (2 * devices > sample.size() || device > block)) {
        return fmt::format("the device would be a number such as {}, and the highest block {}",
                           device, block);
    }
    if (sample.size() >= 4 && block <= 2 && format.is_disksim() && sample.whole_times()) {
        return "it holds no addresses, since every block would be 0, 1 or 2";
    }
    if (sample.most([](const BlockLine& line) { return line.bytes > largest_usual_request; })) {
        return "most requests would be larger than 32 MiB";
    }
    if (sample.most([](const BlockLine& line) { return line.bytes < 512; })) {
        return "most requests would be smaller than a sector";
    }
    if (sample.size() >= 12 && 3 * sample.steps_back() > sample.size()) {
        return "the times would be in no order";
    }
    return {};
}

std::string doubt_on_time(const BlockFormat& format, const BlockSample& sample) {
    const auto start = static_cast<double>(sample.first().time);
    if (format.name == "disksim" && !sample.whole_times()) {
        // No drive serves a million requests a second, and 1e9 to 4e9 are Unix times in seconds.
        const bool too_fast = sample.size() >= 20 && sample.gap() > 0 && sample.gap() < 1e-3;
        return too_fast || (start >= 1e9 && start < 4e9)
                   ? "its times were taken as milliseconds, though they look like seconds"
                   : "";
    }
    if (format.name == "spc" && sample.whole_times() && (sample.gap() >= 1 || start >= 1e11)) {
        return "its times are whole numbers, and were taken as seconds";
    }
    // MSR's times count from the year 1601, so those from 1918 to 2234 have 18 digits.
    if (format.name == "msr" && (start < 1e17 || start >= 2e17)) {
        return "its times were taken as ticks of 100 ns, though they are not Windows file times";
    }
    return {};
}

std::string doubt_on_sizes(const BlockFormat& format, const BlockSample& sample) {
    if (sample.most([](const BlockLine& line) { return line.bytes % 512 != 0; })) {
        return "most of its sizes, taken as bytes, are not whole sectors";
    }
    if (sample.most(std::mem_fn(&BlockLine::within_sector))) {
        return "most of its offsets, taken as bytes, do not start a sector";
    }
    if ((format.is_disksim() || format.closed_loop) &&
        sample.all([](const BlockLine& line) { return line.sectors % 512 == 0; })) {
        return "its sizes were taken as sectors, though they look like bytes";
    }
    if (format.name != "msr" && sample.distinct(&BlockLine::block) >= 8 &&
        sample.all([](const BlockLine& line) { return line.block % 4096 == 0; })) {
        return "its addresses were taken as sectors, though they look like bytes";
    }
    return {};
}

} // namespace

BlockEvidence::BlockEvidence(const BlockFormat& format, const std::deque<BlockLine>& lines) {
    const BlockSample sample(lines);
    objection = objection_to(format, sample);
    doubts = {doubt_on_time(format, sample), doubt_on_sizes(format, sample)};
    if (sample.highest(&BlockLine::flags) > 1) {
        doubts.emplace_back("column 5 holds more than 0 and 1, and only its lowest bit was used, "
                            "as DiskSim's flag for a read");
    }
    if (format.measured && sample.most([&](const BlockLine& line) {
            return line.measured < 1e-6 * format.ticks_per_second;
        })) {
        doubts.emplace_back("most of its measured response times are under a microsecond");
    }
    std::erase(doubts, "");
}

std::string_view foreign_block_format(const std::vector<std::string_view>& fields) {
    const auto number = [&](std::size_t i) { return parse_decimal(fields[i]).value_or(~0ULL); };
    const auto all_numbers = std::ranges::all_of(
        fields, [](std::string_view field) { return parse_decimal(field).has_value(); });
    // A line of blkparse starts with the device as "major,minor", and has "block + sectors".
    if (fields.size() >= 11 && fields[9] == "+" && parse_decimal(fields[0])) {
        return "the output of blkparse";
    }
    if (fields.size() == 5 && (fields[1] == "R" || fields[1] == "W") && parse_decimal(fields[0])) {
        return "one of Alibaba's traces (device,R|W,offset,bytes,time_us)";
    }
    if (fields.size() == 5 && all_numbers && number(0) / 1'000'000'000 == 1 && number(3) <= 1) {
        return "one of Tencent's traces (time_s,block,sectors,is_write,volume)";
    }
    if (fields.size() == 5 && all_numbers && number(2) <= 2 && number(3) % 512 == 0 &&
        number(4) <= 1) {
        return "a log of fio's latencies or rates, with no addresses";
    }
    return {};
}

} // namespace strata
