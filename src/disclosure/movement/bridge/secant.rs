//! Solves for several returns at once, where one projection tries them all and each mostly decides its own gap.

const MOST_TRIALS: usize = 20;
const FIRST_TRIAL: f64 = 1e-3;
/// Of a gap's scale.
const TOLERANCE: f64 = 1e-11;
/// What may be added to a step's return.
const RANGE: (f64, f64) = (-2.0, 5.0);

/// The secant method on each, from zero. One that its gap does not follow stays at zero. The last trial is the answer.
pub fn solve_together(scales: &[f64], mut gaps: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let mut now = vec![0.0; scales.len()];
    let mut before: Vec<Option<(f64, f64)>> = vec![None; scales.len()];
    let mut is_idle = vec![false; scales.len()];
    for trial in 1..=MOST_TRIALS {
        let mut next = now.clone();
        for (index, gap) in gaps(&now).into_iter().enumerate() {
            let tolerance = TOLERANCE * scales[index];
            if is_idle[index] || gap.abs() <= tolerance {
                continue;
            }
            next[index] = match before[index].replace((now[index], gap)) {
                None => FIRST_TRIAL,
                Some((0.0, earlier)) if now[index] == FIRST_TRIAL && (gap - earlier).abs() <= tolerance => {
                    is_idle[index] = true;
                    0.0
                }
                Some((at, earlier)) if at == now[index] || earlier == gap => now[index],
                Some((at, earlier)) => (now[index] - gap * (now[index] - at) / (gap - earlier)).clamp(RANGE.0, RANGE.1),
            };
        }
        if next == now || trial == MOST_TRIALS {
            break;
        }
        now = next;
    }
    now
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coupled_returns_are_found_and_one_that_moves_nothing_stays_at_zero() {
        let gaps = |x: &[f64]| vec![(1.0 + x[0]).powi(12) - 0.7, x[1] + 0.01 * x[0] - 0.02, 5.0];
        let found = solve_together(&[1.0; 3], gaps);
        let monthly = 0.7f64.powf(1.0 / 12.0) - 1.0;
        assert!((found[0] - monthly).abs() < 1e-11 && (found[1] - (0.02 - 0.01 * monthly)).abs() < 1e-10, "{found:?}");
        assert_eq!(found[2], 0.0);
    }
}
