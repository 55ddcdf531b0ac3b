import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('assets', '0001_initial'),
        ('tenants', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Supplier',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('code', models.CharField(max_length=60, verbose_name='code')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('is_active', models.BooleanField(default=True, verbose_name='in use')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='e-mail address')),
                ('phone', models.CharField(blank=True, max_length=40, verbose_name='telephone')),
                ('address', models.TextField(blank=True, verbose_name='address')),
            ],
            options={
                'verbose_name': 'supplier',
                'verbose_name_plural': 'suppliers',
                'ordering': ['code'],
                'constraints': [models.UniqueConstraint(fields=('organisation', 'code'), name='supplier_code', violation_error_message='This code is in use already.')],
            },
        ),
        migrations.CreateModel(
            name='Store',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('code', models.CharField(max_length=60, verbose_name='code')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('is_active', models.BooleanField(default=True, verbose_name='in use')),
            ],
            options={
                'verbose_name': 'store',
                'verbose_name_plural': 'stores',
                'ordering': ['code'],
                'constraints': [models.UniqueConstraint(fields=('organisation', 'code'), name='store_code', violation_error_message='This code is in use already.')],
            },
        ),
        migrations.CreateModel(
            name='Part',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('code', models.CharField(max_length=60, verbose_name='code')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('is_active', models.BooleanField(default=True, verbose_name='in use')),
                ('unit', models.CharField(blank=True, help_text='Such as L or m. Empty for pieces.', max_length=20, verbose_name='unit of measure')),
                ('component', models.ForeignKey(blank=True, help_text='The positions that it is a spare for.', null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='parts', to='assets.componenttype', verbose_name='component type')),
                ('supplier', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='parts', to='inventory.supplier', verbose_name='usual supplier')),
                ('supplier_code', models.CharField(blank=True, max_length=60, verbose_name="supplier's code")),
                ('price', models.DecimalField(blank=True, decimal_places=4, max_digits=13, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='price')),
                ('lead_time_days', models.PositiveSmallIntegerField(blank=True, null=True, validators=[django.core.validators.MaxValueValidator(3650)], verbose_name='lead time in days')),
                ('description', models.TextField(blank=True, verbose_name='description')),
            ],
            options={
                'verbose_name': 'part',
                'verbose_name_plural': 'parts',
                'ordering': ['code'],
                'constraints': [models.UniqueConstraint(fields=('organisation', 'code'), name='part_code', violation_error_message='This code is in use already.')],
            },
        ),
        migrations.CreateModel(
            name='StockLevel',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('part', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='levels', to='inventory.part', verbose_name='part')),
                ('store', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='levels', to='inventory.store', verbose_name='store')),
                ('bin', models.CharField(blank=True, max_length=40, verbose_name='bin')),
                ('on_hand', models.DecimalField(decimal_places=3, default=Decimal('0'), editable=False, max_digits=12, validators=[django.core.validators.MinValueValidator(0)], verbose_name='on hand')),
                ('reserved', models.DecimalField(decimal_places=3, default=Decimal('0'), editable=False, max_digits=12, validators=[django.core.validators.MinValueValidator(0)], verbose_name='reserved')),
                ('unit_cost', models.DecimalField(blank=True, decimal_places=4, editable=False, max_digits=13, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='average cost')),
                ('reorder_point', models.DecimalField(blank=True, decimal_places=3, help_text='Order when available plus on order falls to this.', max_digits=12, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='reorder point')),
                ('order_quantity', models.DecimalField(blank=True, decimal_places=3, help_text='The usual lot.', max_digits=12, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='order quantity')),
                ('low_since', models.DateTimeField(blank=True, editable=False, null=True)),
            ],
            options={
                'verbose_name': 'stock level',
                'verbose_name_plural': 'stock levels',
                'ordering': ['part__code', 'store__code'],
                'constraints': [models.UniqueConstraint(fields=('organisation', 'store', 'part'), name='stock_level_once', violation_error_message='This store has that part already.'), models.CheckConstraint(condition=models.Q(('on_hand__gte', 0)), name='stock_not_negative')],
            },
        ),
        migrations.CreateModel(
            name='PurchaseOrder',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('number', models.PositiveIntegerField(editable=False, verbose_name='number')),
                ('supplier', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='purchases', to='inventory.supplier', verbose_name='supplier')),
                ('store', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='purchases', to='inventory.store', verbose_name='deliver to')),
                ('state', models.CharField(choices=[('draft', 'Draft'), ('ordered', 'Ordered'), ('partial', 'Partly received'), ('received', 'Received'), ('closed', 'Closed short'), ('cancelled', 'Cancelled')], default='draft', editable=False, max_length=10, verbose_name='state')),
                ('ordered_on', models.DateField(blank=True, editable=False, null=True, verbose_name='ordered')),
                ('expected_on', models.DateField(blank=True, help_text='If empty, the longest lead time sets it on ordering.', null=True, verbose_name='expected')),
                ('reference', models.CharField(blank=True, max_length=100, verbose_name='reference')),
                ('note', models.TextField(blank=True, verbose_name='note')),
            ],
            options={
                'verbose_name': 'purchase order',
                'verbose_name_plural': 'purchase orders',
                'ordering': ['-number'],
                'constraints': [models.UniqueConstraint(fields=('organisation', 'number'), name='purchase_number')],
            },
        ),
        migrations.CreateModel(
            name='PurchaseLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('order', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lines', to='inventory.purchaseorder', verbose_name='purchase order')),
                ('part', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='purchase_lines', to='inventory.part', verbose_name='part')),
                ('quantity', models.DecimalField(decimal_places=3, max_digits=12, validators=[django.core.validators.MinValueValidator(0)], verbose_name='quantity')),
                ('unit_price', models.DecimalField(blank=True, decimal_places=4, help_text="If empty, the part's price.", max_digits=13, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='unit price')),
                ('received', models.DecimalField(decimal_places=3, default=Decimal('0'), editable=False, max_digits=12, validators=[django.core.validators.MinValueValidator(0)], verbose_name='received')),
            ],
            options={
                'verbose_name': 'purchase order line',
                'verbose_name_plural': 'purchase order lines',
                'ordering': ['pk'],
                'constraints': [models.UniqueConstraint(fields=('organisation', 'order', 'part'), name='purchase_line_once', violation_error_message='This order has that part already.')],
            },
        ),
        migrations.CreateModel(
            name='Reservation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('level', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='reservations', to='inventory.stocklevel', verbose_name='stock level')),
                ('purpose', models.CharField(max_length=220, verbose_name='for')),
                ('quantity', models.DecimalField(decimal_places=3, default=Decimal('0'), max_digits=12, validators=[django.core.validators.MinValueValidator(0)], verbose_name='reserved')),
                ('held', models.DecimalField(decimal_places=3, default=Decimal('0'), max_digits=12, validators=[django.core.validators.MinValueValidator(0)], verbose_name='set aside')),
                ('asked_at', models.DateTimeField(blank=True, null=True)),
                ('issued', models.DecimalField(decimal_places=3, default=Decimal('0'), max_digits=12, validators=[django.core.validators.MinValueValidator(0)], verbose_name='issued')),
                ('unit_cost', models.DecimalField(blank=True, decimal_places=4, max_digits=13, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='average cost')),
            ],
            options={
                'verbose_name': 'reservation',
                'verbose_name_plural': 'reservations',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='StockEntry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('organisation', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='tenants.organisation')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='created')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('level', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='entries', to='inventory.stocklevel', verbose_name='stock level')),
                ('kind', models.CharField(choices=[('receipt', 'Receipt'), ('issue', 'Issue'), ('return', 'Return'), ('count', 'Count'), ('transfer', 'Transfer')], max_length=10, verbose_name='kind')),
                ('change', models.DecimalField(decimal_places=3, max_digits=12, verbose_name='change')),
                ('balance', models.DecimalField(decimal_places=3, max_digits=12, validators=[django.core.validators.MinValueValidator(0)], verbose_name='balance')),
                ('unit_cost', models.DecimalField(blank=True, decimal_places=4, max_digits=13, null=True, validators=[django.core.validators.MinValueValidator(0)], verbose_name='unit cost')),
                ('note', models.CharField(blank=True, max_length=200, verbose_name='note')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='by')),
                ('key', models.CharField(blank=True, max_length=130, verbose_name='key')),
                ('reservation', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='entries', to='inventory.reservation')),
                ('purchase_line', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='entries', to='inventory.purchaseline')),
                ('counterpart', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='inventory.stocklevel')),
            ],
            options={
                'verbose_name': 'ledger entry',
                'verbose_name_plural': 'ledger entries',
                'ordering': ['-pk'],
                'constraints': [models.UniqueConstraint(condition=models.Q(('key', ''), _negated=True), fields=('organisation', 'key'), name='stock_entry_key')],
            },
        ),
    ]
