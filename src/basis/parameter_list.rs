//! The one list of settings and product parameters. Reading, overrides, messages, templates, the reference page and
//! the report's assumptions all come from it.

use super::assets::GainsIn;
use super::choice::*;
use super::parameter::Blank::{First, Is, Means, Required};
use super::parameter::Level::{Fixed, Setting, Size, Varying};
use super::parameter::{Kind, Spec, Unit};
use super::scenario_table::Compounding as YieldCompounding;
use super::time::TimeStep;

macro_rules! parameters {
    ($($topic:literal { $($variant:ident $name:literal $([since $version:literal])? $level:ident, $kind:expr, $blank:expr, $help:literal;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Parameter { $($($variant,)*)* }

        impl Parameter {
            pub const ALL: &'static [Self] = &[$($(Self::$variant,)*)*];

            pub fn spec(self) -> &'static Spec {
                static SPECS: &[Spec] = &[$($(
                    Spec { name: $name, topic: $topic, level: $level, kind: $kind, blank: $blank, help: $help, since: concat!($($version)?) },
                )*)*];
                &SPECS[self as usize]
            }
        }
    };
}

const fn rate(least: f64, most: f64) -> Kind {
    Kind::Number(Unit::Rate, least, most)
}

const fn whole(least: f64, most: f64) -> Kind {
    Kind::Number(Unit::Whole, least, most)
}

const fn plain(least: f64, most: f64) -> Kind {
    Kind::Number(Unit::Plain, least, most)
}

const PROBABILITY: Kind = Kind::Number(Unit::Probability, 0.0, 1.0);
const SHARE: Kind = rate(0.0, 1.0);
const CHANGE: Kind = rate(-1.0, 1.0);
const INTEREST: Kind = rate(-0.1, 0.5);
const CORRELATION: Kind = plain(-1.0, 1.0);
const REVERSION: Kind = plain(0.02, 12.0);
const YEARS: Kind = Kind::Number(Unit::Years, 0.0, 150.0);
const MONEY: Kind = Kind::Number(Unit::Money, 0.0, 1e18);
const BALANCE: Kind = Kind::Number(Unit::Money, -1e18, 1e18);

parameters! {
    "Valuation" {
        FormatVersion "format_version" Setting, whole(1.0, 1e6), Is(1.0), "The version of this layout of sheets.";
        Company "company" Setting, Kind::Text, Means("no name"), "The name at the head of the reports.";
        Logo "logo" Setting, Kind::Text, Means("no logo"),
            "A PNG, JPEG or SVG file for the head of the reports, by its path from the valuation's folder.";
        Templates "templates" Setting, Kind::Text, Means("the built-in templates"),
            "A folder whose files replace the page's templates of the same name, by its path from the valuation's folder.";
        ValuationDate "valuation_date" Setting, Kind::Date, Required, "The date that everything is valued at.";
        Previous "previous" Setting, Kind::Text, Means("no analysis of movement"),
            "Last period's valuation, by its path from this one's folder.";
        Currency "currency" Setting, Kind::Text, Means("not stated"), "The currency of every amount, such as EUR.";
        ReportingUnit "reporting_unit" Setting, Kind::of::<ReportingUnit>(), First,
            "The unit that the reports show amounts in. The CSV files are never scaled.";
        CsvForExcel "csv_for_excel" [since "0.2.0"] Setting, Kind::of::<Answer>(), First,
            "Whether the results' CSV files start with a byte-order mark, without which Excel garbles accents.";
        ShortcutScenarios "shortcut_scenarios" Setting, whole(4.0, 1e4), Means("as many as keep the workbook light"),
            "How many scenarios shortcut.xlsx has room for. It changes no result.";
        TimeStep "time_step" Setting, Kind::of::<TimeStep>(), First, "The length of a projection step.";
        ClaimTiming "claim_timing" Setting, Kind::of::<ClaimTiming>(), First,
            "When in a step death and surrender claims are paid.";
        ValuationDatePremiums "valuation_date_premiums" Setting, Kind::of::<PremiumsDue>(), Means("to_come"),
            "Whether premiums due on the valuation date are still to come, or are in the assets and accounts already.";
        TaxRate "tax_rate" Setting, rate(0.0, 0.99), Is(0.0), "Tax on profits. A loss earns relief at once.";
        InvestmentExpense "investment_expense" Setting, rate(0.0, 0.05), Is(0.0),
            "The yearly cost of managing the assets, taken off their return.";
        OwnCreditSpread "own_credit_spread" Setting, rate(0.0, 0.09), Is(0.0),
            "Added to the discount rates of the market risk benefit, and of nothing else.";
        NetAssets "net_assets" Setting, BALANCE, Means("from the Assets sheet, or else free surplus is zero"),
            "Shareholders' assets at market value, after statutory reserves and debt.";
    }
    "Reading the files" {
        DecimalMark "decimal_mark" Setting, Kind::of::<DecimalMark>(), Means("text such as 1,234 is refused if its sheet does not show the mark"),
            "The decimal mark of numbers written as text, in a sheet that does not show it.";
        DateOrder "date_order" Setting, Kind::of::<DateOrder>(), Means("text such as 01/02/2025 is refused if its column does not show the order"),
            "The order of day and month in dates written as text, in a column that does not show it.";
        Encoding "encoding" [since "0.2.0"] Setting, Kind::of::<TextEncoding>(), Means("told from the text"),
            "The encoding of text files that are not in UTF-8 or UTF-16.";
        AgeBasis "age_basis" Setting, Kind::of::<AgeBasis>(), Means("last_birthday"),
            "The issue age that a date of birth gives. It should be that of the mortality tables.";
    }
    "Company" {
        UnrealisedGainsIn "unrealised_gains_in" Setting, Kind::of::<GainsIn>(), First,
            "Where the unrealised gains on the assets that back reserves are counted.";
        GainsToPolicyholders "gains_to_policyholders" Setting, SHARE, Means("none"),
            "The share of the net unrealised gain on the assets that back reserves which policyholders will get.";
        OverheadExpense "overhead_expense" Setting, MONEY, Is(0.0),
            "Yearly overhead that is not in the products' expenses, at today's prices.";
        HoldingCompanyExpense "holding_company_expense" Setting, MONEY, Is(0.0),
            "The yearly share of a holding company's expenses, at today's prices.";
        CompanyExpenseInflation "company_expense_inflation" Setting, INTEREST, Is(0.0),
            "The yearly growth of overhead and holding-company expenses.";
        CompanyExpenseYears "company_expense_years" Setting, YEARS, Means("needed with either expense"),
            "The years for which overhead and holding-company expenses are paid.";
        OneOffExpense "one_off_expense" Setting, MONEY, Is(0.0), "The whole of the one-off expenses still to be paid.";
        OneOffExpenseYears "one_off_expense_years" Setting, YEARS, Is(1.0),
            "The years over which one-off expenses are spread evenly.";
        IfrsTolerance "ifrs_tolerance" Setting, MONEY, Means("0.01% of IFRS net assets"),
            "The most that the reconciliation to IFRS may leave unexplained.";
    }
    "Curve" {
        CurveMethod "curve_method" Setting, Kind::of::<CurveMethod>(), First,
            "How the curve runs between its quotes and beyond them.";
        CurveFile "curve_file" Setting, Kind::Text, Means("the Curve sheet, or else EIOPA's workbook in the folder"),
            "EIOPA's monthly Term_Structures workbook, by its path from the valuation's folder.";
        CurveName "curve_name" Setting, Kind::Text, Means("the currency"),
            "Which of EIOPA's curves to read: a country, its code or a currency code.";
        VolatilityAdjustment "volatility_adjustment" Setting, Kind::of::<Answer>(), Means("no"),
            "Whether to read EIOPA's curve with the volatility adjustment.";
        CurveRolled "curve_rolled" [since "0.2.0"] Setting, Kind::Text, Means("the quotes are today's"),
            "Written by roll-forward: how far the curve has moved along its forward rates. It lapses when the quotes change.";
        NelsonSiegelLevel "nelson_siegel_level" Setting, INTEREST, Means("fitted"),
            "Nelson-Siegel's beta 0: the continuously compounded rate that long rates tend to.";
        NelsonSiegelSlope "nelson_siegel_slope" Setting, CHANGE, Means("fitted"),
            "Nelson-Siegel's beta 1: the shortest rate less the level.";
        NelsonSiegelCurvature "nelson_siegel_curvature" Setting, CHANGE, Means("fitted"),
            "Nelson-Siegel's beta 2: the size of the hump.";
        NelsonSiegelDecay "nelson_siegel_decay" Setting, Kind::Number(Unit::Years, 0.01, 100.0), Means("fitted"),
            "Nelson-Siegel's gamma: the years in which the slope's effect on forward rates falls by a factor of e.";
        UltimateForwardRate "ultimate_forward_rate" Setting, INTEREST, Means("EIOPA's, or else needed by smith_wilson"),
            "The annual rate that Smith-Wilson's forward rates tend to.";
        LastLiquidPoint "last_liquid_point" Setting, YEARS, Means("EIOPA's, or else the longest quote"),
            "The longest term, in years, whose quote Smith-Wilson uses.";
        ConvergenceSpeed "convergence_speed" Setting, plain(0.01, 1.0), Means("EIOPA's, or else solved"),
            "Smith-Wilson's alpha: how fast forward rates approach the ultimate one.";
        ConvergencePoint "convergence_point" Setting, Kind::Number(Unit::Years, 1.0, 200.0),
            Means("40 years after the last liquid point, and at least 60"),
            "The term by which a solved convergence_speed brings the forward rate within 1 bp of the ultimate one.";
        CurveShift "curve_shift" Setting, rate(-0.2, 0.2), Is(0.0), "A parallel move in the annual spot rates.";
        FloorShockedRates "floor_shocked_rates" Setting, Kind::of::<Answer>(), First,
            "Whether a fall by curve_shift, as in the interest sensitivity, stops at zero. Spot rates below zero stay put.";
        EquityShift "equity_shift" Setting, rate(-0.99, 2.0), Is(0.0),
            "A relative move in the values of equity and property: in unit funds, in the index and in the assets.";
    }
    "Market" {
        Scenarios "scenarios" Setting, whole(0.0, 1e6), Means("all in the scenario files, or 1,024 if rates or an index move, or else 0"),
            "The number of risk-neutral scenarios. 0 gives a deterministic valuation.";
        Seed "seed" Setting, whole(0.0, 9e15), Is(1.0), "Fixes the random numbers.";
        RateFloor "rate_floor" Setting, rate(-0.2, 0.1), Means("no floor"),
            "The least yearly rate in a scenario, at any term. It takes the scenarios away from the curve.";
        RateModel "rate_model" Setting, Kind::of::<RateModelName>(),
            Means("the model whose parameters are given; hull_white if there are only quotes; or else none"),
            "The model of future interest rates.";
        MeanReversion "mean_reversion" Setting, plain(0.0, 3.0), Means("fitted to the quotes"),
            "Hull-White's a: how fast the short rate returns to its path, a year.";
        RateVolatility "rate_volatility" Setting, rate(0.0, 0.1), Means("fitted to the quotes"),
            "Hull-White's sigma: the short rate's absolute volatility, a year.";
        SecondMeanReversion "second_mean_reversion" Setting, plain(0.0, 3.0), Means("fitted to the quotes"),
            "For g2: the second factor's mean reversion. mean_reversion is the first's.";
        SecondRateVolatility "second_rate_volatility" Setting, rate(0.0, 0.1), Means("fitted to the quotes"),
            "For g2: the second factor's volatility. rate_volatility is the first's.";
        FactorCorrelation "factor_correlation" Setting, CORRELATION, Means("fitted to the quotes"),
            "For g2: the correlation between the shocks to the two factors.";
        SwaptionVolatilityFactor "swaption_volatility_factor" Setting, plain(0.1, 5.0), Is(1.0),
            "Scales the quoted swaption and floor volatilities, or the model's own where its volatilities are given.";
    }
    "Outside scenarios" {
        ScenarioFile "scenario_file" Setting, Kind::Text, Means("none"),
            "A CSV file or workbook of risk-neutral scenarios, with a row for each scenario and step.";
        RateScenarioFile "rate_scenario_file" Setting, Kind::Text, Means("none"),
            "A file of zero-coupon yield curves with no headings: a row for each date, one scenario after another.";
        RateScenarioTerms "rate_scenario_terms" Setting, Kind::Text, Means("needed with rate_scenario_file"),
            "The terms of that file's columns, such as 3M 1Y 10Y.";
        RateScenarioCompounding "rate_scenario_compounding" Setting, Kind::of::<YieldCompounding>(),
            Means("needed with rate_scenario_file"), "How that file's yields compound.";
        RateScenarioRows "rate_scenario_rows" Setting, whole(2.0, 1e4), Means("until the first row comes again"),
            "The rows of one scenario in that file, today's curve included.";
        EquityScenarioFile "equity_scenario_file" Setting, Kind::Text, Means("none"),
            "A file of equity accumulation factors with no headings: a row for each scenario, starting with 1.";
        PropertyScenarioFile "property_scenario_file" Setting, Kind::Text, Means("none"), "The same for property.";
        WideScenarioStep "wide_scenario_step" Setting, Kind::of::<TimeStep>(), Means("monthly"),
            "The time between the dates of the files that have no headings.";
        MatchOutsideScenarios "match_outside_scenarios" Setting, Kind::of::<Answer>(), Means("no"),
            "Whether the files' scenarios are corrected so that their means match the curve.";
    }
    "Equity and property" {
        EquityVolatility "equity_volatility" Setting, rate(0.0, 2.0), Means("the Equity volatility sheet, or else none"),
            "The equity index's yearly volatility. An override that scales it scales the sheet and the long-term level too.";
        EquityVolatilityBasis "equity_volatility_basis" Setting, Kind::of::<VolatilityBasis>(), First,
            "Whether that is the Black-Scholes volatility of options, or the index's own before rates add to it.";
        EquityLongTermVolatility "equity_long_term_volatility" Setting, rate(0.0, 2.0), Means("the last volatility continues"),
            "The level that equity's volatility grades to, in a straight line from its last term.";
        EquityLongTermYears "equity_long_term_years" Setting, YEARS, Means("needed with equity_long_term_volatility"),
            "The term at which equity's volatility reaches its long-term level.";
        EquityRateCorrelation "equity_rate_correlation" Setting, CORRELATION, Is(0.0),
            "Between equity's return over cash and the short rate's move.";
        PropertyVolatility "property_volatility" Setting, rate(0.0, 2.0), Means("the Equity volatility sheet, or else none"),
            "The property index's yearly volatility. An override that scales it scales the sheet and the long-term level too.";
        PropertyVolatilityBasis "property_volatility_basis" Setting, Kind::of::<VolatilityBasis>(), First,
            "Whether that is the Black-Scholes volatility of options, or the index's own before rates add to it.";
        PropertyLongTermVolatility "property_long_term_volatility" Setting, rate(0.0, 2.0), Means("the last volatility continues"),
            "The level that property's volatility grades to, in a straight line from its last term.";
        PropertyLongTermYears "property_long_term_years" Setting, YEARS, Means("needed with property_long_term_volatility"),
            "The term at which property's volatility reaches its long-term level.";
        PropertyRateCorrelation "property_rate_correlation" Setting, CORRELATION, Is(0.0),
            "Between property's return over cash and the short rate's move.";
        EquityPropertyCorrelation "equity_property_correlation" Setting, CORRELATION, Is(0.0),
            "Between the two indices' returns over cash.";
    }
    "Liquidity premium" {
        LiquidityPremium "liquidity_premium" Setting, rate(0.0, 0.05), Means("from credit_spread, or else none"),
            "Added to the yearly forward rates, for each product in its liquidity_share.";
        CreditSpread "credit_spread" Setting, rate(-0.05, 0.2), Means("liquidity_premium is used"),
            "Corporate bonds' spread over swaps. The liquidity premium is half of what it has above 0.4%.";
        LiquidityTerm "liquidity_term" Setting, YEARS, Means("the premium never ends"),
            "The years for which the whole liquidity premium applies.";
        LiquidityGrading "liquidity_grading_years" Setting, YEARS, Is(5.0),
            "The years after liquidity_term over which the premium falls in a straight line to zero.";
    }
    "Traditional embedded value" {
        EarnedRate "earned_rate" Setting, INTEREST, Means("the curve's forward rates, with any liquidity premium"),
            "The return expected on the assets, before investment expense.";
        EquityEarnedRate "equity_earned_rate" Setting, INTEREST, Means("as the other assets"),
            "The return expected on equity and property, for products that hold them.";
        RiskDiscountRate "risk_discount_rate" Setting, INTEREST,
            Means("derived if beta is given; otherwise there is no traditional embedded value"),
            "The rate that shareholders discount profits at.";
        RiskFreeRate "risk_free_rate" Setting, INTEREST, Means("the curve's ten-year spot rate"),
            "The risk-free rate in the capital asset pricing model (CAPM).";
        Beta "beta" Setting, plain(-5.0, 5.0), Means("no CAPM"), "The beta of the company's shares, for CAPM.";
        EquityRiskPremium "equity_risk_premium" Setting, rate(0.0, 0.3), Means("needed with beta"),
            "The equity market's expected return above the risk-free rate, for CAPM.";
        CostOfDebt "cost_of_debt" Setting, INTEREST, Means("needed with debt_weight or debt_funded_capital"),
            "The interest on the company's debt, before tax relief.";
        DebtWeight "debt_weight" Setting, rate(0.0, 0.99), Is(0.0),
            "Debt over debt and equity. It makes the derived rate a weighted average cost of capital (WACC).";
        DebtFundedCapital "debt_funded_capital" Setting, SHARE, Is(0.0),
            "The share of required capital that debt funds, recognised explicitly in the cost of capital.";
    }
    "Real-world scenarios" {
        RealWorldScenarios "real_world_scenarios" Setting, whole(0.0, 1e6), Is(0.0),
            "The number of real-world scenarios. The defaults below are illustrative, and fitted to no market.";
        RealWorldShortYield "real_world_short_yield" Setting, INTEREST, Is(0.03), "The one-year yield's long-run mean.";
        RealWorldShortReversion "real_world_short_reversion" Setting, REVERSION, Is(0.1),
            "How fast the one-year yield returns to its mean, a year.";
        RealWorldShortVolatility "real_world_short_volatility" Setting, rate(0.0, 0.6), Is(0.15),
            "The lognormal volatility of the one-year yield plus the displacement, a year.";
        RealWorldDisplacement "real_world_displacement" Setting, rate(0.0, 0.1), Is(0.02),
            "How far below zero the one-year yield can go.";
        RealWorldSlope "real_world_slope" Setting, rate(-0.05, 0.05), Is(0.006),
            "The long-run mean of the seven-year yield less the one-year yield.";
        RealWorldSlopeReversion "real_world_slope_reversion" Setting, REVERSION, Is(0.3),
            "How fast the slope returns to its mean, a year.";
        RealWorldSlopeVolatility "real_world_slope_volatility" Setting, rate(0.0, 0.02), Is(0.004),
            "The slope's absolute volatility, a year.";
        RealWorldSlopeCorrelation "real_world_slope_correlation" Setting, CORRELATION, Is(-0.6),
            "Between shocks to the slope and to the one-year yield.";
        RealWorldCurvature "real_world_curvature" Setting, rate(-0.05, 0.05), Is(-0.002),
            "The long-run mean of the thirty-year yield less the seven-year yield and the slope.";
        RealWorldCurvatureReversion "real_world_curvature_reversion" Setting, REVERSION, Is(0.4),
            "How fast the curvature returns to its mean, a year.";
        RealWorldCurvatureVolatility "real_world_curvature_volatility" Setting, rate(0.0, 0.02), Is(0.002),
            "The curvature's absolute volatility, a year.";
        RealWorldEquityReturn "real_world_equity_return" Setting, INTEREST, Is(0.07),
            "Equity's expected total return, a year.";
        RealWorldEquityVolatility "real_world_equity_volatility" Setting, SHARE, Is(0.16), "Its volatility, a year.";
        RealWorldPropertyReturn "real_world_property_return" Setting, INTEREST, Is(0.055),
            "Property's expected total return, a year.";
        RealWorldPropertyVolatility "real_world_property_volatility" Setting, SHARE, Is(0.12), "Its volatility, a year.";
        RealWorldPropertyCorrelation "real_world_property_correlation" Setting, CORRELATION, Is(0.5),
            "Between property and equity.";
        RealWorldSpread "real_world_spread" Setting, rate(0.0, 0.2), Is(0.015),
            "The mean credit spread that cash and bonds earn, a year.";
        RealWorldDefaults "real_world_defaults" Setting, rate(0.0, 0.2), Is(0.001),
            "Their mean loss from defaults, a year. It moves in proportion to the spread.";
        RealWorldSpreadReversion "real_world_spread_reversion" Setting, REVERSION, Is(0.3),
            "How fast the spread returns to its mean, a year.";
        RealWorldSpreadVolatility "real_world_spread_volatility" Setting, SHARE, Is(0.25),
            "The spread's lognormal volatility, a year.";
    }
    "Non-hedgeable risks" {
        CostOfCapital "cost_of_capital" Setting, rate(0.0, 0.5), Is(0.06), "The yearly charge on risk capital.";
        MortalityShock "mortality_shock" Setting, SHARE, Is(0.15), "The relative rise in mortality.";
        LongevityShock "longevity_shock" Setting, SHARE, Is(0.2), "The relative fall in mortality.";
        LapseShock "lapse_shock" Setting, SHARE, Is(0.5), "The relative rise or fall in lapses, whichever costs more.";
        LapseFallLimit "lapse_fall_limit" Setting, SHARE, Is(0.2), "The most that the lapse shock takes off a lapse rate.";
        ExpenseShock "expense_shock" Setting, SHARE, Is(0.1), "The relative rise in maintenance expenses.";
        InflationShock "inflation_shock" Setting, rate(0.0, 0.2), Is(0.01),
            "The addition to expense inflation that comes with the expense shock.";
        MortalityLongevity "mortality_longevity_correlation" Setting, CORRELATION, Is(-0.25), "Between the two shocks.";
        MortalityLapse "mortality_lapse_correlation" Setting, CORRELATION, Is(0.0), "Between the two shocks.";
        MortalityExpense "mortality_expense_correlation" Setting, CORRELATION, Is(0.25), "Between the two shocks.";
        LongevityLapse "longevity_lapse_correlation" Setting, CORRELATION, Is(0.25), "Between the two shocks.";
        LongevityExpense "longevity_expense_correlation" Setting, CORRELATION, Is(0.25), "Between the two shocks.";
        LapseExpense "lapse_expense_correlation" Setting, CORRELATION, Is(0.5), "Between the two shocks.";
        OperationalRisk "operational_risk" Setting, SHARE, Is(0.0),
            "Capital for operational risk, as a share of the combined shocks, added without diversification.";
        OperationalRiskPerReserve "operational_risk_per_reserve" Setting, rate(0.0, 0.2), Is(0.0),
            "Further capital for operational risk, as a share of the statutory reserve.";
        ShocksOn "shocks_on" Setting, Kind::of::<ShocksOn>(), First,
            "Whether a shock is measured on the deterministic liability or on its mean over the scenarios.";
    }
    "Sensitivities and appraisal" {
        ShockReserveBasis "shock_reserve_basis" Setting, Kind::of::<Answer>(), First,
            "Whether the two mortality sensitivities' factors also scale reserve_mortality, moving reserves and solved premiums.";
        NewBusinessYears "new_business_years" Setting, whole(1.0, 100.0), Means("no appraisal value"),
            "The years of future sales in the appraisal value.";
        NewBusinessGrowth "new_business_growth" Setting, rate(-0.99, 0.99), Is(0.0), "The yearly growth in their value.";
        AppraisalDiscountRate "appraisal_discount_rate" Setting, INTEREST, Means("the risk discount rate"),
            "The rate that their value is discounted at.";
    }
    "Movement" {
        ReserveBasisChange "reserve_basis_change" Setting, Kind::of::<BasisChange>(), First,
            "Whether a change of reserving basis since the previous valuation was imposed, or was the company's own choice.";
        CapitalBasisChange "capital_basis_change" Setting, Kind::of::<BasisChange>(), First,
            "The same for a change to the formula for minimum capital.";
    }
    "Pricing" {
        MarketRiskPerReserve "market_risk_per_reserve" Setting, SHARE, Is(0.0),
            "Capital for market risk as a share of the reserve, in the risk-adjusted value that `price` gives.";
    }
    "Contract" {
        Family "family" Fixed, Kind::of::<Family>(), First, "The kind of product.";
        Benefit "benefit" Fixed, Kind::of::<Benefit>(), Means("needed by a traditional product"), "What the policy pays.";
        PreviousName "previous_name" Fixed, Kind::Text, Means("the same name"),
            "What the product was called in the previous valuation.";
        Count "count" Size, plain(0.0, 1e12), Is(1.0), "The number of policies in force that the row stands for.";
        CountAtEntry "count_at_entry" [since "0.2.0"] Size, plain(0.0, 1e12), Means("count, with the exits expected since"),
            "For business written or bought in the period: how many policies the row had then.";
        IssueAge "issue_age" Fixed, whole(0.0, 130.0), Required, "The age at issue.";
        IssueDate "issue_date" Fixed, Kind::Date, Required, "The date of issue, on or before the valuation date.";
        AcquiredOn "acquired_on" [since "0.2.0"] Fixed, Kind::Date, Means("the company wrote it"),
            "The date on which the policy was bought from another insurer.";
        DivestedOn "divested_on" [since "0.2.0"] Fixed, Kind::Date, Means("the company still has it"),
            "The date on which it was sold to another insurer. The row is as it stood then, and is worth zero.";
        Term "term" Fixed, YEARS, Means("up to maturity_age"), "The years from issue to maturity.";
        MaturityAge "maturity_age" Fixed, whole(1.0, 150.0), Means("121 for whole life, annuities and accounts"),
            "The age at which the policy ends, where it has no term.";
        SumAssured "sum_assured" Size, MONEY, Means("needed, unless an account has no life cover"),
            "One policy's benefit. For an annuity, its yearly income.";
        Premium "premium" Size, MONEY, Means("solved by equivalence"), "One instalment of one policy's premium.";
        AnnualPremium "annual_premium" Size, MONEY, Means("premium is used"),
            "A year's instalments, instead of premium.";
        PremiumFrequency "premium_frequency" Fixed, Kind::of::<Frequency>(),
            Means("annual, or single for an immediate annuity"), "How often premiums are paid.";
        PremiumTerm "premium_term" Fixed, YEARS, Means("the term, or a deferred annuity's deferral"),
            "The years from issue in which premiums are paid.";
        DeferralTerm "deferral_term" Fixed, YEARS, Means("needed by deferred_annuity"),
            "The years from issue until a deferred annuity's income starts.";
        AnnuityFrequency "annuity_frequency" Fixed, Kind::of::<Frequency>(), Means("monthly"),
            "How often an annuity's income is paid.";
        AnnuityTiming "annuity_timing" Fixed, Kind::of::<AnnuityTiming>(), First,
            "Whether each instalment of income is paid at the end or the start of its period.";
    }
    "Premium and reserve basis" {
        Reserve "reserve" Fixed, Kind::of::<ReserveBasis>(), Means("prospective, or account_value for an account"),
            "The method of the statutory reserve.";
        TechnicalRate "technical_rate" Varying, rate(-0.05, 0.2), Is(0.0),
            "The interest guaranteed in premiums, reserves and the profit-share fund.";
        ReserveMortality "reserve_mortality" Varying, PROBABILITY, Means("mortality, before any factor or override"),
            "The yearly mortality rate in premiums and reserves.";
        ReserveMortalityFactor "reserve_mortality_factor" Varying, rate(0.0, 10.0), Is(1.0),
            "Multiplies reserve_mortality.";
        InitialCharge "initial_charge_per_sum_assured" Fixed, rate(0.0, 0.9), Is(0.0),
            "Alpha: the charge at issue that a solved premium allows for.";
        ChargePerSumAssured "charge_per_sum_assured" Varying, rate(0.0, 0.09), Is(0.0),
            "Beta: the yearly charge, for the whole term.";
        ChargePerPremium "charge_per_premium" Varying, rate(0.0, 0.99), Is(0.0), "Gamma: the charge on each premium.";
    }
    "Profit share and surrender" {
        ProfitShare "profit_share" Varying, SHARE, Is(0.0),
            "The policyholders' share of the return above the technical rate.";
        ProfitShareOn "profit_share_on" Fixed, Kind::TermOr("earned_rate"), First,
            "The return that is shared: the earned rate, or the zero rate of a term at the start of each year.";
        ProfitShareFund "profit_share_fund" Size, MONEY, Is(0.0), "One policy's share so far, at the valuation date.";
        FirstSurrenderYear "first_surrender_year" Fixed, whole(1.0, 1000.0), Means("1, or never for a term policy"),
            "The first policy year in which a lapse is paid anything.";
        SurrenderCharge "surrender_charge" Varying, SHARE, Is(0.0), "The share kept back on surrender.";
        SurrenderChargeOn "surrender_charge_on" Fixed, Kind::of::<SurrenderChargeOn>(),
            Means("reserve, or account for an account"),
            "What the surrender charge is a share of.";
    }
    "Account" {
        AccountValue "account_value" Size, MONEY, Means("0 at issue, and needed after it"),
            "One policy's account at the valuation date.";
        PremiumsPaid "premiums_paid" Size, MONEY, Means("0 at issue, and needed after it if anything depends on it"),
            "One policy's premiums so far, after any reduction for withdrawals.";
        PremiumFactor "premium_factor" Varying, rate(0.0, 100.0), Is(1.0),
            "Multiplies the premium. By policy year, it gives flexible premiums their pattern.";
        PremiumLoad "premium_load" Varying, rate(0.0, 0.99), Is(0.0), "The share of each premium kept back.";
        PolicyFee "policy_fee" Varying, MONEY, Is(0.0), "The yearly fee taken from the account.";
        PolicyFeeBelow "policy_fee_below" Fixed, MONEY, Means("always taken"),
            "The policy fee is waived for an account of this size or more.";
        FeePerSumAssured "fee_per_sum_assured" Varying, rate(0.0, 0.09), Is(0.0),
            "A further yearly fee, as a share of the sum assured.";
        PartialWithdrawal "partial_withdrawal" Varying, PROBABILITY, Is(0.0),
            "The share of the account drawn in a year, free of charge, until guaranteed income starts.";
        FundCharge "fund_charge" Varying, rate(0.0, 0.2), Is(0.0), "The insurer's yearly charge on the account.";
        SurrenderChargePerSumAssured "surrender_charge_per_sum_assured" Varying, rate(0.0, 0.5), Is(0.0),
            "A further surrender charge, as a share of the sum assured.";
        MinimumCashValue "minimum_cash_value" Fixed, SHARE, Is(0.0),
            "The share of each premium that is guaranteed on surrender, death and maturity, less withdrawals.";
        MinimumCashValueRate "minimum_cash_value_rate" Varying, rate(0.0, 0.2), Is(0.0), "The interest on that value.";
        GuaranteedCashValue "guaranteed_cash_value" Size, MONEY, Means("0 at issue, and needed after it"),
            "One policy's minimum cash value at the valuation date.";
        ReserveFactor "reserve_factor" Varying, rate(-0.5, 10.0), Means("needed with reserve = factors"),
            "The reserve above the account, as a share of the account. Its table may be keyed by moneyness.";
        CapitalFactor "capital_factor" Varying, rate(0.0, 10.0), Is(0.0),
            "With reserve = factors: further minimum capital, as a share of the account. It too may be keyed by moneyness.";
    }
    "Life cover" {
        DeathBenefitOption "death_benefit_option" Fixed, Kind::of::<DeathBenefitOption>(), First,
            "A pays the sum assured, and B the sum assured and the account.";
        Corridor "corridor" Varying, rate(1.0, 10.0), Is(1.0), "The least death benefit, as a multiple of the account.";
        CostOfInsurance "cost_of_insurance" Varying, PROBABILITY, Is(0.0),
            "The yearly rate of mortality charged on the amount at risk.";
        CostOfInsuranceFactor "cost_of_insurance_factor" Varying, rate(0.0, 10.0), Is(1.0),
            "Multiplies cost_of_insurance.";
        GuaranteedCostOfInsurance "guaranteed_cost_of_insurance" Varying, PROBABILITY,
            Means("cost_of_insurance, before any factor or override"),
            "The most that may be charged, for the ul_model and axxx reserves.";
        ShadowRate "shadow_rate" Varying, rate(0.0, 0.2), Means("no secondary guarantee"),
            "The interest on the shadow account, which keeps the policy in force while it is above zero.";
        ShadowPremiumLoad "shadow_premium_load" Varying, rate(0.0, 0.99), Is(0.0), "The shadow account's premium load.";
        ShadowPolicyFee "shadow_policy_fee" Varying, MONEY, Is(0.0), "The shadow account's yearly fee.";
        ShadowCostOfInsurance "shadow_cost_of_insurance" Varying, PROBABILITY, Means("needed with shadow_rate"),
            "The shadow account's yearly mortality charge.";
        ShadowAccount "shadow_account" Size, BALANCE, Means("0 at issue, and needed after it"),
            "One policy's shadow account at the valuation date.";
    }
    "Crediting" {
        Crediting "crediting" Fixed, Kind::of::<Crediting>(), First, "How the account grows.";
        GuaranteedRate "guaranteed_rate" Varying, rate(-0.05, 0.2), Is(0.0), "The least rate that is declared.";
        CreditingBase "crediting_base" Fixed, Kind::TermOr("book_yield"), Means("1Y"),
            "What the declared rate or the option budget follows: a zero rate, or the book yield.";
        CreditingLag "crediting_lag_years" Fixed, YEARS, Is(0.0),
            "The base closes dt over this of its gap to the zero rate in each step. 0 means at once.";
        BookYield "book_yield" Fixed, INTEREST, Means("needed by book_yield; a lagged base starts at the market"),
            "The base rate in the first step.";
        BookTurnover "book_turnover_years" Fixed, Kind::Number(Unit::Years, 1.0, 100.0), Means("needed by book_yield"),
            "The years in which all the assets are reinvested.";
        AssetSpread "asset_spread" Varying, rate(-0.05, 0.2), Is(0.0), "What new money earns above the zero rate.";
        PricingSpread "pricing_spread" Varying, rate(-0.05, 0.2), Is(0.0), "What the insurer keeps of the base rate.";
        PlannedRate "planned_rate" Varying, rate(0.0, 0.2), Means("the base rate less pricing_spread"),
            "The declared rate or option budget that management plans, whatever the market does.";
        PlannedRateYears "planned_rate_years" Fixed, Kind::Number(Unit::Years, 1.0, 100.0), Means("the plan never ends"),
            "The years over which the planned rate grades to the base rate less pricing_spread.";
        IndexCredit "index_credit" Fixed, Kind::of::<IndexCredit>(), First,
            "Whether scenarios credit the grown option budget, or the index's return up to the cap.";
        LimitOptionBudget "limit_option_budget" Fixed, Kind::of::<Answer>(), First,
            "Whether a simulated credit's budget stops at the price of an uncapped call in deterministic runs too.";
        Participation "participation" Varying, rate(0.05, 4.99), Is(1.0), "The share of the index's rise credited.";
        MinimumCap "minimum_cap" Varying, rate(0.0, 0.3), Is(0.0), "The least cap. The budget is at least its cost.";
        IndexCap "index_cap" Fixed, rate(0.0, 0.99), Means("the open year has the current budget"),
            "The cap of the index year that is open at the valuation date.";
        IndexStartLevel "index_start_level" Fixed, plain(1e-6, 1e12), Means("needed with index_cap"),
            "The index at the start of that year.";
        IndexLevel "index_level" Fixed, plain(1e-6, 1e12), Means("needed with index_cap"),
            "The index at the valuation date.";
        ManagementFee "management_fee" Varying, rate(0.0, 0.2), Is(0.0), "The fund manager's yearly fee on the account.";
        RevenueSharing "revenue_sharing" Varying, SHARE, Is(0.0), "The share of that fee passed to the insurer.";
    }
    "Guarantees" {
        DeathGuarantee "death_guarantee" Fixed, Kind::of::<DeathGuarantee>(), First, "The least paid on death.";
        MaturityGuarantee "maturity_guarantee" Fixed, rate(0.0, 10.0), Is(0.0),
            "The least paid at maturity, as a multiple of maturity_guarantee_on.";
        MaturityGuaranteeOn "maturity_guarantee_on" Fixed, Kind::of::<MaturityGuaranteeOn>(), First,
            "What the maturity guarantee is a multiple of.";
        WithdrawalGuarantee "withdrawal_guarantee" Varying, rate(0.0, 0.5), Means("none"),
            "Yearly income for life as a share of the benefit base, looked up when the income starts.";
        FirstWithdrawalYear "first_withdrawal_year" Fixed, whole(1.0, 150.0), Means("needed with withdrawal_guarantee"),
            "The policy year in which guaranteed income starts.";
        BenefitBase "benefit_base" Size, MONEY, Means("0 at issue, and needed after it"),
            "One policy's benefit base at the valuation date, with any anniversary on that date in it.";
        Rollup "rollup" Varying, rate(0.0, 0.3), Is(0.0),
            "The benefit base's growth at the end of each policy year, until income starts.";
        Ratchet "ratchet" Fixed, Kind::of::<Answer>(), First, "Whether the base then rises to the account, if higher.";
        RatchetAge "ratchet_age" Fixed, whole(1.0, 150.0), Means("no limit"), "The last age at which it ratchets.";
        GuaranteeReduction "guarantee_reduction" Fixed, Kind::of::<GuaranteeReduction>(), First,
            "How a withdrawal reduces premiums_paid and the benefit base. Guaranteed income leaves its own base alone.";
        RiderFee "rider_fee" Varying, rate(0.0, 0.2), Is(0.0),
            "The yearly fee for the guarantees, as a share of the benefit base, or else of premiums_paid.";
        AttributedFeeRatio "attributed_fee_ratio" Fixed, SHARE, Means("solved at issue, on today's assumptions and market"),
            "The share of the fees that the market risk benefit sets against the guarantee claims.";
        AttributedFees "attributed_fees" Fixed, Kind::of::<AttributedFees>(), Means("rider if there is a rider_fee, or else all"),
            "Whether those are the rider fees, or all the charges on the account.";
    }
    "Assets" {
        EquityShare "equity_share" Fixed, SHARE, Is(0.0), "The share of the assets behind the policy that is in equity.";
        PropertyShare "property_share" Fixed, SHARE, Is(0.0), "The share in property.";
        BondShare "bond_share" Fixed, SHARE, Is(0.0), "The share in a bond fund. The rest is cash, but a unit fund with no bond_share holds the rest in bonds.";
        BondTerm "bond_term" Fixed, Kind::Number(Unit::Years, 1.0, 50.0), Is(5.0),
            "The term of the zero-coupon bonds that the bond fund keeps buying.";
        LiquidityShare "liquidity_share" Fixed, SHARE, Is(1.0), "The share of the liquidity premium that applies.";
    }
    "Best estimate" {
        Mortality "mortality" Varying, PROBABILITY, Required, "The yearly mortality rate.";
        MortalityFactor "mortality_factor" Varying, rate(0.0, 10.0), Is(1.0), "Multiplies mortality.";
        MortalityClass "mortality_class" Fixed, Kind::of::<MortalityClass>(),
            Means("annuity for annuities and lifetime withdrawals, or else assurance"),
            "Which of the next two factors, and so which mortality sensitivity, applies.";
        AssuranceMortalityFactor "assurance_mortality_factor" Fixed, rate(0.0, 10.0), Is(1.0),
            "Multiplies the mortality of assurances alone.";
        AnnuityMortalityFactor "annuity_mortality_factor" Fixed, rate(0.0, 10.0), Is(1.0),
            "Multiplies the mortality of annuities alone.";
        MortalityImprovement "mortality_improvement" Varying, rate(-0.2, 0.2), Means("none"),
            "The yearly fall in mortality since improvement_base_year.";
        ImprovementBaseYear "improvement_base_year" Fixed, whole(1900.0, 2200.0),
            Means("needed with mortality_improvement"), "The calendar year that the mortality table describes.";
        Lapse "lapse" Varying, PROBABILITY, Is(0.0), "The yearly rate of lapse and surrender.";
        LapseFactor "lapse_factor" Fixed, rate(0.0, 10.0), Is(1.0), "Multiplies every lapse: yearly, shock and dynamic.";
        LapseInPayment "lapse_in_payment" Fixed, Kind::of::<Answer>(), First,
            "Whether an annuity can lapse once its income has started.";
        ShockLapse "shock_lapse" Fixed, PROBABILITY, Is(0.0), "The share of policies that also lapse all at once.";
        ShockLapseYear "shock_lapse_year" Fixed, whole(1.0, 150.0), Means("needed with shock_lapse"),
            "The policy year at whose end they do, usually the last with a surrender charge.";
        Commission "commission" Varying, rate(0.0, 1.99), Is(0.0), "Commission, as a share of each premium.";
        ExpenseAtIssue "expense_at_issue" Fixed, MONEY, Is(0.0), "The cost of issuing one policy.";
        IssueExpensePerPremium "issue_expense_per_premium" Fixed, rate(0.0, 0.99), Is(0.0),
            "A further cost of issue, as a share of the first year's premiums.";
        IssueExpensePerSumAssured "issue_expense_per_sum_assured" Fixed, rate(0.0, 0.09), Is(0.0),
            "A further cost of issue, as a share of the sum assured.";
        CommissionPerAccount "commission_per_account" Varying, rate(0.0, 0.09), Is(0.0),
            "Yearly trail commission, as a share of the account.";
        ExpensePerPolicy "expense_per_policy" Varying, MONEY, Is(0.0),
            "The yearly maintenance expense of one policy, in prices at the valuation date.";
        ExpenseIndex "expense_index" Fixed, plain(0.01, 100.0), Is(1.0),
            "Multiplies expense_per_policy, where that is in the prices of an earlier date.";
        ExpensePerPremium "expense_per_premium" Varying, rate(0.0, 0.99), Is(0.0),
            "Maintenance expense, as a share of each premium.";
        ExpenseInflation "expense_inflation" Varying, INTEREST, Is(0.0), "The yearly rise in expense_per_policy.";
    }
    "Dynamic lapse" {
        DynamicLapse "dynamic_lapse" Fixed, Kind::of::<DynamicLapse>(), First, "How lapses respond to the market.";
        DynamicLapseFactor "dynamic_lapse_factor" Fixed, rate(0.0, 4.99), Means("needed by rate_gap and moneyness"),
            "The lapse rate added for a gap of one point, or the fall in lapses for each unit of moneyness above 1.";
        DynamicLapseExponent "dynamic_lapse_exponent" Fixed, plain(0.01, 10.0), Is(1.0),
            "The power that the gap or the value ratio is raised to.";
        CompetitorTerm "competitor_term" Fixed, Kind::TermOr("one_year"), First,
            "The term of the zero rate that competitors' rates follow.";
        CompetitorSpread "competitor_spread" Varying, rate(-0.05, 0.2), Is(0.0), "What competitors keep of that rate.";
    }
    "Reinsurance" {
        ReinsuredShare "reinsured_share" Fixed, SHARE, Means("none, or 100% with a retention"),
            "The share ceded of the amount at risk above the retention.";
        Retention "retention" Fixed, MONEY, Means("none"), "The amount at risk kept on each policy.";
        ReinsuranceRate "reinsurance_rate" Varying, PROBABILITY, Means("mortality, before any factor or override"),
            "The yearly rate of mortality that the reinsurer charges on the amount ceded.";
        ReinsuranceFactor "reinsurance_factor" Varying, rate(0.0, 10.0), Is(1.0), "Multiplies reinsurance_rate.";
    }
    "Required capital" {
        CapitalPerReserve "capital_per_reserve" Varying, rate(0.0, 0.5), Is(0.0),
            "Minimum capital, as a share of the statutory reserve.";
        CapitalPerSumAtRisk "capital_per_sum_at_risk" Varying, rate(0.0, 0.09), Is(0.0),
            "Minimum capital, as a share of the death benefit above the reserve.";
        CapitalPerPremium "capital_per_premium" Varying, rate(0.0, 0.99), Is(0.0),
            "Minimum capital, as a share of a year's premiums while they are being paid.";
        CapitalC1 "capital_c1" Varying, rate(0.0, 0.5), Is(0.0),
            "US asset risk: a further share of the reserve, without any unit fund.";
        CapitalC2 "capital_c2" Varying, rate(0.0, 0.09), Is(0.0), "US insurance risk: a further share of the sum at risk.";
        CapitalC3 "capital_c3" Varying, rate(0.0, 0.5), Is(0.0), "US interest rate risk, measured as capital_c1 is.";
        CapitalC4 "capital_c4" Varying, rate(0.0, 0.99), Is(0.0), "US business risk: a further share of premiums.";
        CapitalMultiple "capital_multiple" Fixed, rate(0.0, 20.0), Is(1.0),
            "The capital held, as a multiple of the regulatory minimum.";
    }
    "Run-off of risk capital" {
        RiskDriver "risk_driver" [since "0.2.0"] Fixed, Kind::of::<RiskDriver>(), First,
            "What the product's share of the capital for non-hedgeable risks runs off with. Not by model point.";
    }
    "Fair value margins" {
        MarginMortality "margin_mortality" Fixed, CHANGE, Is(0.0), "The relative change in mortality.";
        MarginLapse "margin_lapse" Fixed, CHANGE, Is(0.0), "The relative change in lapses.";
        MarginExpense "margin_expense" Fixed, CHANGE, Is(0.0), "The relative change in both maintenance expenses.";
        MarginInflation "margin_inflation" Fixed, CHANGE, Is(0.0), "The relative change in expense inflation.";
        DiscountMargin "discount_margin" Fixed, rate(-0.09, 0.09), Is(0.0), "Added to the discount rates alone.";
    }
}
