import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.FloatBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Random;
import requite.Agent;
import requite.Arrival;
import requite.Candidates;
import requite.Config;
import requite.Engine;
import requite.Offer;
import requite.Options;
import requite.Side;

/**
 * Times an offer from Java beside the same offer from C. The market is that of benches/market.hpp. Each
 * caller has an engine restored from one snapshot, and gets the same lists, written just before its call.
 * They take turns in short rounds. A time is the median over single calls, which a busy machine sways least.
 */
final class OfferBenchmark {
    private static final int SUPPLIERS = 100_000;
    private static final int SHUFFLES = 8;
    private static final int OPEN_OFFERS = 100;
    private static final int CALLS = 500;
    private static final int WARM_ROUNDS = 60;
    private static final int ROUNDS = 100;
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final long[] allIds = new long[SHUFFLES * SUPPLIERS];
    private final float[] allWeights = new float[allIds.length];
    private final float[] allWeightsBack = new float[allIds.length];
    private final byte[] snapshot;

    private enum Way { C, DIRECT, ARRAYS }

    private OfferBenchmark() {
        Random random = new Random(1);
        double shared = 1.2 * Math.sqrt(0.8);
        double own = 1.2 * Math.sqrt(0.2);
        double[] appeal = new double[SUPPLIERS];
        Arrays.setAll(appeal, id -> random.nextGaussian());
        for (int at = 0; at < allIds.length; at++) {
            int other = at - random.nextInt(at % SUPPLIERS + 1);
            allIds[at] = allIds[other];
            allIds[other] = at % SUPPLIERS;
        }
        for (int at = 0; at < allIds.length; at++) {
            allWeights[at] = (float) Math.exp(-3 + shared * appeal[(int) allIds[at]] + own * random.nextGaussian());
            allWeightsBack[at] = (float) Math.exp(-1 + own * random.nextGaussian());
        }
        try (Engine engine = new Engine(Config.DEFAULT.withCustomerLimit(10))) {
            for (int id = 1; id < SUPPLIERS; id += 2) {
                engine.request(Agent.customer(id), id, (float) Math.exp(-1 + 1.2 * random.nextGaussian()));
            }
            snapshot = engine.snapshot();
        }
    }

    private static native void restoreInC(byte[] snapshot);

    private static native long offerInC(
            long customer, int count, LongBuffer ids, FloatBuffer weights, FloatBuffer weightsBack, long[] result);

    private static native void declineInC(long ticket);

    /** One stream of new customers. Each declines once OPEN_OFFERS later ones have been served. */
    private final class Caller {
        final Engine engine = Engine.restore(snapshot, Options.DEFAULT);
        final double[] nanoseconds = new double[ROUNDS * CALLS];
        long allocatedBytes;
        long digest;

        private final Way way;
        private final int count;
        private final long[] ids;
        private final float[] weights;
        private final float[] weightsBack;
        private final Candidates direct;
        private final LongBuffer directIds;
        private final FloatBuffer directWeights;
        private final FloatBuffer directWeightsBack;
        private final Random random = new Random(2);
        private final Arrival arrival = new Arrival(Agent.customer(0));
        private final Offer offer = new Offer();
        private final long[] result = new long[2];
        private final long[] tickets = new long[OPEN_OFFERS];
        private long customer = SUPPLIERS;

        Caller(Way way, int count) {
            this.way = way;
            this.count = count;
            ids = new long[count];
            weights = new float[count];
            weightsBack = new float[count];
            direct = new Candidates(count).resize(count);
            directIds = direct.ids();
            directWeights = direct.weights();
            directWeightsBack = direct.weightsBack();
        }

        /** A negative round warms up. */
        void play(int round) {
            long before = THREADS.getCurrentThreadAllocatedBytes();
            for (int call = 0; call < CALLS; call++) {
                draw();
                long taken = way == Way.C
                        ? offerInC(customer, count, directIds, directWeights, directWeightsBack, result)
                        : offerInJava();
                nanoseconds[Math.max(round, 0) * CALLS + call] = taken;
                settle();
            }
            if (round >= 0) {
                allocatedBytes += THREADS.getCurrentThreadAllocatedBytes() - before;
            }
        }

        private void draw() {
            int start = random.nextInt(SHUFFLES) * SUPPLIERS + random.nextInt(SUPPLIERS - count + 1);
            float appeal = (float) Math.exp(1.2 * Math.sqrt(0.8) * random.nextGaussian());
            for (int at = 0; at < count; at++) {
                weightsBack[at] = allWeightsBack[start + at] * appeal;
            }
            if (way == Way.ARRAYS) {
                System.arraycopy(allIds, start, ids, 0, count);
                System.arraycopy(allWeights, start, weights, 0, count);
            } else {
                directIds.put(0, allIds, start, count);
                directWeights.put(0, allWeights, start, count);
                directWeightsBack.put(0, weightsBack);
            }
        }

        private long offerInJava() {
            long start = System.nanoTime();
            arrival.agent(Side.CUSTOMER, customer);
            engine.offer(way == Way.DIRECT ? arrival.candidates(direct) : arrival.candidates(ids, weights, weightsBack),
                    offer);
            long taken = System.nanoTime() - start;
            result[0] = offer.ticket();
            result[1] = offer.shown(0);
            return taken;
        }

        private void settle() {
            int slot = (int) (customer++ % OPEN_OFFERS);
            if (tickets[slot] != 0 && way == Way.C) {
                declineInC(tickets[slot]);
            } else if (tickets[slot] != 0) {
                engine.decline(tickets[slot]);
            }
            tickets[slot] = result[0];
            digest = digest * 31 + result[1];
        }
    }

    private void race(int count) {
        restoreInC(snapshot);
        Caller[] callers = Arrays.stream(Way.values()).map(way -> new Caller(way, count)).toArray(Caller[]::new);
        for (int round = -WARM_ROUNDS; round < ROUNDS; round++) {
            for (Caller caller : callers) {
                caller.play(round);
            }
        }
        double inC = median(callers[0].nanoseconds);
        System.out.printf("%d candidates. C: %.0f ns%n", count, inC);
        for (Caller caller : callers) {
            caller.engine.close();
            if (caller.digest != callers[0].digest) {
                throw new AssertionError("Java and C were shown different lists");
            }
            if (caller.way != Way.C) {
                double inJava = median(caller.nanoseconds);
                String verdict = count != 1000 ? "" : " (at most 1.2: " + (inJava / inC <= 1.2 ? "met)" : "MISSED)");
                System.out.printf("  Java, %s: %.0f ns, %.2f times C%s; %d bytes allocated in %d calls%n",
                        caller.way == Way.DIRECT ? "Candidates" : "arrays", inJava, inJava / inC, verdict,
                        caller.allocatedBytes, ROUNDS * CALLS);
            }
        }
    }

    private static double median(double[] values) {
        return Arrays.stream(values).sorted().skip(values.length / 2).findFirst().orElseThrow();
    }

    /** Takes the path of the library built from c_caller.c. */
    public static void main(String[] arguments) {
        System.load(arguments[0]);
        OfferBenchmark benchmark = new OfferBenchmark();
        benchmark.race(1000);
        benchmark.race(100);
    }
}
