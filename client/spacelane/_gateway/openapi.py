"""Builds the gateway's OpenAPI document from its operations and the protobuf definitions."""

import json
from typing import Any

from spacelane._common.overrides import is_map
from spacelane._common.version import __version__
from spacelane._gateway import problems
from spacelane._gateway.operations import JSON, OPERATIONS, PLAN, SCENARIO, Operation, Parameter
from spacelane._input.schema import json_schema
from spacelane.v1 import explanation_pb2, plan_pb2, solver_pb2, trades_pb2

Schema = dict[str, Any]
EVENTS = "text/event-stream"

_SCHEMAS = "#/components/schemas/"
_WRITTEN = "Written"  # prefixes the schema names of a scenario's parts as people write them
_TEXT: Schema = {"type": "string"}
_PROBLEMS = {
    "400": "Bad input. Each fault has its field, and its line where it has one.",
    "401": "The server refused the token.",
    "403": "The request came from a page of another origin.",
    "404": "There is no such thing.",
    "413": "The body is too large.",
    "429": "The gateway or every server is full.",
    "502": "The server failed.",
    "503": "No server answers.",
}


def document() -> Schema:
    """Returns the OpenAPI 3.1 document that describes the gateway's paths and schemas."""
    is_up = {"200": {"description": "It is up.", "content": {JSON: {"schema": {"type": "object"}}}}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Spacelane", "version": __version__},
        "security": [{}, {"token": []}],
        "paths": {
            **{each.path: {"post": _operation(each)} for each in OPERATIONS},
            "/healthz": {
                "get": {
                    "operationId": "healthz",
                    "summary": "Says that the gateway is up.",
                    "responses": is_up,
                }
            },
        },
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "schemas": _written() | _messages() | _own(),
        },
    }


def _operation(operation: Operation) -> Schema:
    gives = {
        kind: {"schema": _ref(name) if name else _TEXT} for kind, name in operation.gives.items()
    }
    description = "The operation's result."
    if operation.last_event:
        gives[EVENTS] = {"schema": _TEXT}
        description += f" As events: `progress`, and last `{operation.last_event}` or `error`."
    takes = {JSON: {"schema": _ref(PLAN)}}
    if operation.takes == SCENARIO:
        takes = {kind: {"schema": _ref(_WRITTEN + SCENARIO)} for kind in (JSON, "application/yaml")}
    problem = {problems.MEDIA_TYPE: {"schema": _ref("Problem")}}
    return {
        "operationId": operation.path.split("/")[2],
        "summary": operation.summary,
        "parameters": [
            _parameter(n, each, operation.path) for n, each in operation.parameters.items()
        ],
        "requestBody": {"required": True, "content": takes},
        "responses": {
            "200": {"description": description, "content": gives},
            **{code: {"description": text, "content": problem} for code, text in _PROBLEMS.items()},
        },
    }


def _parameter(name: str, parameter: Parameter, path: str) -> Schema:
    schema: Schema = {"type": parameter.kind}
    schema |= {"items": _TEXT} if parameter.kind == "array" else {}
    schema |= {"enum": list(parameter.choices)} if parameter.choices else {}
    place = {"in": "path", "required": True} if f"{{{name}}}" in path else {"in": "query"}
    return {"name": name, **place, "description": parameter.description, "schema": schema}


def _ref(name: str) -> Schema:
    return {"$ref": _SCHEMAS + name}


def _written() -> Schema:
    """Returns the JSON schemas, by name, of a scenario file and of each of its parts."""
    whole = json.loads(json.dumps(json_schema()).replace("#/definitions/", _SCHEMAS + _WRITTEN))
    del whole["$schema"]
    parts = {**whole.pop("definitions"), SCENARIO: whole}
    return {_WRITTEN + name: schema for name, schema in parts.items()}


def _messages() -> Schema:
    """Returns the schemas, by name, of the protobuf messages that the gateway sends.

    They follow protobuf's JSON mapping, with the field names of the .proto files.
    """
    found: Schema = {}

    def of_message(message: Any) -> Schema:
        if message.name not in found:
            found[message.name] = {"type": "object"}
            found[message.name]["properties"] = {f.name: of_field(f) for f in message.fields}
        return _ref(message.name)

    def of_field(field: Any) -> Schema:
        if is_map(field):
            value = field.message_type.fields_by_name["value"]
            return {"type": "object", "additionalProperties": of_field(value)}
        if field.message_type:
            one = of_message(field.message_type)
        elif field.enum_type:
            one = {"enum": list(field.enum_type.values_by_name)}
        elif field.type == field.TYPE_DOUBLE:
            one = {"anyOf": [{"type": "number"}, {"enum": ["Infinity", "-Infinity", "NaN"]}]}
        else:
            kinds = {field.TYPE_BOOL: "boolean", field.TYPE_INT32: "integer"}
            one = {"type": kinds.get(field.type, "string")}
        return {"type": "array", "items": one} if field.is_repeated else one

    for each in (plan_pb2.Plan, explanation_pb2.Explanation, solver_pb2.VerifyPlanResponse):
        of_message(each.DESCRIPTOR)
    plans = {"properties": {"plans": {"type": "array", "items": _ref(PLAN)}}}
    for trade in (trades_pb2.Front.DESCRIPTOR, trades_pb2.Alternatives.DESCRIPTOR):
        found[f"{trade.name}WithPlans"] = {"allOf": [of_message(trade), plans]}
    return found


def _own() -> Schema:
    """Returns the schemas, by name, of the replies that are not protobuf messages."""

    def having(**properties: Schema) -> Schema:
        return {"type": "object", "properties": properties}

    whole: Schema = {"type": "integer"}
    fault = having(field=_TEXT, description=_TEXT, file=_TEXT, line=whole, column=whole)
    faults = {"type": "array", "items": fault}
    return {
        "Validation": having(model=_TEXT, warnings=faults),
        "Table": {"type": "array", "items": {"type": "object"}},
        "Problem": having(
            type=_TEXT, title=_TEXT, status=whole, detail=_TEXT, faults=faults, request_id=_TEXT
        ),
    }
