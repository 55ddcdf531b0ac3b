import django.utils.timezone
import imports.models.runs
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='FormerValues',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('record_type', models.CharField(max_length=60)),
                ('record_id', models.BigIntegerField()),
                ('values', models.JSONField()),
                ('was_removed', models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name='ImportRun',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('file', models.FileField(blank=True, editable=False, upload_to=imports.models.runs.stored_name)),
                ('file_name', models.CharField(max_length=255, verbose_name='file')),
                ('sheet', models.CharField(blank=True, max_length=255, verbose_name='sheet')),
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
                ('row', models.PositiveIntegerField(verbose_name='row')),
                ('column', models.TextField(blank=True, verbose_name='column')),
                ('cause', models.TextField(verbose_name='cause')),
                ('cells', models.JSONField(default=list)),
            ],
            options={
                'ordering': ['row'],
            },
        ),
        migrations.CreateModel(
            name='SapRecord',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('is_order', models.BooleanField()),
                ('number', models.CharField(max_length=100)),
                ('link', models.CharField(blank=True, max_length=100)),
                ('facts', models.JSONField(default=dict)),
            ],
        ),
        migrations.CreateModel(
            name='SavedMapping',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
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
            },
        ),
    ]
