import django.db.models.deletion
import django.utils.timezone
import imports.models.runs
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('tenants', '0001_initial'),
        ('workorders', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='SavedMapping',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('kind', models.CharField(blank=True, editable=False, max_length=30, verbose_name='kind')),
                ('content', models.JSONField(verbose_name='mapping')),
            ],
            options={
                'verbose_name': 'mapping',
                'verbose_name_plural': 'mappings',
                'ordering': ['name'],
                'constraints': [models.UniqueConstraint(fields=('organisation', 'name'), name='mapping_name', violation_error_message='Another mapping has this name.')],
            },
        ),
        migrations.CreateModel(
            name='ImportRun',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('file', models.FileField(blank=True, editable=False, upload_to=imports.models.runs.stored_name)),
                ('file_name', models.CharField(max_length=255, verbose_name='file')),
                ('sheet', models.CharField(blank=True, max_length=255, verbose_name='sheet')),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='imported by')),
                ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='tenants.job')),
                ('dry_run', models.BooleanField(default=False, verbose_name='trial')),
                ('options', models.JSONField(default=dict)),
                ('state', models.CharField(choices=[('waiting', 'Waiting'), ('done', 'Done'), ('unusable', 'Unusable'), ('undone', 'Undone')], default='waiting', max_length=10, verbose_name='state')),
                ('kind', models.CharField(blank=True, max_length=30, verbose_name='kind')),
                ('columns', models.JSONField(default=list)),
                ('rows', models.PositiveIntegerField(default=0, verbose_name='rows')),
                ('created', models.PositiveIntegerField(default=0, verbose_name='added')),
                ('updated', models.PositiveIntegerField(default=0, verbose_name='changed')),
                ('unchanged', models.PositiveIntegerField(default=0, verbose_name='already there')),
                ('skipped', models.PositiveIntegerField(default=0, verbose_name='skipped')),
                ('rejected', models.PositiveIntegerField(default=0, verbose_name='rejected')),
                ('notes', models.JSONField(default=list)),
                ('error', models.TextField(blank=True, verbose_name='error')),
                ('needs', models.CharField(blank=True, max_length=20)),
                ('records', models.JSONField(default=dict)),
                ('mapping', models.JSONField(default=dict)),
                ('words', models.JSONField(default=list)),
                ('effects', models.JSONField(default=list)),
                ('conflicts', models.JSONField(default=list)),
                ('repeats', models.JSONField(default=list)),
                ('finished_at', models.DateTimeField(null=True)),
            ],
            options={
                'verbose_name': 'import',
                'verbose_name_plural': 'imports',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='RejectedRow',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('run', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='rejections', to='imports.importrun')),
                ('row', models.PositiveIntegerField(verbose_name='row')),
                ('column', models.TextField(blank=True, verbose_name='column')),
                ('cause', models.TextField(verbose_name='cause')),
                ('cells', models.JSONField(default=list)),
            ],
            options={
                'ordering': ['row'],
                'indexes': [models.Index(fields=['run', 'row'], name='imports_rej_run_id_bd1a64_idx')],
            },
        ),
        migrations.CreateModel(
            name='FormerValues',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('run', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='former_values', to='imports.importrun')),
                ('record_type', models.CharField(max_length=60)),
                ('record_id', models.BigIntegerField()),
                ('values', models.JSONField()),
                ('was_removed', models.BooleanField(default=False)),
            ],
            options={
                'indexes': [models.Index(fields=['record_type', 'record_id'], name='imports_for_record__17dff1_idx')],
            },
        ),
        migrations.CreateModel(
            name='SapRecord',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('is_order', models.BooleanField()),
                ('number', models.CharField(max_length=100)),
                ('link', models.CharField(blank=True, max_length=100)),
                ('facts', models.JSONField(default=dict)),
                ('failure', models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='workorders.failure')),
                ('order', models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='workorders.workorder')),
            ],
            options={
                'indexes': [models.Index(fields=['organisation', 'link'], name='imports_sap_organis_997d4b_idx')],
                'constraints': [models.UniqueConstraint(fields=('organisation', 'number', 'is_order'), name='sap_record_number')],
            },
        ),
    ]
