package requite;

/** One of a market's two sides. */
public enum Side {
    /** Guests, clients, passengers. */
    CUSTOMER,
    /** Hosts, freelancers, drivers. */
    SUPPLIER;

    /** {@return the other side} */
    public Side other() {
        return this == CUSTOMER ? SUPPLIER : CUSTOMER;
    }

    static Side of(int code) {
        return code == 0 ? CUSTOMER : SUPPLIER;
    }
}
