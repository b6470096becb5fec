"""`rulesengine new`"""

import json
import re
from pathlib import Path
from typing import Annotated

import typer

from rulesengine.language.locations import find_spec, folder_reader, read_spec_file, unfit_id
from rulesengine.runtime.errors import RulesEngineError

_TEMPLATE = Path(__file__).with_name("starter.yaml")


def command(
    name: Annotated[str, typer.Argument(help="The new spec's id, such as my_index.")],
    origin: Annotated[
        str | None,
        typer.Option("--from", metavar="SPEC", help="Copies this spec and its shared files."),
    ] = None,
) -> None:
    """Start a spec: a folder with a small commented one and made-up data that it runs on.

    \b
    Example:
      rulesengine new my_index
    """
    from rulesengine.language.records import json_schema
    from rulesengine.sample.starter import starter_prices

    folder = Path(name)
    if advice := unfit_id(name):
        raise RulesEngineError(f"'{name}' cannot be the id of a spec. {advice}")
    if origin:
        return _copy(origin, name)
    if folder.exists():
        raise RulesEngineError(f"{folder} exists already. Choose another name.")
    spec, data = folder / f"{name}.yaml", folder / "data"
    data.mkdir(parents=True)
    spec.write_text(_TEMPLATE.read_text("utf-8").replace("my_index", name), "utf-8")
    (folder / "spec.schema.json").write_text(json.dumps(json_schema(), indent=1), "utf-8")
    (data / "prices.csv").write_text(starter_prices(), "utf-8")
    (data / "README.txt").write_text("These prices are made up.\n", "utf-8")
    print(f"Wrote {spec}, with made-up prices in {data}. Try:\n")
    print(f"  rulesengine check {spec}\n  rulesengine run {spec} --data {data}")
    print(f"  rulesengine serve {spec}")
    return None


def _copy(origin: str, name: str) -> None:
    from rulesengine.language.diagnostics import Report
    from rulesengine.language.imports import read_bundle
    from rulesengine.language.source import decode

    path, copy = find_spec(origin), Path(f"{name}.yaml")
    if copy.exists():
        raise RulesEngineError(f"{copy} exists already. Choose another name.")
    content = read_spec_file(path)
    bundle = read_bundle(str(path), content, folder_reader(path.parent), Report())
    for used, file in bundle.shared.items() if bundle else ():
        if not (place := Path(f"{used}.yaml")).exists():
            place.parent.mkdir(parents=True, exist_ok=True)
            place.write_text(file.span.file.text, "utf-8")
            print(f"Wrote {place}.")
        elif decode(read_spec_file(place)) != file.span.file.text:
            print(f"Kept your {place}, which differs from that of {origin}. The copy uses yours.")
    copy.write_text(re.sub(r"(?m)^id:.*$", f"id: {name}", decode(content), count=1), "utf-8")
    print(f"Wrote {copy}. After an edit, try: rulesengine diff {origin} {copy}")
