//! One account policy projected on the forward rates, plainly and slowly, with none of the engine's code.

use std::collections::BTreeMap;

/// Tables by policy year, whose last rate continues.
pub const TABLES: [(&str, &[f64]); 2] =
    [("Pattern", &[1.0, 0.5, 0.0, 2.0, 0.25]), ("Charges", &[0.08, 0.06, 0.04, 0.02, 0.0])];

/// By column of `cashflows.csv`.
pub type Step = BTreeMap<&'static str, f64>;

/// From 1%, rising by 0.3 points a year to 7%.
pub fn forward(year: usize) -> f64 {
    0.01 + 0.003 * year.min(20) as f64
}

fn discount(months: usize) -> f64 {
    let years: f64 = (0..months / 12).map(|year| 1.0 + forward(year)).product();
    (1.0 + forward(months / 12)).powf(-((months % 12) as f64) / 12.0) / years
}

/// The Black-Scholes value of the index's rise from 1 up to `cap`, at a volatility of 15%.
pub fn call_spread(level: f64, cap: f64, rate: f64, years: f64) -> f64 {
    let (deviation, v) = (0.15 * years.sqrt(), (1.0 + rate).powf(-years));
    let normal = |x: f64| libm::erfc(-x / 2.0_f64.sqrt()) / 2.0;
    let call = |strike: f64| {
        let d1 = (level / (strike * v)).ln() / deviation + deviation / 2.0;
        level * normal(d1) - strike * v * normal(d1 - deviation)
    };
    call(1.0) - call(1.0 + cap)
}

fn take(account: &mut f64, amount: f64) -> f64 {
    let taken = amount.min(*account);
    *account -= taken;
    taken
}

