/// Keeps the caches and TLBs warm over a long stretch, for little more than it costs to read it.
#pragma once

#include <strata/memory/hierarchy/hierarchy.hpp>

namespace strata {

/// Most accesses are to a line that was used lately, and change nothing in the large caches. Those
/// are dropped, so the small ones' order of use is left for the full warming that follows.
class CacheWarmer {
public:
    /// Misses in its own direct-mapped filters. They follow from the stream alone, and go with the
    /// real caches' misses closely enough to tell a slow window from a quick one.
    struct Misses {
        Counter code = 0;
        Counter data = 0;
        Counter last_level = 0;
    };

    CacheWarmer(const HierarchyConfig& config, Hierarchy& hierarchy)
        : code_port_(hierarchy.instruction_port()), data_port_(hierarchy.data_port()),
          code_(config, config.instruction_path), data_(config, config.data_path) {
        if (!config.data_path.empty()) {
            const Geometry& last = config.caches[config.data_path.back()].geometry;
            last_level_.resize(std::bit_floor(last.lines()));
            last_line_bits_ = last.line_bits;
        }
    }

    const Misses& misses() const { return misses_; }

    /// To be called when others have used the caches: every line is then passed on once more.
    void refresh() {
        code_.mark_stale();
        data_.mark_stale();
    }

    /// Every record that is not skipped goes through one of these two: `warm` if the caches are to
    /// be told of it, and `watch` if the core tells them.
    void warm(Records records) { filter<true>(records); }
    void watch(Records records) { filter<false>(records); }

private:
    enum class Seen : std::uint8_t { lately, before_refresh, not_at_all };

    template <bool Warms>
    void filter(Records records) {
        const auto instructions = records.instructions;
        for (; next_code_ < instructions.size(); next_code_ += code_stride) {
            const Address address = instructions[next_code_].address;
            if (const Seen seen = code_.see(address, false); seen != Seen::lately) [[unlikely]] {
                count_miss(misses_.code, address, seen);
                if (Warms) {
                    warm_code_around(instructions, next_code_);
                }
            }
        }
        next_code_ -= instructions.size();

        std::size_t owners = 0; // instructions that were passed, and the operands that they have
        std::size_t owned = 0;
        for (const Reference& operand : records.references) {
            const bool write = operand.kind == ReferenceKind::write;
            const Seen seen = data_.see(operand.address, write);
            if (seen == Seen::lately) [[likely]] {
                continue;
            }
            count_miss(misses_.data, operand.address, seen);
            if (Warms) {
                while (records.references.data() + owned <= &operand) {
                    owned += instructions[owners++].operands();
                }
                data_port_.warm(write ? AccessKind::store : AccessKind::load, operand.address,
                                instructions[owners - 1].address);
            }
        }
    }

    /// Code that is seldom run comes in clusters, and the stride would step over its short pieces.
    void warm_code_around(std::span<const Instruction> instructions, std::size_t place) {
        const std::size_t first = place - std::min(place, code_stride - 1);
        const std::size_t end = std::min(place + code_stride, instructions.size());
        Address last_line = ~Address{0};
        for (const Instruction& instruction : instructions.subspan(first, end - first)) {
            const Address line = code_.line_of(instruction.address);
            if (std::exchange(last_line, line) != line) {
                code_port_.warm(AccessKind::fetch, instruction.address, instruction.address);
            }
        }
    }

    void count_miss(Counter& misses, Address address, Seen seen) {
        if (seen != Seen::not_at_all) {
            return;
        }
        ++misses;
        const Address line = address >> last_line_bits_;
        const Address before = std::exchange(last_level_[line & (last_level_.size() - 1)], line);
        misses_.last_level += before != line ? 1 : 0;
    }

    /// A line holds 16 instructions or so, and one that matters is run many times.
    static constexpr std::size_t code_stride = 7;

    /// The lines that were passed on lately: direct-mapped, and half the size of the second level.
    class RecentLines {
    public:
        RecentLines(const HierarchyConfig& config, const std::vector<std::size_t>& path) {
            std::uint64_t lines = 512;
            if (!path.empty()) {
                line_bits_ = config.caches[path[0]].geometry.line_bits;
                // With two levels, the second is the one whose order of use has to be kept.
                lines = config.caches[path[path.size() > 2 ? 1 : 0]].geometry.lines();
            }
            mask_ = std::bit_floor(std::clamp<std::uint64_t>(lines / 2, 1, tags_.size())) - 1;
            tags_.fill(~Address{0});
            latest_.fill(~Address{0});
        }

        Address line_of(Address address) const { return address >> line_bits_; }

        void mark_stale() {
            for (Address& tag : std::span(tags_).first(mask_ + 1)) {
                tag |= stale;
            }
        }

        /// The first write to a line counts as a line that was never seen.
        Seen see(Address address, bool write) {
            const Address line = line_of(address);
            const Address wanted = line << 1 | (write ? 0 : 1);
            Address& tag = tags_[line & mask_]; // its lowest bit says that the line is clean
            const auto covers = [wanted](Address held) { return (held | (wanted & 1)) == wanted; };
            if (covers(tag) || std::ranges::any_of(latest_, covers)) {
                return Seen::lately;
            }
            if (covers(tag & ~stale)) {
                tag &= ~stale;
                return Seen::before_refresh;
            }
            tag = latest_[passed_++ % latest_.size()] = wanted;
            return Seen::not_at_all;
        }

    private:
        static constexpr Address stale = Address{1} << 63;

        unsigned line_bits_ = 6;
        std::uint64_t mask_;
        std::array<Address, 4096> tags_{};
        /// For arrays that are gone through together, and would take each other's place above.
        std::array<Address, 4> latest_{};
        std::size_t passed_ = 0;
    };

    Port& code_port_;
    Port& data_port_;
    RecentLines code_;
    RecentLines data_;
    std::size_t next_code_ = 0; // the next instruction whose address is looked at
    std::vector<Address> last_level_ = std::vector<Address>(1);
    unsigned last_line_bits_ = 6;
    Misses misses_;
};

} // namespace strata
