/**
 * The step after a ranker. {@link requite.Engine} serves a live market, {@link requite.Market} plans,
 * simulates and bounds a known one, and {@link requite.Oracle} finds one best assortment for rewards
 * of your own.
 *
 * <p>Rules for the whole package:
 *
 * <ul>
 *   <li>Ids and tickets use all 64 bits of a {@code long}, so they may be negative.
 *   <li>A null gives {@link java.lang.NullPointerException}, a wrong length or a value out of range
 *       {@link java.lang.IllegalArgumentException}, and a call after {@code close} {@link
 *       java.lang.IllegalStateException}. Every other failure is a {@link
 *       requite.RequiteException}. A call that fails changes nothing.
 *   <li>Later releases may add constants to an enum and components to a record. Constructors stay.
 * </ul>
 */
package requite;
