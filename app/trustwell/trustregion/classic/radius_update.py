"""How the classic method's trust radius follows the outcome of a step."""

from trustwell.trustregion.parameters import Settings


def next_radius(radius: float, verdict: str, largest: float, settings: Settings) -> float:
    """Δ′ = min(expansion · Δ, largest) if ρ ≥ η₂;  Δ if ρ ≥ η₁;  else contraction · Δ.

    ρ is the actual gain over the predicted one, which `Settings.verdict` names. The rule is that of
    Wang's thesis.
    """
    if verdict == "good":
        return min(radius * settings.expansion, largest)
    return radius if verdict == "satisfactory" else radius * settings.contraction