/// The steps of a policy typed as `name=value` pairs, and its liability with claims at each step's end.
pub fn project(pairs: &str, per_year: usize) -> (Vec<Step>, f64) {
    let typed: BTreeMap<_, _> = pairs.split_whitespace().filter_map(|pair| pair.split_once('=')).collect();
    let word = |name: &str| typed.get(name).copied().unwrap_or("");
    let or = |name: &str, blank: f64| if word(name).is_empty() { blank } else { word(name).parse().unwrap() };
    let (x, has) = (|name: &str| or(name, 0.0), |name: &str| !word(name).is_empty());
    let in_year = |name: &str, year: usize, blank| match TABLES.iter().find(|table| table.0 == word(name)) {
        Some((_, rates)) => rates[year.min(rates.len() - 1)],
        None => or(name, blank),
    };
    let (dt, months) = (1.0 / per_year as f64, 12 / per_year);
    let (grow, decrement) = (|rate: f64| (1.0 + rate).powf(dt), |rate: f64| 1.0 - (1.0 - rate.min(1.0)).powf(dt));
    let zero_rate = |k: usize, term: &str| {
        let years: usize = term.strip_suffix('Y').map_or(1, |years| years.parse().unwrap());
        (discount(k * months) / discount(k * months + 12 * years)).powf(1.0 / years as f64) - 1.0
    };

    let date: Vec<usize> = word("issue_date").split('-').map(|part| part.parse().unwrap()).collect();
    let months_begun = (2025 - date[0]) * 12 + 1 - date[1];
    let (elapsed, term) = (months_begun.div_ceil(months), x("term") as usize * per_year);
    let income_start = has("withdrawal_guarantee").then(|| (x("first_withdrawal_year") as usize - 1) * per_year);
    let rolls_up =
        |index: usize| (index + 1).is_multiple_of(per_year) && income_start.is_none_or(|start| index < start);
    let on_base = |name| word(name) == "benefit_base";
    let has_base = income_start.is_some() || on_base("death_guarantee") || on_base("maturity_guarantee_on");
    let is_kept = has_base || has("death_guarantee") || has("maturity_guarantee") || has("minimum_cash_value");
    let cover = |account: f64| {
        let level = x("sum_assured") + if word("death_benefit_option") == "B" { account } else { 0.0 };
        level.max(account * or("corridor", 1.0))
    };
    let anniversary = |base: f64, account: f64, index: usize| {
        let age = x("issue_age") + ((index + 1) / per_year) as f64;
        let ratchets = word("ratchet") == "yes" && age <= or("ratchet_age", 999.0);
        (base * (1.0 + x("rollup"))).max(if ratchets { account } else { 0.0 })
    };

    let (mut account, mut paid, mut base) = (x("account_value"), x("premiums_paid"), x("benefit_base"));
    let (mut shadow, mut floor, mut alive) = (x("shadow_account"), x("guaranteed_cash_value"), or("count", 1.0));
    let (mut followed, mut budget, mut credit) = (or("book_yield", f64::NAN), 0.0, 0.0);
    let (mut steps, mut liability, q) = (Vec::new(), 0.0, decrement(x("mortality")));
    for (k, index) in (elapsed..term).enumerate() {
        let (year, one_year, ends_year) = (index / per_year, zero_rate(k, "1Y"), (index + 1).is_multiple_of(per_year));

        // The declared rate or the option budget.
        let is_book = word("crediting_base") == "book_yield";
        if !is_book && (k > 0 || followed.is_nan()) {
            let market = zero_rate(k, word("crediting_base")) + x("asset_spread");
            followed =
                if k == 0 { market } else { followed + (market - followed) * dt / or("crediting_lag_years", dt) };
        }
        let weight = if has("planned_rate") { 1.0 - k as f64 * dt / or("planned_rate_years", f64::MAX) } else { 0.0 };
        let rate = weight.max(0.0) * x("planned_rate") + (1.0 - weight.max(0.0)) * (followed - x("pricing_spread"));
        if is_book {
            followed += (one_year + x("asset_spread") - followed) * dt / x("book_turnover_years");
        }
        if k == 0 || index.is_multiple_of(per_year) {
            let share = or("participation", 1.0);
            budget = rate.max(share * call_spread(1.0, x("minimum_cap") / share, one_year, 1.0));
            credit = budget * (1.0 + one_year);
        }
        let (offered, growth) = match word("crediting") {
            "fund" => (0.0, discount(k * months) / discount((k + 1) * months)),
            "indexed" => (budget, if ends_year { 1.0 + credit } else { 1.0 }),
            _ => (rate.max(x("guaranteed_rate")), grow(rate.max(x("guaranteed_rate")))),
        };
        if k == 0 && elapsed.is_multiple_of(per_year) && date[1..] != [1, 1] {
            // The step that has begun ends with an anniversary, which the model point has not seen.
            let gone = ((months_begun - 1) % 12) as f64 + if date[2] == 1 { 1.0 } else { 0.5 };
            account *=
                if word("crediting") == "indexed" { 1.0 + budget * (1.0 + one_year).powf(gone / 12.0) } else { 1.0 };
            base = if rolls_up(index - 1) { anniversary(base, account, index - 1) } else { base };
        }

        // Premium, withdrawals, charges and growth.
        let is_due = if word("premium_frequency") == "single" { index == 0 } else { index.is_multiple_of(per_year) };
        let premium = if is_due { x("premium") * in_year("premium_factor", year, 1.0) } else { 0.0 };
        (account, paid, base) = (account + premium * (1.0 - x("premium_load")), paid + premium, base + premium);
        let (rider_due, before) = (x("rider_fee") * dt * if has_base { base } else { paid }, account);
        let is_income = income_start.is_some_and(|start| index >= start);
        let withdrawal = if is_income {
            base * x("withdrawal_guarantee") * dt
        } else {
            account * decrement(x("partial_withdrawal"))
        };
        let drawn = take(&mut account, withdrawal);
        let reduced = |amount: f64| match word("guarantee_reduction") {
            "amount" => (amount - withdrawal).max(0.0),
            "" if before > 0.0 => amount * (1.0 - drawn / before),
            _ => amount,
        };
        (paid, base) = (reduced(paid), if is_income { base } else { reduced(base) });
        let fee = if account < or("policy_fee_below", f64::MAX) { x("policy_fee") } else { 0.0 };
        take(&mut account, (fee + x("fee_per_sum_assured") * x("sum_assured")) * dt);
        let insurance = (cover(account) - account) * decrement(x("cost_of_insurance"));
        take(&mut account, insurance);
        let rider_fee = take(&mut account, rider_due);
        let is_empty = account == 0.0;
        account *= growth * (1.0 - decrement(x("fund_charge")));
        let management_fee = account * decrement(x("management_fee"));
        account -= management_fee;
        if has("minimum_cash_value") {
            floor =
                (floor + premium * x("minimum_cash_value") - withdrawal).max(0.0) * grow(x("minimum_cash_value_rate"));
        }
        if has("shadow_rate") {
            shadow += premium * (1.0 - x("shadow_premium_load")) - withdrawal - x("shadow_policy_fee") * dt;
            shadow -= (cover(shadow.max(0.0)) - shadow.max(0.0)) * decrement(x("shadow_cost_of_insurance"));
            shadow *= grow(x("shadow_rate"));
        }
        base = if rolls_up(index) { anniversary(base, account, index) } else { base };

        // Benefits.
        let guaranteed = |name| if on_base(name) { base } else { paid };
        let on_death =
            cover(account).max(floor).max(if has("death_guarantee") { guaranteed("death_guarantee") } else { 0.0 });
        let at_maturity = account.max(floor).max(x("maturity_guarantee") * guaranteed("maturity_guarantee_on"));
        let charged = if word("surrender_charge_on") == "premiums_paid" { paid } else { account };
        let value_in = |year| {
            let on_cover = x("surrender_charge_per_sum_assured") * x("sum_assured");
            (account - in_year("surrender_charge", year, 0.0) * charged - on_cover).max(floor)
        };
        let on_surrender = value_in(year);

        // Behaviour.
        let (mut added, mut multiple, exponent) = (0.0, 1.0, or("dynamic_lapse_exponent", 1.0));
        match word("dynamic_lapse") {
            "rate_gap" => {
                let gap = zero_rate(k, word("competitor_term")) - x("competitor_spread") - offered;
                added = x("dynamic_lapse_factor") * (100.0 * gap.max(0.0)).powf(exponent);
            }
            "moneyness" => {
                let most = x("maturity_guarantee").max(if has("death_guarantee") { 1.0 } else { 0.0 });
                let moneyness = if has_base { base } else { most * paid } / account.max(1e-9);
                multiple = (1.0 - x("dynamic_lapse_factor") * (moneyness - 1.0)).clamp(0.0, 1.0);
            }
            "value_ratio" => {
                let (start, v) = (income_start.unwrap(), (1.0 - q) / grow(zero_rate(k + 1, "1Y")));
                let rollups = (index + 1..start).filter(|later| rolls_up(*later)).count();
                let income = base * (1.0 + x("rollup")).powi(rollups as i32) * x("withdrawal_guarantee") * dt;
                let value: f64 =
                    (start.max(index + 1)..term).map(|due| income * v.powi((due - index - 1) as i32)).sum();
                multiple = (on_surrender / value.max(1e-9)).powf(exponent);
            }
            _ => {}
        }
        let has_rider = has_base || has("death_guarantee") || has("maturity_guarantee");
        if account.max(on_surrender) == 0.0 && (income_start.is_some() || has_rider && !has("sum_assured")) {
            (added, multiple) = (0.0, 0.0);
        }
        let due = x("shock_lapse_year") as usize * per_year;
        let is_shocked = index + 1 == due || k == 0 && index == due && date[1..] != [1, 1];
        let shock = if is_shocked { x("shock_lapse") * multiple } else { 0.0 };
        let staying = (1.0 - decrement(x("lapse") * multiple + added)) * (1.0 - shock.min(1.0));
        let deaths = alive * q;
        let lapses = (alive - deaths) * if is_empty && shadow <= 0.0 && !is_kept { 1.0 } else { 1.0 - staying };
        let waited = ((alive - deaths) * (1.0 - decrement(x("lapse") * multiple + added)) * shock.min(1.0)).min(lapses);
        let after_waiting = match index + 1 {
            end if end != due => on_surrender,
            end if end == term => account.max(floor),
            _ => value_in(year + 1).max(on_surrender),
        };
        let surrenders =
            |part: &dyn Fn(f64) -> f64| (lapses - waited) * part(on_surrender) + waited * part(after_waiting);
        let maturities = if index + 1 == term { alive - deaths - lapses } else { 0.0 };
        let remaining = alive - deaths - lapses - maturities;

        let share = or("reinsured_share", if has("retention") { 1.0 } else { 0.0 });
        let ceded = share * (on_death - account - x("retention")).max(0.0);
        let ceded_premiums = alive * ceded * decrement(or("reinsurance_rate", x("mortality")));
        let insured = if is_empty && (is_kept || has("shadow_rate")) { 0.0 } else { cover(account) };
        let shortfall = alive * (withdrawal - drawn)
            + deaths * (on_death - insured)
            + surrenders(&|paid| (paid - account).max(0.0))
            + maturities * (at_maturity - account);
        let claims = deaths * (on_death - ceded) + surrenders(&|paid| paid) + maturities * at_maturity;
        liability += (alive * (withdrawal - premium) + ceded_premiums) * discount(k * months)
            + (claims + alive * management_fee * (1.0 - x("revenue_sharing"))) * discount((k + 1) * months);
        steps.push(Step::from([
            ("in_force", alive),
            ("deaths", deaths),
            ("lapses", lapses),
            ("premiums", alive * premium),
            ("withdrawals", alive * withdrawal),
            ("rider_fees", alive * rider_fee),
            ("death_claims", deaths * on_death),
            ("surrender_claims", surrenders(&|paid| paid)),
            ("maturity_claims", maturities * at_maturity),
            ("guarantee_claims", shortfall),
            ("reinsurance_premiums", ceded_premiums),
            ("reinsurance_recoveries", deaths * ceded),
            ("closing_accounts", remaining * account),
        ]));
        alive = remaining;
    }
    (steps, liability)
}
