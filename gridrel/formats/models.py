"""A provider as the named texts that any file format can hold, and back."""

import os
from collections.abc import Mapping

from gridrel.formats.values import ValueReader
from gridrel.language import tr
from gridrel.model.fields import Record, from_values
from gridrel.model.findings import Findings, describe
from gridrel.model.problems import InputError, Problem
from gridrel.model.providers.protocol import Model, Provider
from gridrel.model.providers.registry import BUILT_IN, Plugin, built_in, name_of, plugin
from gridrel.model.units import LARGEST, AmbiguousCommaError, BadValueError, Quantity, Several

_ANY_NUMBER = Quantity("", "1.5", lowest=-(LARGEST**2), highest=LARGEST**2)


class ModelReader:
    """Reads equal texts once, so that all who state them share one model."""

    def __init__(self, findings: Findings, values: ValueReader) -> None:
        self._findings = findings
        self._values = values
        self._read: dict[frozenset[tuple[str, str]], Provider] = {}

    def read(self, owner: Record, texts: Mapping[str, str], line: int | None) -> None:
        """Give a new record the model that `texts` spell, or report why not."""
        key = frozenset(texts.items())
        if key not in self._read:
            before = len(self._findings.problems)
            model = self._model(owner, dict(texts), line)
            if model is None or len(self._findings.problems) > before:
                return
            self._read[key] = model
        vars(owner)["model"] = self._read[key]

    def _model(self, owner: Record, texts: dict[str, str], line: int | None) -> Provider | None:
        def report(fault: str, remedy: str) -> None:
            subject = self._findings.subject(owner, "model")
            self._findings.problems.append(Problem(fault, remedy, subject, self._findings.file, line))

        name = texts.pop("name", "").strip()
        if not name:
            report(tr("its model has no name"), tr('add one, such as name="weibull"'))
            return None
        if name.casefold() not in BUILT_IN:
            try:
                return plugin(name, {label.replace("-", "_"): _number_or_text(label, t) for label, t in texts.items()})
            except BadValueError as bad:
                report(tr("its model '{name}' {fault}", name=name, fault=bad.fault), bad.remedy)
                return None

        kind = built_in(name.casefold())
        model = from_values(kind, {})
        self._findings.lines[id(model)] = line
        self._findings.owners[id(model)] = owner, model
        fields = {field.label: field_name for field_name, field in kind.attributes.items()}
        table = texts.pop("table", None) if kind.table_columns else None
        for label, text in texts.items():
            if label in fields:
                self._values.read(model, fields[label], text)
            else:
                remedy = self._findings.suggest(
                    label, fields, tr("remove it, and see the model's page for its parameters")
                )
                report(tr("its model '{name}' has no parameter '{label}'", name=name, label=label), remedy)
        if table is not None:
            try:
                self._fill_from_table(model, os.path.join(os.path.dirname(self._findings.file), table.strip()))
            except InputError as error:
                self._findings.problems += error.problems
                report(
                    tr("the table '{table}' of its model cannot be used", table=table),
                    tr("mend what is reported about that file"),
                )
        return model

    def _fill_from_table(self, model: Model, path: str) -> None:
        from gridrel.formats.sheets.measurements import read_columns

        kinds = {heading: model.attributes[field].kind for heading, field in model.table_columns.items()}
        columns, warnings = read_columns(path, {h: k.each if isinstance(k, Several) else k for h, k in kinds.items()})
        self._findings.warnings += warnings
        for heading, column in columns.items():
            field = model.table_columns[heading]
            if field in vars(model):
                label = model.attributes[field].label
                self._findings.add(
                    model,
                    tr("both {label} and its table give the {heading}", label=label, heading=heading),
                    tr("keep one of them"),
                )
            vars(model)[field] = column


def _number_or_text(label: str, text: str) -> float | str:
    try:
        return _ANY_NUMBER.parse(text)
    except AmbiguousCommaError as doubt:
        raise BadValueError(
            tr('has {label}="{text}", which {fault}', label=label, text=text, fault=doubt.fault), doubt.remedy
        ) from None
    except BadValueError:
        return text.strip()


def texts_of(model: Provider, owner: Record) -> dict[str, str]:
    """The name and the parameters of a model, as a file spells them."""
    if isinstance(model, Model):
        return {"name": model.name} | stated_texts(model)
    if isinstance(model, Plugin) and all(isinstance(value, str | int | float) for _, value in model.parameters):
        return {"name": model.name} | {key.replace("_", "-"): str(value) for key, value in model.parameters}
    remedy = tr("register it as an entry point, and make it with gridrel.provider from numbers and text")
    raise InputError(
        Problem(
            tr("its model {name_of} exists only in Python, and cannot be saved", name_of=name_of(model)),
            remedy,
            describe(owner),
        )
    )


def stated_texts(record: Record) -> dict[str, str]:
    """The attributes that a record states, as a file spells them."""
    stated = vars(record)
    # A record built in Python holds the values as given, such as a numpy number; `checked` makes them plain.
    return {
        field.label: field.kind.format(field.kind.checked(stated[name]))
        for name, field in record.attributes.items()
        if name in stated
    }
