import pytest

from swabs_xl.solver.graph.cliques import components, maximal_cliques, neighbourhoods
from swabs_xl.solver.graph.network import Network
from tests import invented


@pytest.mark.parametrize("seed", range(4))
def test_every_clique_lies_in_one_of_fewer_neighbourhoods(seed):
    network = Network(invented.country(seed, districts=60, labs=300))
    widest = max(components(network), key=len)
    cliques, sets = maximal_cliques(network, widest), neighbourhoods(network, widest)
    assert all(any(set(clique) <= set(labs) for labs in sets) for clique in cliques)
    assert 1 < len(sets) < len(cliques)
