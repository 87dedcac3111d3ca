#include <strata/system/disk/raid_layout.hpp>

#include <algorithm>

namespace strata::disk {
namespace {

/// Joins `extent` to the last one of its drive if they touch, or in any case if `over_gaps`.
void append(std::vector<Extent>& list, const Extent& extent, bool over_gaps) {
    if (extent.first == extent.end) {
        return;
    }
    const auto last = std::find_if(list.rbegin(), list.rend(),
                                   [&](const Extent& each) { return each.drive == extent.drive; });
    if (last != list.rend() && (over_gaps || last->end == extent.first)) {
        last->end = extent.end;
    } else {
        list.push_back(extent);
    }
}

/// The part of a request that lies in one row, from `first` to `end` of the row's data.
class StripePart {
public:
    StripePart(const RaidLayout& layout, std::uint64_t row, std::uint64_t first, std::uint64_t end)
        : layout_(layout), base_(row * layout.unit), first_(first), end_(end),
          parity_(static_cast<std::uint32_t>(layout.drives - 1 - row % layout.drives)) {}

    void add_data(std::vector<Extent>& list, bool over_gaps) const {
        for (std::uint64_t column = first_ / layout_.unit; column * layout_.unit < end_; ++column) {
            append(list, covered(column), over_gaps);
        }
    }

    /// The new parity comes from the old data and parity (read-modify-write), or from the rest of
    /// the row (reconstruct-write), whichever reads fewer units. A write of a whole row reads
    /// nothing.
    void add_parity(std::vector<Extent>& reads, std::vector<Extent>& writes) const {
        const std::uint64_t columns = layout_.drives - 1;
        const std::uint64_t touched = (end_ - 1) / layout_.unit + 1 - first_ / layout_.unit;
        Extent parity =
            touched == 1 ? covered(first_ / layout_.unit) : Extent{0, base_, base_ + layout_.unit};
        parity.drive = parity_;
        append(writes, parity, false);

        const auto is_whole = [&](const Extent& data) {
            return data.first == parity.first && data.end == parity.end;
        };
        std::uint64_t others = 0;
        for (std::uint64_t column = 0; column < columns; ++column) {
            others += is_whole(covered(column)) ? 0 : 1;
        }
        if (touched + 1 <= others) {
            add_data(reads, false);
            append(reads, parity, false);
            return;
        }
        for (std::uint64_t column = 0; column < columns; ++column) {
            if (const Extent data = covered(column); !is_whole(data)) {
                append(reads, {data.drive, parity.first, parity.end}, false);
            }
        }
    }

private:
    Extent covered(std::uint64_t column) const {
        const std::uint64_t start = column * layout_.unit;
        const auto place = [&](std::uint64_t offset) {
            return base_ + std::clamp(offset, start, start + layout_.unit) - start;
        };
        const std::uint64_t drive =
            layout_.level == 5 ? (parity_ + 1 + column) % layout_.drives : column;
        return {static_cast<std::uint32_t>(drive), place(first_), place(end_)};
    }

    const RaidLayout& layout_;
    std::uint64_t base_;
    std::uint64_t first_;
    std::uint64_t end_;
    std::uint32_t parity_;
};

} // namespace

std::uint64_t RaidLayout::blocks(std::uint64_t drive_blocks) const {
    return level == 1 || drives == 1 ? drive_blocks
                                     : drive_blocks / unit * unit * (drives - (level == 5 ? 1 : 0));
}

void RaidLayout::plan(std::uint64_t first, std::uint64_t end, bool write,
                      std::vector<Extent>& reads, std::vector<Extent>& writes) const {
    reads.clear();
    writes.clear();
    const std::uint64_t width = unit * (drives - (level == 5 ? 1 : 0));
    for (std::uint64_t row = first / width; row * width < end; ++row) {
        const std::uint64_t start = row * width;
        const StripePart part(*this, row, std::max(first, start) - start,
                              std::min(end - start, width));
        // A long read passes over the parity that lies in its way.
        part.add_data(write ? writes : reads, !write);
        if (write && level == 5) {
            part.add_parity(reads, writes);
        }
    }
}

} // namespace strata::disk
