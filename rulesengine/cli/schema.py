"""`rulesengine schema`"""

import json


def command() -> None:
    """Print the JSON Schema of specs, with which editors complete keys and show help.

    \b
    Example:
      rulesengine schema > spec.schema.json
    """
    from rulesengine.language.records import json_schema

    print(json.dumps(json_schema(), indent=1))
