import django.core.validators
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Asset',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('code', models.CharField(max_length=140, verbose_name='code')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('level', models.CharField(choices=[('site', 'Site'), ('fleet', 'Fleet'), ('unit', 'Unit'), ('system', 'System'), ('subsystem', 'Subsystem'), ('lru', 'LRU')], default='unit', max_length=10, verbose_name='level')),
                ('position', models.CharField(blank=True, max_length=18, verbose_name='position')),
                ('in_service_from', models.DateTimeField(blank=True, help_text='When it was new. Its first parts count as new then.', null=True, verbose_name='in service from')),
                ('observed_from', models.DateTimeField(blank=True, help_text='From when its failures are all on record.', null=True, verbose_name='observed from')),
                ('observed_until', models.DateTimeField(blank=True, help_text='Leave empty while failures are still being logged.', null=True, verbose_name='observed until')),
                ('initial_age', models.FloatField(blank=True, help_text="For a position: the age of the part then fitted, on the unit's meter or in hours.", null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='age when observation began')),
                ('retired_at', models.DateTimeField(blank=True, null=True, verbose_name='retired')),
                ('custom', models.JSONField(blank=True, default=dict, verbose_name='custom fields')),
                ('path', models.TextField(db_index=True, default='/', editable=False)),
                ('search_text', models.TextField(blank=True, editable=False)),
            ],
            options={
                'verbose_name': 'asset',
                'verbose_name_plural': 'assets',
                'ordering': ['code'],
            },
        ),
        migrations.CreateModel(
            name='AssetModel',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('code', models.CharField(max_length=60, verbose_name='code')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
            ],
            options={
                'verbose_name': 'asset model',
                'verbose_name_plural': 'asset models',
                'ordering': ['code'],
            },
        ),
        migrations.CreateModel(
            name='BreakdownItem',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('quantity', models.PositiveIntegerField(default=1, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(1000)], verbose_name='quantity')),
            ],
            options={
                'verbose_name': 'breakdown item',
                'verbose_name_plural': 'breakdown items',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='ComponentType',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('code', models.CharField(max_length=60, verbose_name='code')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
            ],
            options={
                'verbose_name': 'component type',
                'verbose_name_plural': 'component types',
                'ordering': ['code'],
            },
        ),
        migrations.CreateModel(
            name='Meter',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('unit', models.CharField(help_text='Such as km, L, cycles or h.', max_length=20, verbose_name='unit of measure')),
                ('is_clock', models.BooleanField(default=True, verbose_name="measures the asset's age")),
                ('factor', models.FloatField(blank=True, help_text='Use on this meter for each unit on the one it is derived from.', null=True, verbose_name='factor')),
                ('daily_limit', models.FloatField(blank=True, help_text="A reading that implies more is held for review. Left empty, the meter's own history decides.", null=True, verbose_name='most use in a day')),
                ('stale_days', models.PositiveIntegerField(default=90, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3650)], verbose_name='stale after (days)')),
            ],
            options={
                'verbose_name': 'meter',
                'verbose_name_plural': 'meters',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Movement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('voided_at', models.DateTimeField(blank=True, editable=False, null=True, verbose_name='voided')),
                ('void_reason', models.CharField(blank=True, editable=False, max_length=200, verbose_name='reason for voiding')),
                ('action', models.CharField(choices=[('install', 'Installed'), ('remove', 'Removed'), ('repair', 'Repaired'), ('scrap', 'Scrapped')], max_length=8, verbose_name='action')),
                ('time', models.DateTimeField(verbose_name='time')),
                ('planned', models.BooleanField(blank=True, null=True, verbose_name='planned')),
                ('as_new', models.BooleanField(blank=True, null=True, verbose_name='as good as new')),
                ('reason', models.CharField(blank=True, max_length=100, verbose_name='reason')),
                ('reference', models.CharField(blank=True, max_length=100, verbose_name='reference')),
                ('sequence', models.PositiveSmallIntegerField(default=0, editable=False)),
            ],
            options={
                'verbose_name': 'movement',
                'verbose_name_plural': 'movements',
                'ordering': ['-time', '-sequence', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='OperatingState',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('code', models.CharField(max_length=200, verbose_name='code')),
                ('name', models.CharField(blank=True, max_length=200, verbose_name='name')),
                ('state_class', models.CharField(blank=True, choices=[('up', 'Up'), ('degraded', 'Degraded'), ('down', 'Down')], max_length=8, verbose_name='class')),
                ('is_failure', models.BooleanField(default=False, help_text='Failures can be raised from the stops in this state.', verbose_name='is a failure')),
            ],
            options={
                'verbose_name': 'operating state',
                'verbose_name_plural': 'operating states',
                'ordering': ['code'],
            },
        ),
        migrations.CreateModel(
            name='OutOfService',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('voided_at', models.DateTimeField(blank=True, editable=False, null=True, verbose_name='voided')),
                ('void_reason', models.CharField(blank=True, editable=False, max_length=200, verbose_name='reason for voiding')),
                ('kind', models.CharField(choices=[('stopped', 'Out of service'), ('overhaul', 'Overhaul'), ('unobserved', 'Nothing was recorded')], default='stopped', max_length=12, verbose_name='kind')),
                ('start', models.DateTimeField(verbose_name='start')),
                ('end', models.DateTimeField(blank=True, help_text='Leave empty while it lasts.', null=True, verbose_name='end')),
                ('reason', models.CharField(blank=True, max_length=200, verbose_name='reason')),
                ('restarts_window', models.BooleanField(default=False, help_text='The unit comes back as new: its MTBF and trend count from the end of this period.', verbose_name='restarts the statistics')),
            ],
            options={
                'verbose_name': 'out-of-service period',
                'verbose_name_plural': 'out-of-service periods',
                'ordering': ['-start'],
            },
        ),
        migrations.CreateModel(
            name='Reading',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('voided_at', models.DateTimeField(blank=True, editable=False, null=True, verbose_name='voided')),
                ('void_reason', models.CharField(blank=True, editable=False, max_length=200, verbose_name='reason for voiding')),
                ('time', models.DateTimeField(verbose_name='time')),
                ('value', models.FloatField(validators=[django.core.validators.MinValueValidator(0)], verbose_name='value')),
                ('total', models.FloatField(blank=True, editable=False, null=True, verbose_name='total use')),
                ('reference', models.CharField(blank=True, max_length=100, verbose_name='reference')),
                ('kind', models.CharField(choices=[('reading', 'Reading'), ('rollover', 'Rollover'), ('replacement', 'Meter replaced')], default='reading', max_length=12, verbose_name='kind')),
                ('final_value', models.FloatField(blank=True, null=True, verbose_name='old scale ended at')),
                ('initial_value', models.FloatField(blank=True, null=True, verbose_name='new meter began at')),
                ('held_reason', models.CharField(blank=True, editable=False, max_length=400, verbose_name='held because')),
                ('confirmed', models.BooleanField(default=False, verbose_name='confirmed by a planner')),
            ],
            options={
                'verbose_name': 'reading',
                'verbose_name_plural': 'readings',
                'ordering': ['-time', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='Renewal',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('voided_at', models.DateTimeField(blank=True, editable=False, null=True, verbose_name='voided')),
                ('void_reason', models.CharField(blank=True, editable=False, max_length=200, verbose_name='reason for voiding')),
                ('time', models.DateTimeField(verbose_name='time')),
                ('age', models.FloatField(default=0, verbose_name='age of the part fitted')),
                ('reason', models.CharField(blank=True, max_length=200, verbose_name='reason')),
            ],
            options={
                'verbose_name': 'planned replacement',
                'verbose_name_plural': 'planned replacements',
                'ordering': ['-time'],
            },
        ),
        migrations.CreateModel(
            name='Rotable',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('serial', models.CharField(max_length=60, verbose_name='serial number')),
                ('supplier', models.CharField(blank=True, max_length=100, verbose_name='make or supplier')),
                ('initial_age', models.FloatField(blank=True, default=0, help_text="On the unit's meter, or in hours. 0 for a new part; leave it empty if it is unknown.", null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='age when first installed')),
                ('life_limit', models.FloatField(blank=True, help_text='The most use since new. No repair resets it.', null=True, verbose_name='life limit')),
                ('warn_percent', models.PositiveSmallIntegerField(default=90, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(100)], verbose_name='warn at (% of the limit)')),
                ('warranty_end', models.DateField(blank=True, null=True, verbose_name='last day of warranty')),
                ('notes', models.TextField(blank=True, verbose_name='notes')),
            ],
            options={
                'verbose_name': 'rotable',
                'verbose_name_plural': 'rotables',
                'ordering': ['serial', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Stamp',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(auto_now_add=True)),
            ],
            options={
                'abstract': False,
                'base_manager_name': 'objects',
            },
        ),
        migrations.CreateModel(
            name='StateEntry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('time', models.DateTimeField(verbose_name='time')),
                ('end', models.DateTimeField(blank=True, null=True, verbose_name='end')),
                ('is_alarm', models.BooleanField(default=False, verbose_name='is an alarm')),
            ],
            options={
                'verbose_name': 'state log row',
                'verbose_name_plural': 'state log',
                'ordering': ['-pk'],
            },
        ),
    ]
