#include "property.hpp"
#include <strata/system/os/allocator.hpp>

#include <algorithm>

namespace strata::test {
namespace {

constexpr std::size_t rivals = 4;

/// Tries every order of the processes, each of which needs `asks` more before it can finish.
bool some_order_finishes(const os::Allocation& state, const std::vector<os::Units>& asks) {
    std::array<std::size_t, rivals> order{0, 1, 2, 3};
    do {
        os::Units free = state.available;
        bool finishes = true;
        for (const std::size_t process : order) {
            for (std::size_t i = 0; i < free.size(); ++i) {
                finishes &= asks[process][i] <= free[i];
                free[i] += state.held[process][i];
            }
        }
        if (finishes) {
            return true;
        }
    } while (std::next_permutation(order.begin(), order.end()));
    return false;
}

bool is_safe_by_search(const os::Allocation& state) {
    return some_order_finishes(state, {state.need(0), state.need(1), state.need(2), state.need(3)});
}

os::Units random_part(Dice& dice, os::Units units) {
    for (std::int64_t& count : units) {
        count = dice.chance(50) ? dice.below(count + 1) : 0;
    }
    return units;
}

/// Lets random processes request, release and finish, and calls `check` on each state.
template <class Check>
void contend(Dice& dice, os::DeadlockPolicy policy, Check check) {
    const os::Units instances{dice.between(1, 4), dice.between(1, 4), dice.between(1, 4)};
    os::Allocator allocator(policy, os::Allocation(instances, rivals));
    const os::Allocation& state = allocator.state();
    for (int step = 0; step < 60; ++step) {
        const std::size_t process = dice.below(rivals);
        if (allocator.waits(process)) {
            continue;
        }
        if (os::is_none(state.maximum[process])) {
            allocator.claim(process, dice.chance(50) ? instances : random_part(dice, instances));
        } else if (dice.chance(75)) {
            allocator.request(process, random_part(dice, state.need(process)));
        } else if (dice.chance(50)) {
            allocator.release(process, random_part(dice, state.held[process]));
        } else {
            allocator.finish(process);
        }
        while (allocator.grant_next()) {
        }
        os::Units total = state.available;
        for (const os::Units& held : state.held) {
            os::add(total, held);
        }
        REQUIRE(total == instances);
        REQUIRE(*std::min_element(state.available.begin(), state.available.end()) >= 0);
        check(state);
    }
}

} // namespace

TEST_CASE("the banker never reaches an unsafe state, and delays no safe request", "[system]") {
    int delayed_for_safety = 0;
    for_seeds(200, [&](Dice& dice) {
        contend(dice, os::DeadlockPolicy::banker, [&](const os::Allocation& state) {
            REQUIRE(is_safe_by_search(state));
            for (std::size_t process = 0; process < rivals; ++process) {
                const os::Units& wanted = state.wanted[process];
                if (!os::is_none(wanted) && os::fits(wanted, state.available)) {
                    os::Allocation granted = state;
                    os::add(granted.available, wanted, -1);
                    os::add(granted.held[process], wanted);
                    REQUIRE(!is_safe_by_search(granted));
                    ++delayed_for_safety;
                }
            }
        });
    });
    CHECK(delayed_for_safety > 100);
}

TEST_CASE("detection agrees with a search of all orders, and ordering prevents deadlock",
          "[system]") {
    int deadlocked = 0;
    for_seeds(200, [&](Dice& dice) {
        contend(dice, os::DeadlockPolicy::detection, [&](const os::Allocation& state) {
            const bool stuck = !some_order_finishes(state, state.wanted);
            REQUIRE(os::detect_deadlock(state).stuck.empty() == !stuck);
            REQUIRE(os::check_safety(state).stuck.empty() == is_safe_by_search(state));
            deadlocked += stuck ? 1 : 0;
        });
        contend(dice, os::DeadlockPolicy::ordering, [](const os::Allocation& state) {
            REQUIRE(some_order_finishes(state, state.wanted));
        });
    });
    CHECK(deadlocked > 100);
}

} // namespace strata::test
