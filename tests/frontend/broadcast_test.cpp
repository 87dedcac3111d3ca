#include "property.hpp"
#include <strata/frontend/broadcast.hpp>
#include <strata/kernel/error.hpp>

#include <numeric>

namespace strata::test {
namespace {

/// One reference a batch, at addresses 0, 1, 2 and so on; then the end, or a fault.
struct Counting final : FrontEnd {
    Address length;
    bool damaged;
    Address given = 0;
    Reference latest{};

    Counting(Address count, bool ends_badly) : length(count), damaged(ends_badly) {}
    StreamTraits traits() const override { return {.kind = StreamKind::references}; }
    Records next() override {
        if (given == length && damaged) {
            throw Error("damaged");
        }
        if (given == length) {
            return {};
        }
        latest.address = given++;
        return {.references = {&latest, 1}};
    }
};

std::vector<Address> addresses_from(FrontEnd& stream, std::size_t most) {
    std::vector<Address> heard;
    while (heard.size() < most) {
        const Records records = stream.next();
        if (records.empty()) {
            break;
        }
        heard.push_back(records.references[0].address);
    }
    return heard;
}

} // namespace

TEST_CASE("each listener hears the stream from its start, however early others stop",
          "[frontend]") {
    for_seeds(50, [](Dice& dice) {
        Counting source(100, false);
        std::vector<std::size_t> wanted(dice.between(1, 5));
        std::ranges::generate(wanted, [&] { return dice.pick<std::size_t>({0, 1, 40, 1000}); });
        std::vector<std::vector<Address>> heard(wanted.size());
        Broadcast stream(source);
        for (std::size_t i = 1; i < wanted.size(); ++i) {
            stream.add_listener([&, i] { heard[i] = addresses_from(stream, wanted[i]); });
        }
        heard[0] = addresses_from(stream, wanted[0]);
        stream.finish();
        for (std::size_t i = 0; i < wanted.size(); ++i) {
            std::vector<Address> expected(std::min<std::size_t>(wanted[i], 100));
            std::iota(expected.begin(), expected.end(), 0);
            REQUIRE(heard[i] == expected);
        }
    });
}

TEST_CASE("a fault of the source or of any listener ends them all", "[frontend]") {
    Counting source(100, true);
    Broadcast stream(source);
    SECTION("the source's own message is the one that is thrown") {
        stream.add_listener([&] {
            try {
                addresses_from(stream, 1000);
            } catch (const Error&) {
                throw Error("reworded");
            }
        });
        CHECK_THROWS_WITH(addresses_from(stream, 1000), "damaged");
        CHECK_THROWS_WITH(stream.finish(), "damaged");
    }
    SECTION("a listener's comes before the source is read further") {
        stream.add_listener([&] {
            addresses_from(stream, 7);
            throw Error("stuck");
        });
        CHECK_THROWS_WITH(addresses_from(stream, 1000), "stuck");
        CHECK(source.given == 7);
    }
}

TEST_CASE("a broadcast that is dropped reads no further", "[frontend]") {
    Counting source(100, false);
    {
        Broadcast stream(source);
        stream.add_listener([&] { addresses_from(stream, 1000); });
        addresses_from(stream, 7);
    }
    CHECK(source.given == 7);
}

} // namespace strata::test
