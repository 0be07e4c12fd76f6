//! The parameters whose value is one of a few words.

/// An enum that users choose from by name.
pub trait Choice: Copy + 'static {
    const ALL: &'static [Self];
    /// For each of `ALL`, its name and then any other spellings.
    const WORDS: &'static [&'static [&'static str]];

    fn name(self) -> &'static str;
    fn value(self) -> super::inputs::Value;
}

macro_rules! choices {
    ($($(#[$about:meta])* $name:ident { $($variant:ident = $word:literal $(| $other:literal)*),* $(,)? })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant),* }

        impl $crate::basis::choice::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),*];
            const WORDS: &'static [&'static [&'static str]] = &[$(&[$word $(, $other)*]),*];

            fn name(self) -> &'static str {
                Self::WORDS[self as usize][0]
            }

            fn value(self) -> $crate::basis::inputs::Value {
                $crate::basis::inputs::Value::Choice(self as usize)
            }
        }
    )*};
}
pub(crate) use choices;

choices! {
    Answer { No = "no" | "false" | "n" | "0", Yes = "yes" | "true" | "y" | "1" }

    ClaimTiming { End = "end", Middle = "middle", Start = "start" }

    ReportingUnit { Automatic = "automatic", Units = "units", Thousands = "thousands", Millions = "millions" }

    CurveMethod { LogLinear = "log_linear", NelsonSiegel = "nelson_siegel", SmithWilson = "smith_wilson" }

    /// What a curve's points give.
    Quote { Spot = "spot", Forward = "forward", Par = "par", DiscountFactor = "discount_factor" }

    RateModelName { None = "none", HullWhite = "hull_white", G2 = "g2" }

    VolatilityBasis { Implied = "implied", Local = "local" }

    ShocksOn { Deterministic = "deterministic", Scenarios = "scenarios" }

    /// What a product's share of the capital for non-hedgeable risks runs off with.
    RiskDriver { Claims = "claims", Reserves = "reserves", Premiums = "premiums", SumAtRisk = "sum_at_risk", Policies = "policies" }

    /// Whether the premiums that fall due on the valuation date are in the assets and the accounts.
    PremiumsDue { ToCome = "to_come", Received = "received" }

    /// Whose doing a change of basis is (practice note, Q91 and Q92).
    BasisChange { NonOperating = "non_operating", Operating = "operating" }

    Family { Traditional = "traditional", Account = "account" }

    Crediting { Declared = "declared", Indexed = "indexed", Fund = "fund" }

    IndexCredit { OptionBudget = "option_budget", Simulated = "simulated" }

    DeathBenefitOption { Level = "A" | "level", Increasing = "B" | "increasing" }

    DeathGuarantee { None = "none", ReturnOfPremium = "return_of_premium", BenefitBase = "benefit_base" }

    MaturityGuaranteeOn { PremiumsPaid = "premiums_paid", BenefitBase = "benefit_base" }

    GuaranteeReduction { Proportional = "proportional", Amount = "amount", None = "none" }

    AttributedFees { Rider = "rider", All = "all" }

    MortalityClass { Assurance = "assurance", Annuity = "annuity" }

    DynamicLapse { None = "none", RateGap = "rate_gap", Moneyness = "moneyness", ValueRatio = "value_ratio" }

    Benefit {
        Term = "term",
        Endowment = "endowment",
        PureEndowment = "pure_endowment",
        WholeLife = "whole_life",
        ImmediateAnnuity = "immediate_annuity" | "annuity",
        DeferredAnnuity = "deferred_annuity",
    }

    Frequency {
        Single = "single" | "0",
        Annual = "annual" | "yearly" | "annually" | "1",
        HalfYearly = "half_yearly" | "semi_annual" | "2",
        Quarterly = "quarterly" | "4",
        Monthly = "monthly" | "12",
    }

    DecimalMark { Point = "point" | "dot", Comma = "comma" }

    /// Those that Windows has used for text files. Each name is also one that browsers know, with `-` for `_`.
    TextEncoding {
        Western = "windows_1252" | "latin1" | "cp1252",
        ShiftJis = "shift_jis" | "sjis" | "cp932",
        EucJp = "euc_jp",
        Gbk = "gbk" | "gb2312" | "gb18030" | "cp936",
        Big5 = "big5" | "cp950",
        Korean = "euc_kr" | "cp949",
        Thai = "windows_874",
        CentralEuropean = "windows_1250",
        Cyrillic = "windows_1251",
        Greek = "windows_1253",
        Turkish = "windows_1254",
        Hebrew = "windows_1255",
        Arabic = "windows_1256",
        Baltic = "windows_1257",
        Vietnamese = "windows_1258",
    }

    DateOrder { DayFirst = "day_first" | "dmy", MonthFirst = "month_first" | "mdy" }

    AgeBasis {
        Last = "last_birthday" | "alb",
        Nearest = "nearest_birthday" | "anb",
        Next = "next_birthday",
    }

    AnnuityTiming { Arrears = "arrears", Advance = "advance" }

    ReserveBasis {
        Prospective = "prospective",
        NetPremium = "net_premium",
        None = "none",
        AccountValue = "account_value",
        Xxx = "xxx",
        UlModel = "ul_model",
        Axxx = "axxx",
        Carvm = "carvm",
        Factors = "factors",
    }

    SurrenderChargeOn {
        Reserve = "reserve",
        ReserveAndFund = "reserve_and_fund",
        Account = "account" | "account_value",
        PremiumsPaid = "premiums_paid",
    }
}

impl ClaimTiming {
    /// How far through its step a claim is paid.
    pub fn share_of_step(self) -> f64 {
        match self {
            Self::Start => 0.0,
            Self::Middle => 0.5,
            Self::End => 1.0,
        }
    }
}

impl Frequency {
    /// `None` for a single payment.
    pub fn months_apart(self) -> Option<usize> {
        match self {
            Self::Single => None,
            Self::Annual => Some(12),
            Self::HalfYearly => Some(6),
            Self::Quarterly => Some(3),
            Self::Monthly => Some(1),
        }
    }
}

impl Benefit {
    pub fn is_annuity(self) -> bool {
        matches!(self, Self::ImmediateAnnuity | Self::DeferredAnnuity)
    }

    pub fn pays_on_death(self) -> bool {
        matches!(self, Self::Term | Self::Endowment | Self::WholeLife)
    }

    /// Whole life pays those who reach its last age, so that no cover is lost by stopping there.
    pub fn pays_at_maturity(self) -> bool {
        matches!(self, Self::Endowment | Self::PureEndowment | Self::WholeLife)
    }

    pub fn is_lifelong(self) -> bool {
        self == Self::WholeLife || self.is_annuity()
    }
}
