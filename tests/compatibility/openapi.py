"""What a client that was written against an older OpenAPI schema would miss in a newer one."""

# A request may not be held to a tighter limit; each function gives the looser of two.
LIMITS = dict.fromkeys(("maximum", "maxLength", "maxItems"), max)
LIMITS |= dict.fromkeys(("minimum", "minLength", "minItems"), min)


class Comparison:
    def __init__(self, old, new):
        self.documents = old, new

    def _plain(self, document, node):
        """Follow references, also the single one that `allOf` wraps."""
        if "$ref" in node:
            _, _, section, name = node["$ref"].split("/")
            return self._plain(document, document["components"][section][name])
        if len(node.get("allOf", ())) == 1:
            beside = {key: value for key, value in node.items() if key != "allOf"}
            return self._plain(document, node["allOf"][0]) | beside
        return node

    def _pair(self, *nodes):
        return map(self._plain, self.documents, nodes)

    def _values(self, old, new, where, sent):
        """Compare the schemas of a value that the client has `sent`, or else receives."""
        old, new = self._pair(old, new)
        for key in ("type", "format"):
            if old.get(key) != new.get(key) and (key in old or sent):
                yield f"{where}: the {key} {old.get(key)} is now {new.get(key)}"
        if "enum" in new:
            for value in (v for v in old.get("enum", ["any"] * sent) if v not in new["enum"]):
                yield f"{where}: the value {value} is gone"
        giver, taker = (old, new) if sent else (new, old)
        if giver.get("nullable") and not taker.get("nullable"):
            yield f"{where}: null is {'no longer taken' if sent else 'now given'}"
        for key in set(taker.get("required", ())) - set(giver.get("required", ())):
            yield f"{where}.{key}: {'now required' if sent else 'no longer always given'}"
        for key, looser in LIMITS.items() if sent else ():
            if key in new and (key not in old or looser(old[key], new[key]) != new[key]):
                yield f"{where}: the {key} is now {new[key]}"
        for key, value in old.get("properties", {}).items():
            if key in new.get("properties", {}):
                yield from self._values(value, new["properties"][key], f"{where}.{key}", sent)
            else:
                yield f"{where}.{key}: gone"
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict):
                yield from self._values(old[key], new.get(key) or {}, f"{where}[]", sent)
        for option in old.get("oneOf", ()):
            if all(any(self._values(option, o, where, sent)) for o in new.get("oneOf", ())):
                yield f"{where}: the form {option.get('type')} is gone"

    def _body(self, old, new, where, sent):
        old, new = self._pair(old, new)
        if new.get("required") and not old.get("required"):
            yield f"{where}: now required"
        for kind, body in old.get("content", {}).items():
            if now := new.get("content", {}).get(kind):
                yield from self._values(body["schema"], now["schema"], where, sent)
            else:
                yield f"{where}: {kind} is gone"

    def _operation(self, old, new, where):
        if old["operationId"] != new["operationId"]:
            yield f"{where}: its id is now {new['operationId']}"
        before, now = ({p["name"]: p for p in o.get("parameters", ())} for o in (old, new))
        for name in before.keys() - now.keys():
            yield f"{where} ?{name}: gone"
        for name, parameter in now.items():
            if parameter.get("required") and not before.get(name, {}).get("required"):
                yield f"{where} ?{name}: now required"
            if name in before:
                schemas = before[name]["schema"], parameter["schema"]
                yield from self._values(*schemas, f"{where} ?{name}", sent=True)
        bodies = (operation.get("requestBody", {}) for operation in (old, new))
        yield from self._body(*bodies, f"{where} request", sent=True)
        for status, response in old["responses"].items():
            if answer := new["responses"].get(status):
                yield from self._body(response, answer, f"{where} {status}", sent=False)
            else:
                yield f"{where} {status}: gone"

    def breaks(self):
        old, new = self.documents
        for path, operations in old["paths"].items():
            for method, operation in operations.items():
                if now := new["paths"].get(path, {}).get(method):
                    yield from self._operation(operation, now, f"{method.upper()} {path}")
                else:
                    yield f"{method.upper()} {path}: gone"
        for name in old["components"]["schemas"].keys() - new["components"]["schemas"].keys():
            yield f"The component {name}: gone"
