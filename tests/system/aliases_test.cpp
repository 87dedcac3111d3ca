#include "scratch_file.hpp"
#include <strata/system/config/aliases.hpp>
#include <strata/system/config/setup.hpp>

#include <catch2/catch.hpp>

namespace strata::test {
namespace {

std::string shown_with(const std::string& machine, const std::vector<Setting>& settings,
                       const std::string& key, const Policies& policies = {}) {
    const std::vector<Parameter> keys = set_up<MachineConfig>(machine, settings, policies).resolved;
    const auto found = std::ranges::find(keys, key, &Parameter::key);
    return found == keys.end() ? "no such key" : found->shown;
}

} // namespace

TEST_CASE("every alias sets a key that the default machine has") {
    const std::map<std::string, std::string> values{{"branch.predictor", "gshare"},
                                                    {"l1d.replacement", "fifo"},
                                                    {"vm.page", "8K"},
                                                    {"core.mhz", "2000"},
                                                    {"vm.levels", "5"},
                                                    {"memory.line", "32"},
                                                    {"l1d.line", "32"},
                                                    {"l1d.ways", "16"},
                                                    {"btb.entries", "16"}};
    for (const KeyAlias& alias : key_aliases()) {
        const auto of_l1d = [](std::string_view name) {
            return name.starts_with("CACHE") ? "l1d" + std::string(name.substr(5))
                                             : std::string(name);
        };
        const std::string key = of_l1d(alias.key);
        const std::string value = values.contains(key) ? values.at(key) : "61";
        INFO(alias.name);
        REQUIRE(shown_with("default", {}, key) != value);
        CHECK(shown_with("default", {{of_l1d(alias.name), value}}, key) == value);
    }
}

TEST_CASE("an alias is layered as its key is") {
    const ScratchFile file("extends = 'champsim'\n[l2]\nmshrs = 7\n[core]\nretire_width = 3\n");
    CHECK(shown_with(file.path(), {}, "l2.miss_status") == "7");
    CHECK(shown_with(file.path(), {{"l2.miss_status", "9"}}, "l2.miss_status") == "9");
    CHECK(shown_with(file.path(), {{"core.commit_width", "2"}}, "core.graduate_width") == "2");
    CHECK(shown_with(file.path(), {{"core.width", "1"}}, "core.graduate_width") == "1");
}

TEST_CASE("a message names an alias as it was given") {
    using Catch::Contains;
    CHECK_THROWS_WITH(shown_with("default", {{"l1d.mshrs", "0"}}, ""),
                      Contains("l1d.mshrs = \"0\""));
    CHECK_THROWS_WITH(shown_with("default", {{"l9.mshrs", "1"}}, ""), Contains("key \"l9.mshrs\""));
    CHECK_THROWS_WITH(shown_with("default", {{"core.rob", "8"}, {"core.rob_size", "9"}}, ""),
                      Contains("core.rob_size is another name for core.rob"));
}

TEST_CASE("a plug-in's own key is not taken for an alias") {
    Policies policies;
    policies.plugin_keys = {"assoc"};
    CHECK_THROWS_WITH(shown_with("default", {{"l1d.assoc", "2"}}, "", policies),
                      Catch::Contains("unknown key \"l1d.assoc\""));
}

} // namespace strata::test
