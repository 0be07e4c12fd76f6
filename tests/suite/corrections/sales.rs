//! How many policies were sold, and what selling them cost.

use super::warnings;
use crate::builder::Inputs;
use crate::program::{embedval, run};
use crate::tolerance::assert_close;

fn sold(issued: &str) -> Inputs {
    let inputs = Inputs::new()
        .settings("tax_rate=25% cost_of_capital=0")
        .product("T", "benefit=term mortality=0.002 reserve=none lapse=0.3");
    inputs.point(
        "1",
        "T",
        &format!("issue_age=40 issue_date={issued} term=10 sum_assured=100000 premium=500 count=1000"),
    )
}

#[test]
fn ape_is_the_same_on_every_step() {
    for (issued, months) in
        [("2024-12-17", 15.0 / 31.0), ("2024-08-01", 5.0), ("2024-01-02", 11.0 + 30.0 / 31.0), ("2025-01-01", 0.0)]
    {
        let improving = sold(issued).product("T", "mortality_improvement=5% improvement_base_year=2020");
        let ape = |inputs: &Inputs, step: &str| inputs.clone().setting("time_step", step).value().total("ape");
        for step in ["annual", "quarterly", "monthly"] {
            assert_close(issued, ape(&sold(issued), step), 500_000.0 / (0.998_f64 * 0.7).powf(months / 12.0));
            assert_close(issued, ape(&improving, step), ape(&improving, "monthly"));
        }
    }
}

#[test]
fn new_business_bears_the_acquisition_expenses_that_were_paid() {
    let inputs = sold("2025-01-01").product("T", "expense_at_issue=100 issue_expense_per_premium=40%");
    let inputs = inputs.product("U", "family=account mortality=0 premium_frequency=single expense_at_issue=50");
    let inputs = inputs.point("2", "U", "issue_age=40 issue_date=2025-01-01 term=5 premium=9000 count=2000");
    let assumed = inputs.value();
    // 300,000 is assumed for T, and 100,000 for U.
    for (rows, more) in
        [("T,900000", [600_000.0, 0.0]), ("T,30000", [-270_000.0, 0.0]), (",600000", [150_000.0, 50_000.0])]
    {
        let paid = inputs.clone().sheet("Actuals", &format!("item,product,amount\nacquisition_expenses,{rows}"));
        assert_eq!(warnings(&paid).matches("warning").count(), 0);
        let results = run(paid.write(), &[]);
        for ((product, more), point) in ["T", "U"].into_iter().zip(more).zip(results.rows("new-business.csv")) {
            assert_close(rows, results.figure("base", product, "vnb"), assumed.product(product, "vnb") - 0.75 * more);
            assert_close(rows, point.number("vnb"), results.figure("minimum_capital", product, "vnb"));
        }
        assert_close("in force", results.total("mcev"), assumed.total("mcev"));
    }
}

#[test]
fn acquisition_expenses_that_cannot_be_right_or_be_used_are_not_passed_over() {
    let with = |issued, rows: &str| sold(issued).sheet("Actuals", &format!("item,product,amount\n{rows}"));
    assert!(warnings(&with("2025-01-01", "expenses,,5\nacquisition_expenses,,6")).contains("which are a part of them"));
    for inputs in [with("2020-01-01", "acquisition_expenses,,6"), with("2025-01-01", "acquisition_expenses,Trem,6")] {
        assert!(
            embedval("run", inputs.write().path(), &["--base-only"]).stderr.contains("in no value of new business")
        );
    }
}

#[test]
fn business_that_was_bought_is_not_new_and_business_that_was_sold_is_worth_nothing() {
    let inputs = sold("2024-06-01");
    let bought = run(inputs.clone().point("1", "T", "acquired_on=2024-10-01").write(), &["--base-only"]);
    assert!(!bought.path("new-business.csv").exists());
    assert_close("bought", bought.total("mcev"), inputs.value().total("mcev"));
    assert_eq!(inputs.clone().point("1", "T", "divested_on=2024-10-01").value().total("mcev"), 0.0);
    for dates in [
        "acquired_on=2024-05-31",
        "acquired_on=2025-01-02",
        "divested_on=2025-01-02",
        "acquired_on=2024-09-01 divested_on=2024-08-01",
    ] {
        assert!(
            warnings(&inputs.clone().point("1", "T", dates)).contains("a transfer that has taken place"),
            "{dates}"
        );
    }
}
