/// Keeps the caches and TLBs warm over a long stretch, for little more than it costs to read it.
#pragma once

#include <strata/memory/hierarchy/hierarchy.hpp>

namespace strata {

/// Most accesses are to a line that was used lately, and change nothing in the large caches. Those
/// are dropped, so the small ones' order of use is left for the full warming that follows.
class CacheWarmer {
public:
    CacheWarmer(const HierarchyConfig& config, Hierarchy& hierarchy)
        : code_port_(hierarchy.instruction_port()), data_port_(hierarchy.data_port()),
          code_(config, config.instruction_path), data_(config, config.data_path) {}

    /// To be called when others have used the caches.
    void forget() {
        code_.forget();
        data_.forget();
    }

    void warm(Records records) {
        const auto instructions = records.instructions;
        for (std::size_t i = 0; i < instructions.size(); i += code_stride) {
            if (const Address address = instructions[i].address; code_.is_news(address, false)) {
                code_port_.warm(AccessKind::fetch, address, address);
            }
        }
        std::size_t owners = 0; // instructions that were passed, and the operands that they have
        std::size_t owned = 0;
        for (const Reference& operand : records.references) {
            const bool write = operand.kind == ReferenceKind::write;
            if (data_.is_news(operand.address, write)) [[unlikely]] {
                while (records.references.data() + owned <= &operand) {
                    owned += instructions[owners++].operands();
                }
                data_port_.warm(write ? AccessKind::store : AccessKind::load, operand.address,
                                instructions[owners - 1].address);
            }
        }
    }

private:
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
        }

        void forget() {
            std::fill_n(tags_.begin(), mask_ + 1, ~Address{0});
            latest_.fill(~Address{0});
        }

        /// Whether the line is not among them, or is now first written.
        bool is_news(Address address, bool write) {
            const Address line = address >> line_bits_;
            const Address wanted = line << 1 | (write ? 0 : 1);
            Address& tag = tags_[line & mask_]; // its lowest bit says that the line is clean
            const auto covers = [wanted](Address held) { return (held | (wanted & 1)) == wanted; };
            if (covers(tag) || std::ranges::any_of(latest_, covers)) {
                return false;
            }
            tag = latest_[passed_++ % latest_.size()] = wanted;
            return true;
        }

    private:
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
};

} // namespace strata
