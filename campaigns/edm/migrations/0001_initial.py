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
            name="EdmObservation",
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
                    "instrument_height_from",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(2000),
                        ],
                        verbose_name="instrument height",
                    ),
                ),
                (
                    "instrument_height_to",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(2000),
                        ],
                        verbose_name="target height",
                    ),
                ),
                (
                    "height_unit",
                    models.CharField(
                        blank=True,
                        choices=[("m", "m"), ("ft", "ft"), ("usft", "US ft")],
                        max_length=16,
                        verbose_name="height unit",
                    ),
                ),
                (
                    "height_from_m",
                    models.FloatField(
                        blank=True,
                        help_text="Only if it is not the station's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="mark height, from",
                    ),
                ),
                (
                    "height_to_m",
                    models.FloatField(
                        blank=True,
                        help_text="Only if it is not the station's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="mark height, to",
                    ),
                ),
                (
                    "eccentricity_m",
                    models.FloatField(
                        blank=True,
                        help_text="Added on the ellipsoid, for both ends.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10000.0),
                            django.core.validators.MaxValueValidator(10000.0),
                        ],
                        verbose_name="eccentricity",
                    ),
                ),
                (
                    "azimuth_deg",
                    models.FloatField(
                        blank=True,
                        help_text="Empty to take it from the coordinates.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(360),
                        ],
                        verbose_name="azimuth",
                    ),
                ),
                (
                    "displayed_distance",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000.0),
                        ],
                        verbose_name="displayed distance",
                    ),
                ),
                (
                    "distance_unit",
                    models.CharField(
                        blank=True,
                        choices=[("m", "m"), ("ft", "ft"), ("usft", "US ft")],
                        max_length=16,
                        verbose_name="distance unit",
                    ),
                ),
                (
                    "transit_time_ns",
                    models.FloatField(
                        blank=True,
                        help_text="There and back.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2000000.0),
                        ],
                        verbose_name="transit time",
                    ),
                ),
                (
                    "phase_remainder_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="phase remainder",
                    ),
                ),
                (
                    "frequency_correction_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="frequency correction, distance",
                    ),
                ),
                (
                    "frequency_correction_ns",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="frequency correction, time",
                    ),
                ),
                (
                    "colour_correction_ppm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="colour correction",
                    ),
                ),
                (
                    "instrument_constant_m",
                    models.FloatField(
                        blank=True,
                        help_text="Empty to use the calibration's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5),
                            django.core.validators.MaxValueValidator(5),
                        ],
                        verbose_name="instrument constant",
                    ),
                ),
                (
                    "reflector_constant_m",
                    models.FloatField(
                        blank=True,
                        help_text="Empty to use the calibration's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="reflector constant",
                    ),
                ),
                (
                    "ppm_applied",
                    models.BooleanField(
                        default=False, verbose_name="the instrument applied its ppm"
                    ),
                ),
                (
                    "applied_ppm",
                    models.FloatField(
                        blank=True,
                        help_text="Give it to have it replaced from the weather.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="ppm applied",
                    ),
                ),
                (
                    "prism_constant_applied",
                    models.BooleanField(
                        default=False, verbose_name="the instrument applied a prism constant"
                    ),
                ),
                (
                    "applied_prism_constant_m",
                    models.FloatField(
                        blank=True,
                        help_text="Give it to have it replaced by the reflector's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="prism constant applied",
                    ),
                ),
                (
                    "mean_refractivity_ppm",
                    models.FloatField(
                        blank=True,
                        help_text="(n − 1)·10⁶ along the ray, in place of any weather.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(50),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="mean refractivity",
                    ),
                ),
                (
                    "patterns",
                    models.JSONField(
                        blank=True, default=list, verbose_name="tellurometer patterns"
                    ),
                ),
                (
                    "fine_readings",
                    models.JSONField(blank=True, default=list, verbose_name="fine readings"),
                ),
                (
                    "crystal_curve",
                    models.JSONField(blank=True, default=list, verbose_name="crystal curve"),
                ),
                (
                    "rough_distance_m",
                    models.FloatField(
                        blank=True,
                        help_text="For patterns; else from the coordinates.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(300000.0),
                        ],
                        verbose_name="rough distance",
                    ),
                ),
                (
                    "nasm_reading",
                    models.JSONField(blank=True, default=list, verbose_name="nasm 2a reading"),
                ),
                ("centrings", models.JSONField(blank=True, default=list, verbose_name="centrings")),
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.station",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        limit_choices_to={"kind": "edm"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "reflector",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        limit_choices_to={"kind": "reflector"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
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
                "verbose_name": "EDM observation",
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HistoricalRefraction",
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
                    "arc_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(10),
                            django.core.validators.MaxValueValidator(1000000.0),
                        ],
                        verbose_name="reduced distance",
                    ),
                ),
                (
                    "azimuth_gon",
                    models.FloatField(
                        blank=True,
                        help_text="At the “from” end.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(400),
                        ],
                        verbose_name="azimuth",
                    ),
                ),
                (
                    "sights",
                    models.JSONField(blank=True, default=list, verbose_name="vertical angles"),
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
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "edm"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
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
                "verbose_name": "historical refraction protocol",
                "verbose_name_plural": "historical refraction protocols",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSounding",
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
                        max_length=16,
                        verbose_name="pressures in",
                    ),
                ),
                ("levels", models.JSONField(blank=True, default=list, verbose_name="levels")),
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
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="N is worked out for its carrier.",
                        limit_choices_to={"kind": "edm"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                        verbose_name="distance meter",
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
                    "station",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.station",
                        verbose_name="launch station",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical sounding",
                "verbose_name_plural": "historical soundings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTwoPartLine",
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
                    "angle_gon",
                    models.FloatField(
                        blank=True,
                        help_text="200 if they are in line.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(399),
                        ],
                        verbose_name="angle between the parts",
                    ),
                ),
                (
                    "angle_error_mgon",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="its uncertainty",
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
                    "first",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="edm.edmobservation",
                        verbose_name="part at “from”",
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
                    "second",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="edm.edmobservation",
                        verbose_name="part at “to”",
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
                "verbose_name": "historical two-part line",
                "verbose_name_plural": "historical two-part lines",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Sounding",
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
                        max_length=16,
                        verbose_name="pressures in",
                    ),
                ),
                ("levels", models.JSONField(blank=True, default=list, verbose_name="levels")),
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
                    "instrument",
                    models.ForeignKey(
                        help_text="N is worked out for its carrier.",
                        limit_choices_to={"kind": "edm"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
                        verbose_name="distance meter",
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
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.station",
                        verbose_name="launch station",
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
            name="HistoricalEdmObservation",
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
                    "instrument_height_from",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(2000),
                        ],
                        verbose_name="instrument height",
                    ),
                ),
                (
                    "instrument_height_to",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(2000),
                        ],
                        verbose_name="target height",
                    ),
                ),
                (
                    "height_unit",
                    models.CharField(
                        blank=True,
                        choices=[("m", "m"), ("ft", "ft"), ("usft", "US ft")],
                        max_length=16,
                        verbose_name="height unit",
                    ),
                ),
                (
                    "height_from_m",
                    models.FloatField(
                        blank=True,
                        help_text="Only if it is not the station's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="mark height, from",
                    ),
                ),
                (
                    "height_to_m",
                    models.FloatField(
                        blank=True,
                        help_text="Only if it is not the station's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="mark height, to",
                    ),
                ),
                (
                    "eccentricity_m",
                    models.FloatField(
                        blank=True,
                        help_text="Added on the ellipsoid, for both ends.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10000.0),
                            django.core.validators.MaxValueValidator(10000.0),
                        ],
                        verbose_name="eccentricity",
                    ),
                ),
                (
                    "azimuth_deg",
                    models.FloatField(
                        blank=True,
                        help_text="Empty to take it from the coordinates.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(360),
                        ],
                        verbose_name="azimuth",
                    ),
                ),
                (
                    "displayed_distance",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000.0),
                        ],
                        verbose_name="displayed distance",
                    ),
                ),
                (
                    "distance_unit",
                    models.CharField(
                        blank=True,
                        choices=[("m", "m"), ("ft", "ft"), ("usft", "US ft")],
                        max_length=16,
                        verbose_name="distance unit",
                    ),
                ),
                (
                    "transit_time_ns",
                    models.FloatField(
                        blank=True,
                        help_text="There and back.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2000000.0),
                        ],
                        verbose_name="transit time",
                    ),
                ),
                (
                    "phase_remainder_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="phase remainder",
                    ),
                ),
                (
                    "frequency_correction_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="frequency correction, distance",
                    ),
                ),
                (
                    "frequency_correction_ns",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="frequency correction, time",
                    ),
                ),
                (
                    "colour_correction_ppm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="colour correction",
                    ),
                ),
                (
                    "instrument_constant_m",
                    models.FloatField(
                        blank=True,
                        help_text="Empty to use the calibration's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5),
                            django.core.validators.MaxValueValidator(5),
                        ],
                        verbose_name="instrument constant",
                    ),
                ),
                (
                    "reflector_constant_m",
                    models.FloatField(
                        blank=True,
                        help_text="Empty to use the calibration's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="reflector constant",
                    ),
                ),
                (
                    "ppm_applied",
                    models.BooleanField(
                        default=False, verbose_name="the instrument applied its ppm"
                    ),
                ),
                (
                    "applied_ppm",
                    models.FloatField(
                        blank=True,
                        help_text="Give it to have it replaced from the weather.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="ppm applied",
                    ),
                ),
                (
                    "prism_constant_applied",
                    models.BooleanField(
                        default=False, verbose_name="the instrument applied a prism constant"
                    ),
                ),
                (
                    "applied_prism_constant_m",
                    models.FloatField(
                        blank=True,
                        help_text="Give it to have it replaced by the reflector's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="prism constant applied",
                    ),
                ),
                (
                    "mean_refractivity_ppm",
                    models.FloatField(
                        blank=True,
                        help_text="(n − 1)·10⁶ along the ray, in place of any weather.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(50),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="mean refractivity",
                    ),
                ),
                (
                    "patterns",
                    models.JSONField(
                        blank=True, default=list, verbose_name="tellurometer patterns"
                    ),
                ),
                (
                    "fine_readings",
                    models.JSONField(blank=True, default=list, verbose_name="fine readings"),
                ),
                (
                    "crystal_curve",
                    models.JSONField(blank=True, default=list, verbose_name="crystal curve"),
                ),
                (
                    "rough_distance_m",
                    models.FloatField(
                        blank=True,
                        help_text="For patterns; else from the coordinates.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(300000.0),
                        ],
                        verbose_name="rough distance",
                    ),
                ),
                (
                    "nasm_reading",
                    models.JSONField(blank=True, default=list, verbose_name="nasm 2a reading"),
                ),
                ("centrings", models.JSONField(blank=True, default=list, verbose_name="centrings")),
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
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "edm"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
                    ),
                ),
                (
                    "reflector",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kind": "reflector"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.instrument",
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
                (
                    "sounding",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Its profile takes the place of any weather.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="edm.sounding",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical EDM observation",
                "verbose_name_plural": "historical EDM observations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="edmobservation",
            name="sounding",
            field=models.ForeignKey(
                blank=True,
                help_text="Its profile takes the place of any weather.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="edm.sounding",
            ),
        ),
        migrations.CreateModel(
            name="TwoPartLine",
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
                    "angle_gon",
                    models.FloatField(
                        blank=True,
                        help_text="200 if they are in line.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(399),
                        ],
                        verbose_name="angle between the parts",
                    ),
                ),
                (
                    "angle_error_mgon",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="its uncertainty",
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
                    "first",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="edm.edmobservation",
                        verbose_name="part at “from”",
                    ),
                ),
                (
                    "from_station",
                    models.ForeignKey(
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
                    "second",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="edm.edmobservation",
                        verbose_name="part at “to”",
                    ),
                ),
                (
                    "to_station",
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
                "verbose_name": "two-part line",
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Refraction",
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
                    "arc_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(10),
                            django.core.validators.MaxValueValidator(1000000.0),
                        ],
                        verbose_name="reduced distance",
                    ),
                ),
                (
                    "azimuth_gon",
                    models.FloatField(
                        blank=True,
                        help_text="At the “from” end.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(400),
                        ],
                        verbose_name="azimuth",
                    ),
                ),
                (
                    "sights",
                    models.JSONField(blank=True, default=list, verbose_name="vertical angles"),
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.station",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        limit_choices_to={"kind": "edm"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.instrument",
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
                "verbose_name": "refraction protocol",
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
                "indexes": [
                    models.Index(
                        fields=["campaign", "-created_at", "label", "date", "id"],
                        name="edm_refract_campaig_60dc63_idx",
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("state__in", ["draft", "submitted", "returned", "approved"])
                        ),
                        name="refraction_state_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("excluded", False),
                            models.Q(("exclusion_reason", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="refraction_exclusion_has_a_reason",
                    ),
                ],
            },
        ),
        migrations.AddIndex(
            model_name="sounding",
            index=models.Index(
                fields=["campaign", "-created_at", "label", "date", "id"],
                name="edm_soundin_campaig_aa5268_idx",
            ),
        ),
        migrations.AddConstraint(
            model_name="sounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["draft", "submitted", "returned", "approved"])),
                name="sounding_state_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="sounding",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("excluded", False),
                    models.Q(("exclusion_reason", ""), _negated=True),
                    _connector="OR",
                ),
                name="sounding_exclusion_has_a_reason",
            ),
        ),
        migrations.AddIndex(
            model_name="edmobservation",
            index=models.Index(
                fields=["campaign", "-created_at", "label", "date", "id"],
                name="edm_edmobse_campaig_c670fe_idx",
            ),
        ),
        migrations.AddConstraint(
            model_name="edmobservation",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["draft", "submitted", "returned", "approved"])),
                name="edmobservation_state_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="edmobservation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("excluded", False),
                    models.Q(("exclusion_reason", ""), _negated=True),
                    _connector="OR",
                ),
                name="edmobservation_exclusion_has_a_reason",
            ),
        ),
        migrations.AddConstraint(
            model_name="edmobservation",
            constraint=models.CheckConstraint(
                condition=models.Q(("from_station", models.F("to_station")), _negated=True),
                name="edm_has_two_ends",
            ),
        ),
        migrations.AddConstraint(
            model_name="edmobservation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("displayed_distance", None), ("transit_time_ns", None), _connector="OR"
                ),
                name="edm_has_one_reading",
            ),
        ),
        migrations.AddIndex(
            model_name="twopartline",
            index=models.Index(
                fields=["campaign", "-created_at", "label", "date", "id"],
                name="edm_twopart_campaig_d4dcf4_idx",
            ),
        ),
        migrations.AddConstraint(
            model_name="twopartline",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["draft", "submitted", "returned", "approved"])),
                name="twopartline_state_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="twopartline",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("excluded", False),
                    models.Q(("exclusion_reason", ""), _negated=True),
                    _connector="OR",
                ),
                name="twopartline_exclusion_has_a_reason",
            ),
        ),
    ]
