"""Methods, bounds and SCIP models. Sees no cell and no file. Jobs use only these names."""

from swabs_xl.solver.advice.outlook import outlook
from swabs_xl.solver.advice.standing_order import plan_by_the_order
from swabs_xl.solver.bounds import loose_bound, with_known_bounds
from swabs_xl.solver.choosing import model_file
from swabs_xl.solver.readiness import compile_search, try_scip
from swabs_xl.solver.solving import appraise, compare, solve
