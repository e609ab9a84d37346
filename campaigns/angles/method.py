"""What the shared code needs to know of angles."""


def register() -> None:
    pass
