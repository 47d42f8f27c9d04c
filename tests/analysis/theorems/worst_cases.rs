//! The paper's worst-case families.

use requite::analysis::{Witness, WorstCase};
use requite::{Budget, ErrorKind, Result};

use super::markets::best;

fn witness(family: WorstCase, size: usize, runs: u64) -> Result<Witness> {
    family.witness(size, runs, 0, &mut Budget::unlimited())
}

#[test]
fn the_formulas_and_policies_agree_with_exact_optima() -> Result<()> {
    for &family in WorstCase::ALL {
        for size in 2..=4 {
            let (market, found) = (family.market(size)?, witness(family, size, 1000)?);
            let [narrower, wider] = family.classes().map(|class| best(&market, class, None));
            let context = format!("{family} {size}: {found:?} for {narrower} and {wider}");
            assert!(wider / narrower <= family.largest_gap(), "{context}");
            assert!(found.wider < wider + 4.0 * found.std_error + 1e-7, "{context}");
            if family == WorstCase::TwoBlocks {
                assert!(narrower < found.narrower, "{context}");
            } else {
                assert!((found.narrower - narrower).abs() < 1e-7, "{context}");
            }
        }
    }
    Ok(())
}

#[test]
fn each_family_approaches_its_gap() -> Result<()> {
    for (family, size, least) in [
        (WorstCase::Star, 1000, 632.0),
        (WorstCase::CountBased, 200, 1.55),
        (WorstCase::TwoStars, 1000, 1.99),
        (WorstCase::TwoBlocks, 600, 2.7),
    ] {
        let gap = |size| witness(family, size, 4).map(|found| found.wider / found.narrower);
        let gaps = [gap(size / 40)?, gap(size / 8)?, gap(size)?, family.largest_gap()];
        assert!(gaps.is_sorted() && gaps[2] > least, "{family}: {gaps:?}");
    }
    Ok(())
}

#[test]
fn a_size_out_of_range_is_refused() {
    let refusal = |size, runs| witness(WorstCase::TwoBlocks, size, runs).unwrap_err().kind();
    assert_eq!([refusal(1, 2), refusal(2, 1)], [ErrorKind::InvalidArgument; 2]);
    assert_eq!(refusal(WorstCase::MAX_SIZE + 1, 2), ErrorKind::TooLarge);
}
