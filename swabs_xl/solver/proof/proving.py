"""Raise the lower bound, for as long as that is worth a core. See docs/bounds.md."""

from contextlib import suppress

from swabs_xl.solver import scip, work
from swabs_xl.solver.graph.network import Network
from swabs_xl.solver.proof.country import cut_country
from swabs_xl.solver.proof.lp.catalogue import Catalogue
from swabs_xl.solver.proof.lp.gradient import Gradient
from swabs_xl.solver.proof.lp.master import Master
from swabs_xl.solver.proof.lp.simplex import Simplex, UnsolvedError
from swabs_xl.solver.proof.offers import clique_offers
from swabs_xl.solver.proof.rounding import Effort, Separator
from swabs_xl.solver.proof.tree import Tree
from swabs_xl.solver.search import Search

_TREE_DISTRICTS = 200  # with more, the simplex method is too slow even for the root


def prove(search: Search) -> None:
    """An LP in numerical trouble ends it, with the bound that it had reached."""
    network = search.network

    def spend(seconds: float) -> None:
        search.spend(seconds)
        scip.stop_if_over(search)

    if not network.reachable.any():
        search.prove(search.cost, is_tight_bound=True)  # without trips, the flow is the optimum
        return
    with suppress(scip.OutOfTimeError, UnsolvedError):
        catalogue = Catalogue(network, clique_offers(network, spend))
        spend(work.of_catalogue(len(catalogue.offers), len(catalogue.arcs)))
        if len(network.districts) <= _TREE_DISTRICTS:
            Tree(search, Simplex(catalogue, spend)).solve()
        else:
            cut_country(search, Gradient(catalogue, spend))


def prepare(network: Network) -> None:
    """Compile the loops, or load them from disk."""
    lp = Gradient(Catalogue(network, clique_offers(network)), lambda _: None)
    master = Master(lp)
    master.price()
    master.bring_in(master.cheapest(1))
    lp.improve(1)
    Separator(lp.catalogue, 0, lp.spend).cuts(master.solution(), Effort(1, 1, 1))
