"""An explanation as one page that folds."""

from markupsafe import Markup

from rulesengine.review.explain import text
from rulesengine.review.explain.steps import Explanation, Step
from rulesengine.runtime.depth import deep_stack
from rulesengine.site.render import render
from rulesengine.site.typeset import typeset

_OPEN_LEVELS = 2


def explain_page(found: Explanation) -> str:
    homes = found.root.homes()
    with deep_stack():
        return render(
            "explain.html",
            found=found,
            homes=homes,
            ids={step: number for number, step in enumerate(found.root.walk(), 1)},
            unfolded=_unfolded(found, homes),
            text=text,
            typeset=_typeset,
        )


def _typeset(step: Step) -> Markup:
    if step.tree is None:
        return Markup("<code>{}</code>").format(step.formula)
    node, rules, table = step.tree
    return typeset(node, rules, table=table)


def _unfolded(found: Explanation, homes: dict[Step, Step]) -> set[Step]:
    """The day's first levels, and the way to each event and to each table that sorts rows out."""
    unfolded = {found.root}
    for step in homes:
        way = [step]
        while way[-1] is not found.root:
            way.append(homes[way[-1]])
        sorts = step.kind == "table" and step.listing and step.listing.telling > _OPEN_LEVELS
        of_the_day = all(above.date in ("", found.date) for above in way)
        if of_the_day and (sorts or step.events or len(way) <= _OPEN_LEVELS):
            unfolded.update(way)
    return unfolded
