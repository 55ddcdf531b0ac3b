import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('assets', '0002_initial'),
        ('reliability', '0001_initial'),
        ('tenants', '0001_initial'),
        ('workorders', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='addedchange',
            name='order',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='added_change', to='workorders.workorder', verbose_name='work order'),
        ),
        migrations.AddField(
            model_name='addedchange',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='addedchange',
            name='visit',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='workorders.workorder', verbose_name='visit'),
        ),
        migrations.AddField(
            model_name='adoptedmodel',
            name='component',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='adopted_models', to='assets.componenttype', verbose_name='component'),
        ),
        migrations.AddField(
            model_name='adoptedmodel',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='analysissettings',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='assetresult',
            name='asset',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='result', to='assets.asset', verbose_name='asset'),
        ),
        migrations.AddField(
            model_name='assetresult',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='assetresult',
            name='top',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='assets.asset'),
        ),
        migrations.AddField(
            model_name='block',
            name='component',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='assets.componenttype', verbose_name='component'),
        ),
        migrations.AddField(
            model_name='block',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='block',
            name='parent',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='members', to='reliability.block', verbose_name='in the group'),
        ),
        migrations.AddField(
            model_name='blockdiagram',
            name='model',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='diagrams', to='assets.assetmodel', verbose_name='asset model'),
        ),
        migrations.AddField(
            model_name='blockdiagram',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='block',
            name='diagram',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='blocks', to='reliability.blockdiagram', verbose_name='block diagram'),
        ),
        migrations.AddField(
            model_name='cause',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='causeanalysis',
            name='failure',
            field=models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='cause_analyses', to='workorders.failure', verbose_name='failure'),
        ),
        migrations.AddField(
            model_name='causeanalysis',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='cause',
            name='analysis',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='causes', to='reliability.causeanalysis', verbose_name='cause analysis'),
        ),
        migrations.AddField(
            model_name='componentpolicy',
            name='component',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='policies', to='assets.componenttype', verbose_name='component'),
        ),
        migrations.AddField(
            model_name='componentpolicy',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='componentresult',
            name='component',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='results', to='assets.componenttype', verbose_name='component'),
        ),
        migrations.AddField(
            model_name='componentresult',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='followup',
            name='analysis',
            field=models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='follow_ups', to='reliability.causeanalysis', verbose_name='cause analysis'),
        ),
        migrations.AddField(
            model_name='followup',
            name='cause',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='follow_ups', to='reliability.cause', verbose_name='cause'),
        ),
        migrations.AddField(
            model_name='followup',
            name='order',
            field=models.OneToOneField(on_delete=django.db.models.deletion.RESTRICT, related_name='cause_follow_up', to='workorders.workorder', verbose_name='work order'),
        ),
        migrations.AddField(
            model_name='followup',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='importedlife',
            name='component',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='imported_lives', to='assets.componenttype', verbose_name='component'),
        ),
        migrations.AddField(
            model_name='importedlife',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='lifecycle',
            name='asset',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='life_cycles', to='assets.asset', verbose_name='asset'),
        ),
        migrations.AddField(
            model_name='lifecycle',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='lifeexclusion',
            name='failure',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='exclusion', to='workorders.failure', verbose_name='failure'),
        ),
        migrations.AddField(
            model_name='lifeexclusion',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='packedlives',
            name='asset',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='packed_lives', to='assets.asset'),
        ),
        migrations.AddField(
            model_name='packedlives',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='parcel',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='piece',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='parcel',
            name='piece',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='parcels', to='reliability.piece'),
        ),
        migrations.AddField(
            model_name='ramsettings',
            name='asset',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='assets.asset', verbose_name='fleet, site or unit'),
        ),
        migrations.AddField(
            model_name='ramsettings',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='ramsettings',
            name='recipients',
            field=models.ManyToManyField(blank=True, related_name='+', to='tenants.member', verbose_name='e-mail it monthly to'),
        ),
        migrations.AddField(
            model_name='ratetable',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='rcmline',
            name='component',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='rcm_lines', to='assets.componenttype', verbose_name='component'),
        ),
        migrations.AddField(
            model_name='rcmline',
            name='model',
            field=models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='rcm_lines', to='assets.assetmodel', verbose_name='asset model'),
        ),
        migrations.AddField(
            model_name='rcmline',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='rcmline',
            name='plan',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='rcm_lines', to='workorders.plan', verbose_name='plan'),
        ),
        migrations.AddField(
            model_name='recompute',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='componentresult',
            name='run',
            field=models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='reliability.recompute'),
        ),
        migrations.AddField(
            model_name='assetresult',
            name='run',
            field=models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='reliability.recompute'),
        ),
        migrations.AddField(
            model_name='scenario',
            name='asset',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='assets.asset', verbose_name='fleet, site or unit'),
        ),
        migrations.AddField(
            model_name='scenario',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='scenarioaction',
            name='component',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='assets.componenttype', verbose_name='component'),
        ),
        migrations.AddField(
            model_name='scenarioaction',
            name='order',
            field=models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='workorders.workorder', verbose_name='work order'),
        ),
        migrations.AddField(
            model_name='scenarioaction',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='scenarioaction',
            name='scenario',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='actions', to='reliability.scenario', verbose_name='scenario'),
        ),
        migrations.AddField(
            model_name='shiftrecord',
            name='asset',
            field=models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='shift_records', to='assets.asset', verbose_name='asset'),
        ),
        migrations.AddField(
            model_name='shiftrecord',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='study',
            name='job',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='tenants.job'),
        ),
        migrations.AddField(
            model_name='study',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='study',
            name='rerun_of',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='reruns', to='reliability.study', verbose_name='rerun of'),
        ),
        migrations.AddField(
            model_name='study',
            name='user',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='run by'),
        ),
        migrations.AddField(
            model_name='adoptedmodel',
            name='study',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='adoptions', to='reliability.study', verbose_name='study'),
        ),
        migrations.AddField(
            model_name='suggestion',
            name='asset',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='suggestions', to='assets.asset', verbose_name='asset'),
        ),
        migrations.AddField(
            model_name='suggestion',
            name='component',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='suggestions', to='assets.componenttype', verbose_name='component'),
        ),
        migrations.AddField(
            model_name='suggestion',
            name='decided_by',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='decided by'),
        ),
        migrations.AddField(
            model_name='suggestion',
            name='follows',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='reliability.suggestion'),
        ),
        migrations.AddField(
            model_name='suggestion',
            name='order',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='workorders.workorder', verbose_name='work order'),
        ),
        migrations.AddField(
            model_name='suggestion',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='suggestion',
            name='plan',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='workorders.plan', verbose_name='plan'),
        ),
        migrations.AddField(
            model_name='scenarioaction',
            name='suggestion',
            field=models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='reliability.suggestion', verbose_name='suggestion'),
        ),
        migrations.AddField(
            model_name='sweep',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddField(
            model_name='piece',
            name='sweep',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='pieces', to='reliability.sweep'),
        ),
        migrations.AddField(
            model_name='unitpolicy',
            name='asset',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='policy', to='assets.asset', verbose_name='asset'),
        ),
        migrations.AddField(
            model_name='unitpolicy',
            name='organisation',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation'),
        ),
        migrations.AddConstraint(
            model_name='analysissettings',
            constraint=models.UniqueConstraint(fields=('organisation',), name='analysis_settings_once'),
        ),
        migrations.AddConstraint(
            model_name='blockdiagram',
            constraint=models.UniqueConstraint(fields=('organisation', 'model', 'name'), name='diagram_name', violation_error_message='This model has a diagram of that name.'),
        ),
        migrations.AddConstraint(
            model_name='causeanalysis',
            constraint=models.UniqueConstraint(fields=('organisation', 'failure'), name='cause_analysis_once', violation_error_message='This failure has its analysis already.'),
        ),
        migrations.AddConstraint(
            model_name='componentpolicy',
            constraint=models.UniqueConstraint(fields=('organisation', 'component', 'mode'), name='component_policy_once', violation_error_message='This has its costs already: edit those.'),
        ),
        migrations.AddConstraint(
            model_name='lifecycle',
            constraint=models.UniqueConstraint(fields=('organisation', 'asset'), name='life_cycle_once', violation_error_message='This asset has its costs already: edit those.'),
        ),
        migrations.AddConstraint(
            model_name='ramsettings',
            constraint=models.UniqueConstraint(fields=('organisation', 'asset'), name='ram_settings_once', violation_error_message='This has its report settings already: edit those.'),
        ),
        migrations.AddConstraint(
            model_name='ramsettings',
            constraint=models.UniqueConstraint(condition=models.Q(('asset', None)), fields=('organisation',), name='ram_settings_once_for_all', violation_error_message='This has its report settings already: edit those.'),
        ),
        migrations.AddConstraint(
            model_name='componentresult',
            constraint=models.UniqueConstraint(fields=('organisation', 'component', 'unit', 'mode'), name='component_result_once'),
        ),
        migrations.AddConstraint(
            model_name='scenario',
            constraint=models.UniqueConstraint(fields=('organisation', 'name'), name='scenario_name', violation_error_message='Another scenario has this name.'),
        ),
        migrations.AddConstraint(
            model_name='shiftrecord',
            constraint=models.UniqueConstraint(condition=models.Q(('voided_at', None)), fields=('organisation', 'asset', 'shift', 'product', 'time'), name='shift_record_once', violation_error_message='This asset has a record of this shift and product already.'),
        ),
        migrations.AddConstraint(
            model_name='adoptedmodel',
            constraint=models.UniqueConstraint(fields=('organisation', 'component', 'unit', 'mode'), name='adopted_model_once', violation_error_message='This has a model already: edit that one.'),
        ),
        migrations.AddConstraint(
            model_name='suggestion',
            constraint=models.UniqueConstraint(condition=models.Q(('state', 'open'), models.Q(('kind', 'improve'), _negated=True)), fields=('organisation', 'component', 'unit'), name='one_open_suggestion_a_part'),
        ),
        migrations.AddConstraint(
            model_name='suggestion',
            constraint=models.UniqueConstraint(condition=models.Q(('state', 'open'), models.Q(('kind', 'improve'), _negated=True)), fields=('organisation', 'asset'), name='one_open_suggestion_a_unit'),
        ),
        migrations.AddConstraint(
            model_name='scenarioaction',
            constraint=models.UniqueConstraint(fields=('organisation', 'scenario', 'component'), name='scenario_action_once', violation_error_message='This scenario has an action on that component already.'),
        ),
        migrations.AddConstraint(
            model_name='sweep',
            constraint=models.UniqueConstraint(fields=('organisation',), name='one_sweep'),
        ),
    ]
