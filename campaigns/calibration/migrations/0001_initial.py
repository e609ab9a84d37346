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
            name="HistoricalEdmCalibration",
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
                    "procedure",
                    models.CharField(
                        choices=[
                            ("baseline", "calibration on known lengths"),
                            ("full", "full test after ISO 17123-4"),
                            ("simplified", "simplified test after ISO 17123-4"),
                            ("pillars", "certification of pillars"),
                        ],
                        default="baseline",
                        max_length=10,
                    ),
                ),
                (
                    "site",
                    models.CharField(
                        blank=True, max_length=100, verbose_name="baseline or test line"
                    ),
                ),
                ("lines", models.JSONField(blank=True, default=list, verbose_name="lines")),
                (
                    "contains",
                    models.CharField(
                        blank=True,
                        choices=[("none", "none"), ("earlier", "the one typed here")],
                        max_length=10,
                        verbose_name="earlier calibration in them",
                    ),
                ),
                (
                    "applied_zero_point_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="its zero point",
                    ),
                ),
                (
                    "applied_scale_ppm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="its scale",
                    ),
                ),
                (
                    "reflector_constant_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="reflector constant in them",
                    ),
                ),
                (
                    "slope",
                    models.BooleanField(default=False, verbose_name="these are slope distances"),
                ),
                ("pillars", models.JSONField(blank=True, default=list, verbose_name="pillars")),
                (
                    "reference_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="At which the lengths hold.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="reference height",
                    ),
                ),
                ("equal_weights", models.BooleanField(default=False, verbose_name="equal weights")),
                (
                    "cyclic",
                    models.BooleanField(default=False, verbose_name="look for cyclic terms"),
                ),
                (
                    "stated_sigma_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Test a of the full test.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="stated σ",
                    ),
                ),
                (
                    "other_s_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Test b, or the simplified test.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="s of another full test",
                    ),
                ),
                (
                    "other_freedom",
                    models.FloatField(
                        blank=True,
                        help_text="As in this test if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="its degrees of freedom",
                    ),
                ),
                (
                    "stated_zero_point_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Test c; 0 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="stated zero point",
                    ),
                ),
                (
                    "tolerance_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Of the simplified test; 2.5·s if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="tolerance",
                    ),
                ),
                (
                    "u_temperature_c",
                    models.FloatField(
                        default=0.5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(20),
                        ],
                        verbose_name="temperature",
                    ),
                ),
                (
                    "u_pressure_hpa",
                    models.FloatField(
                        default=0.5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="pressure (hPa)",
                    ),
                ),
                (
                    "u_humidity_percent",
                    models.FloatField(
                        default=5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="humidity",
                    ),
                ),
                (
                    "u_centring_mm",
                    models.FloatField(
                        default=0.2,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="centring at one end",
                    ),
                ),
                (
                    "u_height_mm",
                    models.FloatField(
                        default=0.5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="height at one end",
                    ),
                ),
                (
                    "display_step_mm",
                    models.FloatField(
                        default=0.1,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="step of the display",
                    ),
                ),
                (
                    "judged_freedom",
                    models.FloatField(
                        default=30,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="their degrees of freedom",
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
            ],
            options={
                "verbose_name": "historical EDM calibration",
                "verbose_name_plural": "historical EDM calibrations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="EdmCalibration",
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
                    "procedure",
                    models.CharField(
                        choices=[
                            ("baseline", "calibration on known lengths"),
                            ("full", "full test after ISO 17123-4"),
                            ("simplified", "simplified test after ISO 17123-4"),
                            ("pillars", "certification of pillars"),
                        ],
                        default="baseline",
                        max_length=10,
                    ),
                ),
                (
                    "site",
                    models.CharField(
                        blank=True, max_length=100, verbose_name="baseline or test line"
                    ),
                ),
                ("lines", models.JSONField(blank=True, default=list, verbose_name="lines")),
                (
                    "contains",
                    models.CharField(
                        blank=True,
                        choices=[("none", "none"), ("earlier", "the one typed here")],
                        max_length=10,
                        verbose_name="earlier calibration in them",
                    ),
                ),
                (
                    "applied_zero_point_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="its zero point",
                    ),
                ),
                (
                    "applied_scale_ppm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="its scale",
                    ),
                ),
                (
                    "reflector_constant_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-1000),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="reflector constant in them",
                    ),
                ),
                (
                    "slope",
                    models.BooleanField(default=False, verbose_name="these are slope distances"),
                ),
                ("pillars", models.JSONField(blank=True, default=list, verbose_name="pillars")),
                (
                    "reference_height_m",
                    models.FloatField(
                        blank=True,
                        help_text="At which the lengths hold.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-500),
                            django.core.validators.MaxValueValidator(9000),
                        ],
                        verbose_name="reference height",
                    ),
                ),
                ("equal_weights", models.BooleanField(default=False, verbose_name="equal weights")),
                (
                    "cyclic",
                    models.BooleanField(default=False, verbose_name="look for cyclic terms"),
                ),
                (
                    "stated_sigma_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Test a of the full test.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="stated σ",
                    ),
                ),
                (
                    "other_s_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Test b, or the simplified test.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="s of another full test",
                    ),
                ),
                (
                    "other_freedom",
                    models.FloatField(
                        blank=True,
                        help_text="As in this test if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="its degrees of freedom",
                    ),
                ),
                (
                    "stated_zero_point_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Test c; 0 if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-5000),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="stated zero point",
                    ),
                ),
                (
                    "tolerance_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Of the simplified test; 2.5·s if empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="tolerance",
                    ),
                ),
                (
                    "u_temperature_c",
                    models.FloatField(
                        default=0.5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(20),
                        ],
                        verbose_name="temperature",
                    ),
                ),
                (
                    "u_pressure_hpa",
                    models.FloatField(
                        default=0.5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="pressure (hPa)",
                    ),
                ),
                (
                    "u_humidity_percent",
                    models.FloatField(
                        default=5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="humidity",
                    ),
                ),
                (
                    "u_centring_mm",
                    models.FloatField(
                        default=0.2,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="centring at one end",
                    ),
                ),
                (
                    "u_height_mm",
                    models.FloatField(
                        default=0.5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="height at one end",
                    ),
                ),
                (
                    "display_step_mm",
                    models.FloatField(
                        default=0.1,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="step of the display",
                    ),
                ),
                (
                    "judged_freedom",
                    models.FloatField(
                        default=30,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="their degrees of freedom",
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
                    "instrument",
                    models.ForeignKey(
                        limit_choices_to={"kind": "edm"},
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
                "verbose_name": "EDM calibration",
                "ordering": ["-created_at", "label", "date", "id"],
                "abstract": False,
                "indexes": [
                    models.Index(
                        fields=["campaign", "-created_at", "label", "date", "id"],
                        name="calibration_campaig_82b229_idx",
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("state__in", ["draft", "submitted", "returned", "approved"])
                        ),
                        name="edmcalibration_state_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("excluded", False),
                            models.Q(("exclusion_reason", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="edmcalibration_exclusion_has_a_reason",
                    ),
                ],
            },
        ),
    ]
