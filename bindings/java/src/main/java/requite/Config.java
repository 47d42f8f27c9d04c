package requite;

import java.util.Objects;

/**
 * The rules of a market. They are fixed for an engine's life, and travel in its snapshots. Start
 * from {@link #DEFAULT}.
 *
 * @param first the side that makes requests; the other is shown only its backlog
 * @param twoWay whether both sides make requests
 * @param ignoreOpenOffers whether rewards leave open offers out, as the paper's one-round model does
 * @param customerLimit the most that a customer is shown, or {@link Requite#NO_LIMIT}
 * @param supplierLimit the most that a supplier is shown, or {@link Requite#NO_LIMIT}
 * @param customerOutside a customer's weight for picking nobody; with 0 she always picks someone
 * @param supplierOutside a supplier's weight for picking nobody
 */
public record Config(Side first, boolean twoWay, boolean ignoreOpenOffers, int customerLimit, int supplierLimit,
        float customerOutside, float supplierOutside) {
    /** One way, customers first, no limits, and outside weights of 1. */
    public static final Config DEFAULT = new Config(Side.CUSTOMER, false, false, 0, 0, 1, 1);

    /** Refuses a null side and a negative limit. */
    public Config {
        Objects.requireNonNull(first, "first");
        Checks.notNegative("customerLimit", customerLimit);
        Checks.notNegative("supplierLimit", supplierLimit);
    }

    static Config read(C.Config in) {
        return new Config(Side.of(in.getFirst()), (in.getFlags() & C.TWO_WAY) != 0,
                (in.getFlags() & C.IGNORE_OPEN_OFFERS) != 0, Struct.count(in.getCustomerLimit()),
                Struct.count(in.getSupplierLimit()), in.getCustomerOutside(), in.getSupplierOutside());
    }

    C.Config toC() {
        return new C.Config()
                .setFirst(first.ordinal())
                .setFlags(Struct.flag(twoWay, C.TWO_WAY)
                        | Struct.flag(ignoreOpenOffers, C.IGNORE_OPEN_OFFERS)
                        | Struct.flag(customerOutside == 0, C.CUSTOMER_OUTSIDE_ZERO)
                        | Struct.flag(supplierOutside == 0, C.SUPPLIER_OUTSIDE_ZERO))
                .setCustomerLimit(customerLimit)
                .setSupplierLimit(supplierLimit)
                .setCustomerOutside(customerOutside)
                .setSupplierOutside(supplierOutside);
    }

    /** {@return a copy with this {@link #first()}} */
    public Config withFirst(Side first) {
        return new Config(
                first, twoWay, ignoreOpenOffers, customerLimit, supplierLimit, customerOutside, supplierOutside);
    }

    /** {@return a copy with this {@link #twoWay()}} */
    public Config withTwoWay(boolean twoWay) {
        return new Config(
                first, twoWay, ignoreOpenOffers, customerLimit, supplierLimit, customerOutside, supplierOutside);
    }

    /** {@return a copy with this {@link #ignoreOpenOffers()}} */
    public Config withIgnoreOpenOffers(boolean ignoreOpenOffers) {
        return new Config(
                first, twoWay, ignoreOpenOffers, customerLimit, supplierLimit, customerOutside, supplierOutside);
    }

    /** {@return a copy with this {@link #customerLimit()}} */
    public Config withCustomerLimit(int customerLimit) {
        return new Config(
                first, twoWay, ignoreOpenOffers, customerLimit, supplierLimit, customerOutside, supplierOutside);
    }

    /** {@return a copy with this {@link #supplierLimit()}} */
    public Config withSupplierLimit(int supplierLimit) {
        return new Config(
                first, twoWay, ignoreOpenOffers, customerLimit, supplierLimit, customerOutside, supplierOutside);
    }

    /** {@return a copy with this {@link #customerOutside()}} */
    public Config withCustomerOutside(float customerOutside) {
        return new Config(
                first, twoWay, ignoreOpenOffers, customerLimit, supplierLimit, customerOutside, supplierOutside);
    }

    /** {@return a copy with this {@link #supplierOutside()}} */
    public Config withSupplierOutside(float supplierOutside) {
        return new Config(
                first, twoWay, ignoreOpenOffers, customerLimit, supplierLimit, customerOutside, supplierOutside);
    }
}
