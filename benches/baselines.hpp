// What an offer is measured against.
#pragma once

#include <bit>

#include "timing.hpp"

constexpr size_t TOP = 10;

// Makes the compiler believe that `value` is used.
template <class T>
void keep(const T &value) {
    asm volatile("" : : "g"(&value) : "memory");
}

// What platforms do today: the top ten by score.
struct PartialSort {
    std::vector<uint32_t> order;

    void operator()(const Input &input) {
        order.resize(input.ids.size());
        std::iota(order.begin(), order.end(), 0);
        const float *scores = input.weights.data();
        std::partial_sort(order.begin(), order.begin() + TOP, order.end(),
                          [scores](uint32_t a, uint32_t b) { return scores[a] > scores[b]; });
        uint64_t shown[TOP];
        for (size_t place = 0; place < TOP; place++) shown[place] = input.ids[order[place]];
        keep(shown);
    }
};

// The same in one pass, by insertion into a short sorted list.
struct Insertion {
    void operator()(const Input &input) const {
        float scores[TOP];
        uint64_t shown[TOP] = {};
        std::ranges::fill(scores, -INFINITY);
        for (size_t index = 0; index < input.ids.size(); index++) {
            const float score = input.weights[index];
            if (score <= scores[TOP - 1]) continue;
            size_t place = TOP - 1;
            for (; place > 0 && scores[place - 1] < score; place--) {
                scores[place] = scores[place - 1], shown[place] = shown[place - 1];
            }
            scores[place] = score, shown[place] = input.ids[index];
        }
        keep(shown);
    }
};

// The step as one would first write it: doubles, and nth_element on each pass.
struct Textbook {
    const std::vector<float> &loads, &outsides;
    std::vector<double> rewards = {};
    std::vector<std::pair<double, uint32_t>> scores = {};

    double operator()(const Input &input) {
        rewards.resize(input.ids.size());
        for (size_t index = 0; index < rewards.size(); index++) {
            double outside = outsides[input.ids[index]], weight = input.weights_back[index];
            double total = outside + loads[input.ids[index]];
            rewards[index] = outside * weight / (total * (total + weight));
        }
        for (double value = 0;;) {
            scores.clear();
            for (uint32_t index = 0; index < rewards.size(); index++) {
                double score = input.weights[index] * (rewards[index] - value);
                if (score > 0) scores.emplace_back(score, index);
            }
            if (scores.size() > TOP) {
                std::nth_element(scores.begin(), scores.begin() + TOP, scores.end(), std::greater<>());
                scores.resize(TOP);
            }
            double earned = 0, total = 1;
            for (auto [score, index] : scores) {
                earned += input.weights[index] * rewards[index];
                total += input.weights[index];
            }
            if (earned / total <= value * (1 + 1e-12)) return value;
            value = earned / total;
        }
    }
};

// Reads the three lists once and gathers one float for each id. Sums of integers vectorise.
struct Floor {
    const std::vector<float> &loads;

    uint32_t operator()(const Input &input) const {
        auto bits = [](float value) { return std::bit_cast<uint32_t>(value); };
        uint32_t sum = 0;
        for (size_t index = 0; index < input.ids.size(); index++) {
            sum += bits(input.weights[index]) + bits(input.weights_back[index]) + bits(loads[input.ids[index]]);
        }
        return sum;
    }
};

template <class Baseline>
Contender timed(Baseline baseline) {
    return [baseline](Input &input) mutable {
        return nanoseconds([&] {
            if constexpr (std::is_void_v<decltype(baseline(input))>) {
                baseline(input);
            } else {
                keep(baseline(input));
            }
        });
    };
}
