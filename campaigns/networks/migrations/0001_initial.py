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
            name="HistoricalGivenObservation",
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
                    "kind",
                    models.CharField(
                        choices=[
                            ("distance", "distance"),
                            ("slope_distance", "slope distance"),
                            ("direction", "direction"),
                            ("angle", "angle"),
                            ("azimuth", "azimuth"),
                            ("zenith_angle", "zenith angle"),
                            ("height_difference", "height difference"),
                            ("vector_east", "vector east"),
                            ("vector_north", "vector north"),
                            ("vector_up", "vector up"),
                            ("east", "east"),
                            ("north", "north"),
                            ("height", "height"),
                        ],
                        default="distance",
                        max_length=20,
                    ),
                ),
                (
                    "length_m",
                    models.FloatField(
                        blank=True,
                        help_text="A distance is on the ellipsoid, from centre to centre.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100000000.0),
                            django.core.validators.MaxValueValidator(100000000.0),
                        ],
                        verbose_name="length",
                    ),
                ),
                (
                    "uncertainty_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Empty for the instrument's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-06),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="its standard uncertainty",
                    ),
                ),
                (
                    "angle_gon",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-400),
                            django.core.validators.MaxValueValidator(800),
                        ],
                        verbose_name="angle",
                    ),
                ),
                (
                    "angle_deg",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-360),
                            django.core.validators.MaxValueValidator(720),
                        ],
                        verbose_name="or in degrees",
                    ),
                ),
                (
                    "angle_dms",
                    models.CharField(blank=True, max_length=30, verbose_name="or as 57-32-28.4"),
                ),
                (
                    "uncertainty_cc",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-06),
                            django.core.validators.MaxValueValidator(10000000.0),
                        ],
                        verbose_name="its uncertainty",
                    ),
                ),
                (
                    "uncertainty_arcsec",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-06),
                            django.core.validators.MaxValueValidator(10000000.0),
                        ],
                        verbose_name="or in seconds of arc",
                    ),
                ),
                (
                    "side_mean",
                    models.BooleanField(
                        default=False,
                        help_text="A network can take it in place of the side's measurements.",
                        verbose_name="it is the side's published mean",
                    ),
                ),
                (
                    "month",
                    models.CharField(
                        blank=True, help_text="As 1964-04, if the day is lost.", max_length=7
                    ),
                ),
                (
                    "instrument_height_m",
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
                    "target_height_m",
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
                    "set_name",
                    models.CharField(
                        blank=True,
                        help_text="Its directions from a station share one zero.",
                        max_length=60,
                        verbose_name="set",
                    ),
                ),
                (
                    "place_in_set",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                    ),
                ),
                (
                    "correlations",
                    models.TextField(
                        blank=True,
                        help_text="With the next places of the set: 0.4 −0.1",
                        max_length=100000,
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
                    "backsight",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="From which an angle counts.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.station",
                        verbose_name="backsight",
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
                        help_text="Empty for an observed coordinate.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="campaigns.station",
                        verbose_name="to station",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical given observation",
                "verbose_name_plural": "historical given observations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalNetwork",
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
                    "dimension",
                    models.CharField(
                        choices=[
                            ("2d", "2D: positions"),
                            ("1d", "1D: levelled heights"),
                            ("3d", "3D: both"),
                        ],
                        default="2d",
                        max_length=12,
                        verbose_name="dimension",
                    ),
                ),
                (
                    "takes",
                    models.CharField(
                        choices=[("approved", "approved protocols"), ("all", "all protocols")],
                        default="approved",
                        max_length=12,
                        verbose_name="takes",
                    ),
                ),
                (
                    "repeats",
                    models.CharField(
                        choices=[
                            ("independent", "independent"),
                            ("ansatz-1", "Ansatz 1"),
                            ("ansatz-2", "Ansatz 2"),
                        ],
                        default="independent",
                        help_text="An Ansatz correlates them, as the Heerbrugg report does.",
                        max_length=12,
                        verbose_name="repeats of a side",
                    ),
                ),
                (
                    "side_errors",
                    models.CharField(
                        choices=[
                            ("larger", "the larger"),
                            ("scatter", "from the scatter"),
                            ("a_priori", "a priori"),
                        ],
                        default="larger",
                        max_length=12,
                        verbose_name="error of a correlated mean",
                    ),
                ),
                (
                    "published_means",
                    models.CharField(
                        choices=[("replace", "replace repeats"), ("ignore", "are not used")],
                        default="replace",
                        max_length=12,
                        verbose_name="published means",
                    ),
                ),
                (
                    "estimate_scale",
                    models.BooleanField(
                        default=False, verbose_name="estimate a scale per instrument"
                    ),
                ),
                (
                    "estimate_constant",
                    models.BooleanField(
                        default=False, verbose_name="estimate a constant per instrument"
                    ),
                ),
                ("datum", models.JSONField(blank=True, default=list, verbose_name="datum")),
                ("sides", models.JSONField(blank=True, default=list, verbose_name="wanted sides")),
                (
                    "exclusions",
                    models.JSONField(blank=True, default=list, verbose_name="exclusions"),
                ),
                (
                    "cartesian",
                    models.BooleanField(
                        default=False,
                        help_text="No projection, curvature or refraction.",
                        verbose_name="plain Cartesian",
                    ),
                ),
                (
                    "plane_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="Without a coordinate system; 0 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="height of the local plane",
                    ),
                ),
                (
                    "refraction_coefficient",
                    models.FloatField(
                        blank=True,
                        help_text="0.13 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-3),
                            django.core.validators.MaxValueValidator(3),
                        ],
                        verbose_name="refraction coefficient",
                    ),
                ),
                (
                    "a_priori",
                    models.BooleanField(
                        default=False,
                        help_text="Do not scale them by m₀.",
                        verbose_name="errors a priori",
                    ),
                ),
                (
                    "confidence_percent",
                    models.FloatField(
                        blank=True,
                        help_text="Of the tests; 95 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(50),
                            django.core.validators.MaxValueValidator(99.999),
                        ],
                        verbose_name="confidence",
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
                "verbose_name": "historical network",
                "verbose_name_plural": "historical networks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="GivenObservation",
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
                    "kind",
                    models.CharField(
                        choices=[
                            ("distance", "distance"),
                            ("slope_distance", "slope distance"),
                            ("direction", "direction"),
                            ("angle", "angle"),
                            ("azimuth", "azimuth"),
                            ("zenith_angle", "zenith angle"),
                            ("height_difference", "height difference"),
                            ("vector_east", "vector east"),
                            ("vector_north", "vector north"),
                            ("vector_up", "vector up"),
                            ("east", "east"),
                            ("north", "north"),
                            ("height", "height"),
                        ],
                        default="distance",
                        max_length=20,
                    ),
                ),
                (
                    "length_m",
                    models.FloatField(
                        blank=True,
                        help_text="A distance is on the ellipsoid, from centre to centre.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100000000.0),
                            django.core.validators.MaxValueValidator(100000000.0),
                        ],
                        verbose_name="length",
                    ),
                ),
                (
                    "uncertainty_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Empty for the instrument's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-06),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="its standard uncertainty",
                    ),
                ),
                (
                    "angle_gon",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-400),
                            django.core.validators.MaxValueValidator(800),
                        ],
                        verbose_name="angle",
                    ),
                ),
                (
                    "angle_deg",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-360),
                            django.core.validators.MaxValueValidator(720),
                        ],
                        verbose_name="or in degrees",
                    ),
                ),
                (
                    "angle_dms",
                    models.CharField(blank=True, max_length=30, verbose_name="or as 57-32-28.4"),
                ),
                (
                    "uncertainty_cc",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-06),
                            django.core.validators.MaxValueValidator(10000000.0),
                        ],
                        verbose_name="its uncertainty",
                    ),
                ),
                (
                    "uncertainty_arcsec",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-06),
                            django.core.validators.MaxValueValidator(10000000.0),
                        ],
                        verbose_name="or in seconds of arc",
                    ),
                ),
                (
                    "side_mean",
                    models.BooleanField(
                        default=False,
                        help_text="A network can take it in place of the side's measurements.",
                        verbose_name="it is the side's published mean",
                    ),
                ),
                (
                    "month",
                    models.CharField(
                        blank=True, help_text="As 1964-04, if the day is lost.", max_length=7
                    ),
                ),
                (
                    "instrument_height_m",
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
                    "target_height_m",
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
                    "set_name",
                    models.CharField(
                        blank=True,
                        help_text="Its directions from a station share one zero.",
                        max_length=60,
                        verbose_name="set",
                    ),
                ),
                (
                    "place_in_set",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                    ),
                ),
                (
                    "correlations",
                    models.TextField(
                        blank=True,
                        help_text="With the next places of the set: 0.4 −0.1",
                        max_length=100000,
                    ),
                ),
                (
                    "backsight",
                    models.ForeignKey(
                        blank=True,
                        help_text="From which an angle counts.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.station",
                        verbose_name="backsight",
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
                        blank=True,
                        help_text="Empty for an observed coordinate.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.station",
                        verbose_name="to station",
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
                        name="networks_gi_campaig_b12664_idx",
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("state__in", ["draft", "submitted", "returned", "approved"])
                        ),
                        name="givenobservation_state_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("excluded", False),
                            models.Q(("exclusion_reason", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="givenobservation_exclusion_has_a_reason",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Network",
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
                    "dimension",
                    models.CharField(
                        choices=[
                            ("2d", "2D: positions"),
                            ("1d", "1D: levelled heights"),
                            ("3d", "3D: both"),
                        ],
                        default="2d",
                        max_length=12,
                        verbose_name="dimension",
                    ),
                ),
                (
                    "takes",
                    models.CharField(
                        choices=[("approved", "approved protocols"), ("all", "all protocols")],
                        default="approved",
                        max_length=12,
                        verbose_name="takes",
                    ),
                ),
                (
                    "repeats",
                    models.CharField(
                        choices=[
                            ("independent", "independent"),
                            ("ansatz-1", "Ansatz 1"),
                            ("ansatz-2", "Ansatz 2"),
                        ],
                        default="independent",
                        help_text="An Ansatz correlates them, as the Heerbrugg report does.",
                        max_length=12,
                        verbose_name="repeats of a side",
                    ),
                ),
                (
                    "side_errors",
                    models.CharField(
                        choices=[
                            ("larger", "the larger"),
                            ("scatter", "from the scatter"),
                            ("a_priori", "a priori"),
                        ],
                        default="larger",
                        max_length=12,
                        verbose_name="error of a correlated mean",
                    ),
                ),
                (
                    "published_means",
                    models.CharField(
                        choices=[("replace", "replace repeats"), ("ignore", "are not used")],
                        default="replace",
                        max_length=12,
                        verbose_name="published means",
                    ),
                ),
                (
                    "estimate_scale",
                    models.BooleanField(
                        default=False, verbose_name="estimate a scale per instrument"
                    ),
                ),
                (
                    "estimate_constant",
                    models.BooleanField(
                        default=False, verbose_name="estimate a constant per instrument"
                    ),
                ),
                ("datum", models.JSONField(blank=True, default=list, verbose_name="datum")),
                ("sides", models.JSONField(blank=True, default=list, verbose_name="wanted sides")),
                (
                    "exclusions",
                    models.JSONField(blank=True, default=list, verbose_name="exclusions"),
                ),
                (
                    "cartesian",
                    models.BooleanField(
                        default=False,
                        help_text="No projection, curvature or refraction.",
                        verbose_name="plain Cartesian",
                    ),
                ),
                (
                    "plane_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="Without a coordinate system; 0 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="height of the local plane",
                    ),
                ),
                (
                    "refraction_coefficient",
                    models.FloatField(
                        blank=True,
                        help_text="0.13 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-3),
                            django.core.validators.MaxValueValidator(3),
                        ],
                        verbose_name="refraction coefficient",
                    ),
                ),
                (
                    "a_priori",
                    models.BooleanField(
                        default=False,
                        help_text="Do not scale them by m₀.",
                        verbose_name="errors a priori",
                    ),
                ),
                (
                    "confidence_percent",
                    models.FloatField(
                        blank=True,
                        help_text="Of the tests; 95 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(50),
                            django.core.validators.MaxValueValidator(99.999),
                        ],
                        verbose_name="confidence",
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
                        name="networks_ne_campaig_3e6912_idx",
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("state__in", ["draft", "submitted", "returned", "approved"])
                        ),
                        name="network_state_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("excluded", False),
                            models.Q(("exclusion_reason", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="network_exclusion_has_a_reason",
                    ),
                ],
            },
        ),
    ]
