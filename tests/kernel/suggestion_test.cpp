#include <strata/kernel/error.hpp>

#include <catch2/catch.hpp>

namespace strata::test {

TEST_CASE("a name is suggested only if it is near in meaning") {
    const std::vector<std::string> keys{"core.rob",         "core.store_width", "core.issue_queue",
                                        "core.fetch_width", "l1d.size",         "l1d.ways",
                                        "l1d.prefetcher",   "l2.size",          "l2.latency"};
    const auto [given, meant] =
        GENERATE(table<std::string, std::string>({{"core.robb", "core.rob"},
                                                  {"CORE.ROB", "core.rob"},
                                                  {"rob", "core.rob"},
                                                  {"core_rob", "core.rob"},
                                                  {"core.rob_entries", "core.rob"},
                                                  {"core.issuequeue", "core.issue_queue"},
                                                  {"core.width_fetch", "core.fetch_width"},
                                                  {"l1d.wyas", "l1d.ways"},
                                                  {"l1d.prefetch", "l1d.prefetcher"},
                                                  {"l2.latnecy", "l2.latency"},
                                                  {"l1.size", "l1d.size"},
                                                  {"l1d.banks", ""},
                                                  {"l1d.sets", ""},
                                                  {"l1d.mshr", ""},
                                                  {"l3.size", ""},
                                                  {"core.retire_width", ""},
                                                  {"core.rename_width", ""},
                                                  {"core.smt", ""},
                                                  {"", ""}}));
    INFO(given);
    CHECK(suggestion(given, keys) == (meant.empty() ? "" : "; did you mean \"" + meant + "\"?"));
}

} // namespace strata::test
