#include "cpu/bench.hpp"
#include "scratch_file.hpp"

namespace strata::test {

using Catch::Contains;

TEST_CASE("settings outrank a file, which outranks what it extends", "[system]") {
    const ScratchFile base("extends = 'champsim'\ncore.rob = 100\ncore.issue_queue = 50\n");
    const ScratchFile file("extends = '" + base.path() +
                           "'\r\n[core] # \xe9\r\nrob = 90\r\nwidth = 2");
    const CoreConfig core = configure(file.path(), "core.issue_width=3").core;
    CHECK(core.rob == 90);
    CHECK(core.issue_queue == 50);
    CHECK(core.registers == 128);
    CHECK(core.graduate_width == 2);
    CHECK(core.issue_width == 3);
    CHECK(core.dispatch_width == unlimited);
}

TEST_CASE("the default machine has none of another tool's conventions", "[system]") {
    const MachineConfig config = configure("default");
    CHECK(config.core.branch.btb.geometry.line_bits == 0);
    CHECK_FALSE(config.core.rename_instruction_pointer);
    CHECK_FALSE(config.core.branch.train_on_all);
    for (const CacheConfig& cache : config.memory.caches) {
        CHECK((cache.write_hits_refresh && !cache.reads_share_lookups));
    }
}

TEST_CASE("a machine file may be pasted from a page, and end its lines in any way", "[system]") {
    const ScratchFile file("version = '1'\rcore.rob\u00a0= 90\r\r\ncore.issue_queue = 40");
    CHECK(configure(file.path()).core.rob == 90);
    CHECK(configure(file.path()).core.issue_queue == 40);
    const ScratchFile quoted(R"(branch.predictor = "a\" # b")");
    CHECK_THAT(error_of([&] { configure(quoted.path()); }), Contains("# b") && Contains("tage"));
}

TEST_CASE("a machine file may define any hierarchy", "[system]") {
    const ScratchFile file("[memory]\ninstruction_caches = ['near', 'far']\n"
                           "data_caches = ['tiny', 'near', 'far']\n[tiny]\nsize = '1K'\n");
    const HierarchyConfig memory = configure(file.path()).memory;
    REQUIRE(memory.caches.size() == 3);
    CHECK(memory.caches[memory.data_path[0]].geometry.bytes() == 1024);
    CHECK(memory.data_path[1] == memory.instruction_path[0]);
    CHECK(configure(file.path(), "memory.data_caches=near,far").memory.caches.size() == 2);
}

TEST_CASE("a fault in a machine file is named with its line", "[system]") {
    const auto [text, message] = GENERATE(table<std::string, std::string>(
        {{"[core]\nrobb = 1", R"(:2: unknown key "core.robb"; did you mean "core.rob"?)"},
         {"[l1d]\nsize = '48K'\nways = 5", "l1d.size = 48K does not divide into 5 ways"},
         {"\n\nl1d.size = 48K", ":3: "},
         {"core.rob = 1.5", ":1: core.rob"},
         {"core.rob = 2026-12-21", ":1: a value must be"},
         {"version = 2", ":1: this Strata reads machine files up to version 1"},
         {"extends = 'champsin'", R"(did you mean "champsim"?)"},
         {"extends = 'ncsu'\nl1d.size = '8K'", "this machine has no l1d"},
         {"extends = 'ncsu'\ncore.rob = 2", "cannot take a whole bundle of 4"},
         {"memory.data_caches = ['l2', 'l1d', 'llc']", "must end alike"},
         {"memory.data_caches = ['core']", "means something else"},
         {" \n", "is empty"},
         {"extends = ''", "neither a file nor a preset"},
         {"{\"schema\": 2}", "schema 2"},
         {"{\"schema\": 1", "not a whole result"},
         {"{\"a\":" + std::string(100000, '['), "nested too deeply"}}));
    const ScratchFile file(text);
    CHECK_THAT(error_of([&] { configure(file.path()); }),
               Contains(file.path()) && Contains(message));
}

TEST_CASE("a file that extends itself is refused", "[system]") {
    const ScratchFile file("");
    std::ofstream(file.path()) << "extends = '" << file.path() << "'";
    CHECK_THAT(error_of([&] { configure(file.path()); }), Contains("circle"));
}

} // namespace strata::test
