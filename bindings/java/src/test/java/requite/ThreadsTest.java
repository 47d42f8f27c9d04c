package requite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Calls, closing and collection on several threads. No test depends on how long anything takes. */
class ThreadsTest {
    @Test
    void closeWaitsForACallAndFreesOnce() throws Exception {
        AtomicInteger frees = new AtomicInteger();
        Handle handle = new Handle("thing", 42, pointer -> frees.incrementAndGet());
        Handle.Lease lease = handle.enter();
        assertEquals(42, lease.pointer);
        var closers = Stream.generate(() -> Fixtures.Background.start(() -> {
            handle.close();
            return frees.get();
        })).limit(2).toList();
        Fixtures.await(() -> closers.stream().allMatch(
                closer -> closer.thread().getState() == Thread.State.TIMED_WAITING || closer.result().isDone()));
        assertEquals("the thing is closed", assertThrows(IllegalStateException.class, handle::enter).getMessage());
        assertEquals(0, frees.get());

        lease.inUse = 0;
        for (var closer : closers) {
            assertEquals(1, closer.result().get());
        }
    }

    @Test
    void aForgottenHandleIsFreedButNotDuringItsLastCall() throws Exception {
        AtomicInteger frees = new AtomicInteger();
        new Handle("thing", 42, pointer -> frees.incrementAndGet()).run(pointer -> {
            System.gc();
            System.gc();
            assertEquals(0, frees.get());
        });
        Fixtures.await(() -> {
            System.gc();
            return frees.get() == 1;
        });
    }

    @Test
    void closingUnderLoadGivesEachCallerAnError() throws Exception {
        for (int round = 0; round < 20; round++) {
            Engine engine = new Engine(Config.DEFAULT.withCustomerLimit(3));
            CountDownLatch busy = new CountDownLatch(4);
            var callers = IntStream.range(0, 4).mapToObj(id -> Fixtures.Background.start(() -> {
                Arrival arrival = Fixtures.crowd(id, 500);
                engine.offer(arrival);
                busy.countDown();
                while (true) {
                    engine.offer(arrival);
                    engine.snapshot();
                }
            })).toList();
            Fixtures.await(() -> busy.getCount() == 0);
            engine.close();
            callers.forEach(caller -> assertInstanceOf(IllegalStateException.class, caller.failure()));
        }
    }

    @Test
    void threadsKeepTheirOwnListsAndNoEventIsLost() throws Exception {
        try (Engine engine = new Engine(Config.DEFAULT, Fixtures.KEEP_ALL);
                Engine follower = new Engine(Config.DEFAULT)) {
            var callers = IntStream.range(0, 8).mapToObj(thread -> Fixtures.Background.start(() -> {
                Offer offer = new Offer();
                for (long id = thread * 1000; id < thread * 1000 + 500; id++) {
                    float[] one = {1};
                    engine.offer(new Arrival(Agent.customer(id)).candidates(new long[] {id}, one, one), offer);
                    assertArrayEquals(new long[] {id}, offer.shown());
                    assertEquals(Agent.customer(id), engine.choose(offer.ticket(), id).agent());
                }
                return null;
            })).toList();
            for (boolean last = false; !last; ) {
                last = callers.stream().allMatch(caller -> caller.result().isDone());
                for (ByteBuffer log = ByteBuffer.wrap(engine.takeEvents()); log.hasRemaining(); ) {
                    follower.applyEvent(log);
                }
            }
            for (var caller : callers) {
                caller.result().get();
            }
            assertEquals(4000, follower.totals().requests());
            assertArrayEquals(engine.snapshot(), follower.snapshot());
        }
    }

    /** Returns once the call is in native code, where it would stay for years. */
    private static Fixtures.Background<Estimate> endlessCall(Market market) throws InterruptedException {
        var call = Fixtures.Background.start(() -> {
            try {
                return market.simulate("greedy", Scenario.DEFAULT, 1L << 40);
            } finally {
                assertFalse(Thread.currentThread().isInterrupted());
            }
        });
        Fixtures.await(() -> call.result().isDone()
                || Arrays.stream(call.thread().getStackTrace()).anyMatch(
                        frame -> frame.isNativeMethod() && frame.getMethodName().equals("simulate")));
        return call;
    }

    @Test
    void aLongCallLetsTheCollectorRunAndStopsOnAnInterrupt() throws Exception {
        try (Market market = Market.generatePaper(30, 30, 1)) {
            var call = endlessCall(market);
            // While any thread holds a critical array, the JVM skips or postpones a collection.
            WeakReference<Object> garbage = new WeakReference<>(new Object());
            Fixtures.await(() -> {
                System.gc();
                return garbage.get() == null;
            });
            assertFalse(call.result().isDone());

            call.thread().interrupt();
            assertInstanceOf(InterruptedException.class, call.failure());
            assertEquals(2, market.simulate("greedy", Scenario.DEFAULT, 2).runs());
        }
    }

    @Test
    void closeStopsALongCall() throws Exception {
        Market market = Market.generatePaper(30, 30, 1);
        var call = endlessCall(market);
        market.close();
        Throwable failure = assertInstanceOf(IllegalStateException.class, call.failure());
        assertEquals("the market is closed", failure.getMessage());
    }

    @Test
    void anInterruptedBoundIsStillABound() {
        try (Market market = Market.generateCrowded(200, 100, 0.5, 1)) {
            Thread.currentThread().interrupt();
            Bound early = market.bound("concave", Side.CUSTOMER, BoundOptions.DEFAULT);
            assertTrue(Thread.interrupted());
            assertEquals(Bound.Status.STOPPED, early.status());
            Bound later = market.bound("concave", Side.CUSTOMER, BoundOptions.DEFAULT.withTolerance(0.01));
            assertEquals(Bound.Status.CONVERGED, later.status());
            assertTrue(early.matches() >= later.matches() - later.gap());
        }
    }
}
