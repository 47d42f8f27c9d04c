//! Whole lists of a caller's numbers as exact weights.

use super::kernels::LANES;
use crate::weight::{Conversion, Scale};

/// Turns `numbers` into weights, and tells whether all of them were on the scale.
#[inline(always)]
pub(crate) fn convert(conversion: Conversion, numbers: &mut [f32]) -> bool {
    #[inline(always)]
    fn pass(conversion: Conversion, numbers: &mut [f32]) -> bool {
        let mut admitted = true;
        for number in numbers {
            admitted &= conversion.scale.admits(*number);
            *number = conversion.weight(*number);
        }
        admitted
    }

    #[inline(always)]
    fn on(scale: Scale, conversion: Conversion, numbers: &mut [f32]) -> bool {
        let conversion = Conversion { rescale: None, ..conversion };
        match conversion.learned {
            Some(line) => pass(Conversion { scale, learned: Some(line), ..conversion }, numbers),
            None => pass(Conversion { scale, learned: None, ..conversion }, numbers),
        }
    }

    #[cold]
    fn rescaled(conversion: Conversion, numbers: &mut [f32]) -> bool {
        pass(conversion, numbers)
    }

    if conversion.rescale.is_some() {
        return rescaled(conversion, numbers);
    }
    // A constant kind of conversion in each arm leaves loops that the compiler can vectorise.
    match conversion.scale {
        Scale::Weights => on(Scale::Weights, conversion, numbers),
        Scale::Logits => on(Scale::Logits, conversion, numbers),
        Scale::Probabilities => on(Scale::Probabilities, conversion, numbers),
        Scale::Scores => on(Scale::Scores, conversion, numbers),
    }
}

/// Turns `numbers` into the logits that an engine learns from.
#[inline(always)]
pub(crate) fn to_logits(conversion: Conversion, numbers: &mut [f32; LANES]) {
    #[inline(always)]
    fn on(scale: Scale, conversion: Conversion, numbers: &mut [f32; LANES]) {
        for number in numbers {
            *number = Conversion { scale, ..conversion }.logit(*number);
        }
    }

    match conversion.scale {
        Scale::Weights => on(Scale::Weights, conversion, numbers),
        Scale::Logits => on(Scale::Logits, conversion, numbers),
        Scale::Probabilities => on(Scale::Probabilities, conversion, numbers),
        Scale::Scores => on(Scale::Scores, conversion, numbers),
    }
}
