"""The JSON Schema of a specification, for completion in editors."""

from dataclasses import replace

from stripwright.base.fields import (
    Schema,
    mapping_schema,
)
from stripwright.spec.keys.job import FIELDS
from stripwright.spec.keys.names import topology_names
from stripwright.substrates.catalogue import families, profiles


def specification_schema() -> Schema:
    sheets = [family.sheet_name(label) for family in families().values() for label in family.stock]
    fields = dict(FIELDS)
    for key, names in (("topology", [*topology_names()]), ("substrate", sheets), ("fab", [*profiles()])):
        schema = {"anyOf": [{"enum": names}, *fields[key].kind.schema["anyOf"]]}
        fields[key] = replace(fields[key], kind=replace(fields[key].kind, schema=schema))
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "Stripwright filter specification",
        **mapping_schema(fields),
        "required": ["response"],
    }
