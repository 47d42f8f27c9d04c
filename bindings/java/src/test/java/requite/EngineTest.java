package requite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What the scenario file cannot show: the binding's own buffers, reuse and edges. */
class EngineTest {
    private final Engine engine = new Engine(Config.DEFAULT, Fixtures.KEEP_ALL);

    @AfterEach
    void close() {
        engine.close();
    }

    @Test
    void aRequestBecomesAMatch() {
        engine.configure(Agent.customer(7), Settings.UNCHANGED.withLimit(2));
        Offer offer = engine.offer(Fixtures.guest(7));
        assertArrayEquals(new long[] {102, 103}, offer.shown());
        assertArrayEquals(new float[] {1 / 2.8f, 0.8f / 2.8f}, offer.probabilities(), 1e-6f);
        assertArrayEquals(new float[] {2 / 3f, 0.6f}, offer.rewards(), 1e-6f);
        assertArrayEquals(new float[] {2, 1.5f}, offer.weightsBack());
        assertEquals(OptionalLong.of(offer.ticket()), engine.agent(Agent.customer(7)).ticket());
        assertEquals(new Outcome(Outcome.Kind.REQUESTED, Agent.customer(7), 102), engine.choose(offer.ticket(), 102));

        Offer inbox = engine.offer(new Arrival(Agent.supplier(102)));
        assertEquals(Outcome.Kind.MATCHED, engine.choose(inbox.ticket(), 7).kind());
        assertEquals(OptionalLong.of(102), engine.agent(Agent.customer(7)).matched());
    }

    @Test
    void everyWayToPassCandidatesGivesTheSameOffer() {
        Random random = new Random(1);
        Candidates added = new Candidates(3000);
        Candidates written = new Candidates(3000);
        Arrival arrival = new Arrival(Agent.customer(1));
        Offer reused = new Offer();
        for (int count : new int[] {0, 1, 7, 3000, 65, 1025, 0}) {
            long[] ids = random.longs(count).toArray();
            float[] weights = Fixtures.draw(random, count);
            float[] back = Fixtures.draw(random, count);
            Offer expected = engine.preview(new Arrival(Agent.customer(1)).candidates(ids, weights, back));
            assertEquals(count == 0, expected.size() == 0);

            added.clear();
            IntStream.range(0, count).forEach(at -> added.add(ids[at], weights[at], back[at]));
            assertSameOffer(expected, engine.preview(arrival.candidates(added), reused));

            // Whatever lies past the count is not read, or its NaNs would be refused.
            float[] longer = Fixtures.filled(count + 5, Float.NaN);
            System.arraycopy(weights, 0, longer, 0, count);
            assertSameOffer(expected, engine.preview(arrival.candidates(ids, longer, back, count), reused));

            written.ids().put(ids);
            written.weights().put(weights);
            written.weightsBack().put(back);
            assertSameOffer(expected, engine.preview(arrival.candidates(written.resize(count)), reused));
        }
    }

    private static void assertSameOffer(Offer expected, Offer actual) {
        assertArrayEquals(expected.shown(), actual.shown());
        assertArrayEquals(expected.probabilities(), actual.probabilities());
        assertArrayEquals(expected.rewards(), actual.rewards());
        assertArrayEquals(expected.weightsBack(), actual.weightsBack());
        assertEquals(expected.expectedMatches(), actual.expectedMatches());
        assertEquals(expected.emptyReason(), actual.emptyReason());
    }

    @Test
    void anOfferGrowsWithoutBeingMadeTwice() {
        Offer offer = engine.offer(Fixtures.crowd(1, 5000));
        assertArrayEquals(LongStream.range(0, 5000).toArray(), Arrays.stream(offer.shown()).sorted().toArray());
        assertEquals(1, engine.totals().sequence());

        assertSame(offer, engine.offer(Fixtures.crowd(2, 2), offer));
        assertEquals(2, offer.size());
        assertThrows(IndexOutOfBoundsException.class, () -> offer.shown(2));
    }

    @Test
    void longBacklogsAndReleasesComeWhole() {
        for (int count : new int[] {64, 1000}) {
            for (int customer = 0; customer < count; customer++) {
                engine.setTime(count * 10 + customer);
                engine.request(Agent.customer(count * 10 + customer), count, count - customer);
            }
            List<Request> expected = IntStream.range(0, count)
                    .mapToObj(at -> new Request(count * 10 + at, count - at, count * 10 + at))
                    .toList();
            assertEquals(expected, engine.backlog(Agent.supplier(count)));

            engine.remove(Agent.supplier(count));
            List<Released> released = engine.takeReleased();
            assertEquals(count, released.stream().distinct().count());
            assertTrue(released.contains(new Released(Agent.customer(count * 10), count, Released.Reason.REMOVED)));
            assertEquals(List.of(), engine.takeReleased());
        }
    }

