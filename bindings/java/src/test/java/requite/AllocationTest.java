package requite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.lang.management.ManagementFactory;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The tests run without the optimising compiler, so no allocation hides behind escape analysis. */
class AllocationTest {
    /** The least of a few rounds: the first grows buffers and loads classes. */
    private static long bytesFor(Runnable call) {
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int calls = 0; calls < 100; calls++) {
                call.run();
            }
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        return least;
    }

    @Test
    void aReusedOfferCostsNothing() {
        long[] ids = LongStream.range(0, 1000).toArray();
        float[] weights = Fixtures.draw(new Random(1), 1000);
        Candidates direct = new Candidates(1000);
        Arrival arrival = new Arrival(Agent.customer(0));
        Offer offer = new Offer();
        AtomicLong customer = new AtomicLong();
        try (Engine engine = new Engine(Config.DEFAULT.withCustomerLimit(10))) {
            Runnable serve = () -> {
                engine.offer(arrival.agent(Side.CUSTOMER, customer.incrementAndGet()), offer);
                engine.decline(offer.ticket());
            };
            assertEquals(0, bytesFor(() -> {
                arrival.candidates(ids, weights, weights);
                serve.run();
            }));
            assertEquals(0, bytesFor(() -> {
                arrival.candidates(direct.clear().add(1, 2, 3).add(4, 5, 6));
                serve.run();
            }));
            arrival.candidates(ids, weights, weights).values(weights).loads(weights).groups(ids, 1);
            arrival.pinned(new long[] {3}, new int[] {1}).excluded(new long[] {4});
            assertEquals(0, bytesFor(serve));
            assertNotEquals(0, bytesFor(() -> engine.preview(arrival.agent(Side.CUSTOMER, -1))));
        }
    }

    @Test
    void aReusedAssortmentCostsNothing() {
        float[] weights = Fixtures.draw(new Random(1), 1000);
        Problem problem = new Problem(weights, weights);
        Assortment best = new Assortment();
        try (Oracle oracle = new Oracle()) {
            assertEquals(0, bytesFor(() -> oracle.solve(problem.entries(weights, weights, 900), best)));
        }
    }
}
