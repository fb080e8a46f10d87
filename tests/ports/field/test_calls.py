from portquake.ports.field.relations import fitted
from scripts.field import calls, samples
from tests.helpers import real_files


def test_the_hindcast_calls_ports_as_the_product_does():
    real_files("PORTQUAKE_SAMPLES", "JMA's telegrams")
    for event, past in samples.earthquakes().items():
        product, hindcast = (calls.triage(past.origin, past.felt, given) for given in (None, fitted()))
        assert {c: r.action for c, r in product.items()} == {c: r.action for c, r in hindcast.items()}, event
        shaken = [code for code, result in product.items() if result.psi_class != "none"]
        assert [product[code].rank for code in shaken] == [hindcast[code].rank for code in shaken], event
