"""What the shared code needs to know of networks."""


def register() -> None:
    pass
