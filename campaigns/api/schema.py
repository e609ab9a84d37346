"""What the OpenAPI schema says alike of all operations: their ids, and their refusals."""

from typing import Any

from drf_spectacular import openapi


def _object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _named(name: str) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{name}"}


TEXT = {"type": "string"}
BODIES = {
    "Refusal": _object(detail=TEXT),
    "Conflict": _object(detail=TEXT, stored={"type": "object", "nullable": True}),
    "Problems": {
        "type": "object",
        "description": "Lists of messages, nested like what was sent. Those of the whole stand "
        "under `non_field_errors`; a request that cannot be read has a `detail`.",
    },
}
# By status: the response's name, its body, and its meaning.
REFUSALS = {
    "400": ("Invalid", "Problems", "An impossible value or an unknown key."),
    "401": ("SignedOut", "Refusal", "The token is missing, wrong, expired or revoked."),
    "403": ("Forbidden", "Refusal", "Your role does not allow it."),
    "404": ("NotFound", "Refusal", "It is not there, or in another's campaign."),
    "409": ("Conflict", "Conflict", "What is stored stands in the way."),
    "413": ("TooLarge", "Refusal", "The request is too large."),
    "415": ("WrongMediaType", "Refusal", "The body is of another content type."),
    "429": ("TooMany", "Refusal", "Too many wrong or new tokens. See the header `Retry-After`."),
    "503": ("Unavailable", "Refusal", "The database is down or the disk full. Send it again."),
}
OF_BODIES = ("413", "415")


class AutoSchema(openapi.AutoSchema):
    def get_operation_id(self) -> str:
        """Name an operation by its route: `stations_list`, `stations_create`, `stations_bulk`."""
        words = [word.replace("-", "_") for word in self._tokenize_path()]
        return "_".join(words if len(words) > 1 else [*words, getattr(self.view, "action", "")])

    def get_operation(self, *args: Any, **options: Any) -> Any:
        operation = super().get_operation(*args, **options)
        if operation:
            operation["responses"] |= {
                status: {"$ref": f"#/components/responses/{name}"}
                for status, (name, _, _) in REFUSALS.items()
                if status not in OF_BODIES or "requestBody" in operation
            }
        return operation


def add_refusals(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Add to the finished schema what its operations refer to."""
    result["components"]["schemas"] |= BODIES
    result["components"]["responses"] = {
        name: {"description": meaning, "content": {"application/json": {"schema": _named(body)}}}
        for name, body, meaning in REFUSALS.values()
    }
    return result
