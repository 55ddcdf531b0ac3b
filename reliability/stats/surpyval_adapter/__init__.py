"""The one place that imports surpyval. It is slow to load and trusts its input, so every use has this shape:

    sample = guard.checked(lives)          # or raises NoFit with a named reason
    with library.surpyval() as sp:         # imported now; its failures become NoFit
        model = sp.LogNormal.fit(**sample.arguments)

Nothing of surpyval's own leaves this package: results are arrays and frozen dataclasses.
"""
