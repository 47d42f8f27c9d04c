package requite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Wherever in a call the stack runs out, the object still works and still closes. */
class StackOverflowTest {
    /** Tries the call on the way back from the stack's end, frame by frame, until it has room. */
    private static int overflowsOf(Callable<?> call) throws Exception {
        int overflows;
        try {
            overflows = overflowsOf(call);
        } catch (StackOverflowError end) {
            overflows = 0;
        }
        if (overflows < 0) {
            return overflows;
        }
        try {
            call.call();
            return ~overflows;
        } catch (StackOverflowError inside) {
            return overflows + 1;
        }
    }

    /** The deadline only keeps a broken test from hanging. */
    private static <T> T onSmallStack(Callable<T> work) throws Exception {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = new Thread(null, task, "small stack", 256 << 10);
        thread.setDaemon(true);
        thread.start();
        return task.get(2, TimeUnit.MINUTES);
    }

    private static void overflowEverywhere(Callable<?> call) throws Exception {
        assertTrue(~onSmallStack(() -> overflowsOf(call)) > 0, "the stack never ran out inside the call");
    }

    @Test
    void everyKindOfCallLetsItsObjectClose() throws Exception {
        Engine engine = new Engine(Config.DEFAULT.withOngoing(true).withLearn(true), Fixtures.KEEP_ALL);
        Oracle oracle = new Oracle();
        Market market = Market.generatePaper(3, 3, 1);
        Plan plan = market.plan("by-score", PlanOptions.DEFAULT);
        Arrival arrival = Fixtures.guest(7);
        Problem problem = new Problem(new float[] {1}, new float[] {1});
        long ticket = engine.offer(Fixtures.guest(8)).ticket();
        List<Callable<?>> calls = List.of(
                () -> engine.offer(arrival),
                () -> engine.shadow(arrival, new long[] {101}),
                () -> {
                    engine.decline(ticket);
                    engine.writeSnapshot(OutputStream.nullOutputStream());
                    return null;
                },
                () -> {
                    try {
                        return engine.choose(-1, 1);
                    } catch (ChoiceException refused) {
                        return refused;
                    }
                },
                engine::totals,
                engine::takeEvents,
                () -> oracle.solve(problem),
                () -> market.simulate("greedy", Scenario.DEFAULT, 2),
                () -> plan.value(market));
        for (Callable<?> call : calls) {
            // A class whose initialiser overflows is lost for good, as in any Java code.
            call.call();
            overflowEverywhere(call);
        }
        assertEquals(3, engine.preview(arrival.minLength(3)).size());
        for (AutoCloseable object : List.of(engine, oracle, market, plan)) {
            onSmallStack(() -> {
                object.close();
                return null;
            });
        }
        assertThrows(IllegalStateException.class, engine::totals);
    }

    @Test
    void aCloseThatOverflowsCanBeRepeated() throws Exception {
        AtomicInteger frees = new AtomicInteger();
        Handle handle = new Handle("thing", 42, pointer -> frees.incrementAndGet());
        overflowEverywhere(() -> {
            handle.close();
            return null;
        });
        assertEquals(1, frees.get());
    }
}