    @Test
    void aPreviewIsRecordedOnAnotherEngine() {
        try (Engine other = new Engine(Config.DEFAULT)) {
            Offer offer = engine.preview(Fixtures.guest(7));
            other.recordOffer(Agent.customer(7), 1, offer.shown(), offer.weightsBack(), offer.probabilities());
            other.choose(1, 103);
            assertEquals(List.of(new Request(7, 1.5f, 0)), other.backlog(Agent.supplier(103)));
        }
    }

    @Test
    void ticketsUseTheSignBit() {
        try (Engine late = new Engine(Config.DEFAULT, Options.DEFAULT.withTicketSeries(65535))) {
            long ticket = late.offer(Fixtures.guest(-1)).ticket();
            assertEquals(65535, ticket >>> 48);
            assertEquals(Agent.customer(-1), late.choose(ticket, 102).agent());
        }
    }

    @Test
    void aTimeBeforeTheStartExpiresNothing() {
        engine.offer(Fixtures.guest(7));
        engine.setTime(5);
        assertEquals(new Expired(0, 0, 0), engine.expire(5 - 600, -1, Long.MIN_VALUE));
        assertEquals(1, engine.expire(5, 0, 0).offers());
    }

    @Test
    void reservingTakesMemory() {
        long before = engine.totals().memoryBytes();
        engine.reserve(Capacity.NONE.withCustomers(10_000).withOpenOffers(100).withOfferLength(10));
        assertTrue(engine.totals().memoryBytes() > before + 100_000);
    }

    @Test
    void emptyArraysAreEmptyLists() {
        assertEquals(Optional.of(Offer.EmptyReason.NO_CANDIDATES), engine.offer(Fixtures.crowd(1, 0)).emptyReason());
        engine.recordOffer(Agent.customer(2), 99, new long[0], new float[0], new float[0]);
        assertEquals(2, engine.totals().openOffers());
        try (Oracle oracle = new Oracle()) {
            assertEquals(0, oracle.solve(new Problem(new float[0], new float[0])).size());
        }
    }

    @Test
    void denormalsCountAsZeroAndStayDenormalInJava() {
        float[] tiny = {1e-41f, 1};
        Offer offer = engine.offer(new Arrival(Agent.customer(1)).candidates(new long[] {1, 2}, tiny, tiny));
        assertArrayEquals(new long[] {2}, offer.shown());
        assertNotEquals(0, Float.floatToRawIntBits(tiny[0] / 2), "the thread now flushes denormals");
    }

    @Test
    void everyCpuPathAgreesOrIsRefused() {
        Random random = new Random(2);
        Arrival arrival = new Arrival(Agent.customer(1))
                .candidates(random.longs(999).toArray(), Fixtures.draw(random, 999), Fixtures.draw(random, 999));
        for (CpuPath path : CpuPath.values()) {
            Options options = Options.DEFAULT.withCpuPath(path);
            if (path.compareTo(Requite.bestCpuPath()) > 0) {
                assertThrows(IllegalArgumentException.class, () -> new Engine(Config.DEFAULT, options));
                assertThrows(IllegalArgumentException.class, () -> new Oracle(path));
                continue;
            }
            try (Engine other = new Engine(Config.DEFAULT, options)) {
                assertSameOffer(engine.preview(arrival), other.preview(arrival));
            }
        }
    }

    @Test
    void theOracleMatchesEnumeration() {
        Random random = new Random(3);
        Assortment best = new Assortment();
        try (Oracle oracle = new Oracle()) {
            for (int round = 0; round < 100; round++) {
                float[] weights = Fixtures.draw(random, 7);
                float[] rewards = Fixtures.draw(random, 7);
                int limit = 1 + random.nextInt(7);
                float outside = random.nextInt(3);
                oracle.solve(new Problem(weights, rewards).limit(limit).outside(outside), best);
                double most = IntStream.range(1, 1 << 7)
                        .filter(set -> Integer.bitCount(set) <= limit)
                        .mapToDouble(set -> value(weights, rewards, outside, set))
                        .max()
                        .orElseThrow();
                int found = Arrays.stream(best.positions()).map(position -> 1 << position).sum();
                assertEquals(most, best.value(), 1e-5 * most);
                assertEquals(most, value(weights, rewards, outside, found), 1e-5 * most);
            }
            float[] ones = Fixtures.filled(500, 1);
            oracle.solve(new Problem(ones, ones), best);
            assertEquals(500, Arrays.stream(best.positions()).distinct().count());
        }
    }

    private static double value(float[] weights, float[] rewards, float outside, int set) {
        double gain = 0;
        double total = outside;
        for (int index = 0; index < weights.length; index++) {
            gain += (set >> index & 1) * weights[index] * rewards[index];
            total += (set >> index & 1) * weights[index];
        }
        return gain / total;
    }
}
