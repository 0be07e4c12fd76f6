//! The CFO Forum's sixteen lines, and the amounts that are booked to them.

use std::iter::Sum;
use std::ops::{Add, Index, Neg, Sub};

/// A value, or a change in one. The traditional value shares its free surplus and capital with the MCEV.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    pub free_surplus: f64,
    pub required_capital: f64,
    pub vif: f64,
    pub tev_vif: f64,
}

impl Position {
    pub fn cash(amount: f64) -> Self {
        Self { free_surplus: amount, ..Self::default() }
    }

    /// The same amount in both values of in-force business.
    pub fn in_force(amount: f64) -> Self {
        Self { vif: amount, tev_vif: amount, ..Self::default() }
    }

    /// Free surplus set aside as capital.
    pub fn locked(amount: f64) -> Self {
        Self { free_surplus: -amount, required_capital: amount, ..Self::default() }
    }

    pub fn net_assets(&self) -> f64 {
        self.free_surplus + self.required_capital
    }

    pub fn mcev(&self) -> f64 {
        self.net_assets() + self.vif
    }

    pub fn tev(&self) -> f64 {
        self.net_assets() + self.tev_vif
    }

    pub fn times(self, factor: f64) -> Self {
        self.with(self, |amount, _| amount * factor)
    }

    fn with(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            free_surplus: combine(self.free_surplus, other.free_surplus),
            required_capital: combine(self.required_capital, other.required_capital),
            vif: combine(self.vif, other.vif),
            tev_vif: combine(self.tev_vif, other.tev_vif),
        }
    }
}

impl Add for Position {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.with(other, f64::add)
    }
}

impl Sub for Position {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.with(other, f64::sub)
    }
}

impl Neg for Position {
    type Output = Self;

    fn neg(self) -> Self {
        self.times(-1.0)
    }
}

impl Sum for Position {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), Self::add)
    }
}

macro_rules! lines {
    ($($variant:ident $name:literal $label:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Line { $($variant),* }

        impl Line {
            pub const ALL: [Self; 16] = [$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            pub fn label(self) -> &'static str {
                [$($label),*][self as usize]
            }
        }
    };
}

lines! {
    Opening "opening_mcev" "Opening MCEV";
    OpeningAdjustments "opening_adjustments" "Opening adjustments";
    AdjustedOpening "adjusted_opening_mcev" "Adjusted opening MCEV";
    NewBusiness "new_business_value" "New business value";
    ExpectedAtReference "expected_contribution_reference_rate" "Expected contribution at the reference rate";
    ExpectedExcess "expected_contribution_excess" "Expected contribution above the reference rate";
    Transfers "transfers_to_free_surplus" "Transfers to free surplus";
    Experience "experience_variances" "Experience variances";
    Assumptions "assumption_changes" "Assumption changes";
    OtherOperating "other_operating_variance" "Other operating variance";
    OperatingEarnings "operating_mcev_earnings" "Operating MCEV earnings";
    Economic "economic_variances" "Economic variances";
    OtherNonOperating "other_non_operating_variance" "Other non-operating variance";
    TotalEarnings "total_mcev_earnings" "Total MCEV earnings";
    ClosingAdjustments "closing_adjustments" "Closing adjustments";
    Closing "closing_mcev" "Closing MCEV";
}

impl Line {
    /// The lines that this one is the sum of, if it is one.
    pub fn parts(self) -> &'static [Self] {
        use Line::*;
        match self {
            AdjustedOpening => &[Opening, OpeningAdjustments],
            OperatingEarnings => {
                &[NewBusiness, ExpectedAtReference, ExpectedExcess, Transfers, Experience, Assumptions, OtherOperating]
            }
            TotalEarnings => &[OperatingEarnings, Economic, OtherNonOperating],
            Closing => &[AdjustedOpening, TotalEarnings, ClosingAdjustments],
            _ => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Template([Position; 16]);

impl Template {
    /// `booked` is asked for each line that is not a sum.
    pub fn new(booked: impl Fn(Line) -> Position) -> Self {
        let mut lines = [Position::default(); 16];
        for line in Line::ALL {
            lines[line as usize] = match line.parts() {
                [] => booked(line),
                parts => parts.iter().map(|part| lines[*part as usize]).sum(),
            };
        }
        Self(lines)
    }
}

impl Index<Line> for Template {
    type Output = Position;

    fn index(&self, line: Line) -> &Position {
        &self.0[line as usize]
    }
}
