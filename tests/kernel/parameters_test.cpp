#include "property.hpp"
#include "shrinking.hpp"
#include <strata/kernel/parameters.hpp>
#include <strata/kernel/quantity.hpp>

namespace strata::test {

using Catch::Contains;

TEST_CASE("counts are decimal and sizes are binary", "[kernel]") {
    CHECK(parse_count("500K") == 500'000);
    CHECK(parse_count("2.5m") == 2'500'000);
    CHECK(parse_count("1e6") == 1'000'000);
    CHECK(parse_count("18446744073709551615") == ~std::uint64_t{0});
    for (const char* size : {"32K", "32KB", "32KiB", "32 kb", "32768"}) {
        CHECK(parse_size(size) == 32768);
    }
    for (const char* bad : {"", "-1", "1.5", "K", "12x", "18446744073709551616", "1e30", "0x"}) {
        INFO(bad);
        CHECK_FALSE(parse_count(bad));
        CHECK_FALSE(parse_size(bad));
    }
}

TEST_CASE("a size reads back as it was written", "[kernel]") {
    check_property([](std::uint64_t bits, std::uint8_t shift) {
        const std::uint64_t size = bits << shift % 64;
        RC_ASSERT(parse_size(format_size(size)).value_or(~size) == size);
    });
}

TEST_CASE("quoted text is short and holds no control byte", "[kernel]") {
    check_property([](const std::string& text) {
        const std::string quoted = quote(text + text + text + text + text);
        RC_ASSERT(quoted.size() < 400U);
        RC_ASSERT(
            std::none_of(quoted.begin(), quoted.end(), [](unsigned char c) { return c < ' '; }));
    });
}

TEST_CASE("a group key yields to a member of its own layer, and outranks earlier ones",
          "[kernel]") {
    Parameters parameters;
    parameters.set("early", "1", "preset");
    parameters.set("free", "unlimited", "preset");
    parameters.next_layer();
    parameters.set("all", "5", "--set");
    parameters.set("late", "3", "--set");
    const auto read = [&](const std::string& key) {
        parameters.inherit(key, "all");
        return parameters.count(key, 9, {1, 64, true}, "");
    };
    CHECK(read("early") == 5);
    CHECK(read("late") == 3);
    CHECK(read("unset") == 5);
    CHECK(read("free") == unlimited);
}

TEST_CASE("a bad value and an unknown key are named with their place", "[kernel]") {
    Parameters parameters;
    parameters.set("core.width", "0", "big.toml:3");
    parameters.set("core.robb", "64", "big.toml:7");
    CHECK_THAT(error_of([&] {
                   parameters.count("core.width", 1, {1, 64}, "");
               }),
               Contains("big.toml:3: core.width") && Contains("from 1 to 64"));
    parameters.count("core.rob", 1, {1, 64}, "");
    CHECK(error_of([&] { parameters.refuse_unread("", 0); }) ==
          R"(big.toml:7: unknown key "core.robb"; did you mean "core.rob"?)");
}

} // namespace strata::test
