"""What the commands that act for one user have in common."""

from django.contrib.auth.models import User
from django.core.management import CommandError
from django.db import DatabaseError


def user_named(name: str) -> User:
    try:
        return User.objects.get(username=name, is_active=True)
    except User.DoesNotExist:
        raise CommandError(f"There is no active user “{name}”.") from None
    except DatabaseError as error:
        raise CommandError(f"The database is not ready ({error}). Run `serve` first.") from None
