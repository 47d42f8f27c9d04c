package requite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.OptionalInt;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Each mistake gives an ordinary exception, and changes nothing. */
class BadInputTest {
    private static final Agent GUEST = Agent.customer(7);
    private static final long[] IDS = {0, 1};
    private static final float[] ONE = {1};
    private static final float[] TWO = {1, 1};

    private final Engine engine = new Engine(Config.DEFAULT, Fixtures.KEEP_ALL);
    private final Oracle oracle = new Oracle();
    private final Market market = new Market(IDS, IDS, TWO, TWO);
    private final Plan plan = Plan.fullyStatic(market, IDS, IDS);
    private final Arrival arrival = Fixtures.guest(7);

    /** A call that threw while it held its handle would make this hang. */
    @AfterEach
    void close() {
        engine.close();
        oracle.close();
        market.close();
        plan.close();
    }

    private static void allThrow(Class<? extends Throwable> expected, Executable... calls) {
        for (int index = 0; index < calls.length; index++) {
            assertThrows(expected, calls[index], "call " + index);
        }
    }

    @Test
    void nulls() {
        allThrow(NullPointerException.class,
                () -> new Engine(null),
                () -> new Engine(Config.DEFAULT, null),
                () -> Engine.restore((byte[]) null, Options.DEFAULT),
                () -> Engine.restore((InputStream) null, Options.DEFAULT),
                () -> Engine.restore(engine.snapshot(), null),
                () -> new Agent(null, 1),
                () -> arrival.candidates(null, TWO, TWO),
                () -> arrival.candidates(IDS, TWO, null, 1),
                () -> arrival.candidates(null),
                () -> arrival.scale(null),
                () -> engine.offer(null),
                () -> engine.offer(arrival, null),
                () -> engine.recordOffer(null, 1, IDS, TWO, TWO),
                () -> engine.recordOffer(GUEST, 1, IDS, null, TWO),
                () -> engine.request(null, 1, 1),
                () -> engine.configure(GUEST, null),
                () -> engine.remove(null),
                () -> engine.calibrate(null, 1, 0),
                () -> engine.reserve(null),
                () -> engine.backlog(null),
                () -> engine.writeSnapshot(null),
                () -> engine.applyEvent(null),
                () -> new Oracle(null),
                () -> oracle.solve(null),
                () -> oracle.solve(new Problem(TWO, TWO), null),
                () -> new Problem(TWO, null),
                () -> new Market(IDS, null, TWO, TWO),
                () -> market.configure(Side.CUSTOMER, null),
                () -> market.row(null),
                () -> market.plan(null, PlanOptions.DEFAULT),
                () -> market.plan("by-score", null),
                () -> market.simulate(null, Scenario.DEFAULT, 1),
                () -> market.simulate("greedy", null, 1),
                () -> market.exactMatches(null, Scenario.DEFAULT),
                () -> market.betterSide(null),
                () -> market.optimum(null),
                () -> market.bound(null, BoundOptions.DEFAULT),
                () -> Plan.fullyStatic(market, IDS, null),
                () -> Plan.oneSided(null, Side.CUSTOMER, IDS, IDS),
                () -> plan.value(null),
                () -> plan.assortment(null));
        assertEquals(0, engine.totals().sequence());
    }

    @Test
    void lengthsAndRanges() {
        allThrow(IllegalArgumentException.class,
                () -> arrival.candidates(IDS, ONE, TWO),
                () -> arrival.candidates(IDS, TWO, new float[3]),
                () -> arrival.candidates(IDS, TWO, ONE, 2),
                () -> arrival.candidates(IDS, TWO, TWO, -1),
                () -> arrival.minLength(-1),
                () -> engine.offer(Fixtures.guest(7).relevance(Float.NaN)),
                () -> new Candidates(-1),
                () -> new Candidates(2).resize(3),
                () -> engine.recordOffer(GUEST, 1, IDS, TWO, ONE),
                () -> engine.setTime(-1),
                () -> Config.DEFAULT.withCustomerLimit(-1),
                () -> Settings.UNCHANGED.withLimit(-1),
                () -> Capacity.NONE.withRequests(-1),
                () -> new Engine(Config.DEFAULT, Options.DEFAULT.withTicketSeries(65536)),
                () -> new Problem(TWO, ONE),
                () -> new Problem(TWO, TWO).entries(TWO, ONE, 2),
                () -> new Market(IDS, new long[1], TWO, TWO),
                () -> new Market(IDS, IDS, TWO, ONE),
                () -> Market.generatePaper(-1, 1, 0),
                () -> market.simulate("greedy", Scenario.DEFAULT, -1),
                () -> market.simulate("greedy\0", Scenario.DEFAULT, 1),
                () -> market.configure(Side.CUSTOMER, Settings.UNCHANGED.withForecast(1)),
                () -> Plan.fullyStatic(market, IDS, new long[1]),
                () -> Plan.fullyStatic(market, IDS, new long[] {0, -1}),
                () -> Requite.classOf("nothing"));
        assertThrows(IllegalStateException.class, () -> new Candidates(1).add(1, 1, 1).add(2, 1, 1));
        assertEquals(0, engine.totals().sequence());
    }

