import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('assets', '0001_initial'),
        ('tenants', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='asset',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='asset',
            name='parent',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='children', to='assets.asset', verbose_name='part of'),
        ),
        migrations.AddField(
            model_name='assetmodel',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='asset',
            name='model',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='assets', to='assets.assetmodel', verbose_name='asset model'),
        ),
        migrations.AddField(
            model_name='breakdownitem',
            name='model',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='items', to='assets.assetmodel', verbose_name='asset model'),
        ),
        migrations.AddField(
            model_name='breakdownitem',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='breakdownitem',
            name='parent',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='children', to='assets.breakdownitem', verbose_name='part of'),
        ),
        migrations.AddField(
            model_name='componenttype',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='breakdownitem',
            name='component',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='items', to='assets.componenttype', verbose_name='component type'),
        ),
        migrations.AddField(
            model_name='asset',
            name='component',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='positions', to='assets.componenttype', verbose_name='component type'),
        ),
        migrations.AddField(
            model_name='meter',
            name='asset',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='meters', to='assets.asset', verbose_name='asset'),
        ),
        migrations.AddField(
            model_name='meter',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='meter',
            name='source',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='derived', to='assets.meter', verbose_name='derived from'),
        ),
        migrations.AddField(
            model_name='movement',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='movement',
            name='position',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='movements', to='assets.asset', verbose_name='position'),
        ),
        migrations.AddField(
            model_name='operatingstate',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='outofservice',
            name='asset',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='periods', to='assets.asset', verbose_name='asset'),
        ),
        migrations.AddField(
            model_name='outofservice',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='reading',
            name='meter',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.RESTRICT, related_name='readings', to='assets.meter', verbose_name='meter'),
        ),
        migrations.AddField(
            model_name='reading',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='renewal',
            name='asset',
            field=models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='renewals', to='assets.asset', verbose_name='position'),
        ),
        migrations.AddField(
            model_name='renewal',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='movement',
            name='renewal',
            field=models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='assets.renewal'),
        ),
        migrations.AddField(
            model_name='rotable',
            name='component',
            field=models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='rotables', to='assets.componenttype', verbose_name='component type'),
        ),
        migrations.AddField(
            model_name='rotable',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='movement',
            name='rotable',
            field=models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='movements', to='assets.rotable', verbose_name='rotable'),
        ),
        migrations.AddField(
            model_name='stamp',
            name='asset',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='assets.asset'),
        ),
        migrations.AddField(
            model_name='stamp',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='stateentry',
            name='asset',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.RESTRICT, related_name='state_entries', to='assets.asset', verbose_name='asset'),
        ),
        migrations.AddField(
            model_name='stateentry',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='stateentry',
            name='state',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.RESTRICT, related_name='entries', to='assets.operatingstate', verbose_name='state'),
        ),
        migrations.AddConstraint(
            model_name='assetmodel',
            constraint=models.UniqueConstraint(fields=('organisation', 'code'), name='asset_model_code', violation_error_message='This code is in use already.'),
        ),
        migrations.AddConstraint(
            model_name='componenttype',
            constraint=models.UniqueConstraint(fields=('organisation', 'code'), name='component_type_code', violation_error_message='This code is in use already.'),
        ),
        migrations.AddConstraint(
            model_name='breakdownitem',
            constraint=models.UniqueConstraint(fields=('organisation', 'model', 'component'), name='breakdown_item_once', violation_error_message='This model has that component already.'),
        ),
        migrations.AddIndex(
            model_name='asset',
            index=models.Index(models.F('organisation'), models.ExpressionWrapper(models.Q(('component__isnull', False)), models.BooleanField()), models.F('code'), name='asset_positions_last'),
        ),
        migrations.AddIndex(
            model_name='asset',
            index=models.Index(fields=['organisation', 'level'], name='assets_asse_organis_885204_idx'),
        ),
        migrations.AddConstraint(
            model_name='asset',
            constraint=models.UniqueConstraint(fields=('organisation', 'code'), name='asset_code', violation_error_message='This code is in use already.'),
        ),
        migrations.AddConstraint(
            model_name='meter',
            constraint=models.UniqueConstraint(fields=('organisation', 'asset', 'unit'), name='meter_unit', violation_error_message='This asset has a meter in that unit already.'),
        ),
        migrations.AddConstraint(
            model_name='meter',
            constraint=models.UniqueConstraint(condition=models.Q(('is_clock', True)), fields=('organisation', 'asset'), name='meter_one_clock', violation_error_message="Another meter measures this asset's age already."),
        ),
        migrations.AddConstraint(
            model_name='operatingstate',
            constraint=models.UniqueConstraint(fields=('organisation', 'code'), name='operating_state_code', violation_error_message='This code is in use already.'),
        ),
        migrations.AddIndex(
            model_name='reading',
            index=models.Index(fields=['meter', 'time'], name='assets_read_meter_i_ea1e11_idx'),
        ),
        migrations.AddIndex(
            model_name='reading',
            index=models.Index(fields=['organisation', 'time'], name='assets_read_organis_bec62a_idx'),
        ),
        migrations.AddIndex(
            model_name='reading',
            index=models.Index(condition=models.Q(('held_reason', ''), _negated=True), fields=['organisation', 'time'], name='reading_held'),
        ),
        migrations.AddConstraint(
            model_name='reading',
            constraint=models.UniqueConstraint(condition=models.Q(('reference', ''), _negated=True), fields=('organisation', 'reference'), name='reading_reference', violation_error_message='Another reading has this reference.'),
        ),
        migrations.AddConstraint(
            model_name='rotable',
            constraint=models.UniqueConstraint(fields=('organisation', 'component', 'serial'), name='rotable_serial', violation_error_message='Another part of this type has this serial number.'),
        ),
        migrations.AddIndex(
            model_name='stateentry',
            index=models.Index(fields=['asset', 'time'], name='assets_stat_asset_i_7037e6_idx'),
        ),
    ]
