//! Each disclosure that the MCEV Principles ask for, and whether this pack has it.

use super::layout::text;
use super::{comparatives, methodology};
use crate::basis::choice::Choice;
use crate::basis::presentation::{Presentation, Topic};
use crate::basis::{Basis, Parameter as P};
use crate::disclosure::Pack;
use crate::disclosure::group::Consolidated;
use crate::disclosure::sensitivities::Origin;
use crate::report::model::{Block, RowStyle, Section, Table};
use crate::value::measure::Measure;

/// The section in which the run gives an item, or else why it does not, in words for the report's reader.
type Found = Result<&'static str, &'static str>;

const NO_SALES: &str = "No new business was valued.";
const NO_RATE: &str = "Not given. It is optional.";
const PREVIOUS: &str = "No previous period is compared.";

pub fn section(pack: &Pack) -> Section {
    list(&pack.setup.basis().presentation, |topic| computed(pack, topic))
}

/// For a holding company with no business of its own.
pub fn of_group(basis: &Basis, group: &Consolidated) -> Section {
    list(&basis.presentation, |topic| match topic {
        Topic::Group | Topic::ExchangeRates | Topic::CurrencyTranslation => in_group(basis, Some(group), topic),
        _ => Err("Not given for the group."),
    })
}

fn list(company: &Presentation, computed: impl Fn(Topic) -> Found) -> Section {
    let mut table = Table::new("Disclosure items", ["Item", "Status", "Where it is, or why it is missing"]);
    let (mut count, mut missing) = (0, 0);
    for &topic in Topic::ALL.iter().filter(|topic| **topic != Topic::Other) {
        if let Some(group) = opens_group(topic) {
            table.push(RowStyle::Heading, group, []);
        }
        let is_supplied = company.notes_on(topic).next().is_some();
        let noted = if topic == Topic::DirectorsStatement { topic.title() } else { methodology::TITLE };
        let (status, detail) = match (computed(topic), is_supplied) {
            (Ok(place), false) => ("Computed", place.into()),
            (Ok(place), true) if place == noted => ("Computed, with Notes", place.into()),
            (Ok(place), true) => ("Computed, with Notes", format!("{place}; {noted}")),
            (Err(_), true) => ("Supplied in Notes", noted.into()),
            (Err(why), false) => ("Missing", why.into()),
        };
        count += 1;
        missing += usize::from(status == "Missing");
        table.line(topic.title(), [text(status), text(detail)]);
    }
    let words = format!(
        "These are the disclosures of the CFO Forum's Market Consistent Embedded Value Principles, as question 94 of \
         the American Academy of Actuaries' practice note lists them. {} The list shows what is present. It does not \
         judge whether that is enough, and it is not a statement of compliance.",
        match missing {
            0 => format!("None of the {count} is missing."),
            1 => format!("One of the {count} is missing."),
            _ => format!("Of the {count}, {missing} are missing."),
        }
    );
    let table = table.with_note("Notes are the company's own words. An item may be missing because it does not apply.");
    Section {
        title: "Disclosure checklist".into(),
        sheet: "Checklist",
        blocks: vec![Block::Paragraph(words), Block::Table(table)],
    }
}

fn opens_group(topic: Topic) -> Option<&'static str> {
    match topic {
        Topic::OperatingAssumptions => Some("Assumptions"),
        Topic::CoveredBusiness => Some("Methodology"),
        Topic::Movement => Some("Results and statements"),
        _ => None,
    }
}

fn only_if(is_there: bool, place: &'static str, need: &'static str) -> Found {
    if is_there { Ok(place) } else { Err(need) }
}

fn in_group(basis: &Basis, group: Option<&Consolidated>, topic: Topic) -> Found {
    let is_translated = group.is_some_and(|group| methodology::translation(basis, group).is_some());
    match (topic, group) {
        (Topic::Group, None) => Err("Not valued as a group."),
        (Topic::Group, Some(group)) => {
            only_if(group.movement.is_some(), "Group MCEV", "The group's value is given, but not its movement.")
        }
        (Topic::ExchangeRates, _) => only_if(is_translated, "Group MCEV", "No currency is translated."),
        _ => only_if(is_translated, methodology::TITLE, "No currency is translated."),
    }
}

fn computed(pack: &Pack, topic: Topic) -> Found {
    let described = |need| methodology::statement(pack, topic).map(|_| methodology::TITLE).ok_or(need);
    let (basis, has) = (pack.setup.basis(), |measure| pack.base.total.get(measure).is_some());
    match topic {
        Topic::CoveredBusiness
        | Topic::ParticipatingBusiness
        | Topic::FrictionalCost
        | Topic::NonHedgeableRisks
        | Topic::RequiredCapital
        | Topic::Tax => Ok(methodology::TITLE),
        Topic::OperatingAssumptions => Err("The assumptions are listed, but not how they were chosen."),
        Topic::ReferenceRates => only_if(
            basis.market.curve.as_ref().is_some_and(|quotes| quotes.publication.is_some()),
            methodology::TITLE,
            "The curve is described, but not its source, or whether it is a swap curve.",
        ),
        Topic::Volatilities => described("Not given."),
        Topic::OptionsAndGuarantees => {
            only_if(pack.base.simulated.is_some(), methodology::TITLE, "The valuation is deterministic.")
        }
        Topic::OneOffExpenses => {
            only_if(basis.settings.is_given(P::OneOffExpense), methodology::TITLE, "No one-off expense is given.")
        }
        Topic::Debt => described("No debt is listed."),
        Topic::NewBusiness => described(NO_SALES),
        Topic::NewBusinessVolumes => only_if(has(Measure::Ape), "New business", NO_SALES),
        Topic::NewBusinessReturn => only_if(has(Measure::NewBusinessIrr), "New business", NO_RATE),
        Topic::ImpliedDiscountRate => only_if(has(Measure::ImpliedDiscountRate), "Distributable earnings", NO_RATE),
        Topic::Sensitivities => {
            let prescribed = || pack.sensitivities.iter().filter(|run| run.origin == Origin::Prescribed);
            let is_whole = prescribed().next().is_some() && prescribed().all(|run| run.outcome.is_ok());
            only_if(is_whole, "Sensitivities", "Not every prescribed sensitivity was run.")
        }
        Topic::Consolidation | Topic::ProductivityGains | Topic::FinancialReinsurance => Err("Not given."),
        Topic::DirectorsStatement | Topic::Other => Err("Not given."),
        Topic::Comparatives => only_if(pack.movement.is_some(), comparatives::TITLE, PREVIOUS),
        Topic::Movement => only_if(pack.movement.is_some(), "Analysis of movement", PREVIOUS),
        Topic::IfrsReconciliation => only_if(basis.ifrs.is_some(), "Reconciliation to IFRS", "Not given."),
        Topic::Group | Topic::ExchangeRates | Topic::CurrencyTranslation => in_group(basis, pack.group.as_ref(), topic),
    }
}
