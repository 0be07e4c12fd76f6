//! `shortcut.xlsx`: the single-run shortcut as live formulas. `docs/shortcut.md` has the algebra.
//!
//! The flows and weights are the engine's own reduction. The formulas that value them are written here, so the front
//! sheet sets their result beside a projection of every policy in every scenario.

mod contents;
mod expression;
mod flows;
mod grid;
mod group;
mod inputs;
mod market;
mod policy;
mod summary;
mod values;

use rust_xlsxwriter::{Worksheet, XlsxError};

use super::xlsx::style::{self, Corners};
use crate::basis::Parameter as P;
use crate::disclosure::Pack;
use contents::{Contents, Member};
use inputs::{Inputs, Rates};
use market::Market;
use summary::Summary;
use values::{Scope, Values};

const TITLE: &str = "Single-run shortcut";

/// Each with what it holds.
type Sheets = Vec<(Worksheet, String)>;

pub fn render(pack: &Pack) -> Result<Vec<u8>, XlsxError> {
    let (basis, contents) = (pack.setup.basis(), Contents::of(pack));
    let company = basis.settings.text(P::Company);
    let date = basis.valuation_date().map(|date| format!("At {}", date.in_words())).unwrap_or_default();
    let corners = Corners { top_left: &company, top_right: &date, bottom_left: TITLE };

    let mut summary = Summary::new(&contents, corners)?;
    let sheets = match contents.members.is_empty() {
        true => summary.no_figures().map(|()| Vec::new())?,
        false => calculation(&contents, &mut summary, corners)?,
    };
    summary.left_out()?;
    let index: Vec<_> = sheets.iter().map(|(sheet, about)| (sheet.name(), about.clone())).collect();
    let mut workbook = style::workbook(TITLE, &company)?;
    workbook.push_worksheet(summary.finish(&index, corners)?);
    sheets.into_iter().for_each(|sheet| workbook.push_worksheet(sheet.0));
    style::save(workbook)
}

/// The sheets in the order in which each uses those before it.
fn calculation(contents: &Contents, summary: &mut Summary, corners: Corners) -> Result<Sheets, XlsxError> {
    fn keep<T>(sheets: &mut Sheets, (made, sheet): (T, Worksheet), about: &str) -> T {
        sheets.push((sheet, about.into()));
        made
    }
    let (mut sheets, audiences) = (Sheets::new(), contents::audiences(&contents.members));
    let about = "The number of scenarios, tax, investment expense and the profit shares.";
    let inputs = keep(&mut sheets, Inputs::write(contents, &audiences, corners)?, about);
    let (mut rates, mut markets, mut groups) = (Vec::new(), Vec::new(), Vec::new());
    for series in Rates::needed(&audiences) {
        let about = "A line for each scenario and a column for each step. Paste other scenarios here.";
        rates.push(keep(&mut sheets, Rates::write(contents, series, corners)?, about));
    }
    for audience in audiences.iter().enumerate() {
        let about = "Each scenario's discount factors and earned rates.";
        markets.push(keep(&mut sheets, Market::write(contents, audience, (&inputs, &rates), corners)?, about));
    }
    let given = |member: &Member| {
        (&inputs, markets.iter().find(|market| market.view == member.view).expect("every view has a market"))
    };
    let mut example = None;
    if let Some(chosen) = contents.example() {
        let (label, written) =
            (policy::label(contents, chosen), policy::write(contents, chosen, given(chosen.0), corners)?);
        let about = format!("{label}: its fund and its cash flow in each scenario.");
        example = Some((label, chosen.1, keep(&mut sheets, written, &about)));
    }
    for (number, member) in (1..).zip(&contents.members) {
        let written = group::write(contents, (&format!("Group {number}"), member), given(member), corners)?;
        groups.push((member, keep(&mut sheets, written, &group::label(contents, member))));
    }

    let products: Vec<_> = groups.chunk_by(|one, other| one.0.group.product == other.0.group.product).collect();
    let named = products.iter().map(|groups| (contents.product_name(groups[0].0.group.product), *groups));
    let mut scopes = Vec::new();
    for (label, groups) in [("All groups", &groups[..])].into_iter().chain(named.filter(|_| products.len() > 1)) {
        let points = groups.iter().flat_map(|group| group.0.group.points()).collect();
        scopes.push(Scope { label: label.into(), points, blocks: groups.iter().map(|group| &group.1).collect() });
    }
    if let Some((label, point, block)) = &example {
        scopes.push(Scope { label: label.clone(), points: vec![*point], blocks: vec![block] });
    }
    let about = "The liability and PVFP in each scenario.";
    let values = keep(&mut sheets, Values::write(contents, &scopes, (&inputs, &rates, &markets), corners)?, about);
    summary.figures(&scopes, &values)?;
    Ok(sheets)
}
