// Timing contenders against each other on a machine that may be busy.
#pragma once

#include <chrono>
#include <cstdio>
#include <functional>
#include <string>

#include "market.hpp"

using Clock = std::chrono::steady_clock;

template <class Call>
double nanoseconds(Call &&call) {
    auto start = Clock::now();
    call();
    return std::chrono::duration<double, std::nano>(Clock::now() - start).count();
}

inline double quantile(std::vector<double> values, double share) {
    auto place = values.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

// Takes one input and returns the time of the part that counts.
using Contender = std::function<double(Input &)>;

// One figure for each round of a race.
struct Rounds {
    std::vector<double> figures;

    double median() const { return quantile(figures, 0.5); }

    // Round by round, so that a slow spell of the machine hits both sides of a ratio.
    Rounds operator/(const Rounds &other) const {
        Rounds ratios = *this;
        for (size_t round = 0; round < figures.size(); round++) ratios.figures[round] /= other.figures[round];
        return ratios;
    }
};

// The mean, without the calls that are so long that another process must have had the core.
inline double uninterrupted_mean(std::vector<double> times) {
    const double longest = 5 * quantile(times, 0.5) + 200'000;
    std::erase_if(times, [longest](double time) { return time > longest; });
    return std::accumulate(times.begin(), times.end(), 0.0) / static_cast<double>(times.size());
}

// How many rounds a race has, and how many calls with 1,000 candidates make a turn.
struct Pace {
    size_t rounds = 41, calls = 1000;
};

// Each contender's mean time a call. In each round all take a short turn on the same inputs.
inline std::vector<Rounds> race(const Market &market, size_t count, const std::vector<Contender> &contenders,
                                Pace pace = {}) {
    const size_t calls = std::clamp<size_t>(pace.calls * 1'000 / count, pace.calls / 40, pace.calls);
    std::vector<Rounds> means(contenders.size());
    Input input;
    for (size_t round = 0; round < pace.rounds; round++) {
        for (size_t turn = 0; turn < contenders.size(); turn++) {
            const size_t index = (round + turn) % contenders.size();
            std::mt19937_64 random(count + round);
            std::vector<double> times;
            for (size_t call = 0; call < calls; call++) {
                market.draw(input, count, random);
                double time = contenders[index](input);
                // The first calls win back the cache from the contender before.
                if (call >= calls / 4) times.push_back(time);
            }
            means[index].figures.push_back(uninterrupted_mean(times));
        }
    }
    return means;
}

// Leaves the line open for a verdict.
inline void report(const std::string &what, const Rounds &ratio) {
    std::printf("  %-46s %7.2f  (quartiles %.2f to %.2f)", what.c_str(), ratio.median(), quantile(ratio.figures, 0.25),
                quantile(ratio.figures, 0.75));
}

inline void verdict(const char *relation, double target, bool met) {
    std::printf("  (%s %g: %s)\n", relation, target, met ? "met" : "MISSED");
    std::fflush(stdout);
}

inline void at_most(const std::string &what, const Rounds &ratio, double target) {
    report(what, ratio);
    verdict("at most", target, ratio.median() <= target);
}

inline void at_least(const std::string &what, const Rounds &ratio, double target) {
    report(what, ratio);
    verdict("at least", target, ratio.median() >= target);
}

inline void at_most(const std::string &what, double figure, double target) {
    std::printf("  %-66s %7.2f", what.c_str(), figure);
    verdict("at most", target, figure <= target);
}

inline void at_least(const std::string &what, double figure, double target) {
    std::printf("  %-66s %7.2f", what.c_str(), figure);
    verdict("at least", target, figure >= target);
}
