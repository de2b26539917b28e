"""How every benchmark prints a figure beside its target."""


def report(
    label: str, figure: float, *, at_most: float | None = None, at_least: float | None = None
) -> None:
    if at_most is not None:
        target, met = f"at most {at_most:g}", figure <= at_most
    else:
        target, met = f"at least {at_least:g}", figure >= at_least
    shown = f"{figure:.0f}" if figure >= 100 else f"{figure:.3g}"
    print(f"{label}: {shown} (target: {target}) {'met' if met else 'MISSED'}", flush=True)
