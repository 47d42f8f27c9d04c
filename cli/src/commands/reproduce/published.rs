//! The three result tables of "Two-sided Assortment Optimization: Adaptivity Gaps and Approximation
//! Algorithms" by El Housni, Hennebelle and Torrico.

use super::quantity::Quantity::{self, *};

/// One column group of a table.
pub struct Ratio {
    pub table: u8,
    pub numerator: Quantity,
    pub denominator: Quantity,
    /// Each size with the lowest, mean and highest ratio that the paper reports.
    pub figures: &'static [(usize, [f64; 3])],
    /// The sizes that are computed although the paper has no figure.
    pub further_sizes: &'static [usize],
}

/// The markets behind each of the paper's figures that can be computed here.
pub const MARKETS: f64 = 20.0;

/// The paper's figures have two decimals.
pub const LAST_DIGIT: f64 = 0.01;

pub const TITLES: [&str; 3] =
    ["the fully static algorithm", "adaptivity gaps", "the adaptive algorithms"];

/// The paper's fully static figures stand beside both the stated algorithm and the variant that gave
/// them. Its fully adaptive ones are the better side's; the last ratio is its theorem's fair coin.
pub const RATIOS: &[Ratio] = &[
    Ratio {
        table: 1,
        numerator: Rounding,
        denominator: FullyStatic,
        figures: FULLY_STATIC,
        further_sizes: &[],
    },
    Ratio {
        table: 1,
        numerator: Variant,
        denominator: FullyStatic,
        figures: FULLY_STATIC,
        further_sizes: &[],
    },
    Ratio {
        table: 2,
        numerator: OneSidedStatic,
        denominator: FullyStatic,
        figures: &[(2, [1.00, 1.12, 1.33]), (3, [1.03, 1.19, 1.31]), (4, [1.01, 1.25, 1.38])],
        further_sizes: &[5],
    },
    Ratio {
        table: 2,
        numerator: ConcaveBound,
        denominator: Rounding,
        figures: BOUND_OVER_FULLY_STATIC,
        further_sizes: &[],
    },
    Ratio {
        table: 2,
        numerator: ConcaveBound,
        denominator: Variant,
        figures: BOUND_OVER_FULLY_STATIC,
        further_sizes: &[],
    },
    Ratio {
        table: 2,
        numerator: OneSidedAdaptive,
        denominator: StaticGreedy,
        figures: &[
            (2, [1.00, 1.02, 1.14]),
            (3, [1.02, 1.05, 1.11]),
            (4, [1.03, 1.10, 1.16]),
            (5, [1.05, 1.11, 1.18]),
            (6, [1.07, 1.14, 1.19]),
            (7, [1.12, 1.17, 1.23]),
        ],
        further_sizes: &[],
    },
    Ratio {
        table: 2,
        numerator: ConcaveBound,
        denominator: StaticGreedy,
        figures: &[
            (2, [1.30, 1.56, 2.04]),
            (3, [1.41, 1.61, 1.94]),
            (4, [1.36, 1.62, 1.86]),
            (5, [1.51, 1.67, 1.83]),
            (6, [1.61, 1.71, 1.86]),
            (7, [1.59, 1.69, 1.83]),
            (8, [1.61, 1.72, 1.83]),
            (10, [1.63, 1.74, 1.84]),
            (15, [1.75, 1.79, 1.83]),
            (20, [1.79, 1.82, 1.87]),
        ],
        further_sizes: &[],
    },
    Ratio {
        table: 2,
        numerator: FullyAdaptive,
        denominator: OneSidedAdaptive,
        figures: &[
            (2, [1.00, 1.07, 1.14]),
            (3, [1.07, 1.10, 1.17]),
            (4, [1.06, 1.11, 1.19]),
            (5, [1.06, 1.11, 1.17]),
            (6, [1.06, 1.09, 1.13]),
        ],
        further_sizes: &[],
    },
    Ratio {
        table: 2,
        numerator: AdaptiveBound,
        denominator: BetterSide,
        figures: &[
            (2, [1.45, 2.10, 2.59]),
            (3, [1.75, 2.14, 2.73]),
            (4, [1.63, 2.17, 2.58]),
            (5, [1.79, 2.16, 2.57]),
            (6, [1.94, 2.19, 2.54]),
            (7, [1.94, 2.16, 2.49]),
            (8, [1.93, 2.23, 2.50]),
            (10, [1.94, 2.13, 2.41]),
            (15, [1.97, 2.05, 2.20]),
            (20, [1.95, 2.01, 2.07]),
        ],
        further_sizes: &[],
    },
    Ratio {
        table: 3,
        numerator: BetterSide,
        denominator: OneSidedAdaptive,
        figures: &[
            (2, [0.98, 0.99, 1.00]),
            (3, [0.97, 0.99, 1.00]),
            (4, [0.97, 0.99, 0.99]),
            (5, [0.97, 0.98, 0.99]),
            (6, [0.97, 0.98, 0.99]),
            (7, [0.97, 0.98, 0.99]),
        ],
        further_sizes: &[],
    },
    Ratio {
        table: 3,
        numerator: BetterSide,
        denominator: ConcaveBound,
        figures: &[
            (2, [0.50, 0.66, 0.77]),
            (3, [0.51, 0.65, 0.74]),
            (4, [0.59, 0.67, 0.76]),
            (5, [0.59, 0.65, 0.70]),
            (6, [0.59, 0.66, 0.71]),
            (7, [0.62, 0.67, 0.71]),
            (8, [0.60, 0.67, 0.71]),
            (10, [0.63, 0.68, 0.71]),
            (15, [0.68, 0.70, 0.73]),
            (20, [0.70, 0.71, 0.73]),
        ],
        further_sizes: &[],
    },
    Ratio {
        table: 3,
        numerator: BetterSide,
        denominator: FullyAdaptive,
        figures: &[
            (2, [0.86, 0.93, 1.00]),
            (3, [0.84, 0.90, 0.93]),
            (4, [0.84, 0.89, 0.94]),
            (5, [0.83, 0.89, 0.93]),
            (6, [0.86, 0.90, 0.92]),
        ],
        further_sizes: &[],
    },
    Ratio {
        table: 3,
        numerator: BetterSide,
        denominator: AdaptiveBound,
        figures: &[
            (2, [0.39, 0.49, 0.69]),
            (3, [0.37, 0.47, 0.57]),
            (4, [0.39, 0.47, 0.61]),
            (5, [0.39, 0.47, 0.56]),
            (6, [0.39, 0.46, 0.52]),
            (7, [0.40, 0.46, 0.51]),
            (8, [0.40, 0.45, 0.52]),
            (10, [0.41, 0.47, 0.52]),
            (15, [0.46, 0.49, 0.51]),
            (20, [0.48, 0.50, 0.51]),
        ],
        further_sizes: &[],
    },
    Ratio {
        table: 3,
        numerator: CoinFlip,
        denominator: FullyAdaptive,
        figures: &[],
        further_sizes: &[2, 3, 4, 5, 6],
    },
];

const FULLY_STATIC: &[(usize, [f64; 3])] = &[
    (2, [0.60, 0.83, 1.00]),
    (3, [0.59, 0.79, 1.00]),
    (4, [0.52, 0.76, 1.00]),
    (5, [0.62, 0.80, 1.00]),
    (6, [0.54, 0.77, 0.97]),
    (8, [0.66, 0.79, 0.92]),
    (9, [0.70, 0.82, 0.92]),
    (10, [0.73, 0.85, 0.92]),
    (11, [0.72, 0.85, 0.92]),
];

const BOUND_OVER_FULLY_STATIC: &[(usize, [f64; 3])] = &[
    (2, [1.41, 2.20, 3.85]),
    (3, [1.74, 2.41, 3.19]),
    (4, [1.72, 2.65, 4.29]),
    (5, [1.92, 2.45, 3.26]),
    (6, [1.79, 2.65, 4.02]),
    (7, [1.90, 2.34, 3.12]),
    (8, [2.15, 2.65, 3.33]),
    (10, [2.09, 2.34, 2.94]),
    (15, [2.08, 2.32, 2.55]),
    (20, [2.16, 2.34, 2.49]),
];
