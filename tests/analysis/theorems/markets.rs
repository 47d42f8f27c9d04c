//! Small markets with all their optima, solved once for all the tests.

use std::f64::consts::E;
use std::sync::LazyLock;

use requite::analysis::optimum;
use requite::market::{Generator, Market, Tastes};
use requite::policy::Class;
use requite::{Budget, Limit, Side};

use crate::draws::Draws;
use crate::{plain, random_models};

/// 1 − 1/e.
pub const SUBMODULAR_FACTOR: f64 = 1.0 - 1.0 / E;

pub static SOLVED: LazyLock<Vec<Solved>> = LazyLock::new(|| (0..400).map(Solved::draw).collect());

pub struct Solved {
    pub seed: u64,
    pub market: Market,
    pub fully_static: f64,
    pub fully_adaptive: f64,
    /// With customers first, and with suppliers first.
    pub sides: [OneSided; 2],
}

pub struct OneSided {
    pub first: Side,
    pub fixed: f64,
    pub adaptive: f64,
    /// Whether each agent who answers is MNL or has no limit, as the stronger theorems need.
    pub is_submodular: bool,
}

impl Solved {
    fn draw(seed: u64) -> Self {
        let draws = &mut Draws::new(seed);
        let (customers, suppliers) = draws.one_of(&[(1, 4), (2, 2), (2, 4), (3, 3), (4, 3)]);
        let market = match seed % 5 {
            0 => plain::drawn_market(draws, 4, 4),
            1 => Generator::new(customers, suppliers, Tastes::Paper).generate(seed).unwrap(),
            _ => random_models::market(draws, customers, suppliers),
        };
        let market = match seed % 5 {
            2 => without_limits(market, &Side::BOTH),
            3 => without_limits(market, &[draws.one_of(&Side::BOTH)]),
            _ => market,
        };
        let one_sided = |first: Side| OneSided {
            first,
            fixed: best(&market, Class::OneSidedStatic, Some(first)),
            adaptive: best(&market, Class::OneSidedAdaptive, Some(first)),
            is_submodular: (market.agents(first.other()))
                .all(|agent| !market.has_model(agent) || market.limit(agent) == Limit::NONE),
        };
        Self {
            seed,
            fully_static: best(&market, Class::FullyStatic, None),
            fully_adaptive: best(&market, Class::FullyAdaptive, None),
            sides: Side::BOTH.map(one_sided),
            market,
        }
    }

    /// The slack is that of the engine's single precision.
    #[track_caller]
    pub fn assert_at_most(&self, lower: f64, upper: f64) {
        assert!(lower <= upper * (1.0 + 1e-5) + 1e-15, "seed {}: {lower} > {upper}", self.seed);
    }
}

pub fn best(market: &Market, class: Class, first: Option<Side>) -> f64 {
    optimum(market, class, first, &mut Budget::unlimited()).unwrap().matches
}

fn without_limits(mut market: Market, sides: &[Side]) -> Market {
    for &side in sides {
        market.agents(side).for_each(|agent| market.set_limit(agent, Limit::NONE).unwrap());
    }
    market
}
