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
        ("campaigns", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Baseline",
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
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("review_comment", models.TextField(blank=True, editable=False)),
                ("authors", models.JSONField(default=list, editable=False)),
                ("label", models.CharField(max_length=100, verbose_name="name")),
                ("marks", models.JSONField(blank=True, default=list, verbose_name="buried marks")),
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
                    "result",
                    models.OneToOneField(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.result",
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
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HistoricalBaseline",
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
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("review_comment", models.TextField(blank=True, editable=False)),
                ("authors", models.JSONField(default=list, editable=False)),
                ("label", models.CharField(max_length=100, verbose_name="name")),
                ("marks", models.JSONField(blank=True, default=list, verbose_name="buried marks")),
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
            ],
            options={
                "verbose_name": "historical baseline",
                "verbose_name_plural": "historical baselines",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSetup",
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
                        help_text="Such as “north half”.", max_length=40, verbose_name="name"
                    ),
                ),
                (
                    "height_m",
                    models.FloatField(
                        blank=True,
                        help_text="Roughly, to check the barometer against.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="height of the site",
                    ),
                ),
                (
                    "filter_wavelength_um",
                    models.FloatField(
                        default=0.583,
                        validators=[
                            django.core.validators.MinValueValidator(0.4),
                            django.core.validators.MaxValueValidator(0.8),
                        ],
                        verbose_name="filter wavelength",
                    ),
                ),
                (
                    "own_chains_to_m",
                    models.FloatField(
                        blank=True,
                        help_text="So far, each observer and direction keeps its own first metre. The second stage if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="separate chains up to",
                    ),
                ),
                (
                    "pillars",
                    models.JSONField(blank=True, default=list, verbose_name="pillars and mirrors"),
                ),
                (
                    "thermometers",
                    models.JSONField(blank=True, default=list, verbose_name="thermometers"),
                ),
                (
                    "zero_station_m",
                    models.FloatField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(-100000.0),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="station of the zero mirror",
                    ),
                ),
                (
                    "descending",
                    models.BooleanField(
                        default=False, verbose_name="measured towards lower stations"
                    ),
                ),
                (
                    "zero_above_mark_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="zero mirror above its mark",
                    ),
                ),
                (
                    "mark_above_datum_m",
                    models.FloatField(
                        blank=True,
                        help_text="Needed to join several set-ups.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="that mark above the common level",
                    ),
                ),
                (
                    "levelling_error_mm",
                    models.FloatField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of the levelling",
                    ),
                ),
                (
                    "mean_air_c",
                    models.FloatField(
                        blank=True,
                        help_text="That of the evenings if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(60),
                        ],
                        verbose_name="mean air temperature",
                    ),
                ),
                (
                    "mean_pressure",
                    models.FloatField(
                        blank=True,
                        help_text="That of the evenings if empty.",
                        null=True,
                        verbose_name="mean pressure",
                    ),
                ),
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
                    "baseline",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="interferometry.baseline",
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
                    "compensator",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "compensator"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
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
                    "gauge",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "quartz_gauge"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                        verbose_name="quartz gauge",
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
                "verbose_name": "historical set-up",
                "verbose_name_plural": "historical set-ups",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Setup",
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
                        help_text="Such as “north half”.", max_length=40, verbose_name="name"
                    ),
                ),
                (
                    "height_m",
                    models.FloatField(
                        blank=True,
                        help_text="Roughly, to check the barometer against.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="height of the site",
                    ),
                ),
                (
                    "filter_wavelength_um",
                    models.FloatField(
                        default=0.583,
                        validators=[
                            django.core.validators.MinValueValidator(0.4),
                            django.core.validators.MaxValueValidator(0.8),
                        ],
                        verbose_name="filter wavelength",
                    ),
                ),
                (
                    "own_chains_to_m",
                    models.FloatField(
                        blank=True,
                        help_text="So far, each observer and direction keeps its own first metre. The second stage if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="separate chains up to",
                    ),
                ),
                (
                    "pillars",
                    models.JSONField(blank=True, default=list, verbose_name="pillars and mirrors"),
                ),
                (
                    "thermometers",
                    models.JSONField(blank=True, default=list, verbose_name="thermometers"),
                ),
                (
                    "zero_station_m",
                    models.FloatField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(-100000.0),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="station of the zero mirror",
                    ),
                ),
                (
                    "descending",
                    models.BooleanField(
                        default=False, verbose_name="measured towards lower stations"
                    ),
                ),
                (
                    "zero_above_mark_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="zero mirror above its mark",
                    ),
                ),
                (
                    "mark_above_datum_m",
                    models.FloatField(
                        blank=True,
                        help_text="Needed to join several set-ups.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="that mark above the common level",
                    ),
                ),
                (
                    "levelling_error_mm",
                    models.FloatField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of the levelling",
                    ),
                ),
                (
                    "mean_air_c",
                    models.FloatField(
                        blank=True,
                        help_text="That of the evenings if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(60),
                        ],
                        verbose_name="mean air temperature",
                    ),
                ),
                (
                    "mean_pressure",
                    models.FloatField(
                        blank=True,
                        help_text="That of the evenings if empty.",
                        null=True,
                        verbose_name="mean pressure",
                    ),
                ),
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
                ("note", models.TextField(blank=True, max_length=4000)),
                (
                    "baseline",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="setups",
                        to="interferometry.baseline",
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
                    "compensator",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        limit_choices_to={"kind": "compensator"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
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
                    "gauge",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        limit_choices_to={"kind": "quartz_gauge"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
                        verbose_name="quartz gauge",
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
                "verbose_name": "set-up",
                "ordering": ["code", "id"],
            },
        ),
        migrations.CreateModel(
            name="InterferometerObservation",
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
                (
                    "label",
                    models.CharField(
                        blank=True, help_text="Its number in the field book.", max_length=100
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("review_comment", models.TextField(blank=True, editable=False)),
                ("authors", models.JSONField(default=list, editable=False)),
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
                (
                    "observations",
                    models.JSONField(blank=True, default=list, verbose_name="observations"),
                ),
                ("centring", models.JSONField(blank=True, default=list, verbose_name="centring")),
                (
                    "stage_results",
                    models.JSONField(
                        blank=True, default=list, verbose_name="stages known only by their results"
                    ),
                ),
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
                    "result",
                    models.OneToOneField(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.result",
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
                (
                    "setup",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="interferometry.setup",
                        verbose_name="set-up",
                    ),
                ),
            ],
            options={
                "verbose_name": "interferometer evening",
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HistoricalTransfer",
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
                (
                    "label",
                    models.CharField(
                        blank=True, help_text="Its number in the field book.", max_length=100
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("review_comment", models.TextField(blank=True, editable=False)),
                ("authors", models.JSONField(default=list, editable=False)),
                ("mark", models.CharField(help_text="Its name in the baseline.", max_length=100)),
                (
                    "mirror_m",
                    models.FloatField(
                        help_text="Its position in the ladder.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="mirror at",
                    ),
                ),
                (
                    "centring_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="centring reading",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("munich", "Munich: a theodolite above the mirror"),
                            ("finnish", "Finnish: H sees the far mirror"),
                            ("given", "Known only by its result"),
                        ],
                        default="munich",
                        max_length=10,
                    ),
                ),
                (
                    "sighted_m",
                    models.FloatField(
                        blank=True,
                        help_text="At an end of the ladder, the other end if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="far mirror at",
                    ),
                ),
                (
                    "h_side",
                    models.CharField(
                        choices=[("left", "left"), ("right", "right")],
                        default="left",
                        help_text="Of the line, looking to the far mirror.",
                        max_length=5,
                        verbose_name="H stood",
                    ),
                ),
                (
                    "h_to_mirror_m",
                    models.FloatField(
                        blank=True,
                        help_text="Horizontal.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="H to the mirror, C",
                    ),
                ),
                (
                    "h_to_mark_m",
                    models.FloatField(
                        blank=True,
                        help_text="Horizontal.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="H to the mark, D",
                    ),
                ),
                (
                    "h2_to_mirror_m",
                    models.FloatField(
                        blank=True,
                        help_text="Munich method only.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="H2 to the mirror, E",
                    ),
                ),
                (
                    "error_at_h_cc",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of a direction at H",
                    ),
                ),
                (
                    "error_at_mirror_cc",
                    models.FloatField(
                        blank=True,
                        help_text="In the Finnish method that of β′, and 0 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of a direction at T",
                    ),
                ),
                ("series", models.JSONField(blank=True, default=list, verbose_name="directions")),
                (
                    "mirror_minus_mark_um",
                    models.FloatField(
                        blank=True,
                        help_text="In stations, which grow along the line.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000000.0),
                            django.core.validators.MaxValueValidator(1000000.0),
                        ],
                        verbose_name="mirror minus mark",
                    ),
                ),
                (
                    "error_um",
                    models.FloatField(
                        blank=True,
                        help_text="Beside directions, it replaces their computed error.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(10000.0),
                        ],
                        verbose_name="its error",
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
                    "setup",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="interferometry.setup",
                        verbose_name="set-up",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical transfer",
                "verbose_name_plural": "historical transfers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalInterferometerObservation",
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
                (
                    "label",
                    models.CharField(
                        blank=True, help_text="Its number in the field book.", max_length=100
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("review_comment", models.TextField(blank=True, editable=False)),
                ("authors", models.JSONField(default=list, editable=False)),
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
                (
                    "observations",
                    models.JSONField(blank=True, default=list, verbose_name="observations"),
                ),
                ("centring", models.JSONField(blank=True, default=list, verbose_name="centring")),
                (
                    "stage_results",
                    models.JSONField(
                        blank=True, default=list, verbose_name="stages known only by their results"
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
                    "setup",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="interferometry.setup",
                        verbose_name="set-up",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical interferometer evening",
                "verbose_name_plural": "historical interferometer evenings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Transfer",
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
                (
                    "label",
                    models.CharField(
                        blank=True, help_text="Its number in the field book.", max_length=100
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("review_comment", models.TextField(blank=True, editable=False)),
                ("authors", models.JSONField(default=list, editable=False)),
                ("mark", models.CharField(help_text="Its name in the baseline.", max_length=100)),
                (
                    "mirror_m",
                    models.FloatField(
                        help_text="Its position in the ladder.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="mirror at",
                    ),
                ),
                (
                    "centring_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="centring reading",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("munich", "Munich: a theodolite above the mirror"),
                            ("finnish", "Finnish: H sees the far mirror"),
                            ("given", "Known only by its result"),
                        ],
                        default="munich",
                        max_length=10,
                    ),
                ),
                (
                    "sighted_m",
                    models.FloatField(
                        blank=True,
                        help_text="At an end of the ladder, the other end if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="far mirror at",
                    ),
                ),
                (
                    "h_side",
                    models.CharField(
                        choices=[("left", "left"), ("right", "right")],
                        default="left",
                        help_text="Of the line, looking to the far mirror.",
                        max_length=5,
                        verbose_name="H stood",
                    ),
                ),
                (
                    "h_to_mirror_m",
                    models.FloatField(
                        blank=True,
                        help_text="Horizontal.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="H to the mirror, C",
                    ),
                ),
                (
                    "h_to_mark_m",
                    models.FloatField(
                        blank=True,
                        help_text="Horizontal.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="H to the mark, D",
                    ),
                ),
                (
                    "h2_to_mirror_m",
                    models.FloatField(
                        blank=True,
                        help_text="Munich method only.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="H2 to the mirror, E",
                    ),
                ),
                (
                    "error_at_h_cc",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of a direction at H",
                    ),
                ),
                (
                    "error_at_mirror_cc",
                    models.FloatField(
                        blank=True,
                        help_text="In the Finnish method that of β′, and 0 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of a direction at T",
                    ),
                ),
                ("series", models.JSONField(blank=True, default=list, verbose_name="directions")),
                (
                    "mirror_minus_mark_um",
                    models.FloatField(
                        blank=True,
                        help_text="In stations, which grow along the line.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000000.0),
                            django.core.validators.MaxValueValidator(1000000.0),
                        ],
                        verbose_name="mirror minus mark",
                    ),
                ),
                (
                    "error_um",
                    models.FloatField(
                        blank=True,
                        help_text="Beside directions, it replaces their computed error.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(10000.0),
                        ],
                        verbose_name="its error",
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
                    "result",
                    models.OneToOneField(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.result",
                    ),
                ),
                (
                    "setup",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="interferometry.setup",
                        verbose_name="set-up",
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
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
            },
        ),
        migrations.AddIndex(
            model_name="baseline",
            index=models.Index(
                fields=["campaign", "-created_at", "label", "date", "id"],
                name="interferome_campaig_ddb835_idx",
            ),
        ),
        migrations.AddConstraint(
            model_name="baseline",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["draft", "submitted", "returned", "approved"])),
                name="baseline_state_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="baseline",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("excluded", False),
                    models.Q(("exclusion_reason", ""), _negated=True),
                    _connector="OR",
                ),
                name="baseline_exclusion_has_a_reason",
            ),
        ),
        migrations.AddConstraint(
            model_name="setup",
            constraint=models.UniqueConstraint(
                fields=("campaign", "code"), name="setup_name_is_unique"
            ),
        ),
        migrations.AddIndex(
            model_name="interferometerobservation",
            index=models.Index(
                fields=["campaign", "-created_at", "label", "date", "id"],
                name="interferome_campaig_53d9c9_idx",
            ),
        ),
        migrations.AddConstraint(
            model_name="interferometerobservation",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["draft", "submitted", "returned", "approved"])),
                name="interferometerobservation_state_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="interferometerobservation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("excluded", False),
                    models.Q(("exclusion_reason", ""), _negated=True),
                    _connector="OR",
                ),
                name="interferometerobservation_exclusion_has_a_reason",
            ),
        ),
        migrations.AddIndex(
            model_name="transfer",
            index=models.Index(
                fields=["campaign", "-created_at", "label", "date", "id"],
                name="interferome_campaig_ceddc9_idx",
            ),
        ),
        migrations.AddConstraint(
            model_name="transfer",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["draft", "submitted", "returned", "approved"])),
                name="transfer_state_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="transfer",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("excluded", False),
                    models.Q(("exclusion_reason", ""), _negated=True),
                    _connector="OR",
                ),
                name="transfer_exclusion_has_a_reason",
            ),
        ),
    ]
