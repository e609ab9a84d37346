import datetime
import uuid

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Result",
            fields=[
                ("id", models.UUIDField(primary_key=True, serialize=False)),
                ("method", models.CharField(max_length=50)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Heartbeat",
            fields=[
                ("host", models.CharField(max_length=255, primary_key=True, serialize=False)),
                ("seen_at", models.DateTimeField()),
            ],
            options={
                "ordering": ["host"],
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("reduce", "Reduce"),
                            ("compare", "compare repeats"),
                            ("trial", "reduce anew"),
                            ("import", "Import"),
                        ],
                        max_length=20,
                    ),
                ),
                ("method", models.CharField(max_length=50)),
                (
                    "queue",
                    models.CharField(
                        choices=[("interactive", "Interactive"), ("bulk", "Bulk")], max_length=12
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("held", "held until its import is stored"),
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "failed on the data"),
                            ("errored", "program error"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("claim", models.UUIDField(null=True)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("missed", models.JSONField(default=list)),
                ("message", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("sent_at", models.DateTimeField(null=True)),
                ("started_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Recipe",
            fields=[
                ("digest", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("steps", models.JSONField()),
            ],
            options={
                "ordering": ["digest"],
            },
        ),
        migrations.CreateModel(
            name="Reduction",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("protocol_version", models.PositiveIntegerField()),
                ("convention", models.CharField(max_length=50)),
                ("program_version", models.CharField(max_length=30)),
                ("fingerprint", models.CharField(max_length=64)),
                ("complete", models.BooleanField()),
                ("values", models.JSONField()),
                ("step_values", models.JSONField()),
                ("findings", models.JSONField()),
                ("warning_count", models.PositiveIntegerField()),
                ("sources", models.JSONField()),
                ("repeat_key", models.CharField(blank=True, max_length=120)),
                ("repeat_value_m", models.FloatField(null=True)),
                ("repeat_uncertainty_m", models.FloatField(null=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "recipe",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.recipe",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="Campaign",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("name", models.CharField(max_length=200)),
                ("description", models.TextField(blank=True, max_length=4000)),
                (
                    "ellipsoid",
                    models.CharField(
                        choices=[
                            ("grs80", "GRS 80"),
                            ("wgs84", "WGS 84"),
                            ("bessel", "Bessel 1841"),
                            ("hayford", "Hayford (International 1924)"),
                            ("krassowsky", "Krassowsky 1940"),
                            ("clarke1866", "Clarke 1866"),
                            ("clarke1880", "Clarke 1880"),
                            ("airy", "Airy 1830"),
                            ("grs67", "GRS 67"),
                        ],
                        default="grs80",
                        max_length=20,
                    ),
                ),
                (
                    "latitude_deg",
                    models.FloatField(
                        blank=True,
                        help_text="Of the area; a tenth of a degree will do.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="latitude",
                    ),
                ),
                (
                    "coordinate_system",
                    models.CharField(
                        blank=True,
                        help_text="Such as EPSG:25832. Empty for local coordinates.",
                        max_length=40,
                    ),
                ),
                (
                    "height_kind",
                    models.CharField(
                        choices=[("ellipsoidal", "ellipsoidal"), ("sea_level", "above sea level")],
                        default="ellipsoidal",
                        max_length=12,
                        verbose_name="heights are",
                    ),
                ),
                (
                    "geoid_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="Above the ellipsoid. Needed with heights above sea level.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-120),
                            django.core.validators.MaxValueValidator(120),
                        ],
                        verbose_name="geoid height",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        default="UTC", help_text="Such as Europe/Zurich.", max_length=64
                    ),
                ),
                ("convention", models.SlugField(db_index=False, default="iag-1999")),
                (
                    "pressure_unit",
                    models.CharField(
                        choices=[
                            ("hpa", "hPa"),
                            ("mbar", "mbar"),
                            ("mmhg", "mmHg"),
                            ("inhg", "inHg"),
                            ("kpa", "kPa"),
                            ("pa", "Pa"),
                        ],
                        default="hpa",
                        max_length=8,
                    ),
                ),
                (
                    "temperature_unit",
                    models.CharField(
                        choices=[("c", "°C"), ("f", "°F"), ("k", "K"), ("r", "°Réaumur")],
                        default="c",
                        max_length=8,
                    ),
                ),
                (
                    "length_unit",
                    models.CharField(
                        choices=[("m", "m"), ("ft", "ft"), ("usft", "US ft")],
                        default="m",
                        max_length=8,
                    ),
                ),
                (
                    "angle_unit",
                    models.CharField(
                        choices=[
                            ("gon", "gon"),
                            ("deg", "degrees"),
                            ("dms", "degrees, minutes, seconds"),
                        ],
                        default="gon",
                        max_length=8,
                    ),
                ),
                (
                    "independent_review",
                    models.BooleanField(
                        default=False, verbose_name="nobody approves their own entries"
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["name", "id"],
            },
        ),
        migrations.CreateModel(
            name="DerivedConvention",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("name", models.SlugField(help_text="Letters, digits and hyphens.", unique=True)),
                ("title", models.CharField(blank=True, max_length=200)),
                (
                    "base",
                    models.CharField(
                        choices=[
                            ("iag-1999", "iag-1999"),
                            ("ciddor-1999", "ciddor-1999"),
                            ("heerbrugg", "heerbrugg"),
                            ("munich-1958", "munich-1958"),
                        ],
                        default="iag-1999",
                        max_length=50,
                    ),
                ),
                ("changes", models.JSONField(blank=True, default=dict)),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "convention",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Doubt",
            fields=[
                (
                    "result",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="campaigns.result",
                    ),
                ),
                ("repeat_key", models.CharField(db_index=True, max_length=120)),
                ("message", models.TextField()),
            ],
            options={
                "ordering": ["result"],
            },
        ),
        migrations.AddField(
            model_name="result",
            name="campaign",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="campaigns.campaign",
            ),
        ),
        migrations.CreateModel(
            name="Dependency",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=80)),
                (
                    "result",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="campaigns.result",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "dependencies",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="File",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=255)),
                ("size_bytes", models.PositiveBigIntegerField(default=0)),
                ("sha256", models.CharField(max_length=64)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="FilePart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("place", models.PositiveIntegerField()),
                ("data", models.BinaryField()),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="parts",
                        to="campaigns.file",
                    ),
                ),
            ],
            options={
                "ordering": ["file_id", "place"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCampaign",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("name", models.CharField(max_length=200)),
                ("description", models.TextField(blank=True, max_length=4000)),
                (
                    "ellipsoid",
                    models.CharField(
                        choices=[
                            ("grs80", "GRS 80"),
                            ("wgs84", "WGS 84"),
                            ("bessel", "Bessel 1841"),
                            ("hayford", "Hayford (International 1924)"),
                            ("krassowsky", "Krassowsky 1940"),
                            ("clarke1866", "Clarke 1866"),
                            ("clarke1880", "Clarke 1880"),
                            ("airy", "Airy 1830"),
                            ("grs67", "GRS 67"),
                        ],
                        default="grs80",
                        max_length=20,
                    ),
                ),
                (
                    "latitude_deg",
                    models.FloatField(
                        blank=True,
                        help_text="Of the area; a tenth of a degree will do.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="latitude",
                    ),
                ),
                (
                    "coordinate_system",
                    models.CharField(
                        blank=True,
                        help_text="Such as EPSG:25832. Empty for local coordinates.",
                        max_length=40,
                    ),
                ),
                (
                    "height_kind",
                    models.CharField(
                        choices=[("ellipsoidal", "ellipsoidal"), ("sea_level", "above sea level")],
                        default="ellipsoidal",
                        max_length=12,
                        verbose_name="heights are",
                    ),
                ),
                (
                    "geoid_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="Above the ellipsoid. Needed with heights above sea level.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-120),
                            django.core.validators.MaxValueValidator(120),
                        ],
                        verbose_name="geoid height",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        default="UTC", help_text="Such as Europe/Zurich.", max_length=64
                    ),
                ),
                ("convention", models.SlugField(db_index=False, default="iag-1999")),
                (
                    "pressure_unit",
                    models.CharField(
                        choices=[
                            ("hpa", "hPa"),
                            ("mbar", "mbar"),
                            ("mmhg", "mmHg"),
                            ("inhg", "inHg"),
                            ("kpa", "kPa"),
                            ("pa", "Pa"),
                        ],
                        default="hpa",
                        max_length=8,
                    ),
                ),
                (
                    "temperature_unit",
                    models.CharField(
                        choices=[("c", "°C"), ("f", "°F"), ("k", "K"), ("r", "°Réaumur")],
                        default="c",
                        max_length=8,
                    ),
                ),
                (
                    "length_unit",
                    models.CharField(
                        choices=[("m", "m"), ("ft", "ft"), ("usft", "US ft")],
                        default="m",
                        max_length=8,
                    ),
                ),
                (
                    "angle_unit",
                    models.CharField(
                        choices=[
                            ("gon", "gon"),
                            ("deg", "degrees"),
                            ("dms", "degrees, minutes, seconds"),
                        ],
                        default="gon",
                        max_length=8,
                    ),
                ),
                (
                    "independent_review",
                    models.BooleanField(
                        default=False, verbose_name="nobody approves their own entries"
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical campaign",
                "verbose_name_plural": "historical campaigns",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalDerivedConvention",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("name", models.SlugField(help_text="Letters, digits and hyphens.")),
                ("title", models.CharField(blank=True, max_length=200)),
                (
                    "base",
                    models.CharField(
                        choices=[
                            ("iag-1999", "iag-1999"),
                            ("ciddor-1999", "ciddor-1999"),
                            ("heerbrugg", "heerbrugg"),
                            ("munich-1958", "munich-1958"),
                        ],
                        default="iag-1999",
                        max_length=50,
                    ),
                ),
                ("changes", models.JSONField(blank=True, default=dict)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical convention",
                "verbose_name_plural": "historical conventions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalInstrument",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("kind", models.CharField(max_length=30)),
                (
                    "code",
                    models.CharField(
                        db_index=True,
                        help_text="Short and unique, as tables name it.",
                        max_length=60,
                    ),
                ),
                (
                    "name",
                    models.CharField(blank=True, max_length=200, verbose_name="make and model"),
                ),
                ("serial_number", models.CharField(blank=True, max_length=100)),
                ("specification", models.JSONField(blank=True, default=dict)),
                ("note", models.TextField(blank=True, max_length=4000)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "keeper",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="The reviewers and managers of this campaign may change and calibrate it too.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.campaign",
                        verbose_name="kept by",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical instrument",
                "verbose_name_plural": "historical instruments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMember",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "Viewer"),
                            ("observer", "Observer"),
                            ("reviewer", "Reviewer"),
                            ("manager", "Manager"),
                        ],
                        max_length=10,
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical member",
                "verbose_name_plural": "historical members",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("kind", models.CharField(max_length=30)),
                (
                    "code",
                    models.CharField(
                        help_text="Short and unique, as tables name it.", max_length=60, unique=True
                    ),
                ),
                (
                    "name",
                    models.CharField(blank=True, max_length=200, verbose_name="make and model"),
                ),
                ("serial_number", models.CharField(blank=True, max_length=100)),
                ("specification", models.JSONField(blank=True, default=dict)),
                ("note", models.TextField(blank=True, max_length=4000)),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "keeper",
                    models.ForeignKey(
                        blank=True,
                        help_text="The reviewers and managers of this campaign may change and calibrate it too.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.campaign",
                        verbose_name="kept by",
                    ),
                ),
            ],
            options={
                "ordering": ["kind", "code"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCalibration",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("valid_from", models.DateField()),
                (
                    "valid_until",
                    models.DateField(
                        blank=True,
                        help_text="Later measurements still use it, with a warning.",
                        null=True,
                    ),
                ),
                ("values", models.JSONField(blank=True, default=dict)),
                (
                    "certificate",
                    models.CharField(
                        blank=True, help_text="Laboratory and number.", max_length=200
                    ),
                ),
                (
                    "withdrawn",
                    models.BooleanField(
                        default=False, help_text="Kept on record, but not applied."
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=4000)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "result",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.result",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical calibration",
                "verbose_name_plural": "historical calibrations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Calibration",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("valid_from", models.DateField()),
                (
                    "valid_until",
                    models.DateField(
                        blank=True,
                        help_text="Later measurements still use it, with a warning.",
                        null=True,
                    ),
                ),
                ("values", models.JSONField(blank=True, default=dict)),
                (
                    "certificate",
                    models.CharField(
                        blank=True, help_text="Laboratory and number.", max_length=200
                    ),
                ),
                (
                    "withdrawn",
                    models.BooleanField(
                        default=False, help_text="Kept on record, but not applied."
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=4000)),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "result",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.result",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="campaigns.instrument",
                    ),
                ),
            ],
            options={
                "ordering": ["valid_from", "id"],
            },
        ),
        migrations.AddField(
            model_name="result",
            name="job",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="results",
                to="campaigns.job",
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="campaign",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="campaigns.campaign",
            ),
        ),
        migrations.CreateModel(
            name="Link",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("setup", "first administrator"),
                            ("invitation", "Invitation"),
                            ("password", "new password"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("viewer", "Viewer"),
                            ("observer", "Observer"),
                            ("reviewer", "Reviewer"),
                            ("manager", "Manager"),
                        ],
                        max_length=10,
                    ),
                ),
                ("expires_at", models.DateTimeField()),
                ("used", models.BooleanField(default=False)),
                (
                    "campaign",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-expires_at"],
            },
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "Viewer"),
                            ("observer", "Observer"),
                            ("reviewer", "Reviewer"),
                            ("manager", "Manager"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="members",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["user__username", "id"],
            },
        ),
        migrations.AddField(
            model_name="result",
            name="approved",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="campaigns.reduction",
            ),
        ),
        migrations.AddField(
            model_name="result",
            name="latest",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="campaigns.reduction",
            ),
        ),
        migrations.AddField(
            model_name="reduction",
            name="result",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="reductions",
                to="campaigns.result",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalCertifiedLength",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("baseline", models.CharField(max_length=200)),
                ("from_mark", models.CharField(max_length=200)),
                ("to_mark", models.CharField(max_length=200)),
                ("length_m", models.FloatField()),
                ("uncertainty_m", models.FloatField()),
                (
                    "level",
                    models.CharField(
                        help_text="The height at which the length holds.", max_length=250
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "result",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.result",
                    ),
                ),
                (
                    "reduction",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.reduction",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical certified length",
                "verbose_name_plural": "historical certified lengths",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="CertifiedLength",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("baseline", models.CharField(max_length=200)),
                ("from_mark", models.CharField(max_length=200)),
                ("to_mark", models.CharField(max_length=200)),
                ("length_m", models.FloatField()),
                ("uncertainty_m", models.FloatField()),
                (
                    "level",
                    models.CharField(
                        help_text="The height at which the length holds.", max_length=250
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "result",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.result",
                    ),
                ),
                (
                    "reduction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.reduction",
                    ),
                ),
            ],
            options={
                "ordering": ["baseline", "from_mark", "to_mark", "id"],
            },
        ),
        migrations.CreateModel(
            name="Station",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="As the crews write it, such as 7 or 5E.", max_length=40
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "east_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100000000.0),
                            django.core.validators.MaxValueValidator(100000000.0),
                        ],
                        verbose_name="east",
                    ),
                ),
                (
                    "north_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100000000.0),
                            django.core.validators.MaxValueValidator(100000000.0),
                        ],
                        verbose_name="north",
                    ),
                ),
                (
                    "position_accuracy_m",
                    models.FloatField(
                        blank=True,
                        help_text="Standard deviation; 3 m if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="accuracy of the coordinates",
                    ),
                ),
                (
                    "height_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="height",
                    ),
                ),
                (
                    "height_kind",
                    models.CharField(
                        blank=True,
                        choices=[("ellipsoidal", "ellipsoidal"), ("sea_level", "above sea level")],
                        help_text="The campaign's kind if empty.",
                        max_length=12,
                        verbose_name="the height is",
                    ),
                ),
                (
                    "height_accuracy_m",
                    models.FloatField(
                        blank=True,
                        help_text="Standard deviation; the convention's if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="accuracy of the height",
                    ),
                ),
                (
                    "geoid_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="The campaign's if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-120),
                            django.core.validators.MaxValueValidator(120),
                        ],
                        verbose_name="geoid height",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=4000)),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "centre",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="marks",
                        to="campaigns.station",
                        verbose_name="eccentric mark of",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["code", "id"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalStation",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="As the crews write it, such as 7 or 5E.", max_length=40
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "east_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100000000.0),
                            django.core.validators.MaxValueValidator(100000000.0),
                        ],
                        verbose_name="east",
                    ),
                ),
                (
                    "north_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100000000.0),
                            django.core.validators.MaxValueValidator(100000000.0),
                        ],
                        verbose_name="north",
                    ),
                ),
                (
                    "position_accuracy_m",
                    models.FloatField(
                        blank=True,
                        help_text="Standard deviation; 3 m if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="accuracy of the coordinates",
                    ),
                ),
                (
                    "height_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="height",
                    ),
                ),
                (
                    "height_kind",
                    models.CharField(
                        blank=True,
                        choices=[("ellipsoidal", "ellipsoidal"), ("sea_level", "above sea level")],
                        help_text="The campaign's kind if empty.",
                        max_length=12,
                        verbose_name="the height is",
                    ),
                ),
                (
                    "height_accuracy_m",
                    models.FloatField(
                        blank=True,
                        help_text="Standard deviation; the convention's if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="accuracy of the height",
                    ),
                ),
                (
                    "geoid_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="The campaign's if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-120),
                            django.core.validators.MaxValueValidator(120),
                        ],
                        verbose_name="geoid height",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=4000)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "centre",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.station",
                        verbose_name="eccentric mark of",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical station",
                "verbose_name_plural": "historical stations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMetReading",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "date",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1600, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2200, 1, 1)),
                        ],
                    ),
                ),
                (
                    "time",
                    models.CharField(
                        blank=True,
                        help_text="Local time as HH:MM or HH:MM:SS; 24:00 is accepted.",
                        max_length=16,
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=4000)),
                ("excluded", models.BooleanField(default=False, editable=False)),
                ("exclusion_reason", models.TextField(blank=True, editable=False)),
                ("pressure", models.FloatField(blank=True, null=True, verbose_name="pressure")),
                (
                    "pressure_unit",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("hpa", "hPa"),
                            ("mbar", "mbar"),
                            ("mmhg", "mmHg"),
                            ("inhg", "inHg"),
                            ("kpa", "kPa"),
                            ("pa", "Pa"),
                        ],
                        max_length=16,
                        verbose_name="pressure unit",
                    ),
                ),
                ("dry", models.FloatField(blank=True, null=True, verbose_name="dry bulb")),
                ("wet", models.FloatField(blank=True, null=True, verbose_name="wet bulb")),
                (
                    "psychrometer_dry",
                    models.FloatField(
                        blank=True,
                        help_text="Only if the wet bulb has a dry bulb of its own.",
                        null=True,
                        verbose_name="psychrometer's dry bulb",
                    ),
                ),
                (
                    "temperature_unit",
                    models.CharField(
                        blank=True,
                        choices=[("c", "°C"), ("f", "°F"), ("k", "K"), ("r", "°Réaumur")],
                        max_length=16,
                        verbose_name="temperature unit",
                    ),
                ),
                (
                    "humidity_percent",
                    models.FloatField(blank=True, null=True, verbose_name="relative humidity"),
                ),
                (
                    "vapour",
                    models.FloatField(blank=True, null=True, verbose_name="vapour pressure"),
                ),
                (
                    "vapour_unit",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("hpa", "hPa"),
                            ("mbar", "mbar"),
                            ("mmhg", "mmHg"),
                            ("inhg", "inHg"),
                            ("kpa", "kPa"),
                            ("pa", "Pa"),
                        ],
                        max_length=16,
                        verbose_name="vapour unit",
                    ),
                ),
                (
                    "vapour_assumed",
                    models.BooleanField(
                        default=False, verbose_name="the vapour pressure is assumed"
                    ),
                ),
                ("slot", models.CharField(blank=True, editable=False, max_length=20)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "protocol",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.result",
                    ),
                ),
                (
                    "barometer",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "barometer"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "hygrometer",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "hygrometer"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "thermometer",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "thermometer"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "wet_thermometer",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "thermometer"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                        verbose_name="wet-bulb thermometer",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.station",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical met reading",
                "verbose_name_plural": "historical met readings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Trial",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("old_convention", models.SlugField(db_index=False)),
                ("new_convention", models.SlugField(db_index=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("adopted_at", models.DateTimeField(null=True)),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="TrialRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("wave", models.PositiveSmallIntegerField()),
                ("done", models.BooleanField(default=False)),
                ("name", models.CharField(blank=True, max_length=300)),
                ("figure", models.CharField(blank=True, max_length=100)),
                ("unit", models.CharField(blank=True, max_length=20)),
                ("old", models.FloatField(null=True)),
                ("new", models.FloatField(null=True)),
                ("problem", models.TextField(blank=True)),
                ("side", models.JSONField(null=True)),
                ("steps", models.JSONField(default=list)),
                ("effects", models.JSONField(default=dict)),
                ("values", models.JSONField(null=True)),
                (
                    "job",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="trial_rows",
                        to="campaigns.job",
                    ),
                ),
                (
                    "result",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.result",
                    ),
                ),
                (
                    "trial",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rows",
                        to="campaigns.trial",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("checking", "being checked"),
                            ("checked", "checked, not stored"),
                            ("storing", "being stored"),
                            ("stored", "Stored"),
                        ],
                        db_index=True,
                        max_length=10,
                    ),
                ),
                ("answers", models.JSONField(default=dict)),
                ("kept_answers", models.JSONField(default=dict)),
                ("progress_percent", models.PositiveSmallIntegerField(default=0)),
                ("report", models.JSONField(default=dict)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "file",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="campaigns.file",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "import",
                "ordering": ["-created_at", "id"],
            },
        ),
        migrations.AddField(
            model_name="station",
            name="upload",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="campaigns.upload",
            ),
        ),
        migrations.CreateModel(
            name="MetReading",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "date",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1600, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2200, 1, 1)),
                        ],
                    ),
                ),
                (
                    "time",
                    models.CharField(
                        blank=True,
                        help_text="Local time as HH:MM or HH:MM:SS; 24:00 is accepted.",
                        max_length=16,
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=4000)),
                ("excluded", models.BooleanField(default=False, editable=False)),
                ("exclusion_reason", models.TextField(blank=True, editable=False)),
                ("pressure", models.FloatField(blank=True, null=True, verbose_name="pressure")),
                (
                    "pressure_unit",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("hpa", "hPa"),
                            ("mbar", "mbar"),
                            ("mmhg", "mmHg"),
                            ("inhg", "inHg"),
                            ("kpa", "kPa"),
                            ("pa", "Pa"),
                        ],
                        max_length=16,
                        verbose_name="pressure unit",
                    ),
                ),
                ("dry", models.FloatField(blank=True, null=True, verbose_name="dry bulb")),
                ("wet", models.FloatField(blank=True, null=True, verbose_name="wet bulb")),
                (
                    "psychrometer_dry",
                    models.FloatField(
                        blank=True,
                        help_text="Only if the wet bulb has a dry bulb of its own.",
                        null=True,
                        verbose_name="psychrometer's dry bulb",
                    ),
                ),
                (
                    "temperature_unit",
                    models.CharField(
                        blank=True,
                        choices=[("c", "°C"), ("f", "°F"), ("k", "K"), ("r", "°Réaumur")],
                        max_length=16,
                        verbose_name="temperature unit",
                    ),
                ),
                (
                    "humidity_percent",
                    models.FloatField(blank=True, null=True, verbose_name="relative humidity"),
                ),
                (
                    "vapour",
                    models.FloatField(blank=True, null=True, verbose_name="vapour pressure"),
                ),
                (
                    "vapour_unit",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("hpa", "hPa"),
                            ("mbar", "mbar"),
                            ("mmhg", "mmHg"),
                            ("inhg", "inHg"),
                            ("kpa", "kPa"),
                            ("pa", "Pa"),
                        ],
                        max_length=16,
                        verbose_name="vapour unit",
                    ),
                ),
                (
                    "vapour_assumed",
                    models.BooleanField(
                        default=False, verbose_name="the vapour pressure is assumed"
                    ),
                ),
                ("slot", models.CharField(blank=True, editable=False, max_length=20)),
                (
                    "barometer",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        limit_choices_to={"kind": "barometer"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "hygrometer",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        limit_choices_to={"kind": "hygrometer"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "protocol",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="campaigns.result",
                    ),
                ),
                (
                    "thermometer",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        limit_choices_to={"kind": "thermometer"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "wet_thermometer",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        limit_choices_to={"kind": "thermometer"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
                        verbose_name="wet-bulb thermometer",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.station",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.upload",
                    ),
                ),
            ],
            options={
                "ordering": [
                    models.OrderBy(models.F("date"), descending=True, nulls_last=True),
                    "-time",
                    "id",
                ],
            },
        ),
        migrations.AddField(
            model_name="job",
            name="upload",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="campaigns.upload",
            ),
        ),
        migrations.AddField(
            model_name="instrument",
            name="upload",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="campaigns.upload",
            ),
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("keys", models.JSONField()),
                (
                    "campaign",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.upload",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="campaign",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("latitude_deg__isnull", False),
                    models.Q(("coordinate_system", ""), _negated=True),
                    _connector="OR",
                ),
                name="campaign_has_a_place",
            ),
        ),
        migrations.AddIndex(
            model_name="dependency",
            index=models.Index(fields=["key"], name="campaigns_d_key_bd1fe3_idx"),
        ),
        migrations.AddConstraint(
            model_name="calibration",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", False)),
                fields=("instrument", "valid_from"),
                name="one_calibration_a_day",
            ),
        ),
        migrations.AddConstraint(
            model_name="calibration",
            constraint=models.CheckConstraint(
                condition=models.Q(("valid_until__gte", models.F("valid_from"))),
                name="calibration_ends_after_its_start",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(
                fields=("campaign", "user"), name="one_role_in_a_campaign"
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["viewer", "observer", "reviewer", "manager"])),
                name="known_role",
            ),
        ),
        migrations.AddIndex(
            model_name="reduction",
            index=models.Index(fields=["repeat_key"], name="campaigns_r_repeat__e216fe_idx"),
        ),
        migrations.AddConstraint(
            model_name="certifiedlength",
            constraint=models.CheckConstraint(
                condition=models.Q(("length_m__gt", 0)), name="length_is_positive"
            ),
        ),
        migrations.AddIndex(
            model_name="trialrow",
            index=models.Index(
                fields=["trial", "done", "wave"], name="campaigns_t_trial_i_0f7024_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="station",
            constraint=models.UniqueConstraint(
                fields=("campaign", "code"), name="station_code_is_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="station",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("east_m__isnull", True), ("north_m__isnull", True)),
                    models.Q(("east_m__isnull", False), ("north_m__isnull", False)),
                    _connector="OR",
                ),
                name="station_has_both_coordinates_or_none",
            ),
        ),
        migrations.AddConstraint(
            model_name="station",
            constraint=models.CheckConstraint(
                condition=models.Q(("centre", models.F("id")), _negated=True),
                name="station_is_not_its_own_centre",
            ),
        ),
        migrations.AddIndex(
            model_name="metreading",
            index=models.Index(fields=["station", "date"], name="campaigns_m_station_740dbf_idx"),
        ),
        migrations.AddConstraint(
            model_name="metreading",
            constraint=models.UniqueConstraint(
                fields=("protocol", "slot"), name="one_reading_a_slot"
            ),
        ),
        migrations.AddConstraint(
            model_name="metreading",
            constraint=models.CheckConstraint(
                condition=models.Q(("humidity_percent__range", (0, 100))),
                name="humidity_is_possible",
            ),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(fields=["state", "queue"], name="campaigns_j_state_5c6941_idx"),
        ),
    ]
