import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('imports', '0001_initial'),
        ('tenants', '0001_initial'),
        ('workorders', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='formervalues',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='importrun',
            name='job',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='tenants.job'),
        ),
        migrations.AddField(
            model_name='importrun',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='importrun',
            name='user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='imported by'),
        ),
        migrations.AddField(
            model_name='formervalues',
            name='run',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='former_values', to='imports.importrun'),
        ),
        migrations.AddField(
            model_name='rejectedrow',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='rejectedrow',
            name='run',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='rejections', to='imports.importrun'),
        ),
        migrations.AddField(
            model_name='saprecord',
            name='failure',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='workorders.failure'),
        ),
        migrations.AddField(
            model_name='saprecord',
            name='order',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='workorders.workorder'),
        ),
        migrations.AddField(
            model_name='saprecord',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='savedmapping',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddIndex(
            model_name='formervalues',
            index=models.Index(fields=['record_type', 'record_id'], name='imports_for_record__17dff1_idx'),
        ),
        migrations.AddIndex(
            model_name='rejectedrow',
            index=models.Index(fields=['run', 'row'], name='imports_rej_run_id_bd1a64_idx'),
        ),
        migrations.AddIndex(
            model_name='saprecord',
            index=models.Index(fields=['organisation', 'link'], name='imports_sap_organis_997d4b_idx'),
        ),
        migrations.AddConstraint(
            model_name='saprecord',
            constraint=models.UniqueConstraint(fields=('organisation', 'number', 'is_order'), name='sap_record_number'),
        ),
        migrations.AddConstraint(
            model_name='savedmapping',
            constraint=models.UniqueConstraint(fields=('organisation', 'name'), name='mapping_name', violation_error_message='Another mapping has this name.'),
        ),
    ]
