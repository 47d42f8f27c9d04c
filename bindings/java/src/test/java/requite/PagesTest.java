package requite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What the scenario cannot show of pages and ongoing markets: lengths, reuse, and lists that grow. */
class PagesTest {
    private static final Config BOARD = Config.DEFAULT.withOngoing(true).withLearn(true)
            .withCustomerSeats(Requite.UNLIMITED).withSupplierSeats(3).withCustomerPicks(Picks.EACH);
    private static final Agent SEEKER = Agent.customer(7);

    private final Engine engine = new Engine(BOARD);

    @AfterEach
    void close() {
        engine.close();
    }

    @Test
    void badListsAndNumbersChangeNothing() {
        for (UnaryOperator<Arrival> spoil : List.<UnaryOperator<Arrival>>of(
                page -> page.values(new float[2]),
                page -> page.loads(new float[4]),
                page -> page.groups(new long[1], 1),
                page -> page.groups(new long[3], -1),
                page -> page.pinned(new long[] {101}, new int[2]),
                page -> page.pinned(new long[] {101}, new int[] {-1}),
                page -> page.candidates(new Candidates(2).add(1, 1, 1).add(2, 1, 1)).values(new float[1]))) {
            assertThrows(IllegalArgumentException.class, () -> engine.offer(spoil.apply(Fixtures.guest(7))));
        }
        float[] one = {1};
        assertThrows(IllegalArgumentException.class, () -> engine.recordOffer(SEEKER, 1, new long[1], one, one, 0, one));
        assertThrows(IllegalArgumentException.class, () -> engine.agents(Side.CUSTOMER, 0, -1));
        assertThrows(IllegalArgumentException.class, () -> engine.seedLearning(Side.CUSTOMER, 1, 0, -1));
        assertThrows(IllegalArgumentException.class, () -> BOARD.withSupplierSeats(0));
        assertThrows(IllegalArgumentException.class, () -> Settings.UNCHANGED.withSeats(-1));
        assertThrows(NullPointerException.class, () -> engine.shadow(Fixtures.guest(7), null));
        assertThrows(NullPointerException.class, () -> engine.explain(null, 1));
        assertThrows(NullPointerException.class, () -> engine.setAttention(Side.CUSTOMER, (float[]) null));
        assertEquals(0, engine.totals().sequence());
    }

    @Test
    void aReusedArrivalLeavesNothingOfThePageBefore() {
        Arrival page = new Arrival(SEEKER).candidates(new Candidates(9).add(1, 2, 1).add(2, 1, 1));
        assertArrayEquals(new long[] {2, 1}, engine.preview(page.values(new float[] {1, 100, -1})).shown());
        assertArrayEquals(new long[] {2}, engine.preview(page.excluded(new long[] {1})).shown());
        assertArrayEquals(new long[] {1, 2}, engine.preview(page.values(new float[0]).excluded(new long[0])).shown());
    }

    @Test
    void listsGrowToAnySize() {
        long[] theirs = LongStream.range(0, 100).toArray();
        Shadow shadow = engine.shadow(Fixtures.crowd(7, 300), theirs);
        assertArrayEquals(theirs, shadow.recorded().shown());
        assertEquals(List.of(300, 600), List.of(shadow.best().size(), shadow.best().logits().length));
        LongStream.of(theirs).forEach(job -> engine.choose(shadow.recorded().ticket(), job));
        LongStream.range(0, 60).forEach(job -> engine.accept(Agent.supplier(job), 7));
        assertEquals(99, engine.requests(SEEKER).get(39).to());
        assertEquals(59, engine.matches(SEEKER).get(59).partner());
        assertArrayEquals(theirs, engine.agents(Side.SUPPLIER, 0, Integer.MAX_VALUE));
        assertEquals(0, engine.agents(Side.SUPPLIER, 0, 0).length);

        float[] attention = new float[100];
        for (int place = 0; place < attention.length; place++) {
            attention[place] = 1f / (place + 1);
        }
        engine.setAttention(Side.CUSTOMER, attention);
        assertArrayEquals(attention, engine.attention(Side.CUSTOMER));
        assertEquals(BOARD, engine.config());
    }
}
