//! Which parameter an unused column or table may have been meant for. A hint leads to a warning and never to a reading,
//! so it can be far looser than a synonym.

use crate::basis::Parameter as P;
use crate::basis::name;
use crate::basis::parameter::Kind;

/// Each parameter, words of which its name would have one, and words of which it would have one as well, if any.
const WORDS: [(P, &str, &str); 22] = [
    (
        P::Count,
        "count cnt policies pols lives contracts weight weights qty quantity scaling grossup nop contrats polices polizas pólizas vertraege verträge anzahl stück stueck nombre 件数 건수",
        "",
    ),
    (P::Count, "num no nb nbr n total", "of if inforce force insureds members"),
    (
        P::PremiumFrequency,
        "mode modal freq frequency billing instalments installments periodicity zahlweise fractionnement periodicite périodicité paymode payfreq 払方 払込方法 缴费方式 납입주기",
        "",
    ),
    (P::PremiumTerm, "ppt beitragszahlungsdauer beitragszahldauer beitragsdauer zahldauer paidup 払込期間 缴费期", ""),
    (
        P::PremiumTerm,
        "pay paying payment payments paid prem premium",
        "term years yrs period duration until up end limited",
    ),
    (P::Term, "maturity expiry expiration expires laufzeit 保険期間", ""),
    (P::ProfitShareFund, "bonus bonuses reversionary dividend dividends", ""),
    (P::MortalityFactor, "rating loading substandard em emr", ""),
    (P::MortalityFactor, "mort mortality qx", "mult multiple multiplier factor fac pct adj load"),
    (P::MortalityImprovement, "improvement improvements", ""),
    (P::ReinsuredShare, "ceded cession reins reinsured reinsurance quota", ""),
    (P::Retention, "retained", ""),
    (P::SurrenderCharge, "surrender surr", "charge charges penalty penalties fee fees"),
    (P::Lapse, "lapse lapses persistency storno 解約率 退保率", ""),
    (P::Commission, "commission commissions comm provision", ""),
    (P::ExpensePerPolicy, "expense expenses kosten", ""),
    (P::TechnicalRate, "rechnungszins 予定利率", ""),
    (P::TechnicalRate, "valuation pricing tech technical reserve reserving", "interest int"),
    (P::GuaranteedRate, "guaranteed guarantee gtd guar minimum min", "rate interest int crediting"),
    (P::FundCharge, "amc fmc", ""),
    (P::DeathBenefitOption, "dbo", ""),
    (P::DeathBenefitOption, "db death", "option opt"),
];

const MONTHLY: &str = "mly qly hly mthly monthly quarterly mensuel mensual mensile monatlich 月払 月缴 月繳 월납";

/// What policy systems run together with another word, as in `BILLFREQ` and `STATCD`.
const STARTS: &str = "policy pol prem bill pay mort p";
const ENDS: &str = "code cd ind flag flg type typ datum date dt";

/// The heading, and then its words again with those taken off.
pub fn spaced(typed: &str) -> String {
    let mut all = typed.to_string();
    for word in name::words(typed) {
        let start =
            STARTS.split(' ').find(|start| word.starts_with(start) && word.len() > start.len() + 2).unwrap_or("");
        let end = ENDS.split(' ').find(|end| word.ends_with(end) && word.len() > end.len() + 2).unwrap_or("");
        let (rest, stem) = (&word[start.len()..], &word[..word.len() - end.len()]);
        all += &format!(" {start} {rest} {stem} {} {end}", rest.strip_suffix(end).unwrap_or(""));
    }
    all
}

pub fn for_name(typed: &str) -> impl Iterator<Item = P> {
    let spaced = spaced(typed);
    // A year end or a count of months is no count of policies.
    let is_of_time = name::has_word(typed, "month months year years days");
    let suggests = move |hint: &&(P, &str, &str)| {
        name::has_word(&spaced, hint.1)
            && (hint.2.is_empty() || name::has_word(&spaced, hint.2))
            && !(hint.0 == P::Count && is_of_time)
    };
    let is_count = ["n", "nb", "num", "number", "units"].iter().any(|word| name::same(word, typed));
    WORDS.iter().filter(suggests).map(|hint| hint.0).chain(is_count.then_some(P::Count))
}

/// The parameters whose choices are the column's `values`, where those are telling: any column may hold yes and no.
pub fn for_values<'a>(values: impl Iterator<Item = &'a str> + Clone) -> impl Iterator<Item = P> {
    let are_among = |list: &str| values.clone().all(|value| list.split(' ').any(|word| name::same(word, value)));
    let has = |list: &str| values.clone().any(|value| list.split(' ').any(|word| name::same(word, value)));
    let is_frequency = are_among("0 1 2 4 12 00 01 02 04") && has("12")
        || are_among("a y s h q m") && has("q a y") && has("q m")
        || has(MONTHLY);
    let are_choices = move |parameter: &P| {
        let Kind::Choice(words) = parameter.spec().kind else { return false };
        let choice = |value: &str| words.iter().position(|all| all.iter().any(|word| name::same(word, value)));
        let is_telling = |value: &str| value.len() > 5 && choice(value).is_some();
        !parameter.is_setting() && values.clone().all(|value| choice(value).is_some()) && values.clone().any(is_telling)
    };
    is_frequency.then_some(P::PremiumFrequency).into_iter().chain(P::ALL.iter().copied().filter(are_choices).take(1))
}
