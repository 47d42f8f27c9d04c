// An engine in some state of the market, and a stream of customers to time on it.
#pragma once

#include <deque>

#include "library.hpp"
#include "timing.hpp"

constexpr size_t OPEN_OFFERS = 100;

// What has happened before the clock starts.
struct State {
    // Suppliers get the market's drawn loads. The popular ones then have room, which suits the engine.
    bool drawn_loads = false;
    // So many customers get an offer from 1,000 candidates, and choose by its chances.
    size_t customers = 0;
    // Each supplier has her own outside weight, log-normal with a median of 1 and a sigma of 1.
    bool own_outsides = false;
    // At the end, a random quarter of the suppliers take their turn, and another quarter are removed.
    bool half_closed = false;
};

constexpr State DRAWN_LOADS = {.drawn_loads = true};

struct Setup {
    uint32_t customer_limit = 10;
    uint32_t supplier_limit = 0;
    requite_cpu_path cpu_path = REQUITE_CPU_BEST;
    requite_scale scale = REQUITE_WEIGHTS;
    bool scattered_ids = false;
};

// An offer with its buffers.
struct Offer : requite_offer {
    std::vector<uint64_t> ids = std::vector<uint64_t>(SUPPLIERS);

    Offer() : requite_offer{} { struct_size = sizeof(requite_offer), capacity = ids.size(), shown = ids.data(); }
    Offer(const Offer &) = delete;
};

class Service {
public:
    const Library library;
    const Setup setup;
    requite_engine *engine;
    // The benchmark's own account of each supplier, for the baselines. One who is closed has an infinite load.
    std::vector<float> loads = std::vector<float>(SUPPLIERS), outsides = std::vector<float>(SUPPLIERS, 1);
    // No customer from this one on has been served yet.
    uint64_t first_new_customer = SUPPLIERS;

    Service(const Market &market, Setup setup, State state = DRAWN_LOADS, Library library = {})
        : library(library), setup(setup) {
        requite_config config{};
        config.struct_size = sizeof config;
        config.customer_limit = setup.customer_limit;
        config.supplier_limit = setup.supplier_limit;
        requite_options options{};
        options.struct_size = sizeof options;
        options.cpu_path = setup.cpu_path;
        check(library.new_with(&config, &options, &engine, &error));

        std::mt19937_64 random(5);
        if (state.own_outsides) draw_outsides(random);
        if (state.drawn_loads) loads = market.drawn_loads;
        for (uint64_t index = 0; index < SUPPLIERS; index++) {
            if (loads[index] > 0) request(id(index), id(index), loads[index]);
        }
        play_customers(market, state.customers, random);
        if (state.half_closed) close_half(random);
    }
    Service(const Service &) = delete;
    ~Service() { library.free(engine); }

    uint64_t id(uint64_t index) const { return setup.scattered_ids ? scattered(index) : index; }

    void request(uint64_t customer, uint64_t supplier, float weight) {
        check(library.request(engine, REQUITE_CUSTOMER, customer, supplier, weight, nullptr, &error));
    }

    requite_totals totals() const {
        requite_totals totals{};
        totals.struct_size = sizeof totals;
        check(library.totals(engine, &totals, &error));
        return totals;
    }

    // Gives `input` this engine's ids.
    requite_arrival arrival(requite_side side, uint64_t agent, Input &input) const {
        if (setup.scattered_ids) {
            for (uint64_t &id : input.ids) id = scattered(id);
        }
        requite_arrival arrival{};
        arrival.struct_size = sizeof arrival;
        arrival.side = side;
        arrival.agent = id(agent);
        arrival.count = input.ids.size();
        arrival.candidates = input.ids.data();
        arrival.weights = input.weights.data();
        arrival.weights_back = input.weights_back.data();
        return arrival;
    }

private:
    Offer offer;
    std::vector<float> chances = std::vector<float>(SUPPLIERS);

    void draw_outsides(std::mt19937_64 &random) {
        std::lognormal_distribution<float> outside(0, 1);
        requite_settings settings{};
        settings.struct_size = sizeof settings;
        settings.flags = REQUITE_SET_OUTSIDE;
        for (uint64_t index = 0; index < SUPPLIERS; index++) {
            settings.outside = outsides[index] = outside(random);
            check(library.configure(engine, REQUITE_SUPPLIER, id(index), &settings, &error));
        }
    }

    // An offer, and a choice drawn by its chances. Returns the id chosen, if any.
    const uint64_t *take_turn(const requite_arrival &arrival, std::mt19937_64 &random) {
        offer.probabilities = chances.data();
        check(library.offer(engine, &arrival, &offer, &error));
        double left = std::uniform_real_distribution<double>()(random);
        for (size_t place = 0; place < offer.count; place++) {
            if ((left -= chances[place]) >= 0) continue;
            check(library.choose(engine, offer.ticket, offer.shown[place], nullptr, &error));
            return &offer.shown[place];
        }
        check(library.decline(engine, offer.ticket, &error));
        return nullptr;
    }

    void play_customers(const Market &market, size_t customers, std::mt19937_64 &random) {
        Input input;
        std::vector<uint64_t> indexes;
        for (size_t played = 0; played < customers; played++) {
            market.draw(input, 1'000, random);
            indexes = input.ids;
            if (auto chosen = take_turn(arrival(REQUITE_CUSTOMER, first_new_customer++, input), random)) {
                auto at = static_cast<size_t>(std::ranges::find(input.ids, *chosen) - input.ids.begin());
                loads[indexes[at]] += input.weights_back[at];
            }
        }
    }

    void close_half(std::mt19937_64 &random) {
        Input nobody;
        for (uint64_t index = 0; index < SUPPLIERS; index++) {
            if (random() % 2) continue;
            loads[index] = INFINITY;
            if (random() % 2) {
                take_turn(arrival(REQUITE_SUPPLIER, index, nobody), random);
            } else {
                check(library.remove(engine, REQUITE_SUPPLIER, id(index), nullptr, &error));
            }
        }
    }
};

// One thread's stream of new customers. Each declines once OPEN_OFFERS later ones have been served, so
// no load changes while the clock runs.
class Caller {
public:
    Offer offer;

    explicit Caller(Service &service, uint64_t skipped_customers = 0)
        : service(service), next_customer(service.first_new_customer + skipped_customers) {}

    // The time of the offer alone.
    double serve(Input &input) {
        requite_arrival arrival = service.arrival(REQUITE_CUSTOMER, next_customer++, input);
        arrival.scale = service.setup.scale;
        double time = nanoseconds([&] { check(service.library.offer(service.engine, &arrival, &offer, &error)); });
        tickets.push_back(offer.ticket);
        leave_open(OPEN_OFFERS);
        return time;
    }

    // Declines the oldest offers until at most `count` are open.
    void leave_open(size_t count) {
        for (; tickets.size() > count; tickets.pop_front()) {
            check(service.library.decline(service.engine, tickets.front(), &error));
        }
    }

private:
    Service &service;
    uint64_t next_customer;
    std::deque<uint64_t> tickets;
};
