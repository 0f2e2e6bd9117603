"""The report's sentences on the support that a business case needs, and on how it is financed."""

from h2supply.appraisal.stored import StoredCase
from h2supply.config.appraisal import ALL_KINDS
from h2supply.readers.summary import counted


def needs_support(case: StoredCase) -> bool:
    """Return whether the case has a price at which it needs a premium or a grant."""
    if case.terms.price_eur_per_kg is None:
        return False
    keys = ("required_premium_eur_per_kg", "required_grant_share")
    return any(case.summary.get(key, 0) != 0 for key in keys)


def support_needed(case: StoredCase) -> str | None:
    """Return sentences on the premium, or else the grant, that makes the NPV zero at its price."""
    found, terms = case.summary, case.terms
    if terms.price_eur_per_kg is None or "required_grant_eur" not in found:
        return None
    if not needs_support(case):
        if terms.grants and terms.premium_eur_per_kg:
            return "At the assumed price it could do without the premium, or without the grants."
        return "At the assumed price it needs no premium and no grant."
    return f"{_premium_needed(case)} {_grant_needed(case)}"


def _premium_needed(case: StoredCase) -> str:
    premium, terms = case.summary["required_premium_eur_per_kg"], case.terms
    lead = "With the assumed grants, it" if terms.grants else "It"
    if premium is None:
        return "No premium can make it pay, since nothing is sold in the years that one is paid."
    at_price = f"at {terms.price_eur_per_kg:.2f} EUR/kg"
    if premium == 0:
        return f"{lead} needs no premium {at_price}."
    in_all = " in all" if terms.premium_eur_per_kg else ""
    years = int((case.cash_flow.index > terms.ready_year).sum())
    if terms.premium_years is not None:
        years = min(years, terms.premium_years)
    unindexed = ", not indexed to inflation," if terms.inflation else ""
    return (
        f"{lead} needs a premium of {premium:.2f} EUR/kg{in_all} for {counted(years, 'years')}"
        f"{unindexed} to break even {at_price}."
    )


def _grant_needed(case: StoredCase) -> str:
    share, terms = case.summary["required_grant_share"], case.terms
    if share == 0:
        lead = "With the assumed premium, it" if terms.premium_eur_per_kg else "It"
        return f"{lead} needs no grant."
    lead = "With the assumed premium" if terms.premium_eur_per_kg else "Without a premium"
    if share is None:
        return f"{lead}, even a grant of all {_eligible(case)} would not be enough."
    in_all = " in all" if terms.grants else ""
    return (
        f"{lead}, it needs a grant of {case.summary['required_grant_eur'] / 1e6:,.1f} M EUR"
        f"{in_all}, which is {share:.0%} of {_eligible(case)}."
    )


def _eligible(case: StoredCase) -> str:
    """Return words for the investment that grants apply to."""
    if "calendar_year" not in case.cash_flow:
        return "the first investment"
    return (
        "what every step builds" if case.terms.grants_every_step else "what the first step builds"
    )


def with_debt(case: StoredCase) -> str | None:
    """Return sentences on what a loan leaves to the equity, and on how well it is covered."""
    found, debt = case.summary, case.terms.debt
    if not debt or found["min_dscr"] is None:
        return None
    earns = "has no rate of return"
    if found["equity_irr"] is not None:
        earns = f"has a real IRR of {found['equity_irr']:.1%}"
    text = (
        f"With {debt.share:.0%} debt at {debt.rate:.1%} over {counted(debt.term_years, 'years')}, "
        f"the equity {earns}. The lowest debt service cover ratio (DSCR) is "
        f"{found['min_dscr']:.2f}, in year {found['min_dscr_year']}"
    )
    if found["min_dscr"] >= 1:
        return f"{text}."
    short = int((case.cash_flow["dscr"] < 1).sum())
    return (
        f"{text}. Earnings fall short of the instalment in {short} of the years, and the owners "
        "must then pay in."
    )


def tiles(case: StoredCase) -> list[tuple[str, str]]:
    """Return the headline figures on support and debt that apply, each with its label."""
    found, pairs = case.summary, []
    if premium := found.get("required_premium_eur_per_kg"):
        pairs.append((f"{premium:.2f} EUR/kg", "premium needed, at that price"))
    if grant_eur := found.get("required_grant_eur"):
        label = "or grant needed" if premium else "grant needed, at that price"
        pairs.append((f"{grant_eur / 1e6:,.1f} M EUR", label))
    if found.get("equity_irr") is not None:
        pairs.append((f"{found['equity_irr']:.1%}", "real IRR of the equity"))
    if found.get("min_dscr") is not None:
        pairs.append((f"{found['min_dscr']:.2f}", "lowest debt service cover"))
    return pairs


def grants_assumed(case: StoredCase) -> str:
    """Return the grants that are set in words, with what they pay. Without any, it is empty."""
    grants = case.terms.grants
    rest = "everything" if len(grants) == 1 else "the rest"
    shares = [f"{share:.0%} of {kind}" for kind, share in grants.items() if kind != ALL_KINDS]
    if ALL_KINDS in grants:
        shares.append(f"{grants[ALL_KINDS]:.0%} of {rest}")
    if not shares:
        return ""
    paid_eur = case.cash_flow["grants_eur"].sum()
    return f"{', '.join(shares)}: {paid_eur / 1e6:,.1f} M EUR towards {_eligible(case)}"


def conventions(case: StoredCase) -> list[str]:
    """Return a sentence for each option that changes how the cash flow is drawn up."""
    terms, sentences = case.terms, []
    if terms.construction_years > 1:
        sentences.append(
            f"Construction takes {terms.construction_years} years and is paid in equal parts, so "
            f"sales start in year {terms.construction_years}."
        )
    if terms.stack_replacement:
        eur = case.cash_flow["stacks_eur"]
        if eur.any():
            sentences.append(
                "Stacks are replaced when their hours run out, first in year "
                f"{eur.gt(0).idxmax()}, for {eur.sum() / 1e6:,.1f} M EUR in all."
            )
        else:
            sentences.append("No new stack runs out of hours, so none is paid for.")
    if terms.inflation:
        sentences.append(
            f"The selling price and the costs rise with inflation of {terms.inflation:.1%} a year, "
            "while any premium, depreciation and debt do not."
        )
    if terms.debt:
        sentences.append(
            "The NPV and its IRR are the project's, before financing. The DSCR is the operating "
            "cash flow after tax and stacks, over interest and repayment. Renewals of assets are "
            "paid from equity, and are not in it."
        )
    return sentences
