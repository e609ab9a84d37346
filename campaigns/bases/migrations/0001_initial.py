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
            name="HistoricalBarComparison",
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
                (
                    "publish",
                    models.BooleanField(
                        default=False, verbose_name="once approved, it is the dated calibration"
                    ),
                ),
                (
                    "mean_length_line",
                    models.FloatField(
                        blank=True,
                        help_text="At k = 0, from the comparison with the toise.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(100),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="mean length L",
                    ),
                ),
                (
                    "readings",
                    models.JSONField(blank=True, default=list, verbose_name="comparator readings"),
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
            ],
            options={
                "verbose_name": "historical bar comparison",
                "verbose_name_plural": "historical bar comparisons",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalBarRun",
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
                (
                    "line",
                    models.CharField(
                        help_text="Its name, alike in all its sections and its base.", max_length=60
                    ),
                ),
                (
                    "from_peg",
                    models.IntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ]
                    ),
                ),
                (
                    "to_peg",
                    models.IntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ]
                    ),
                ),
                (
                    "first_offset_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-2000),
                            django.core.validators.MaxValueValidator(2000),
                        ],
                        verbose_name="start off the line",
                    ),
                ),
                ("plumbing", models.JSONField(blank=True, default=list, verbose_name="plumbing")),
                (
                    "direction",
                    models.CharField(
                        choices=[("forward", "forward"), ("back", "back")],
                        default="forward",
                        max_length=8,
                    ),
                ),
                (
                    "reading_unit",
                    models.CharField(
                        choices=[("line", "Paris lines"), ("mm", "mm"), ("um", "µm")],
                        default="line",
                        max_length=8,
                        verbose_name="wedges, gaps and microscopes in",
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
                ("placements", models.JSONField(blank=True, default=list, verbose_name="bars")),
                (
                    "length",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(100000000.0),
                        ],
                        verbose_name="horizontal length",
                    ),
                ),
                (
                    "length_unit",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("m", "m"),
                            ("ft", "ft"),
                            ("usft", "US ft"),
                            ("toise", "toises"),
                            ("paris_foot", "Paris feet"),
                            ("line", "Paris lines"),
                            ("rod", "Rhenish rods"),
                            ("prussian_foot", "Prussian feet"),
                            ("klafter", "Vienna klafters"),
                        ],
                        max_length=16,
                        verbose_name="length unit",
                    ),
                ),
                (
                    "legal_metres",
                    models.BooleanField(
                        default=False,
                        help_text="Old units always give legal metres.",
                        verbose_name="those metres are legal ones",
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
            ],
            options={
                "verbose_name": "historical bar run",
                "verbose_name_plural": "historical bar runs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalBase",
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
                (
                    "line",
                    models.CharField(
                        help_text="Its name, alike in all its sections and its base.", max_length=60
                    ),
                ),
                (
                    "apparatus",
                    models.CharField(
                        choices=[("wires", "wires"), ("bars", "bars")],
                        default="wires",
                        max_length=5,
                    ),
                ),
                (
                    "mean_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="Of the wires or bars, above sea level.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="mean height",
                    ),
                ),
                (
                    "radius_m",
                    models.FloatField(
                        blank=True,
                        help_text="From the ellipsoid if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(6300000.0),
                            django.core.validators.MaxValueValidator(6420000.0),
                        ],
                        verbose_name="radius of the earth",
                    ),
                ),
                (
                    "keep_legal_metres",
                    models.BooleanField(default=False, verbose_name="keep legal metres"),
                ),
                ("legs", models.JSONField(blank=True, default=list, verbose_name="legs")),
                (
                    "straightening_mm",
                    models.FloatField(
                        blank=True,
                        help_text="In place of that from the angles.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000000.0),
                            django.core.validators.MaxValueValidator(0),
                        ],
                        verbose_name="given straightening",
                    ),
                ),
                (
                    "calibration_use",
                    models.JSONField(
                        blank=True, default=list, verbose_name="calibrations of the wires"
                    ),
                ),
                (
                    "wire_weights",
                    models.JSONField(
                        blank=True, default=list, verbose_name="other weights of wires"
                    ),
                ),
                (
                    "misclosure_cc",
                    models.FloatField(
                        blank=True,
                        help_text="For legs without an error.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="misclosure of the traverse",
                    ),
                ),
                (
                    "triangle_angle_error_cc",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="error of a triangle's angle",
                    ),
                ),
                (
                    "alignment_error_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of the alignment",
                    ),
                ),
                (
                    "systematic_ppm",
                    models.FloatField(
                        blank=True,
                        help_text="Such as that of the bars' lengths.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="systematic error",
                    ),
                ),
                (
                    "other_party_m",
                    models.FloatField(
                        blank=True,
                        help_text="At sea level, to show the mean.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="another party's result",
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
                    "from_station",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.station",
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
                    "to_station",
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
                "verbose_name": "historical base",
                "verbose_name_plural": "historical bases",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWireSection",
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
                (
                    "line",
                    models.CharField(
                        help_text="Its name, alike in all its sections and its base.", max_length=60
                    ),
                ),
                (
                    "from_peg",
                    models.IntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ]
                    ),
                ),
                (
                    "to_peg",
                    models.IntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ]
                    ),
                ),
                (
                    "first_offset_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-2000),
                            django.core.validators.MaxValueValidator(2000),
                        ],
                        verbose_name="start off the line",
                    ),
                ),
                ("plumbing", models.JSONField(blank=True, default=list, verbose_name="plumbing")),
                (
                    "calibration_run",
                    models.BooleanField(
                        default=False, verbose_name="a run over a standard baseline"
                    ),
                ),
                (
                    "temperature_c",
                    models.FloatField(
                        blank=True,
                        help_text="For spans that have none of their own.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(60),
                        ],
                        verbose_name="temperature",
                    ),
                ),
                ("passes", models.JSONField(blank=True, default=list, verbose_name="passes")),
                (
                    "levelling",
                    models.JSONField(
                        blank=True, default=list, verbose_name="levelling and alignment"
                    ),
                ),
                (
                    "k1_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000000.0),
                            django.core.validators.MaxValueValidator(1000.0),
                        ],
                        verbose_name="slope, sag and stretch K1",
                    ),
                ),
                (
                    "k2_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000.0),
                            django.core.validators.MaxValueValidator(0),
                        ],
                        verbose_name="alignment K2",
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
                    "wire",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "wire"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical wire section",
                "verbose_name_plural": "historical wire sections",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="WireSection",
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
                (
                    "line",
                    models.CharField(
                        help_text="Its name, alike in all its sections and its base.", max_length=60
                    ),
                ),
                (
                    "from_peg",
                    models.IntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ]
                    ),
                ),
                (
                    "to_peg",
                    models.IntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ]
                    ),
                ),
                (
                    "first_offset_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-2000),
                            django.core.validators.MaxValueValidator(2000),
                        ],
                        verbose_name="start off the line",
                    ),
                ),
                ("plumbing", models.JSONField(blank=True, default=list, verbose_name="plumbing")),
                (
                    "calibration_run",
                    models.BooleanField(
                        default=False, verbose_name="a run over a standard baseline"
                    ),
                ),
                (
                    "temperature_c",
                    models.FloatField(
                        blank=True,
                        help_text="For spans that have none of their own.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(60),
                        ],
                        verbose_name="temperature",
                    ),
                ),
                ("passes", models.JSONField(blank=True, default=list, verbose_name="passes")),
                (
                    "levelling",
                    models.JSONField(
                        blank=True, default=list, verbose_name="levelling and alignment"
                    ),
                ),
                (
                    "k1_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000000.0),
                            django.core.validators.MaxValueValidator(1000.0),
                        ],
                        verbose_name="slope, sag and stretch K1",
                    ),
                ),
                (
                    "k2_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000.0),
                            django.core.validators.MaxValueValidator(0),
                        ],
                        verbose_name="alignment K2",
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
                    "wire",
                    models.ForeignKey(
                        limit_choices_to={"kind": "wire"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="WireCalibration",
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
                (
                    "publish",
                    models.BooleanField(
                        default=False, verbose_name="once approved, it is the dated calibration"
                    ),
                ),
                ("laboratory", models.CharField(blank=True, max_length=100)),
                (
                    "certificate_um",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50000),
                            django.core.validators.MaxValueValidator(50000),
                        ],
                        verbose_name="excess by the certificate",
                    ),
                ),
                (
                    "certificate_error_um",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="its uncertainty",
                    ),
                ),
                (
                    "laboratory_weight_kg",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="weight there",
                    ),
                ),
                (
                    "field_weight_kg",
                    models.FloatField(
                        blank=True,
                        help_text="The wire's tension if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="weight in the field",
                    ),
                ),
                (
                    "laboratory_gravity_gal",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(975),
                            django.core.validators.MaxValueValidator(985),
                        ],
                        verbose_name="gravity there",
                    ),
                ),
                (
                    "field_gravity_gal",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(975),
                            django.core.validators.MaxValueValidator(985),
                        ],
                        verbose_name="gravity in the field",
                    ),
                ),
                (
                    "laboratory_temperature_c",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10),
                            django.core.validators.MaxValueValidator(40),
                        ],
                        verbose_name="temperature there",
                    ),
                ),
                (
                    "temperature_correction_um",
                    models.FloatField(
                        blank=True,
                        help_text="From the wire's expansion if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="temperature correction",
                    ),
                ),
                (
                    "above_standard_m",
                    models.FloatField(
                        blank=True,
                        help_text="Needed with a certified length.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="wires above its level",
                    ),
                ),
                (
                    "standard_length_m",
                    models.FloatField(
                        blank=True,
                        help_text="At the level of the wires.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000.0),
                        ],
                        verbose_name="or typed length",
                    ),
                ),
                (
                    "standard_error_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="its uncertainty",
                    ),
                ),
                (
                    "run_error_mm",
                    models.FloatField(
                        blank=True,
                        help_text="From its passes if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of the run",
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
                    "standard",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.certifiedlength",
                        verbose_name="certified length",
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
                    "wire",
                    models.ForeignKey(
                        limit_choices_to={"kind": "wire"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="bases.wiresection",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HistoricalWireCalibration",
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
                (
                    "publish",
                    models.BooleanField(
                        default=False, verbose_name="once approved, it is the dated calibration"
                    ),
                ),
                ("laboratory", models.CharField(blank=True, max_length=100)),
                (
                    "certificate_um",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50000),
                            django.core.validators.MaxValueValidator(50000),
                        ],
                        verbose_name="excess by the certificate",
                    ),
                ),
                (
                    "certificate_error_um",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="its uncertainty",
                    ),
                ),
                (
                    "laboratory_weight_kg",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="weight there",
                    ),
                ),
                (
                    "field_weight_kg",
                    models.FloatField(
                        blank=True,
                        help_text="The wire's tension if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="weight in the field",
                    ),
                ),
                (
                    "laboratory_gravity_gal",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(975),
                            django.core.validators.MaxValueValidator(985),
                        ],
                        verbose_name="gravity there",
                    ),
                ),
                (
                    "field_gravity_gal",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(975),
                            django.core.validators.MaxValueValidator(985),
                        ],
                        verbose_name="gravity in the field",
                    ),
                ),
                (
                    "laboratory_temperature_c",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10),
                            django.core.validators.MaxValueValidator(40),
                        ],
                        verbose_name="temperature there",
                    ),
                ),
                (
                    "temperature_correction_um",
                    models.FloatField(
                        blank=True,
                        help_text="From the wire's expansion if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="temperature correction",
                    ),
                ),
                (
                    "above_standard_m",
                    models.FloatField(
                        blank=True,
                        help_text="Needed with a certified length.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-50),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="wires above its level",
                    ),
                ),
                (
                    "standard_length_m",
                    models.FloatField(
                        blank=True,
                        help_text="At the level of the wires.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000.0),
                        ],
                        verbose_name="or typed length",
                    ),
                ),
                (
                    "standard_error_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="its uncertainty",
                    ),
                ),
                (
                    "run_error_mm",
                    models.FloatField(
                        blank=True,
                        help_text="From its passes if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of the run",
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
                    "standard",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.certifiedlength",
                        verbose_name="certified length",
                    ),
                ),
                (
                    "wire",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "wire"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="bases.wiresection",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical wire calibration",
                "verbose_name_plural": "historical wire calibrations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="BarComparison",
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
                (
                    "publish",
                    models.BooleanField(
                        default=False, verbose_name="once approved, it is the dated calibration"
                    ),
                ),
                (
                    "mean_length_line",
                    models.FloatField(
                        blank=True,
                        help_text="At k = 0, from the comparison with the toise.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(100),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="mean length L",
                    ),
                ),
                (
                    "readings",
                    models.JSONField(blank=True, default=list, verbose_name="comparator readings"),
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
            ],
            options={
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
                "indexes": [
                    models.Index(
                        fields=["campaign", "-created_at", "label", "date", "id"],
                        name="bases_barco_campaig_d15b72_idx",
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("state__in", ["draft", "submitted", "returned", "approved"])
                        ),
                        name="barcomparison_state_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("excluded", False),
                            models.Q(("exclusion_reason", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="barcomparison_exclusion_has_a_reason",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="BarRun",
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
                (
                    "line",
                    models.CharField(
                        help_text="Its name, alike in all its sections and its base.", max_length=60
                    ),
                ),
                (
                    "from_peg",
                    models.IntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ]
                    ),
                ),
                (
                    "to_peg",
                    models.IntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ]
                    ),
                ),
                (
                    "first_offset_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-2000),
                            django.core.validators.MaxValueValidator(2000),
                        ],
                        verbose_name="start off the line",
                    ),
                ),
                ("plumbing", models.JSONField(blank=True, default=list, verbose_name="plumbing")),
                (
                    "direction",
                    models.CharField(
                        choices=[("forward", "forward"), ("back", "back")],
                        default="forward",
                        max_length=8,
                    ),
                ),
                (
                    "reading_unit",
                    models.CharField(
                        choices=[("line", "Paris lines"), ("mm", "mm"), ("um", "µm")],
                        default="line",
                        max_length=8,
                        verbose_name="wedges, gaps and microscopes in",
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
                ("placements", models.JSONField(blank=True, default=list, verbose_name="bars")),
                (
                    "length",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(100000000.0),
                        ],
                        verbose_name="horizontal length",
                    ),
                ),
                (
                    "length_unit",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("m", "m"),
                            ("ft", "ft"),
                            ("usft", "US ft"),
                            ("toise", "toises"),
                            ("paris_foot", "Paris feet"),
                            ("line", "Paris lines"),
                            ("rod", "Rhenish rods"),
                            ("prussian_foot", "Prussian feet"),
                            ("klafter", "Vienna klafters"),
                        ],
                        max_length=16,
                        verbose_name="length unit",
                    ),
                ),
                (
                    "legal_metres",
                    models.BooleanField(
                        default=False,
                        help_text="Old units always give legal metres.",
                        verbose_name="those metres are legal ones",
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
            ],
            options={
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
                "indexes": [
                    models.Index(
                        fields=["campaign", "-created_at", "label", "date", "id"],
                        name="bases_barru_campaig_5d1143_idx",
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("state__in", ["draft", "submitted", "returned", "approved"])
                        ),
                        name="barrun_state_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("excluded", False),
                            models.Q(("exclusion_reason", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="barrun_exclusion_has_a_reason",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("to_peg__gt", models.F("from_peg"))),
                        name="barrun_pegs_rise",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Base",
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
                (
                    "line",
                    models.CharField(
                        help_text="Its name, alike in all its sections and its base.", max_length=60
                    ),
                ),
                (
                    "apparatus",
                    models.CharField(
                        choices=[("wires", "wires"), ("bars", "bars")],
                        default="wires",
                        max_length=5,
                    ),
                ),
                (
                    "mean_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="Of the wires or bars, above sea level.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="mean height",
                    ),
                ),
                (
                    "radius_m",
                    models.FloatField(
                        blank=True,
                        help_text="From the ellipsoid if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(6300000.0),
                            django.core.validators.MaxValueValidator(6420000.0),
                        ],
                        verbose_name="radius of the earth",
                    ),
                ),
                (
                    "keep_legal_metres",
                    models.BooleanField(default=False, verbose_name="keep legal metres"),
                ),
                ("legs", models.JSONField(blank=True, default=list, verbose_name="legs")),
                (
                    "straightening_mm",
                    models.FloatField(
                        blank=True,
                        help_text="In place of that from the angles.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000000.0),
                            django.core.validators.MaxValueValidator(0),
                        ],
                        verbose_name="given straightening",
                    ),
                ),
                (
                    "calibration_use",
                    models.JSONField(
                        blank=True, default=list, verbose_name="calibrations of the wires"
                    ),
                ),
                (
                    "wire_weights",
                    models.JSONField(
                        blank=True, default=list, verbose_name="other weights of wires"
                    ),
                ),
                (
                    "misclosure_cc",
                    models.FloatField(
                        blank=True,
                        help_text="For legs without an error.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="misclosure of the traverse",
                    ),
                ),
                (
                    "triangle_angle_error_cc",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="error of a triangle's angle",
                    ),
                ),
                (
                    "alignment_error_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="error of the alignment",
                    ),
                ),
                (
                    "systematic_ppm",
                    models.FloatField(
                        blank=True,
                        help_text="Such as that of the bars' lengths.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="systematic error",
                    ),
                ),
                (
                    "other_party_m",
                    models.FloatField(
                        blank=True,
                        help_text="At sea level, to show the mean.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="another party's result",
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
                    "from_station",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.station",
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
                    "to_station",
                    models.ForeignKey(
                        blank=True,
                        null=True,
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
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
                "indexes": [
                    models.Index(
                        fields=["campaign", "-created_at", "label", "date", "id"],
                        name="bases_base_campaig_16077b_idx",
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("state__in", ["draft", "submitted", "returned", "approved"])
                        ),
                        name="base_state_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("excluded", False),
                            models.Q(("exclusion_reason", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="base_exclusion_has_a_reason",
                    ),
                ],
            },
        ),
        migrations.AddIndex(
            model_name="wiresection",
            index=models.Index(
                fields=["campaign", "-created_at", "label", "date", "id"],
                name="bases_wires_campaig_5cc86c_idx",
            ),
        ),
        migrations.AddConstraint(
            model_name="wiresection",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["draft", "submitted", "returned", "approved"])),
                name="wiresection_state_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="wiresection",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("excluded", False),
                    models.Q(("exclusion_reason", ""), _negated=True),
                    _connector="OR",
                ),
                name="wiresection_exclusion_has_a_reason",
            ),
        ),
        migrations.AddConstraint(
            model_name="wiresection",
            constraint=models.CheckConstraint(
                condition=models.Q(("to_peg__gt", models.F("from_peg"))),
                name="wiresection_pegs_rise",
            ),
        ),
        migrations.AddIndex(
            model_name="wirecalibration",
            index=models.Index(
                fields=["campaign", "-created_at", "label", "date", "id"],
                name="bases_wirec_campaig_26a544_idx",
            ),
        ),
        migrations.AddConstraint(
            model_name="wirecalibration",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["draft", "submitted", "returned", "approved"])),
                name="wirecalibration_state_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="wirecalibration",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("excluded", False),
                    models.Q(("exclusion_reason", ""), _negated=True),
                    _connector="OR",
                ),
                name="wirecalibration_exclusion_has_a_reason",
            ),
        ),
    ]
