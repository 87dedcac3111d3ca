#include "property.hpp"
#include <strata/frontend/shared_stream.hpp>
#include <strata/kernel/error.hpp>

#include <numeric>

namespace strata::test {
namespace {

/// One reference a batch, at addresses 0, 1, 2 and so on; then the end, or a fault.
struct Counting final : SeekingFrontEnd {
    Address length;
    bool damaged;
    Address given = 0;
    Reference latest{};

    Counting(Address count, bool ends_badly) : length(count), damaged(ends_badly) {}
    StreamTraits traits() const override { return {.kind = StreamKind::references}; }
    std::optional<std::uint64_t> seek(std::uint64_t position) override { return given = position; }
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

TEST_CASE("each reader gets the stream from its start, however early others stop", "[frontend]") {
    for_seeds(50, [](Dice& dice) {
        Counting source(100, false);
        std::vector<std::size_t> wanted(dice.between(1, 5));
        std::ranges::generate(wanted, [&] { return dice.pick<std::size_t>({0, 1, 40, 1000}); });
        std::vector<std::vector<Address>> heard(wanted.size());
        Permits permits(dice.between(1, 3));
        const Permit own_permit(&permits);
        SharedStream stream(source, {dice.pick<std::size_t>({1, 3, 8}), &permits});
        for (std::size_t i = 1; i < wanted.size(); ++i) {
            stream.add_reader([&, i](FrontEnd& own) { heard[i] = addresses_from(own, wanted[i]); });
        }
        heard[0] = addresses_from(stream.first_reader(), wanted[0]);
        stream.finish();
        for (std::size_t i = 0; i < wanted.size(); ++i) {
            std::vector<Address> expected(std::min<std::size_t>(wanted[i], 100));
            std::iota(expected.begin(), expected.end(), 0);
            REQUIRE(heard[i] == expected);
        }
    });
}

TEST_CASE("readers that seek at the same places all get what follows the jump", "[frontend]") {
    for_seeds(50, [](Dice& dice) {
        Counting source(100, false);
        const auto read = [](SeekingFrontEnd& stream) {
            std::vector<Address> heard = addresses_from(stream, 2);
            for (const std::uint64_t position : {50, 98}) {
                stream.seek(position);
                std::ranges::copy(addresses_from(stream, 3), std::back_inserter(heard));
            }
            return heard;
        };
        std::vector<std::vector<Address>> heard(dice.between(1, 4));
        SharedStream stream(source, {dice.pick<std::size_t>({1, 8, 200})});
        stream.add_reader([](FrontEnd& own) { own.next(); }); // leaves before the first jump
        for (std::size_t i = 1; i < heard.size(); ++i) {
            stream.add_reader([&, i](SeekingFrontEnd& own) { heard[i] = read(own); });
        }
        heard[0] = read(stream.first_reader());
        stream.finish();
        for (const std::vector<Address>& each : heard) {
            REQUIRE(each == std::vector<Address>{0, 1, 50, 51, 52, 98, 99});
        }
    });
}

TEST_CASE("a fault of the source or of any reader ends them all", "[frontend]") {
    Counting source(100, true);
    SharedStream stream(source, {});
    SECTION("the source's own message is the one that is thrown") {
        stream.add_reader([&](FrontEnd& own) {
            try {
                addresses_from(own, 1000);
            } catch (const Error&) {
                throw Error("reworded");
            }
        });
        CHECK_THROWS_WITH(addresses_from(stream.first_reader(), 1000), "damaged");
        CHECK_THROWS_WITH(stream.finish(), "damaged");
    }
    SECTION("a reader's comes before the source is read beyond the ring") {
        stream.add_reader([&](FrontEnd& own) {
            addresses_from(own, 7);
            throw Error("stuck");
        });
        CHECK_THROWS_WITH(addresses_from(stream.first_reader(), 1000), "stuck");
        CHECK(source.given <= 7 + 4);
    }
}

TEST_CASE("a shared stream that is dropped reads no further than its ring", "[frontend]") {
    Counting source(100, false);
    {
        SharedStream stream(source, {});
        stream.add_reader([&](FrontEnd& own) { addresses_from(own, 1000); });
        addresses_from(stream.first_reader(), 7);
    }
    CHECK(source.given <= 7 + 4);
}

} // namespace strata::test
