//! The accounts and profit-share funds that the policies have, beside those that they were expected to have.

use super::kinds::Kind;
use crate::basis::policy::Policy;
use crate::basis::{Basis, Parameter as P};

/// A model point's account or profit-share fund.
#[derive(Clone, Copy)]
pub struct Balance {
    pub segment: usize,
    pub count: f64,
    /// For one policy.
    pub amount: f64,
    /// What the amount goes with, where policies cannot be told apart.
    size: f64,
}

impl Balance {
    pub fn of(policy: &Policy, segment: usize, kind: &Kind) -> Self {
        let size = if kind.has_accounts() { 1.0 } else { policy.optional(P::SumAssured).unwrap_or(0.0) };
        let amount = kind.balance().and_then(|balance| policy.optional(balance)).unwrap_or(0.0);
        Self { segment, count: policy.size(P::Count), amount, size }
    }

    /// By row. `segment` gives a product's.
    pub fn all(basis: &Basis, kinds: &[Kind], segment: impl Fn(usize) -> usize) -> Vec<Self> {
        basis
            .policies()
            .map(|policy| Self::of(&policy, segment(policy.product), &kinds[segment(policy.product)]))
            .collect()
    }
}

/// One segment's actual balances, beside those expected.
#[derive(Clone, Copy, Default)]
pub struct Gap {
    pub total: f64,
    /// Of the policies that were expected.
    pub expected_total: f64,
    /// How far they are above those expected: in the rows that are known at both dates, and in the rest.
    pub paired: f64,
    pub unpaired: f64,
    /// Whether any row stands for several policies, so that its balance also moves with who left.
    pub is_grouped: bool,
    /// What takes each expected row that has no pair to the level of the actual ones that have none.
    pub factor: f64,
}

impl Gap {
    pub fn all(expected: &[Balance], actual: &[Balance], pairs: &[Option<usize>], segments: usize) -> Vec<Self> {
        let (mut gaps, mut is_paired) = (vec![Self::default(); segments], vec![false; actual.len()]);
        // Each is a sum of balances and one of sizes.
        let (mut then, mut now) = (vec![[0.0; 2]; segments], vec![[0.0; 2]; segments]);
        let add = |sums: &mut [f64; 2], row: &Balance| {
            *sums = [sums[0] + row.count * row.amount, sums[1] + row.count * row.size]
        };
        for (row, pair) in expected.iter().zip(pairs) {
            gaps[row.segment].expected_total += row.count * row.amount;
            match *pair {
                Some(pair) => {
                    gaps[row.segment].paired += actual[pair].count * (actual[pair].amount - row.amount);
                    is_paired[pair] = true;
                }
                None => add(&mut then[row.segment], row),
            }
        }
        for (row, is_paired) in actual.iter().zip(is_paired) {
            gaps[row.segment].total += row.count * row.amount;
            gaps[row.segment].is_grouped |= row.count > 1.0;
            if !is_paired {
                add(&mut now[row.segment], row);
            }
        }
        for ((gap, [balances, sizes]), [found, found_sizes]) in gaps.iter_mut().zip(then).zip(now) {
            gap.factor = 1.0;
            if balances > 0.0 && sizes > 0.0 {
                gap.unpaired = found - balances * found_sizes / sizes;
                // Most expected rows with no pair may simply have left, and say nothing of the level.
                gap.factor += gap.unpaired / (balances * (found_sizes / sizes).max(1.0));
            }
        }
        gaps
    }
}
