"""The server's part in field entry. The pages' part is in static/field/."""
