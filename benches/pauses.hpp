// How long an offer waits while another thread takes a snapshot, or lets agents expire.
#pragma once

#include <array>
#include <atomic>
#include <thread>

#include "service.hpp"

// In nanoseconds: how long a job took, and the longest offer with its decline meanwhile.
struct Pause {
    double job, offer;
};

// Runs `job` while one customer after another is served. Those are stored already, and spread over
// the whole engine, so that a snapshot has to set them aside.
template <class Job>
Pause serve_during(const Market &market, Service &service, uint64_t customers, Job job) {
    std::atomic<bool> is_done = false;
    Pause pause{};
    std::mt19937_64 random(6);
    Input input;
    Offer offer;
    std::jthread worker([&] { pause.job = nanoseconds(job), is_done = true; });
    while (!is_done) {
        market.draw(input, 1'000, random);
        auto arrival = service.arrival(REQUITE_CUSTOMER, SUPPLIERS + random() % customers, input);
        pause.offer = std::max(pause.offer, nanoseconds([&] {
            check(requite_engine_reopen(service.engine, arrival.side, arrival.agent, nullptr, &error));
            check(requite_engine_offer(service.engine, &arrival, &offer, &error));
            check(requite_engine_decline(service.engine, offer.ticket, &error));
        }));
    }
    return pause;
}

// A snapshot and then an expiry of an engine with so many customers, each with a request. The third is as
// long as the snapshot but leaves the engine alone: the longer the watch, the longer the machine's worst stall.
inline std::array<Pause, 3> pauses_with(const Market &market, uint64_t customers) {
    Service service(market, {.scattered_ids = true});
    for (uint64_t index = 0; index < customers; index++) {
        service.request(service.id(SUPPLIERS + index), service.id(index % SUPPLIERS), 0.01f);
    }
    std::vector<uint8_t> bytes(200 * customers);
    Pause snapshot = serve_during(market, service, customers, [&] {
        size_t size = 0;
        check(requite_engine_snapshot(service.engine, bytes.data(), bytes.size(), &size, &error));
    });
    Pause control = serve_during(market, service, customers, [&, start = Clock::now()] {
        while (std::chrono::duration<double, std::nano>(Clock::now() - start).count() < snapshot.job) {}
    });
    check(requite_engine_set_time(service.engine, 1, &error));
    requite_expiry expiry{};
    expiry.struct_size = sizeof expiry;
    expiry.offers_before = expiry.requests_before = 1;
    Pause sweep = serve_during(market, service, customers, [&] {
        check(requite_engine_expire(service.engine, &expiry, nullptr, &error));
        // Those whose requests have just expired count as active.
        check(requite_engine_set_time(service.engine, 2, &error));
        expiry.agents_before = 2;
        check(requite_engine_expire(service.engine, &expiry, nullptr, &error));
    });
    if (service.totals().customers > customers * 3 / 4) fail("most customers should have expired");
    return {snapshot, sweep, control};
}

inline void pauses(const Market &market) {
    constexpr int RUNS = 3;
    const std::string jobs[] = {"a snapshot", "an expiry"};
    double first_waits[2] = {0, 0};
    for (uint64_t customers : {2'000'000, 10'000'000}) {
        std::vector<double> lengths[2], waits[2], shares[2], stalls;
        for (int run = 0; run < RUNS; run++) {
            auto both = pauses_with(market, customers);
            stalls.push_back(both[2].offer);
            for (int kind : {0, 1}) {
                lengths[kind].push_back(both[kind].job), waits[kind].push_back(both[kind].offer);
                shares[kind].push_back(100 * both[kind].offer / both[kind].job);
            }
        }
        std::printf("Beside a thread that only spins for as long as the snapshot, the longest offer takes %.2f ms\n",
                    quantile(stalls, 0.5) / 1e6);
        for (int kind : {0, 1}) {
            const double wait = quantile(waits[kind], 0.5);
            std::printf("With %.0f million agents %s takes %.0f ms, and the longest offer %.2f ms (median of %d runs)\n",
                        static_cast<double>(customers) / 1e6, jobs[kind].c_str(), quantile(lengths[kind], 0.5) / 1e6,
                        wait / 1e6, RUNS);
            at_most("longest offer, in % of the job, in the worst run", quantile(shares[kind], 1), 4);
            if (first_waits[kind] == 0) {
                first_waits[kind] = wait;
            } else {
                at_most("longest offer / that at 2 million (in proportion would be 5)", wait / first_waits[kind], 2);
            }
        }
    }
}
