//! The value of the period's new business at its point of sale, its volume and its returns.

pub mod acquisition;
mod volume;

use super::Totals;
use super::pricing::{Expected, World};
use super::written::{self, Written, warn_not_valued};
use crate::basis::choice::Family;
use crate::basis::curve::{CurveQuotes, NELSON_SIEGEL};
use crate::basis::inputs::Input;
use crate::basis::problem::{Problems, Severity};
use crate::basis::{Basis, Parameter as P};
use crate::market::Source;
use crate::projection::Progress;
use crate::value::measure::Measure::{self, *};
use crate::value::returns::{Distributable, Irr, pvfp_at_issue};
use crate::value::{Depth, Figures, Setup, Valued};
use volume::annual_premium_equivalent;

/// What a run of the business in force is told of its new business.
const PUBLISHED: [Measure; 13] = [
    Vnb,
    VnbPvfp,
    VnbTvog,
    VnbFrictionalCost,
    VnbCrnhr,
    TevVnb,
    Ape,
    Pvnbp,
    ApeMargin,
    PvnbpMargin,
    NewBusinessStrain,
    NewBusinessIrr,
    NewBusinessPayback,
];

pub struct NewBusiness {
    pub written: Written,
    /// The written policies at issue, on the closing market.
    pub setup: Setup,
    /// By written point, what selling it cost above the assumption. Empty where the real cost is not given.
    pub overruns: Vec<f64>,
    /// On the point-of-sale curve if there is one. This is what is published.
    pub at_sale: Totals,
    pub on_closing_market: Totals,
    /// The path that the strain, the rate of return and the payback are on.
    pub world: World,
    /// The earnings on that path, by product and then in total.
    pub earnings: Vec<Distributable>,
    on_sale_curve: Option<Setup>,
    valued: Valued,
}

impl NewBusiness {
    /// `Ok(None)` where no policy was issued in the period. An error says why it cannot be valued, as a warning does.
    /// `depth` is that of the run at the point of sale.
    pub fn of(
        in_force: &Setup,
        depth: Depth,
        problems: &mut Problems,
        progress: &dyn Progress,
    ) -> Result<Option<Self>, String> {
        let (mut warnings, mut errors) = (Problems::default(), Problems::default());
        let written = Written::of(in_force, &mut warnings);
        let new = written.and_then(|written| Self::valued(in_force, written, depth, &mut errors, progress));
        warn_not_valued(&errors, &mut warnings);
        let reason = warnings.of(Severity::Warning).next().filter(|_| new.is_none()).map(|first| first.message.clone());
        problems.extend(warnings);
        if let Some((setup, valued)) = new.as_ref().map(Self::sold) {
            valued.risk.check_drivers(setup.basis(), &valued.certain, problems);
        }
        for row in acquisition::unborne(in_force.basis(), new.as_ref().map(|new| new.setup.basis())) {
            let message =
                "acquisition_expenses are in no value of new business, because no such policy is valued as new";
            problems.warning(&row.place, message, "check the row's product; the movement counts them as experience");
        }
        reason.map_or(Ok(new), Err)
    }

    fn valued(
        in_force: &Setup,
        written: Written,
        depth: Depth,
        problems: &mut Problems,
        progress: &dyn Progress,
    ) -> Option<Self> {
        let (mut setup, mut overruns) = (in_force.derive(written.basis.clone(), problems)?, Vec::new());
        if !setup.basis().acquisition_expenses.is_empty() {
            let assumed = acquisition::issue_costs(&setup);
            acquisition::warn_of_unpaid(in_force.basis(), (&written.points, &assumed), problems);
            setup = in_force.derive(acquisition::as_paid(&setup, &assumed), problems)?;
            overruns =
                acquisition::issue_costs(&setup).iter().zip(assumed).map(|(paid, assumed)| paid - assumed).collect();
        }
        let on_sale_curve = match on_sale_curve(setup.basis()) {
            Some(basis) => Some(in_force.derive(basis, problems)?),
            None => None,
        };
        let sold = on_sale_curve.as_ref().unwrap_or(&setup);
        let valued = sold.value(depth, progress);
        let mut at_sale = totals(sold, &valued);
        let expected = Expected::of(sold);
        add_returns(&mut at_sale.total, &expected.distributable);
        at_sale.products.iter_mut().zip(&expected.by_product).for_each(|(figures, own)| add_returns(figures, own));
        let on_closing_market = match on_sale_curve {
            Some(_) => totals(&setup, &setup.value(Depth::EmbeddedValue, progress)),
            None => at_sale.clone(),
        };
        let earnings = expected.by_product.into_iter().chain([expected.distributable]).collect();
        let world = World::of(sold);
        Some(Self { written, world, earnings, setup, overruns, at_sale, on_closing_market, on_sale_curve, valued })
    }

    /// Gives a written model point's part of `at_sale`. It needs a run of [`Depth::ByPoint`].
    pub fn by_point(&self) -> impl Fn(usize) -> Figures + Sync {
        let (setup, valued) = self.sold();
        let (mut ape, after_tax) = (vec![0.0; self.written.points.len()], setup.basis().after_tax());
        annual_premium_equivalent(&setup.portfolio, |point, own| ape[point] = own);
        move |point| with_value(valued.point(point), ape[point], after_tax)
    }

    /// The run behind `at_sale`.
    pub fn sold(&self) -> (&Setup, &Valued) {
        (self.on_sale_curve.as_ref().unwrap_or(&self.setup), &self.valued)
    }

