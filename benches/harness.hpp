// What the benchmarks share: the market, an engine in mid-service, and timing.
#pragma once

#include <requite.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <functional>
#include <numeric>
#include <random>
#include <string>
#include <vector>

constexpr size_t SUPPLIERS = 100'000;
constexpr size_t OPEN_OFFERS = 100;

inline thread_local requite_error error;

inline void check(requite_status status) {
    if (status != REQUITE_OK) {
        std::fprintf(stderr, "requite: %s\n", error.message);
        std::exit(1);
    }
}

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

// One to one, and spread over all 64 bits.
inline uint64_t scattered(uint64_t id) {
    id = (id + 1) * 0x9e3779b97f4a7c15;
    return (id ^ id >> 32) * 0xd6e8feb86659fd93;
}

// One call's lists, just written, as a ranker would leave them.
struct Input {
    std::vector<uint64_t> ids;
    std::vector<float> weights, weights_back;
};

// The crowded market (crowding 0.8), from which each call draws other candidates and weights.
class Market {
public:
    // Each supplier's load. Every other one has none.
    std::vector<float> loads = std::vector<float>(SUPPLIERS);

    Market() {
        std::mt19937_64 random(1);
        std::normal_distribution<double> normal;
        std::vector<double> appeal(SUPPLIERS);
        for (size_t id = 0; id < SUPPLIERS; id++) {
            appeal[id] = normal(random);
            loads[id] = id % 2 ? static_cast<float>(std::exp(-1 + 1.2 * normal(random))) : 0;
        }
        std::vector<uint64_t> order(SUPPLIERS);
        std::iota(order.begin(), order.end(), 0);
        for (size_t shuffle = 0; shuffle < SHUFFLES; shuffle++) {
            std::shuffle(order.begin(), order.end(), random);
            for (uint64_t id : order) {
                all.ids.push_back(id);
                all.weights.push_back(std::exp(-3 + SHARED * appeal[id] + OWN * normal(random)));
                all.weights_back.push_back(std::exp(-1 + OWN * normal(random)));
            }
        }
    }

    void draw(Input &input, size_t count, std::mt19937_64 &random) const {
        auto copy = [&, start = random() % SHUFFLES * SUPPLIERS + random() % (SUPPLIERS - count + 1)](
                        auto &to, const auto &from) { to.assign(&from[start], &from[start] + count); };
        copy(input.ids, all.ids);
        copy(input.weights, all.weights);
        copy(input.weights_back, all.weights_back);
        float her_appeal = std::exp(SHARED * std::normal_distribution<double>()(random));
        for (float &weight : input.weights_back) weight *= her_appeal;
    }

private:
    static constexpr size_t SHUFFLES = 32;
    static inline const double SHARED = 1.2 * std::sqrt(0.8), OWN = 1.2 * std::sqrt(0.2);
    Input all;
};

struct Setup {
    uint32_t customer_limit = 10;
    uint32_t supplier_limit = 0;
    requite_cpu_path cpu_path = REQUITE_CPU_BEST;
    requite_scale scale = REQUITE_WEIGHTS;
    bool scattered_ids = false;
};

// An engine whose suppliers carry the market's loads.
class Service {
public:
    requite_engine *engine;
    const Setup setup;

    Service(const Market &market, Setup setup) : setup(setup) {
        requite_config config{};
        config.struct_size = sizeof config;
        config.customer_limit = setup.customer_limit;
        config.supplier_limit = setup.supplier_limit;
        requite_options options{};
        options.struct_size = sizeof options;
        options.cpu_path = setup.cpu_path;
        check(requite_engine_new_with(&config, &options, &engine, &error));
        for (uint64_t index = 0; index < SUPPLIERS; index++) {
            if (market.loads[index] > 0) request(id(index), id(index), market.loads[index]);
        }
    }
    Service(const Service &) = delete;
    ~Service() { requite_engine_free(engine); }

    uint64_t id(uint64_t index) const { return setup.scattered_ids ? scattered(index) : index; }

    void request(uint64_t customer, uint64_t supplier, float weight) {
        check(requite_engine_request(engine, REQUITE_CUSTOMER, customer, supplier, weight, nullptr, &error));
    }

    requite_totals totals() const {
        requite_totals totals{};
        totals.struct_size = sizeof totals;
        check(requite_engine_totals(engine, &totals, &error));
        return totals;
    }
};

// One thread's stream of new customers. Each declines once OPEN_OFFERS later ones have been served.
class Caller {
public:
    requite_offer offer{};

    explicit Caller(Service &service, uint64_t first_customer = SUPPLIERS)
        : service(service), next_customer(first_customer) {
        offer.struct_size = sizeof offer;
        offer.capacity = shown.size();
        offer.shown = shown.data();
    }

    // The time of the offer alone.
    double serve(Input &input) {
        if (service.setup.scattered_ids) {
            for (uint64_t &id : input.ids) id = scattered(id);
        }
        requite_arrival arrival{};
        arrival.struct_size = sizeof arrival;
        arrival.scale = service.setup.scale;
        arrival.agent = service.id(next_customer++);
        arrival.count = input.ids.size();
        arrival.candidates = input.ids.data();
        arrival.weights = input.weights.data();
        arrival.weights_back = input.weights_back.data();
        double time = nanoseconds([&] { check(requite_engine_offer(service.engine, &arrival, &offer, &error)); });
        tickets.push_back(offer.ticket);
        if (tickets.size() > OPEN_OFFERS) {
            check(requite_engine_decline(service.engine, tickets.front(), &error));
            tickets.pop_front();
        }
        return time;
    }

private:
    Service &service;
    uint64_t next_customer;
    std::vector<uint64_t> shown = std::vector<uint64_t>(SUPPLIERS);
    std::deque<uint64_t> tickets;
};

// Takes one input and returns the time of the part that counts.
using Contender = std::function<double(Input &)>;

// Each contender's mean time a call, as the median over rounds in which they take turns.
inline std::vector<double> race(const Market &market, size_t count, const std::vector<Contender> &contenders) {
    constexpr size_t ROUNDS = 15;
    const size_t calls = std::clamp<size_t>(4'000'000 / count, 150, 4000);
    std::mt19937_64 random(count);
    std::vector<std::vector<double>> means(contenders.size());
    Input input;
    for (size_t round = 0; round < ROUNDS; round++) {
        for (size_t index = 0; index < contenders.size(); index++) {
            double total = 0;
            for (size_t call = 0; call < calls; call++) {
                market.draw(input, count, random);
                total += contenders[index](input);
            }
            means[index].push_back(total / static_cast<double>(calls));
        }
    }
    std::vector<double> medians;
    for (const auto &rounds : means) medians.push_back(quantile(rounds, 0.5));
    return medians;
}

inline void report(const std::string &what, double figure, const char *relation, double target, bool met) {
    std::printf("  %-66s %7.2f  (%s %g: %s)\n", what.c_str(), figure, relation, target, met ? "met" : "MISSED");
    std::fflush(stdout);
}

inline void at_most(const std::string &what, double figure, double target) {
    report(what, figure, "at most", target, figure <= target);
}

inline void at_least(const std::string &what, double figure, double target) {
    report(what, figure, "at least", target, figure >= target);
}
