//! The `Actuals` sheet: the period's cash flows, returns and capital movements.

use super::cell::Cell;
use super::overrides::product_named;
use super::value::choice;
use super::{ACTUALS, Reader};
use crate::basis::Product;
use crate::basis::choice::Choice;
use crate::basis::previous::{Actual, Item};
use crate::basis::problem::Fault;

/// Over one period. Anything beyond is a percentage typed as a number.
const RETURNS: std::ops::RangeInclusive<f64> = -0.95..=1.5;

impl Reader<'_> {
    /// The rows that a valuation with no previous one can use. A product may have closed, so a name that is not
    /// among `products` is kept as it is typed.
    pub(super) fn acquisition_expenses(&mut self, products: &[Product], warns_of_rest: bool) -> Vec<Actual> {
        let (mut rows, rest): (Vec<_>, Vec<_>) =
            self.actuals(None).unwrap_or_default().into_iter().partition(|row| row.item == Item::AcquisitionExpenses);
        if let Some(actual) = rest.first().filter(|_| warns_of_rest) {
            let but = if rows.is_empty() { "" } else { " but for acquisition_expenses" };
            let message = format!("{ACTUALS} is not used{but}, because there is no previous valuation");
            self.problems.warning(&actual.place, message, "name last period's valuation in the setting previous");
        }
        for name in rows.iter_mut().filter_map(|row| row.product.as_mut()) {
            product_named(name, products).into_iter().for_each(|product| name.clone_from(&product.name));
        }
        rows
    }

    /// `products` are those that a row may name, where they are known.
    pub(super) fn actuals(&mut self, products: Option<&[Product]>) -> Option<Vec<Actual>> {
        let sheet = self.sheet(ACTUALS)?;
        sheet.list_unused(&["item", "product", "amount"], self.problems);
        let [items, amounts] = sheet.all_required(["item", "amount"], self.problems)?;
        let names = sheet.column("product");
        let mut actuals: Vec<Actual> = Vec::new();
        for row in sheet.records() {
            let item = self.problems.accept(choice("item", Item::WORDS, row.get(items)), || row.place(items));
            let Some(item) = item.and_then(|value| value.choice::<Item>()) else { continue };
            let is_used = products.is_some() || item == Item::AcquisitionExpenses;
            let product = match names.filter(|names| is_used && row.get(*names) != Cell::Empty) {
                Some(names) => {
                    let product = product_of(item, row.get(names), products);
                    let Some(product) = self.problems.accept(product, || row.place(names)) else { continue };
                    Some(product)
                }
                None => None,
            };
            let place = row.place(amounts);
            // An item with no amount went as expected.
            let Some(cell) = Some(row.get(amounts)).filter(|cell| *cell != Cell::Empty) else { continue };
            let Some(amount) = self.problems.accept(amount_of(item, cell), || place.clone()) else { continue };
            let overlaps = |earlier: &&Actual| {
                earlier.item == item && (earlier.product == product || earlier.product.is_none() || product.is_none())
            };
            if let Some(earlier) = actuals.iter().find(overlaps).filter(|_| is_used) {
                let help = format!("give it once for each product, or once in total; see also {}", earlier.place);
                self.problems.error(&place, format!("{} is given twice", item.name()), help);
            }
            actuals.push(Actual { item, product, amount, place });
        }
        self.check_parts(&actuals);
        Some(actuals)
    }

    fn check_parts(&mut self, actuals: &[Actual]) {
        for whole in actuals.iter().filter(|row| row.item == Item::Expenses) {
            let is_within = |row: &&Actual| whole.product.is_none() || row.product == whole.product;
            let parts = actuals.iter().filter(|row| row.item == Item::AcquisitionExpenses).filter(is_within);
            if parts.map(|row| row.amount).sum::<f64>() > whole.amount * (1.0 + 1e-12) {
                let message = "expenses are less than acquisition_expenses, which are a part of them";
                self.problems.error(&whole.place, message, "give all the expenses here, those of selling included");
            }
        }
    }
}

fn product_of(item: Item, cell: Cell, products: Option<&[Product]>) -> Result<String, Fault> {
    if !item.is_by_product() {
        return Err(Fault::new(format!("{} belongs to the whole company", item.name()), "clear the product"));
    }
    let typed = cell.label("product")?;
    products.map_or(Ok(typed.to_string()), |products| Ok(product_named(&typed, products)?.name.clone()))
}

fn amount_of(item: Item, cell: Cell) -> Result<f64, Fault> {
    let (name, amount) = (item.name(), cell.number(item.name())?);
    match amount {
        _ if item.is_return() && RETURNS.contains(&amount) => Ok(amount),
        _ if item.is_return() => Err(cell.fault(name, "type the period's return, from -95% to 150%, such as 4.5%")),
        _ if cell.text().contains('%') => Err(cell.fault(name, "type an amount, not a percentage")),
        _ if amount.abs() > 1e18 => Err(cell.fault(name, "type a smaller amount")),
        ..0.0 if !item.may_be_negative() => Err(cell.fault(name, "type it as a positive amount, whether in or out")),
        _ => Ok(amount),
    }
}
