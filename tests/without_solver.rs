//! The default build, which has no LP solver. `cargo test -p requite` builds it; a build of the
//! whole workspace has the solver, which the command asks for.

#![cfg(not(feature = "lp"))]

use requite::analysis::{BoundKind, BoundOptions, bound};
use requite::market::{Generator, Tastes};
use requite::{Budget, Error, ErrorKind};

#[track_caller]
fn assert_names_the_feature(error: &Error) {
    assert_eq!(error.kind(), ErrorKind::MissingFeature);
    assert!(error.to_string().contains("cargo feature `lp`"), "{error}");
}

#[test]
fn only_the_concave_bound_is_there() {
    let market = Generator::new(3, 3, Tastes::Paper).generate(1).unwrap();
    for &kind in BoundKind::ALL {
        let found = bound(&market, kind, None, &BoundOptions::default(), &mut Budget::unlimited());
        if kind == BoundKind::Concave {
            assert!(found.unwrap().matches > 0.0);
        } else {
            assert_names_the_feature(&found.unwrap_err());
        }
    }
}
