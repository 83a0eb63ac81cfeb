"""A provider in one cell: `weibull; shape = 3.5; scale = 45 yr`."""

import re
from collections.abc import Mapping

from gridrel.formats.tables.names import escape, unescape
from gridrel.language import tr
from gridrel.model.providers.registry import BUILT_IN
from gridrel.model.units import BadValueError

# A value may hold spaces, commas and semicolons, so only the next `name =` ends it.
_PARAMETER = re.compile(r"(?:^|(?<=[ ;,:]))([^\W\d][\w-]*) ?=")
_REMEDY = tr("write the name and then the parameters, as in: weibull; shape = 3.5; scale = 45 yr")


def spell_model(texts: Mapping[str, str]) -> str:
    parameters = (f"{label} = {_spell_value(text)}" for label, text in texts.items() if label != "name")
    return "; ".join([texts["name"], *parameters])


def _spell_value(text: str) -> str:
    if text and escape(text) == text and not re.search('[="]|[;,:]$', text):
        return text
    return '"' + escape(text).replace('"', "&#34;").replace("=", "&#61;") + '"'


def model_texts(text: str) -> dict[str, str]:
    """The name and the parameters. Raises BadValueError."""
    name, *rest = (part.lstrip().rstrip(" ;,:") for part in _PARAMETER.split(text))
    if not name:
        raise BadValueError(tr("does not start with the name of a model"), _REMEDY)
    if ";" in name or "=" in name:
        raise BadValueError(tr("has a parameter with no name, or with no = after it"), _REMEDY)
    texts = {"name": name}
    for label, value in zip(rest[::2], rest[1::2], strict=True):
        if name.casefold() in BUILT_IN:
            label = label.casefold()
        if label in texts:
            raise BadValueError(tr("states {label} twice", label=label), tr("keep one"))
        texts[label] = unescape(value[1:-1]) if re.fullmatch('".*"', value) else value
    return texts
