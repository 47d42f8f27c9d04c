// What the scenario cannot show: ownership, views, buffers that grow, threads and watchers.
#include <array>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <requite.hpp>
#include <sstream>
#include <thread>

using namespace requite;

namespace {

int passed, failed;

void check(bool holds, const char *text, int line) {
    (holds ? passed : failed)++;
    if (!holds) std::fprintf(stderr, "%s:%d: %s\n", __FILE__, line, text);
}

template <class Call>
bool throws(Status status, std::string_view words, Call call) {
    try {
        call();
    } catch (const Error &error) {
        return error.status() == status && std::string_view(error.what()).find(words) != words.npos;
    }
    return false;
}

#define CHECK(...) check(__VA_ARGS__, #__VA_ARGS__, __LINE__)
#define THROWS(status, words, ...) CHECK(throws(Status::status, words, [&] { __VA_ARGS__; }))

using Ids = std::vector<std::uint64_t>;

static_assert(!std::is_copy_constructible_v<Engine> && std::is_nothrow_move_constructible_v<Engine>);
static_assert(!std::is_copy_assignable_v<Market> && std::is_nothrow_move_assignable_v<Plan>);
static_assert(!std::is_constructible_v<View<float>, std::vector<double>>);

void views_take_any_contiguous_data() {
    Engine engine;
    const std::uint64_t hosts[] = {0, 1};
    const std::array<float, 2> likes{2, 1};
    const std::vector<float> liked{1, 1};
    CHECK(View<std::uint64_t>(hosts).data() == hosts);
    CHECK(engine.preview({customer(7), hosts, likes, liked}).shown == Ids{0, 1});
    CHECK(engine.preview({customer(7), {0, 1}, {2, 1}, {liked.data(), 2}}).shown == Ids{0, 1});

    const float *null = nullptr;
    THROWS(invalid_argument, "2, 1, 2", engine.offer({customer(7), hosts, {1}, liked}));
    THROWS(null_pointer, "weights", engine.offer({customer(7), hosts, {null, 2}, liked}));
    THROWS(invalid_argument, "equally long", engine.record_offer(customer(7), {1, {5}}));
    THROWS(invalid_argument, "equally long", engine.apply_forecast(Side::supplier, hosts, {1}, 1, 1));
    THROWS(invalid_argument, "equally long", Oracle().solve({{1, 2}, {1}}));
    THROWS(invalid_argument, "equally long", Market({hosts, hosts, likes, {}}));
    THROWS(invalid_argument, "equally long", Market({hosts, hosts, likes, likes}).set_values(hosts, hosts, {1}));
    THROWS(truncated, "", Engine::restore({}));
    CHECK(engine.totals().sequence == 0);

    engine.apply_forecast(Side::supplier, {5, 5}, {1, 3}, 0.5, 0.75);
    CHECK(engine.agent(supplier(5)).forecast == 1.5);
}

void results_grow_and_are_reused() {
    Engine engine({}, {false, true});
    for (std::uint64_t id = 0; id < 256; id++) engine.request(customer(id), 1, 1);
    Offer offer = engine.offer({supplier(1)});
    CHECK(offer.shown.size() == 256 && offer.rewards.size() == 256);
    CHECK(engine.backlog(supplier(1)).size() == 256);
    engine.decline(offer.ticket);
    CHECK(engine.take_released().size() == 256 && engine.take_released().empty());

    const auto *buffer = offer.shown.data();
    engine.offer({customer(300), {2}, {1}, {1}}, offer);
    const std::uint64_t ticket = offer.ticket;
    THROWS(agent_done, "customer 0", engine.offer({customer(0)}, offer));
    CHECK(offer.shown == Ids{2} && offer.ticket == ticket && offer.shown.data() == buffer);

    const std::size_t before = engine.totals().memory_bytes;
    engine.reserve({10000});
    CHECK(engine.totals().memory_bytes > before);
    THROWS(invalid_argument, "events", engine.take_events());
}

void a_page_s_lists_have_one_entry_each_or_none() {
    Engine engine;
    const Ids hosts{1, 2};
    const std::vector<float> ones{1, 1}, one{1};
    const std::vector<std::uint32_t> places{1};
    const Arrival plain{customer(7), hosts, ones, ones};
    Arrival page = plain;
    THROWS(invalid_argument, "values must be equally long, but have 2, 1", page.values = one, engine.offer(page));
    THROWS(invalid_argument, "loads", page = plain, page.loads = one, engine.explain(page, 1));
    THROWS(invalid_argument, "groups", page = plain, page.groups = {hosts.data(), 1}, engine.shadow(page, hosts));
    THROWS(invalid_argument, "pinned_places", page = plain, page.pinned_places = places, engine.offer(page));
    page = plain;
    page.values = {one.data(), 0};
    Offer offer = engine.preview(page);
    offer.ticket = 5;
    offer.logits = one;
    THROWS(invalid_argument, "two logits", engine.record_offer(page.agent, offer));
    CHECK(offer.shown == hosts && engine.totals().sequence == 0);
}

void lists_of_an_ongoing_market_grow() {
    Config config;
    config.ongoing = config.learn = true;
    config.customer_picks = Picks::each;
    config.customer_seats = 0;
    THROWS(invalid_argument, "1 seat", Engine{config});
    config.customer_seats = unlimited;
    Engine engine(config);
    Ids jobs(100);
    std::iota(jobs.begin(), jobs.end(), 0);
    const std::vector<float> ones(jobs.size(), 1);
    const auto [recorded, best] = engine.shadow({customer(7), jobs, ones, ones}, {jobs.data(), 40});
    CHECK(recorded.shown.size() == 40 && best.shown.size() == 100 && best.logits.size() == 200);
    for (std::uint64_t job : recorded.shown) engine.choose(recorded.ticket, job);
    for (std::uint64_t job = 0; job < 30; job++) engine.accept(supplier(job), 7);
    CHECK(engine.requests(customer(7)).size() == 10 && engine.matches(customer(7)).back().id == 29);
    CHECK(engine.agents(Side::supplier, 38, SIZE_MAX) == Ids{38, 39} && engine.agents(Side::supplier, 0, 0).empty());
    CHECK(Engine().config().supplier_seats == 1);
}

void snapshots_stream_out() {
    Engine engine;
    for (std::uint64_t id = 0; id < 3000; id++) engine.request(customer(id), 1, 1);
    const std::vector<std::uint8_t> whole = engine.snapshot();
    std::ostringstream stream;
    CHECK(engine.write_snapshot(stream).good() && stream.str() == std::string(whole.begin(), whole.end()));
    std::ostream nowhere(nullptr);
    CHECK(whole.size() > 1 << 17 && !engine.write_snapshot(nowhere));

    SnapshotReader reader = engine.snapshot_reader();
    engine.remove(supplier(1));
    engine.close();
    std::vector<std::uint8_t> read(reader.size());
    CHECK(reader.read(read.data(), read.size()) == whole.size() && read == whole);
    reader.close();
    THROWS(null_pointer, "closed", reader.read(read.data(), 1));

    Options options;
    options.memory_limit = 1 << 16;
    THROWS(out_of_memory, "memory limit", Engine::restore(whole, options));
}

void moved_and_closed_objects_throw() {
    Engine first, second;
    first.set_time(5);
    second = std::move(first);
    THROWS(null_pointer, "moved", first.totals());
    Engine third = std::move(second);
    CHECK(third.totals().time == 5 && requite_engine_set_time(third.native(), 6, nullptr) == REQUITE_OK);
    third.close();
    third.close();
    first.close();
    THROWS(null_pointer, "closed", third.offer({customer(1)}));
    first = Engine();
    CHECK(first.totals().time == 0);
}

void closing_under_other_threads_is_safe() {
    for (int round = 0; round < 20; round++) {
        Engine engine;
        std::atomic<int> offers = 0, stopped = 0;
        const auto serve = [&](std::uint64_t id) {
            Ids hosts(500);
            std::iota(hosts.begin(), hosts.end(), 0);
            const std::vector<float> ones(hosts.size(), 1);
            stopped += throws(Status::null_pointer, "closed", [&] {
                for (Offer offer;; offers++) engine.offer({customer(id), hosts, ones, ones}, offer);
            });
            engine.close();
        };
        std::thread one(serve, 1), other(serve, 2);
        while (offers < 10 && stopped == 0) std::this_thread::yield();
        engine.close();
        one.join(), other.join();
        CHECK(stopped == 2);
    }
}

void markets_answer() {
    const Market market({{0, 1}, {0, 0}, {1, 1}, {3, 1}});
    const auto is_best = [](double matches) { return std::abs(matches - (0.75 + 0.5 + 0.8) / 4) < 1e-6; };
    Plan own = market.plan_of(Side::customer, {0, 1}, {0, 0});
    CHECK(is_best(market.value(own).matches) && is_best(market.exact_matches("greedy")));
    CHECK(market.simulate(own, 10).runs == 10 && !market.value(market.plan_of({}, {0}, {0})).first);

    const Optimum best = market.optimum("one-sided-static");
    CHECK(is_best(best.matches) && best.first == Side::customer && best.plan->assortment(customer(1)) == Ids{0});
    CHECK(!market.optimum("fully-adaptive").plan && market.best_bound(std::string(classes()[2])).is_optimum);
    CHECK(market.simulate("look-ahead", 2).guarantee->class_name == "one-sided-adaptive");
    CHECK(policies().front() == "by-score" && bound_kinds().size() >= 4);
    CHECK(abi_version() == REQUITE_ABI_VERSION && !version().empty());

    THROWS(invalid_argument, "NUL", market.simulate(std::string("greedy\0!", 8), 1));
    own.close();
    THROWS(null_pointer, "closed", market.value(own));
}

void watchers_stop_calls() {
    Market market = Market::generate({20, 20});
    const auto patient = [](const Progress &progress) { return progress.done < 3; };
    THROWS(cancelled, "step 3", market.simulate("greedy", UINT64_MAX, {}, patient));
    CHECK(market.bound("concave", {}, {}, [](auto &) { return false; }).status == BoundStatus::stopped);

    const auto angry = [](const Progress &) -> bool { throw Error(Status::unsupported, "my own"); };
    THROWS(unsupported, "my own", market.plan("continuous-greedy", {}, angry));
    THROWS(unsupported, "my own", market.bound("concave", {}, {}, angry));

    const double matches = market.simulate("greedy", 5).matches;
    CHECK(market.simulate("greedy", 5, {}, [&](auto &) { return market.close(), true; }).matches == matches);
    THROWS(null_pointer, "closed", market.describe());
}

}  // namespace

int main() {
    views_take_any_contiguous_data();
    results_grow_and_are_reused();
    a_page_s_lists_have_one_entry_each_or_none();
    lists_of_an_ongoing_market_grow();
    snapshots_stream_out();
    moved_and_closed_objects_throw();
    closing_under_other_threads_is_safe();
    markets_answer();
    watchers_stop_calls();
    std::printf("%d passed, %d failed\n", passed, failed);
    return failed > 0;
}
