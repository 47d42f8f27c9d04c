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
        C.MarketInfo in = new C.MarketInfo();
        MarketCalls.describe(market, in.bytes());
        return new MarketInfo(Struct.count(in.getCustomers()), Struct.count(in.getSuppliers()), in.getPairs(),
                Struct.count(in.getCustomerLimit()), Struct.count(in.getSupplierLimit()), in.getCustomerOutside(),
                in.getSupplierOutside());
    }
}