    pub fn has_own_curve(&self) -> bool {
        self.on_sale_curve.is_some()
    }
}

pub fn check(setup: &Setup, problems: &mut Problems) {
    check_premiums(setup, problems);
    check_sale_curve(setup, problems);
}

/// An extract of policies in force often has a premium of 0 where none is left to pay. Warns once for each product.
fn check_premiums(setup: &Setup, problems: &mut Problems) {
    let (basis, products) = (setup.basis(), setup.portfolio.products());
    let mut unpaid = vec![Vec::new(); basis.products.len()];
    for policy in written::points(basis).into_iter().map(|point| setup.portfolio.policy(products[point], point)) {
        // A blank single premium of an account is taken to be what has been paid.
        let sources = [P::Premium, P::AnnualPremium, P::PremiumsPaid];
        let source = sources.into_iter().find(|source| policy.value_or_derived(*source).is_some());
        let is_account = policy.choice(P::Family) == Some(Family::Account);
        if let Some(source) = source
            .filter(|source| (is_account || *source != P::PremiumsPaid) && !policy.has(*source) && policy.has(P::Count))
        {
            unpaid[policy.product].push((policy, source));
        }
    }
    for policies in unpaid {
        let Some((first, source)) = policies.first() else { continue };
        let others = if policies.len() > 1 {
            format!(", like {} more of its product,", policies.len() - 1)
        } else {
            String::new()
        };
        let message =
            format!("policy {}{others} is new business with a premium of 0, so it is valued as given away", first.id());
        problems.warning(
            &first.place(*source),
            message,
            "give the premium that it was sold for, even if that has been paid",
        );
    }
}

fn check_sale_curve(setup: &Setup, problems: &mut Problems) {
    let Some(basis) = on_sale_curve(setup.basis()) else { return };
    let first = basis.market.curve.as_ref().and_then(|curve| curve.places.first());
    if let Some(place) = first.filter(|_| matches!(setup.source, Source::Outside(_)) && setup.sampling.count > 0) {
        let message = "a point-of-sale curve cannot be used with scenario files, which fit the closing curve";
        problems.error(place, message, "remove this sheet, or value new business apart with files made for it");
    } else {
        Setup::derived(basis, problems);
    }
}

/// The basis with the point-of-sale curve in place of its own, if it has one. It is extrapolated the same way.
fn on_sale_curve(basis: &Basis) -> Option<Basis> {
    let publication = basis.market.curve.as_ref().and_then(|curve| curve.publication.clone());
    let quotes = CurveQuotes { publication, ..basis.market.point_of_sale_curve.clone()? };
    let mut basis = basis.clone();
    basis.market.curve = Some(quotes);
    // These describe the closing curve itself. Nelson-Siegel's are fitted again.
    NELSON_SIEGEL
        .into_iter()
        .chain([P::CurveRolled])
        .for_each(|setting| *basis.settings.get_mut(setting) = Input::default());
    Some(basis)
}

/// The figures of a run of policies at issue, with the value and volume of new business among them.
pub fn totals(setup: &Setup, valued: &Valued) -> Totals {
    let after_tax = setup.basis().after_tax();
    let ape = annual_premium_equivalent(&setup.portfolio, |_, _| ());
    let product = |(figures, ape): (&Figures, f64)| with_value(figures.clone(), ape, after_tax);
    Totals {
        total: with_value(valued.total.clone(), ape.iter().sum(), after_tax),
        products: valued.products.iter().zip(ape).map(product).collect(),
    }
}

fn with_value(mut figures: Figures, ape: f64, after_tax: f64) -> Figures {
    let at_issue = |value: f64| pvfp_at_issue(value, figures[StatutoryReserve], after_tax);
    let (vnb, pvfp, traditional) = (at_issue(figures[Vif]), at_issue(figures[Pvfp]), figures.get(TevVif).map(at_issue));
    figures.set(Vnb, vnb);
    figures.set(VnbPvfp, pvfp);
    for (part, cost) in [(VnbTvog, Tvog), (VnbFrictionalCost, FrictionalCost), (VnbCrnhr, Crnhr)] {
        figures.set(part, figures[cost]);
    }
    traditional.into_iter().for_each(|value| figures.set(TevVnb, value));
    figures.error(Vif).into_iter().for_each(|error| figures.set_error(Vnb, error));
    for (volume, amount, margin) in [(Ape, ape, ApeMargin), (Pvnbp, figures[PvPremiumsDeterministic], PvnbpMargin)] {
        figures.set(volume, amount);
        if amount > 0.0 {
            figures.set(margin, vnb / amount);
        }
    }
    figures
}

fn add_returns(figures: &mut Figures, earnings: &Distributable) {
    figures.set(NewBusinessStrain, earnings.strain());
    if earnings.flows.is_empty() {
        return;
    }
    if let Irr::One(rate) = earnings.irr() {
        figures.set(NewBusinessIrr, rate);
    }
    earnings.payback_year().into_iter().for_each(|year| figures.set(NewBusinessPayback, year as f64));
}

/// Puts the measures of new business beside those of the business in force.
pub fn publish(new: &Totals, total: &mut Figures, products: &mut [Figures]) {
    for (from, to) in new.products.iter().zip(products).chain([(&new.total, total)]) {
        for measure in PUBLISHED {
            from.get(measure).into_iter().for_each(|value| to.set(measure, value));
            from.error(measure).into_iter().for_each(|error| to.set_error(measure, error));
        }
    }
}