    @Test
    void everyCallAfterClose() {
        try (Market open = new Market(IDS, IDS, TWO, TWO); Plan kept = Plan.fullyStatic(market, IDS, IDS)) {
            close();
            allThrow(IllegalStateException.class,
                    () -> engine.offer(arrival),
                    () -> engine.preview(arrival),
                    () -> engine.recordOffer(GUEST, 1, IDS, TWO, TWO),
                    () -> engine.choose(1, 1),
                    () -> engine.decline(1),
                    () -> engine.request(GUEST, 1, 1),
                    () -> engine.configure(GUEST, Settings.UNCHANGED),
                    () -> engine.withdraw(GUEST),
                    () -> engine.remove(GUEST),
                    () -> engine.reopen(GUEST),
                    () -> engine.setTime(1),
                    () -> engine.expire(0, 0, 0),
                    engine::takeReleased,
                    () -> engine.calibrate(Side.CUSTOMER, 1, 0),
                    () -> engine.reserve(Capacity.NONE),
                    engine::config,
                    () -> engine.agent(GUEST),
                    () -> engine.backlog(GUEST),
                    engine::totals,
                    engine::snapshot,
                    () -> engine.writeSnapshot(OutputStream.nullOutputStream()),
                    engine::takeEvents,
                    () -> engine.applyEvent(ByteBuffer.allocate(8)),
                    () -> oracle.solve(new Problem(TWO, TWO)),
                    () -> market.configure(GUEST, Settings.UNCHANGED),
                    () -> market.configure(Side.CUSTOMER, Settings.UNCHANGED),
                    market::describe,
                    () -> market.row(GUEST),
                    () -> market.plan("by-score", PlanOptions.DEFAULT),
                    () -> market.simulate("greedy", Scenario.DEFAULT, 1),
                    () -> market.exactMatches("greedy", Scenario.DEFAULT),
                    () -> market.betterSide(Scenario.DEFAULT),
                    () -> market.optimum("fully-static"),
                    () -> market.bound("concave", BoundOptions.DEFAULT),
                    () -> Plan.fullyStatic(market, IDS, IDS),
                    () -> plan.assortment(GUEST),
                    () -> plan.value(open),
                    () -> kept.value(market),
                    () -> plan.simulate(open, Scenario.DEFAULT, 1));
            assertArrayEquals(new long[] {1}, kept.assortment(Agent.customer(1)));
        }
    }

    @Test
    void failuresHaveTypes() {
        Offer offer = engine.offer(arrival);
        long ticket = offer.ticket();
        Arrival bad = new Arrival(GUEST).candidates(IDS, TWO, new float[] {1, Float.NaN});
        assertEquals(OptionalInt.of(1),
                assertThrows(InvalidWeightException.class, () -> engine.offer(bad, offer)).position());
        assertEquals(ticket, offer.ticket());
        assertEquals(OptionalInt.empty(),
                assertThrows(InvalidWeightException.class, () -> new Engine(Config.DEFAULT.withSupplierOutside(-1)))
                        .position());
        assertEquals(Status.NOT_SHOWN, assertThrows(ChoiceException.class, () -> engine.choose(ticket, 5)).status());
        engine.decline(ticket);
        assertThrows(AgentDoneException.class, () -> engine.offer(arrival));
        assertEquals(Status.TOO_LARGE,
                assertThrows(RequiteException.class, () -> new Candidates(Integer.MAX_VALUE)).status());
    }

    @Test
    void aMessageKeepsTheCallersText() {
        String message =
                assertThrows(IllegalArgumentException.class, () -> market.optimum("préféré")).getMessage();
        assertTrue(message.contains("préféré"), message);
    }
}
