"""How the templates of the report and the QGIS project are filled."""

import jinja2


def templates_in(package: str, folder: str) -> jinja2.Environment:
    """Users' names are escaped, and a value that a template lacks is an error."""
    return jinja2.Environment(
        loader=jinja2.PackageLoader(package, folder),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
