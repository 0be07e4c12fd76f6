//! The analysis of movement: the template, its chart, and the causes behind its lines.

pub mod traditional;

use super::labels;
use super::layout::money;
use crate::disclosure::Pack;
use crate::disclosure::movement::{Cause, Entry, Line, Movement, Position, Template};
use crate::report::model::{At, Block, Calculation, Cell, Chart, ChartKind, Format, RowStyle, Section, Series, Table};
use crate::value::measure::Measure;

const COLUMNS: [&str; 4] = ["Free surplus", "Required capital", "VIF", "MCEV"];
/// Of the opening value. A cause that moves less is rounding, and is not listed.
const NEGLIGIBLE: f64 = 1e-10;

pub fn section(pack: &Pack) -> Option<Section> {
    let (movement, previous) = (pack.movement.as_ref()?, pack.setup.basis().previous.as_ref()?);
    let total = movement.total();
    let source = if movement.is_published { "are as published" } else { "have been worked out again from its inputs" };
    let mut blocks = vec![
        Block::Paragraph(format!(
            "The movement covers the {} months since the valuation at {}, whose figures {source}. Every amount is \
             after tax.",
            movement.months,
            previous.date.in_words()
        )),
        Block::Table(with_returns(template("Analysis of MCEV earnings", &total), &total, movement.months)),
        Block::Chart(waterfall(&total)),
    ];
    let details = [
        ("Experience variances by cause", Line::Experience),
        ("Assumption changes, one by one", Line::Assumptions),
        ("Other operating variance", Line::OtherOperating),
        ("Economic variances", Line::Economic),
        ("Other non-operating variance", Line::OtherNonOperating),
        ("Closing adjustments", Line::ClosingAdjustments),
    ];
    blocks.extend(details.into_iter().filter_map(|(title, line)| causes(title, movement, line)).map(Block::Table));
    if [&movement.published.total, &pack.base.total].iter().any(|total| total.get(Measure::UnrealisedGains).is_none()) {
        blocks.push(Block::Paragraph(
            "Without a list of assets at both dates, market movements cover liabilities and unit funds only. Any gain \
             or loss on the company's own assets is in the investment return, or else is unexplained."
                .into(),
        ));
    }
    blocks.extend(new_business(pack, &total).map(Block::Table));
    Some(Section { title: "Analysis of movement".into(), sheet: "Movement", blocks })
}

pub fn by_product(pack: &Pack) -> Option<Section> {
    let movement = pack.movement.as_ref()?;
    let templates: Vec<Template> = (0..movement.segments.len()).map(|segment| movement.of_segment(segment)).collect();
    let headings =
        ["Opening", "New business", "Expected", "Experience", "Assumptions", "Economic", "Other", "Adjustments"];
    let mut summary =
        Table::new("Movement in MCEV by product", ["Product"].into_iter().chain(headings).chain(["Closing"]));
    for (segment, template) in movement.segments.iter().zip(&templates) {
        use Line::*;
        let groups: [&[Line]; 8] = [
            &[Opening],
            &[NewBusiness],
            &[ExpectedAtReference, ExpectedExcess],
            &[Experience],
            &[Assumptions],
            &[Economic],
            &[OtherOperating, OtherNonOperating],
            &[OpeningAdjustments, ClosingAdjustments],
        ];
        let mut cells = groups.map(|lines| money(lines.iter().map(|line| template[*line].mcev()).sum())).to_vec();
        summary.add_across(&mut cells, 1..=groups.len());
        summary.line(&segment.name, cells);
    }
    summary.total(RowStyle::Total, "Total", 0..summary.rows.len());
    let note = "Free surplus belongs to the company. What a product releases or draws in the period is passed to the \
                company as a closing adjustment. Risk capital is diversified over the whole company, so a change in one product \
                moves the cost of it in the others. The workbook has the whole template for each product.";
    let each = movement.segments.iter().zip(&templates);
    let each = each.map(|(segment, lines)| Table { workbook_only: true, ..template(&segment.name, lines) });
    let blocks = [summary.with_note(note)].into_iter().chain(each).map(Block::Table).collect();
    Some(Section { title: "Movement by product".into(), sheet: "Movement by product", blocks })
}

fn columns(table: &Table, amount: Position) -> Vec<Cell> {
    let mut cells = vec![money(amount.free_surplus), money(amount.required_capital), money(amount.vif)];
    table.add_across(&mut cells, 1..=3);
    cells
}

