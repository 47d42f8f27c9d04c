// Times a whole requite_engine_offer beside the baselines.
#include <memory>

#include "baselines.hpp"

namespace {

// An engine of its own. `alter` reshapes each input before the clock starts.
Contender engine(const Market &market, Setup setup = {}, std::function<void(Input &)> alter = {}) {
    auto service = std::make_shared<Service>(market, setup);
    auto caller = std::make_shared<Caller>(*service);
    return [service, caller, alter](Input &input) {
        if (alter) alter(input);
        return caller->serve(input);
    };
}

// A race means nothing unless both solve the same problem.
void check_against_textbook(const Market &market, size_t count) {
    Service service(market, {});
    Caller caller(service);
    std::mt19937_64 random(2);
    Input input;
    for (int call = 0; call < 20; call++) {
        market.draw(input, count, random);
        caller.serve(input);
        check(requite_engine_decline(service.engine, caller.offer.ticket, &error));
        if (std::abs(caller.offer.expected_matches / Textbook{market.loads}(input) - 1) > 1e-5) {
            std::fprintf(stderr, "the engine and the textbook step disagree\n");
            std::exit(1);
        }
    }
}

void against_baselines(const Market &market) {
    for (size_t count : {100, 1'000, 10'000, 100'000}) {
        check_against_textbook(market, count);
        std::vector<Contender> contenders = {engine(market), timed(PartialSort{}), timed(Textbook{market.loads}),
                                             timed(Floor{market.loads}), engine(market, {.scattered_ids = true})};
        bool has_avx512 = requite_best_cpu_path() == REQUITE_CPU_AVX512;
        if (has_avx512) contenders.push_back(engine(market, {.cpu_path = REQUITE_CPU_AVX2}));
        contenders.push_back(engine(market, {.cpu_path = REQUITE_CPU_PORTABLE}));
        auto times = race(market, count, contenders);
        double offer = times[0];
        std::printf("%zu candidates, in ns: offer %.0f, partial_sort %.0f, textbook %.0f, floor %.0f, "
                    "portable offer %.0f\n", count, offer, times[1], times[2], times[3], times.back());
        if (count <= 1'000) at_most("offer / partial_sort", offer / times[1], 1.0);
        if (count == 1'000) at_least("textbook / offer", times[2] / offer, 15);
        if (count >= 10'000) at_most("offer / floor", offer / times[3], 1.5);
        at_most("random 64-bit ids / small ids", times[4] / offer, 2);
        if (has_avx512) at_most("AVX2 / AVX-512", times[5] / offer, 1.6);
    }
}

void other_shapes(const Market &market, size_t count) {
    auto all_equal = [](Input &input) {
        std::ranges::fill(input.weights, 0.1f);
        std::ranges::fill(input.weights_back, 0.5f);
    };
    auto denormals = [](Input &input) {
        for (size_t index = 0; index + 1 < input.ids.size(); index += 3) {
            input.weights[index] = input.weights_back[index + 1] = 1e-41f;
        }
    };
    auto logits = [](Input &input) {
        for (auto *list : {&input.weights, &input.weights_back}) {
            for (float &weight : *list) weight = std::log(weight);
        }
    };
    auto twice = [](Input &input) {
        auto repeat = [](auto &list) { std::copy_n(list.begin(), list.size() / 2, list.rbegin()); };
        repeat(input.ids), repeat(input.weights), repeat(input.weights_back);
    };
    // Sorted once: sorting afresh for each call would take most of the benchmark's time.
    Input first;
    std::mt19937_64 random(3);
    market.draw(first, count, random);
    std::ranges::sort(first.weights);
    auto rising = [&](Input &input) { std::ranges::copy(first.weights, input.weights.begin()); };
    auto falling = [&](Input &input) { std::ranges::reverse_copy(first.weights, input.weights.begin()); };

    const std::vector<std::pair<const char *, Contender>> shapes = {
        {"limit 10", engine(market)},
        {"limit 1", engine(market, {.customer_limit = 1})},
        {"limit 50", engine(market, {.customer_limit = 50})},
        {"limit 500", engine(market, {.customer_limit = 500})},
        {"no limit", engine(market, {.customer_limit = 0})},
        {"limits on both sides", engine(market, {.supplier_limit = 1})},
        {"all weights equal", engine(market, {}, all_equal)},
        {"sorted, rising", engine(market, {}, rising)},
        {"sorted, falling", engine(market, {}, falling)},
        {"a third of the weights denormal", engine(market, {}, denormals)},
        {"logits", engine(market, {.scale = REQUITE_LOGITS}, logits)},
        {"every candidate listed twice", engine(market, {}, twice)},
    };
    std::vector<Contender> contenders;
    for (const auto &shape : shapes) contenders.push_back(shape.second);
    auto times = race(market, count, contenders);
    std::printf("Other shapes at %zu candidates, in ns and as times the first\n", count);
    for (size_t index = 0; index < shapes.size(); index++) {
        std::printf("  %-34s %8.0f %6.2f\n", shapes[index].first, times[index], times[index] / times[0]);
    }
}

}  // namespace

int main() {
    const Market market;
    against_baselines(market);
    other_shapes(market, 1'000);
    other_shapes(market, 10'000);
}
