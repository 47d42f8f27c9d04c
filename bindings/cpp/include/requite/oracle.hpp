// The best-assortment oracle by itself.
#pragma once

#include <vector>

#include "agent.hpp"
#include "handle.hpp"
#include "view.hpp"

namespace requite {

/// Find the set that maximises sum(weight * reward) / (outside + sum(weight)).
struct Problem {
    View<float> weights;
    View<float> rewards;
    std::uint32_t limit = no_limit;
    std::uint32_t min_length = 0;
    /// The weight for picking nobody. It may be 0.
    float outside = 1;
};

struct Assortment {
    /// Indexes into the problem's lists, largest weight times reward first.
    std::vector<std::uint32_t> positions{};
    /// The expected reward.
    double value = 0;
};

/// Scratch memory for the multinomial logit. Calls on one take turns, so give each thread its own.
class Oracle : public detail::Owner<requite_oracle, requite_oracle_free> {
public:
    explicit Oracle(CpuPath path = CpuPath::best) : Owner(make(requite_oracle_new, detail::code(path))) {}

    Assortment solve(const Problem &problem) {
        Assortment result;
        solve(problem, result);
        return result;
    }

    /// Likewise, reusing the buffer of `result`.
    void solve(const Problem &given, Assortment &result) {
        auto problem = detail::sized<requite_problem>();
        problem.count = detail::common_size("weights and rewards", given.weights, given.rewards);
        problem.weights = given.weights.data();
        problem.rewards = given.rewards.data();
        problem.outside = given.outside;
        problem.flags = detail::flag(given.outside == 0, REQUITE_OUTSIDE_ZERO);
        problem.limit = given.limit;
        problem.min_length = given.min_length;

        const std::size_t old_size = result.positions.size();
        const bool is_limited = given.limit != no_limit && given.limit < problem.count;
        const std::size_t room = is_limited ? given.limit : problem.count;
        if (room > old_size) result.positions.resize(room);
        auto out = detail::sized<requite_assortment>();
        out.capacity = room;
        out.positions = result.positions.data();
        try {
            invoke(requite_oracle_solve, &problem, &out);
        } catch (...) {
            result.positions.resize(old_size);
            throw;
        }
        result.positions.resize(out.count);
        result.value = out.value;
    }
};

}  // namespace requite
