"""Which regime the evidence favours."""


def favoured(eta_high: float, tau_low: float) -> str:
    """Judge by the upper end of η's interval and the lower end of tail Kendall's tau's.

    Dependence has η = 1 and a positive tau, and the classification needs both to agree. At the
    sizes of real samples η̂ falls well short of 1 for a dependent Student pair too, so
    independence needs an interval that ends below 0.8, a figure chosen by simulation.
    """
    if eta_high >= 1 and tau_low > 0:
        return "dependent"
    if eta_high < 0.8 and not tau_low > 0:
        return "independent"
    return "cannot tell"
