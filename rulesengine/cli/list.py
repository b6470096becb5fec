"""`rulesengine list`"""

from rulesengine.cli import options


def command(specs: options.Specs = None) -> None:
    """Show specs with their variants, revisions, outputs and the inputs that each needs.

    \b
    Example:
      rulesengine list tsx60_vix
    """
    from rulesengine.analysis.pipeline import load_model
    from rulesengine.review.catalogue import describe

    print("\n\n".join("\n".join(describe(load_model(s))) for s in options.chosen_specs(specs)))
