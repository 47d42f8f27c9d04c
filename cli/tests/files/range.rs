//! Markets whose numbers pass the range of weights.

use crate::common::{HEADER, assert_refused, words};
use crate::{matches, scratch};

#[test]
fn a_common_factor_on_one_agents_numbers_changes_nothing() {
    let market = |shift: f64| {
        let [a, b, back] = [shift + 1.0, shift - 2.0, 0.5 - shift];
        let outsides = [shift.exp(), (-shift).exp()];
        let roster =
            format!("side,agent,outside\ncustomer,c,{}\nsupplier,x,{}", outsides[0], outsides[1]);
        let options = ["--values=logits", "--agents", &scratch("range-agents.csv", roster), "-"];
        let pairs = format!("{HEADER}\nc,x,{a},{back}\nc,y,{b},2\nd,x,1,{back}\nd,y,0,-inf");
        let back = scratch("range-back.csv", format!(",x,y\nc,{back},2\nd,{back},\n"));
        let json = format!(
            r#"{{"version": 1,
            "customers": {{"c": {{"logits": {{"x": {a}, "y": {b}}}, "outside": {:e}}}, "d": {{"logits": {{"x": 1, "y": 0}}}}}},
            "suppliers": {{"x": {{"weights": {{"c": {2:e}, "d": {2:e}}}, "outside": {:e}}}, "y": {{"logits": {{"c": 2}}}}}}}}"#,
            outsides[0],
            outsides[1],
            (0.5 - shift).exp()
        );
        let matrix = format!(",x,y\nc,{a},{b}\nd,1,0\n");
        [
            matches(&options, pairs),
            matches(&[&options[..], &["--supplier-matrix", &back]].concat(), matrix),
            matches(&["-"], json),
        ]
    };
    let expected = market(0.0)[0].0;
    for shift in [41.0, -43.0, 300.0, -300.0] {
        for (found, notes) in market(shift) {
            assert!(
                (found - expected).abs() < 1e-5 && notes.is_empty(),
                "{shift}: {found} {notes}"
            );
        }
    }
}

#[test]
fn weights_that_no_factor_brings_into_range_are_counted() {
    let options = words("- --values logits --customer-limit 1");
    let (found, notes) = matches(&options, format!("{HEADER}\nc,a,495,-2\nc,b,500,2\nd,a,-900,0"));
    assert!((found - 0.8808).abs() < 1e-4 && notes.contains("3 weights are too far"), "{notes}");
    let sure = format!("{HEADER}\nc,a,0.999999999,0.1\nc,b,0.9999999999,0.9");
    assert!((matches(&words("- --values probabilities"), sure).0 - 9.1 / 11.0).abs() < 1e-5);
    let twice = format!("{HEADER}\nc,a,50,1\nc,a,45,1");
    assert_refused(&words("compare - --values logits"), twice, "twice with different weights");
}

#[test]
fn general_models_take_logits() {
    let market = |model: &str| {
        let suppliers = r#""a": {"weights": {"c": 1e18}}, "b": {}, "z": {}"#;
        format!(
            r#"{{"version": 1, "customers": {{"c": {{{model}}}}}, "suppliers": {{{suppliers}}}}}"#
        )
    };
    let nested = r#""model": "nested-logit", "nests": [{"dissimilarity": 1, "logits": {"z": 2.5}},
        {"dissimilarity": 0.05, "logits": {"a": 3, "b": 2.9}}]"#;
    let mixed = r#""model": "mixture", "segments": [{"share": 1, "logits": {"a": 901, "b": 900}}]"#;
    for (model, expected) in [(nested, 0.533), (mixed, 0.731)] {
        assert!((matches(&["-"], market(model)).0 - expected).abs() < 1e-3, "{model}");
    }
    assert_refused(&["compare", "-"], market(r#""weights": {}, "logits": {}"#), "but not both");
}
