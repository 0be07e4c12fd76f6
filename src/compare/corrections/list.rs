//! The one list of results that a release has corrected. `verify` and the upgrade notes both come from it.

use super::Effect::{self, *};
use crate::basis::assets::{AssetKind, GainsIn};
use crate::basis::choice::{Benefit, Crediting, CurveMethod, DynamicLapse, Family, ReserveBasis};
use crate::basis::inputs::Value;
use crate::basis::policy::Policy;
use crate::basis::previous::{Item, Previous};
use crate::basis::problem::Rereading;
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::arrivals::{Origin, origins};
use crate::disclosure::movement::Line::{self, *};
use crate::disclosure::movement::is_basis_in_column;
use crate::disclosure::roll::INDEX_YEAR;
use crate::disclosure::roll::curve::keeps_source;
use crate::market::OptionVolatility;
use crate::value::Setup;

pub struct Correction {
    /// The first version that has it.
    pub version: &'static str,
    pub name: &'static str,
    /// What is now so.
    pub change: &'static str,
    /// Which inputs it affects. `applies` must agree.
    #[cfg_attr(not(test), expect(dead_code, reason = "only the upgrade notes show it"))]
    pub affects: &'static str,
    pub applies: Applies,
}

pub enum Applies {
    /// To the products of the policies that pass the test, in force or taken back to issue.
    Policies(&'static [Effect], fn(&Setup, &Policy) -> bool),
    /// To the new business of those products, where the test is of the policies in force.
    Sales(fn(&Sale) -> bool),
    /// To every figure, where the valuation's files are read in this new way.
    Reading(Rereading),
    /// To these lines of the movement.
    Movement(&'static [Line], fn(&Basis, &Previous) -> bool),
}

pub struct Sale<'a> {
    pub policy: Policy<'a>,
    pub origin: Origin,
    /// Whether its issue date and its id alone would make it new.
    pub was_new: bool,
}

use Applies::{Movement, Policies, Reading, Sales};

pub const CORRECTIONS: &[Correction] = &[
    Correction {
        version: "0.2.0",
        name: "run-off of risk capital",
        change: "Each product's share of the risk capital runs off with its own claims, not with the whole company's.",
        affects: "CRNHR where there are several products, or a liquidity premium.",
        applies: Policies(&[CostOfRisk], |setup, policy| {
            let has_policies = |product: usize| setup.portfolio.views(product).next().is_some();
            let is_alone =
                (0..setup.basis().products.len()).all(|other| other == policy.product || !has_policies(other));
            !is_alone || setup.liquidity.premium > 0.0
        }),
    },
    Correction {
        version: "0.2.0",
        name: "shocks to dynamic lapses",
        change: "Both lapse shocks and `margin_lapse` apply to the whole lapse rate, after behaviour.",
        affects: "Risk capital and fair values of products with a `dynamic_lapse`.",
        applies: Policies(&[RiskCapital, Margins], |_, policy| {
            policy.choice(P::DynamicLapse) != Some(DynamicLapse::None)
        }),
    },
    Correction {
        version: "0.2.0",
        name: "limit on the fall in lapses",
        change: "The downward lapse shock takes at most 20 points off a rate. `lapse_fall_limit = 100%` lifts the limit.",
        affects: "Risk capital where a yearly or shock lapse is above 40%.",
        applies: Policies(&[RiskCapital, Margins], |setup, policy| {
            let (settings, contract) =
                (&setup.basis().settings, setup.portfolio.kept_contract(policy.product, policy.point));
            let highest = contract.assumptions.highest_lapse();
            highest * settings.number(P::LapseShock) > settings.number(P::LapseFallLimit) || highest > 1.0
        }),
    },
    Correction {
        version: "0.2.0",
        name: "capital from the first premium",
        change: "In a policy's first step from issue, capital is measured just after its first premium.",
        affects: "Capital and its cost, for new business, `price`, and policies issued on the valuation date.",
        applies: Policies(&[Capital], |_, policy| {
            let is_capital = |rate: &&P| rate.spec().topic == "Required capital" && **rate != P::CapitalMultiple;
            is_at_issue(policy)
                && P::ALL.iter().filter(is_capital).chain([&P::CapitalFactor]).any(|rate| policy.has(*rate))
        }),
    },
    Correction {
        version: "0.2.0",
        name: "risk capital from the first premium",
        change: "`operational_risk_per_reserve` and `market_risk_per_reserve` are measured then too.",
        affects: "Risk capital and its cost for the same policies, where either is given.",
        applies: Policies(&[RiskCapital], |setup, policy| {
            is_at_issue(policy) && setup.basis().settings.number(P::OperationalRiskPerReserve) > 0.0
        }),
    },
    Correction {
        version: "0.2.0",
        name: "forward volatility",
        change: "An index year's options are priced at the volatility of their own term, not always at today's for one year.",
        affects: "Indexed accounts that price options, where equity's volatility varies with the term.",
        applies: Policies(&[Flows], |setup, policy| {
            setup.portfolio.kept_contract(policy.product, policy.point).view.watched.options
                && matches!(
                    setup.market.option_volatility(&setup.portfolio.needs()),
                    Some(OptionVolatility::ByTerm { .. })
                )
        }),
    },
    Correction {
        version: "0.2.0",
        name: "charge on a shock lapse",
        change: "A shock lapse is paid on the next policy year's terms, where those are better.",
        affects: "Products with a `shock_lapse`, and a surrender charge or a `first_surrender_year`.",
        applies: Policies(&[Claims], |_, policy| {
            policy.has(P::ShockLapse) && SURRENDER_TERMS.iter().any(|term| policy.has(*term))
        }),
    },
    Correction {
        version: "0.2.0",
        name: "AXXX minimum premiums",
        change: "The basic reserve is a segmented one on each year's own minimum premium, not on a level premium.",
        affects: "Products with `reserve = axxx`.",
        applies: Policies(&[Reserves, LaterReserves], |_, policy| {
            policy.choice(P::Reserve) == Some(ReserveBasis::Axxx)
        }),
    },
    Correction {
        version: "0.2.0",
        name: "projected reserves on anniversaries",
        change: "A projected reserve covers the surrender value of the step that is about to start, as a valued one does.",
        affects: "Accounts whose surrender terms change, with a minimum cash value or a reserve other than the account.",
        applies: Policies(&[LaterReserves], |_, policy| {
            let changes =
                |term: &P| matches!(policy.value(*term), Some(Value::Table(_))) || policy.has(P::FirstSurrenderYear);
            let is_plain =
                policy.choice(P::Reserve).is_none_or(|reserve: ReserveBasis| reserve == ReserveBasis::AccountValue);
            is_account(policy) && (!is_plain || policy.has(P::MinimumCashValue)) && SURRENDER_TERMS.iter().any(changes)
        }),
    },
    Correction {
        version: "0.2.0",
        name: "number of policies sold",
        change: "New business is grossed up for the time that it has been in force, not for whole steps.",
        affects: "Every figure of new business that was sold before the valuation date.",
        applies: Sales(|sale| sale.origin == Origin::Written && !is_at_issue(&sale.policy)),
    },
    Correction {
        version: "0.2.0",
        name: "which policies are new",
        change: "A policy issued on the opening date is not new merely because its id has changed. Nor is one that was bought.",
        affects: "Policies issued on the date of `previous`, and a column named `acquired_on`.",
        applies: Sales(|sale| sale.was_new != (sale.origin == Origin::Written)),
    },
    Correction {
        version: "0.2.0",
        name: "new business as expected",
        change: "The new-business line is rolled to the closing date as expected, and bears the cost of its risk capital \
                 even where that is given by year. What the market and policyholders did after the sale is a variance.",
        affects: "A movement with new business.",
        applies: Movement(&[NewBusiness, Experience, Assumptions, Economic], |basis, _| {
            origins(basis).contains(&Origin::Written)
        }),
    },
    Correction {
        version: "0.2.0",
        name: "market or experience",
        change: "Accounts and profit shares are split between the market and experience by the actual returns, which \
                 are taken from the income where only that is given.",
        affects: "A movement with accounts or a profit share, or with a company's total of surrenders or withdrawals.",
        applies: Movement(&[Experience, Economic, Assumptions], |basis, previous| {
            let has_balance =
                |policy: Policy| is_account(&policy) || policy.has(P::ProfitShare) || policy.has(P::ProfitShareFund);
            basis.policies().chain(previous.basis.policies()).any(has_balance)
                || [Item::SurrenderClaims, Item::Withdrawals].iter().any(|item| previous.actual(*item).is_some())
        }),
    },
    Correction {
        version: "0.2.0",
        name: "interest on variances",
        change: "What an experience variance earns or forgoes in the period is experience too.",
        affects: "A movement with actual cash flows, and `investment_income` or `investment_return`.",
        applies: Movement(&[Experience, Economic], |_, previous| {
            [Item::InvestmentIncome, Item::InvestmentReturn].iter().any(|item| previous.actual(*item).is_some())
                && previous.actuals.iter().any(|row| row.item.is_by_product() || row.item == Item::CompanyExpenses)
        }),
    },
    Correction {
        version: "0.2.0",
        name: "what extra deaths release",
        change: "They release the reserves and value that the closing policies and the claims show, not always the mean. Missing annuitants have died.",
        affects: "Mortality and persistency in a movement with `deaths` or `death_claims`, or with annuities.",
        applies: Movement(&[Experience], |_, previous| {
            [Item::Deaths, Item::DeathClaims].iter().any(|item| previous.rows(*item).next().is_some())
                || previous.basis.policies().any(|policy| policy.choice(P::Benefit).is_some_and(Benefit::is_annuity))
        }),
    },
    Correction {
        version: "0.2.0",
        name: "business bought",
        change: "The value of policies that were bought is a closing adjustment, not experience.",
        affects: "A movement with a column named `acquired_on`.",
        applies: Movement(&[Experience, Assumptions, Economic, OtherNonOperating], |basis, _| {
            origins(basis).contains(&Origin::Bought)
        }),
    },
    Correction {
        version: "0.2.0",
        name: "inflation is economic",
        change: "A change in expense inflation, or in the open index year, is an economic variance.",
        affects: "A movement in which `expense_inflation`, `company_expense_inflation` or `index_cap` and its levels change.",
        applies: Movement(&[Experience, Assumptions, Economic], |basis, previous| {
            let inflation = |basis: &Basis| {
                let of_products = basis.products.iter().map(|product| product.inputs.value(P::ExpenseInflation));
                of_products.chain([basis.settings.value(P::CompanyExpenseInflation)]).collect::<Vec<_>>()
            };
            let has_open_year = |policy: Policy| {
                policy.choice(P::Crediting) == Some(Crediting::Indexed)
                    && INDEX_YEAR.iter().any(|part| policy.has(*part))
            };
            let is_reordered = previous.products.iter().zip(0..).any(|(earlier, now)| *earlier != Some(now));
            is_reordered
                || inflation(basis) != inflation(&previous.basis)
                || basis.policies().chain(previous.basis.policies()).any(has_open_year)
        }),
    },
    Correction {
        version: "0.2.0",
        name: "assumptions by model point",
        change: "A changed assumption or basis is booked as one even where it is a column of the model points.",
        affects: "A movement with such a column.",
        applies: Movement(&[Experience, Assumptions, Economic, OtherNonOperating], |basis, previous| {
            let columns = basis.points.columns.iter().chain(&previous.basis.points.columns);
            // Rolling forward puts a price index by model point where a table gives each its own inflation.
            let by_table =
                previous.basis.products.iter().any(|product| product.inputs.optional(P::ExpenseInflation).is_none());
            by_table || columns.filter_map(|column| column.parameter()).any(is_basis_in_column)
        }),
    },
    Correction {
        version: "0.2.0",
        name: "interest on debt",
        change: "Interest on debt is expected, and so is the return on the assets that it funds. `roll-forward` pays it.",
        affects: "A movement whose opening `Assets` sheet has debt.",
        applies: Movement(&[ExpectedAtReference, ExpectedExcess, Economic], |_, previous| {
            previous.basis.assets.iter().flat_map(|assets| &assets.rows).any(|row| row.kind == AssetKind::Debt)
        }),
    },
    Correction {
        version: "0.2.0",
        name: "unwinding of gains in VIF",
        change: "Unrealised gains that are held in VIF earn the expected return, as those in net assets do. A change in the tax on them is in VIF too.",
        affects: "A movement with `unrealised_gains_in = vif`.",
        applies: Movement(
            &[ExpectedAtReference, ExpectedExcess, Transfers, Economic, OtherNonOperating],
            |basis, previous| {
                [basis, &previous.basis]
                    .iter()
                    .any(|basis| basis.settings.choice(P::UnrealisedGainsIn) == Some(GainsIn::Vif))
            },
        ),
    },
    Correction {
        version: "0.2.0",
        name: "rolled curve",
        change: "A curve that is a formula is rolled along its forward rates exactly, not through a table of yearly rates.",
        affects: "A movement whose opening curve is Smith-Wilson, Nelson-Siegel, or EIOPA's with a shift.",
        applies: Movement(
            &[ExpectedAtReference, ExpectedExcess, Transfers, Experience, Assumptions, Economic],
            |_, previous| {
                let settings = &previous.basis.settings;
                let is_formula = settings.choice(P::CurveMethod) != Some(CurveMethod::LogLinear);
                keeps_source(&previous.basis) && (is_formula || settings.number(P::CurveShift) != 0.0)
            },
        ),
    },
    Correction {
        version: "0.2.0",
        name: "East Asian text",
        change: "It is read in its own encoding, not as Windows-1252, so names are no longer garbled.",
        affects: "Text files in Shift JIS, EUC-JP, GBK, Big5 or CP949.",
        applies: Reading(Rereading::Encoding),
    },
    Correction {
        version: "0.2.0",
        name: "ultimate rates by issue age",
        change: "An ultimate rate that stands in the row of an issue age is used at the age that the row reaches.",
        affects: "The SOA's tables 3601 to 3604, and any laid out like them.",
        applies: Reading(Rereading::UltimateAges),
    },
    Correction {
        version: "0.2.0",
        name: "end of selection",
        change: "A selection factor is 1 after the select period, not the last year's factor for good.",
        affects: "The SOA's tables of selection factors that have no ultimate part, such as 47 and 48.",
        applies: Reading(Rereading::SelectionFactors),
    },
    Correction {
        version: "0.2.0",
        name: "edges of bands",
        change: "A policy's number and a band's edge are compared at Excel's 15 digits.",
        affects: "A number such as 99,999.999999999985, which Excel shows as the edge of a band.",
        applies: Reading(Rereading::BandEdges),
    },
];

const SURRENDER_TERMS: [P; 3] = [P::SurrenderCharge, P::SurrenderChargePerSumAssured, P::FirstSurrenderYear];

fn is_at_issue(policy: &Policy) -> bool {
    policy.basis.is_at_issue || policy.date(P::IssueDate) == policy.basis.valuation_date()
}

fn is_account(policy: &Policy) -> bool {
    policy.choice(P::Family) == Some(Family::Account)
}