fn template(title: &str, lines: &Template) -> Table {
    let mut table = Table::new(title, [""].into_iter().chain(COLUMNS));
    for line in Line::ALL {
        let style = if line == Line::Closing { RowStyle::Total } else { RowStyle::Subtotal };
        match line.parts() {
            [] => table.line(line.label(), columns(&table, lines[line])),
            parts => table.total(style, line.label(), parts.iter().map(|part| *part as usize)),
        };
    }
    table
}

fn with_returns(mut table: Table, lines: &Template, months: usize) -> Table {
    if lines[Line::AdjustedOpening].mcev() <= 0.0 {
        return table.with_note("The return on MCEV is not meaningful, because the opening value is not above zero.");
    }
    let at = |line: Line| At { row: line as usize, column: COLUMNS.len() };
    for (label, line) in
        [("Operating return on MCEV", Line::OperatingEarnings), ("Total return on MCEV", Line::TotalEarnings)]
    {
        let ratio = Calculation::Ratio { of: at(line), to: at(Line::AdjustedOpening) };
        let cell = Cell::Derived(lines[line].mcev() / lines[Line::AdjustedOpening].mcev(), Format::Percent(1), ratio);
        table.line(label, [Cell::Empty, Cell::Empty, Cell::Empty, cell]);
    }
    let span = if months == 12 { "" } else { ", and are not annualised" };
    table.with_note(format!("VIF is the value of in-force business. Returns are on the adjusted opening MCEV{span}."))
}

fn waterfall(lines: &Template) -> Chart {
    use Line::*;
    let bars: [(&str, &[Line]); 9] = [
        ("Opening", &[Opening]),
        ("New business", &[NewBusiness]),
        ("Expected", &[ExpectedAtReference, ExpectedExcess]),
        ("Experience", &[Experience]),
        ("Assumptions", &[Assumptions]),
        ("Economic", &[Economic]),
        ("Other", &[OtherOperating, OtherNonOperating]),
        ("Adjustments", &[OpeningAdjustments, ClosingAdjustments]),
        ("Closing", &[Closing]),
    ];
    let values = bars.iter().map(|bar| bar.1.iter().map(|line| lines[*line].mcev()).sum()).collect();
    Chart {
        title: "From the opening to the closing MCEV".into(),
        kind: ChartKind::Waterfall { totals: vec![0, bars.len() - 1] },
        category_title: String::new(),
        categories: bars.iter().map(|bar| bar.0.into()).collect(),
        value_title: "Value".into(),
        format: Format::Money,
        series: vec![Series { name: "MCEV".into(), values }],
    }
}

fn label(cause: &Cause) -> String {
    match cause {
        Cause::Named(name) => name.to_string(),
        Cause::Changed(parameters) => {
            let first = parameters.iter().take(1).copied().map(labels::parameter);
            first.chain(parameters.iter().skip(1).copied().map(labels::in_sentence)).collect::<Vec<_>>().join(", ")
        }
    }
}

/// `None` where nothing moved.
fn causes(title: &str, movement: &Movement, line: Line) -> Option<Table> {
    let opening = movement.total()[Line::Opening];
    let least = NEGLIGIBLE * (opening.net_assets().abs() + opening.vif.abs());
    let matters = |entry: &&Entry| {
        let Position { free_surplus, required_capital, vif, .. } = entry.total();
        [free_surplus, required_capital, vif].iter().any(|amount| amount.abs() > least)
    };
    let mut table = Table::new(title, [""].into_iter().chain(COLUMNS));
    for entry in movement.on(line).filter(matters) {
        table.line(label(&entry.cause), columns(&table, entry.total()));
    }
    let rows = table.rows.len();
    table.total(RowStyle::Total, line.label(), 0..rows);
    (rows > 0).then_some(table)
}

fn new_business(pack: &Pack, lines: &Template) -> Option<Table> {
    let at_sale = pack.new_business.as_ref()?.at_sale.total[Measure::Vnb];
    let mut table = Table::new("New business, from its sale to the closing date", ["", "MCEV"]);
    table.line("Value of new business at point of sale", [money(at_sale)]);
    table.line("Interest, release from risk, and diversification", [money(lines[Line::NewBusiness].mcev() - at_sale)]);
    table.total(RowStyle::Total, Line::NewBusiness.label(), 0..2);
    Some(table.with_note(
        "New business is valued alone at its sale. In the movement it is what the policies add to the whole company \
         at the closing date if all goes as expected, with their profit so far. What the market and policyholders did \
         after the sale is in the economic and experience variances.",
    ))
}
