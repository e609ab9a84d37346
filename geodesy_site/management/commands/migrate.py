"""`feldbuch migrate`: Django's command, with a shortcut for an empty database."""

from typing import Any

from django.apps import apps
from django.core.checks import Tags
from django.core.management.commands import migrate
from django.core.management.sql import emit_post_migrate_signal
from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ModelState, ProjectState
from django.db.models import Model

# With any of these, the caller wants something other than the newest schema.
SPECIAL = ("app_label", "fake", "fake_initial", "plan", "check_unapplied", "prune")


def _models() -> list[type[Model]]:
    """Return all models; those of accounts as migrations see them, with 64-bit ids for links."""
    state, others = ProjectState(), []
    for model in apps.get_models():
        if model._meta.app_label in ("auth", "contenttypes"):
            state.add_model(ModelState.from_model(model))
        else:
            others.append(model)
    return [*state.apps.get_models(), *others]


def create_schema(connection: BaseDatabaseWrapper) -> None:
    """Create today's tables directly, and record every migration as applied: all or nothing.

    Migrations therefore may convert rows, but must not add any that an empty database needs.
    """
    migrations, recorder = MigrationLoader(None).disk_migrations, MigrationRecorder(connection)
    models: list[Any] = [*_models(), recorder.Migration]
    with connection.schema_editor() as editor:
        for model in models:
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        recorder.migration_qs.bulk_create(
            recorder.Migration(app=app, name=name) for app, name in sorted(migrations)
        )


class Command(migrate.Command):
    help = "Create the database, or bring it up to date."
    requires_system_checks = [Tags.database, Tags.models]

    def handle(self, *args: Any, **options: Any) -> None:
        connection = connections[options["database"]]
        if any(options[name] for name in SPECIAL) or connection.introspection.table_names():
            super().handle(*args, **options)
            return
        create_schema(connection)
        emit_post_migrate_signal(options["verbosity"], options["interactive"], connection.alias)
        if options["verbosity"]:
            self.stdout.write("Created the database.")
