package requite;

/**
 * A market's size, and the settings of agents who have none of their own.
 *
 * @param customers the number of customers
 * @param suppliers the number of suppliers
 * @param pairs the number of pairs with a weight above 0, one way or the other
 * @param customerLimit the customers' limit, or {@link Requite#NO_LIMIT}
 * @param supplierLimit the suppliers' limit, or {@link Requite#NO_LIMIT}
 * @param customerOutside the customers' outside weight
 * @param supplierOutside the suppliers' outside weight
 */
public record MarketInfo(int customers, int suppliers, long pairs, int customerLimit, int supplierLimit,
        float customerOutside, float supplierOutside) {
    static MarketInfo read(long market) {
        Fields in = new Fields(MarketCalls.describe(market));
        return new MarketInfo(in.count(), in.count(), in.whole(), in.count(), in.count(), in.weight(), in.weight());
    }
}
