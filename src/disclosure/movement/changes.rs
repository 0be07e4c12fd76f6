//! Which inputs differ between two valuations, and the line of the movement that each belongs to.

use crate::basis::inputs::{Given, Input};
use crate::basis::parameter::Level;
use crate::basis::{Basis, Parameter as P};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// How the model is run.
    Method,
    /// What the policies are, and whatever changes no value.
    Data,
    Assumption,
    Management,
    Market,
    Tax,
    ReserveBasis,
    CapitalBasis,
}

pub fn stage(parameter: P) -> Stage {
    match (parameter, parameter.spec().topic) {
        (P::TimeStep | P::ClaimTiming | P::Scenarios | P::Seed, _) => Stage::Method,
        (P::TaxRate, _) => Stage::Tax,
        (P::InvestmentExpense, _) => Stage::Assumption,
        (P::Crediting | P::UnrealisedGainsIn, _) => Stage::Data,
        _ if parameter.spec().level == Level::Size => Stage::Data,
        (P::BookYield | P::AssetSpread | P::LiquidityShare, _) => Stage::Market,
        (P::IndexCap | P::IndexStartLevel | P::IndexLevel, _) => Stage::Market,
        // Practice note, Q26 and Q87.
        (P::ExpenseInflation | P::CompanyExpenseInflation, _) => Stage::Market,
        (P::CapitalMultiple | P::ProfitShare | P::ProfitShareOn, _) => Stage::Management,
        (P::ReserveFactor, _) | (_, "Premium and reserve basis") => Stage::ReserveBasis,
        (P::CapitalFactor, _) | (_, "Required capital") => Stage::CapitalBasis,
        (_, "Curve" | "Market" | "Outside scenarios" | "Equity and property" | "Liquidity premium") => Stage::Market,
        (_, "Traditional embedded value" | "Real-world scenarios") => Stage::Market,
        (_, "Crediting" | "Assets" | "Reinsurance") if !parameter.is_setting() => Stage::Management,
        (_, "Non-hedgeable risks" | "Company") => Stage::Assumption,
        (_, "Contract" | "Fair value margins" | "Reading the files") => Stage::Data,
        _ if parameter.is_setting() => Stage::Data,
        _ => Stage::Assumption,
    }
}

/// Whether a column of the model points that holds the parameter is a part of the basis. Any other describes the
/// policies, and changes with them.
pub fn is_basis_in_column(parameter: P) -> bool {
    match stage(parameter) {
        Stage::Assumption => ["Best estimate", "Dynamic lapse"].contains(&parameter.spec().topic),
        Stage::Market | Stage::ReserveBasis | Stage::CapitalBasis => !parameter.is_setting(),
        _ => false,
    }
}

/// The two must have the same products, unless the stage has only settings in it.
pub fn differing(one: &Basis, other: &Basis, wanted: Stage) -> Vec<P> {
    let differs = |parameter: &P| {
        if parameter.is_setting() {
            return !is_alike(one.settings.get(*parameter), other.settings.get(*parameter));
        }
        let mut products = one.products.iter().zip(&other.products);
        products.any(|(one, other)| !is_alike(one.inputs.get(*parameter), other.inputs.get(*parameter)))
    };
    P::ALL.iter().copied().filter(|parameter| stage(*parameter) == wanted).filter(differs).collect()
}

pub fn adopt(basis: &mut Basis, from: &Basis, parameters: &[P]) {
    for &parameter in parameters {
        *basis.settings.get_mut(parameter) = from.settings.get(parameter).clone();
        for (product, from) in basis.products.iter_mut().zip(&from.products).filter(|_| !parameter.is_setting()) {
            *product.inputs.get_mut(parameter) = from.inputs.get(parameter).clone();
        }
    }
}

fn is_alike(one: &Input, other: &Input) -> bool {
    let adjustment = |input: &Input| input.adjustment.as_ref().map(|by| (by.factor, by.amount));
    let value = |given: &Option<Given>| given.as_ref().map(|given| given.value.clone());
    // Premium and reserve bases stand on what is typed, whatever replaces it.
    let all = |input: &Input| (value(&input.typed), value(&input.replaced), adjustment(input));
    all(one) == all(other)
}
