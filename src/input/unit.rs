//! The units that a `Columns` sheet may give a column, and what they make of its numbers.

use crate::basis::choice::{Choice, choices};
use crate::basis::parameter::to_excel_digits;

choices! {
    ColumnUnit {
        AsTyped = "as_typed" | "units" | "yearly",
        Thousands = "thousands",
        TenThousands = "ten_thousands" | "万" | "萬" | "만",
        Lakh = "lakh" | "lakhs",
        Millions = "millions" | "百万" | "백만",
        Crore = "crore" | "crores",
        HundredMillions = "hundred_millions" | "億" | "亿" | "억",
        Billions = "billions",
        Percent = "percent" | "per_cent",
        PerMille = "per_mille" | "per_thousand" | "per_1000",
        BasisPoints = "basis_points" | "bp",
        Per100000 = "per_100000",
        Months = "months",
        MonthlyAmount = "monthly_amount",
        MonthlyProbability = "monthly_probability",
        MonthlyInterest = "monthly_interest",
        QuarterlyAmount = "quarterly_amount",
        QuarterlyProbability = "quarterly_probability",
        QuarterlyInterest = "quarterly_interest",
    }
}

enum Rule {
    Times(f64),
    Over(f64),
    /// So many periods a year of growth, with a sign of 1, or of decrement, with a sign of -1.
    Compounded(f64, f64),
}

impl ColumnUnit {
    fn rule(self) -> Rule {
        match self {
            Self::AsTyped => Rule::Times(1.0),
            Self::Thousands => Rule::Times(1e3),
            Self::TenThousands => Rule::Times(1e4),
            Self::Lakh => Rule::Times(1e5),
            Self::Millions => Rule::Times(1e6),
            Self::Crore => Rule::Times(1e7),
            Self::HundredMillions => Rule::Times(1e8),
            Self::Billions => Rule::Times(1e9),
            Self::Percent => Rule::Over(1e2),
            Self::PerMille => Rule::Over(1e3),
            Self::BasisPoints => Rule::Over(1e4),
            Self::Per100000 => Rule::Over(1e5),
            Self::Months => Rule::Over(12.0),
            Self::MonthlyAmount => Rule::Times(12.0),
            Self::MonthlyProbability => Rule::Compounded(12.0, -1.0),
            Self::MonthlyInterest => Rule::Compounded(12.0, 1.0),
            Self::QuarterlyAmount => Rule::Times(4.0),
            Self::QuarterlyProbability => Rule::Compounded(4.0, -1.0),
            Self::QuarterlyInterest => Rule::Compounded(4.0, 1.0),
        }
    }

    /// Whether a number that is typed with a sign, as `4.5%` is, has this unit in it already.
    pub fn is_fraction(self) -> bool {
        matches!(self, Self::Percent | Self::PerMille | Self::BasisPoints | Self::Per100000)
    }

    pub fn is_of_period(self) -> bool {
        self.name().contains("month") || self.name().contains("quarter")
    }

    /// A number in this unit as the amount, the years or the yearly rate that it stands for.
    pub fn read(self, typed: f64) -> f64 {
        match self.rule() {
            Rule::Times(1.0) => typed,
            Rule::Times(factor) => to_excel_digits(typed * factor),
            Rule::Over(divisor) => to_excel_digits(typed / divisor),
            // A rate that is out of range stays so, and is reported.
            Rule::Compounded(_, sign) if sign * typed < -1.0 => typed,
            Rule::Compounded(periods, sign) => sign * libm::expm1(periods * libm::log1p(sign * typed)),
        }
    }

    /// The other way.
    pub fn write(self, number: f64) -> f64 {
        match self.rule() {
            Rule::Times(1.0) => number,
            Rule::Times(factor) => to_excel_digits(number / factor),
            Rule::Over(12.0) if (number * 12.0 - (number * 12.0).round()).abs() < 1e-9 => (number * 12.0).round(),
            Rule::Over(divisor) => to_excel_digits(number * divisor),
            Rule::Compounded(periods, sign) => {
                // The number that was typed is among these, and is the one that reads back the same.
                let near = sign * libm::expm1(libm::log1p(sign * number) / periods);
                let (up, down) = (near.next_up(), near.next_down());
                let all = [to_excel_digits(near), near, up, down, up.next_up(), down.next_down()];
                all.into_iter().find(|typed| self.read(*typed) == number).unwrap_or(all[0])
            }
        }
    }
}
