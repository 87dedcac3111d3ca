#include <strata/frontend/synthetic/generated.hpp>
#include <strata/frontend/synthetic/patterns.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace strata {
namespace {

constexpr std::uint64_t most_tabled_items = std::uint64_t{1} << 24;

/// Items `stride` apart that fill the footprint.
struct Items {
    std::uint32_t size;
    std::uint64_t stride;
    std::uint64_t count;
    Random random;

    /// `stride` is the default stride, where 0 means that the items are contiguous.
    static Items read(Parameters& parameters, std::uint64_t stride) {
        const auto size = static_cast<std::uint32_t>(
            parameters.size("size", 8, {1, largest_access}, "bytes in an access"));
        stride = parameters.size("stride", stride == 0 ? size : stride, {1, std::uint64_t{1} << 40},
                                 "bytes between items");
        return {size, stride, read_footprint(parameters, stride) / stride,
                Random(read_seed(parameters), "items")};
    }

    void require_table(const Parameters& parameters) const {
        if (count > most_tabled_items) {
            parameters.refuse("footprint",
                              "holds more than 2^24 items; lower it, or raise the stride");
        }
    }
};

/// `pick` returns the number of each item in turn.
template <class Pick>
std::unique_ptr<FrontEnd> over_items(Parameters& parameters, const Items& items, Pick pick) {
    const double writes = parameters.real("writes", 0, 0, 1, "share of writes");
    Random random(read_seed(parameters), "writes");
    return std::make_unique<Generated>(StreamKind::references, read_count(parameters),
                                       [=, pick = std::move(pick)](Batch& batch) mutable {
                                           *batch.free_references() = {
                                               synthetic_base + pick() * items.stride, items.size,
                                               random.chance(writes) ? ReferenceKind::write
                                                                     : ReferenceKind::read};
                                           batch.grow(0, 1);
                                       });
}

template <std::uint64_t Stride>
std::unique_ptr<FrontEnd> in_order(Parameters& parameters) {
    const Items items = Items::read(parameters, Stride);
    return over_items(parameters, items, [count = items.count, next = std::uint64_t{0}]() mutable {
        return next++ % count;
    });
}

std::unique_ptr<FrontEnd> uniform(Parameters& parameters) {
    Items items = Items::read(parameters, 0);
    return over_items(parameters, items,
                      [items]() mutable { return items.random.below(items.count); });
}

std::unique_ptr<FrontEnd> zipf(Parameters& parameters) {
    Items items = Items::read(parameters, 64);
    items.require_table(parameters);
    const double skew = parameters.real("skew", 1, 0, 10, "exponent");
    std::vector<double> cumulative(items.count);
    double total = 0;
    for (std::size_t rank = 0; rank < cumulative.size(); ++rank) {
        cumulative[rank] = total += std::pow(static_cast<double>(rank + 1), -skew);
    }
    return over_items(
        parameters, items, [random = items.random, sums = std::move(cumulative)]() mutable {
            const auto found =
                std::lower_bound(sums.begin(), sums.end(), random.uniform() * sums.back());
            return static_cast<std::uint64_t>(found - sums.begin());
        });
}

std::unique_ptr<FrontEnd> chase(Parameters& parameters) {
    Items items = Items::read(parameters, 64);
    items.require_table(parameters);
    // Sattolo's shuffle makes one cycle through all the nodes.
    std::vector<std::uint32_t> successors(items.count);
    std::iota(successors.begin(), successors.end(), 0);
    for (std::size_t node = successors.size(); node-- > 1;) {
        std::swap(successors[node], successors[items.random.below(node)]);
    }
    return over_items(parameters, items,
                      [links = std::move(successors), node = std::uint32_t{0}]() mutable {
                          return node = links[node];
                      });
}

/// Computes C += A B by rows, in tiles. Each element of a tile of C is read, updated along a tile's
/// length of A and B, and written. A tile as large as the matrix gives the untiled product.
class MatrixProduct {
public:
    MatrixProduct(std::uint64_t order, std::uint64_t tile, std::uint32_t size)
        : order_(order), tile_(tile), size_(size) {}

    std::uint64_t length() const { return 2 * order_ * order_ * (order_ + order_ / tile_); }

    void operator()(Batch& batch) {
        const std::uint64_t tiles = order_ / tile_;
        std::uint64_t rest = position_++;
        const auto digit = [&](std::uint64_t base) {
            return std::exchange(rest, rest / base) % base;
        };
        const std::uint64_t step = digit(2 * tile_ + 2);
        std::uint64_t j = digit(tile_);
        std::uint64_t i = digit(tile_);
        const std::uint64_t k = digit(tiles) * tile_ + (step - 1) / 2;
        j += digit(tiles) * tile_;
        i += digit(tiles) * tile_;
        const bool last = step == 2 * tile_ + 1;
        std::uint64_t element = step % 2 == 1 ? i * order_ + k : (order_ + k) * order_ + j;
        element = step == 0 || last ? (2 * order_ + i) * order_ + j : element;
        *batch.free_references() = {synthetic_base + element * size_, size_,
                                    last ? ReferenceKind::write : ReferenceKind::read};
        batch.grow(0, 1);
    }

private:
    std::uint64_t order_;
    std::uint64_t tile_;
    std::uint32_t size_;
    std::uint64_t position_ = 0;
};

template <bool Blocked>
std::unique_ptr<FrontEnd> matrix(Parameters& parameters) {
    const std::uint32_t order = parameters.count("order", 64, {1, 65536}, "rows of each matrix");
    const std::uint32_t tile =
        Blocked ? parameters.count("block", 8, {1, 65536}, "rows of a tile") : order;
    if (order % tile != 0) {
        parameters.refuse("block", "does not divide the order; choose one that does", {"order"});
    }
    const MatrixProduct product(order, tile,
                                static_cast<std::uint32_t>(parameters.size(
                                    "size", 8, {1, largest_access}, "bytes in an element")));
    return std::make_unique<Generated>(StreamKind::references,
                                       read_count(parameters, product.length()), product);
}

constexpr std::array<Pattern, 8> all{
    {{"sequential", "item after item, round and round the footprint", in_order<0>},
     {"strided", "the same, with items a stride apart", in_order<256>},
     {"uniform", "every item as likely as any other", uniform},
     {"zipf", "the item of rank n, with odds of 1 / n^skew", zipf},
     {"chase", "a linked list in random order, round and round", chase},
     {"matrix", "a product of square matrices, by rows", matrix<false>},
     {"blocked", "the same product, in tiles", matrix<true>},
     {"instructions",
      "a loop of instructions with a given mix, dependence distance and branch bias",
      make_instruction_mix}}};

} // namespace

std::span<const Pattern> patterns() {
    return all;
}

} // namespace strata
