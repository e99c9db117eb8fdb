"""Usage: _gdpopt.py DEPOTS. Writes a choice of depots as depots.nl, and solves it by GDPopt's `enumerate`.

It needs Pyomo and GLPK, and prints JSON. Each row is an LP with a point, since demand may go unmet at a price. So
propagation rules none out, and both programs solve the same rows.
"""
import json
import os
import random
import sys

import pyomo.environ as pyo
from pyomo.gdp import Disjunction

draw = random.Random(1)
depots, towns = range(int(sys.argv[1])), range(6)

model = pyo.ConcreteModel()
model.sent = pyo.Var(depots, towns, bounds=(0, 50))
model.unmet = pyo.Var(towns, bounds=(0, 50))
model.rent = pyo.Var(depots, bounds=(0, 200))
model.demand = pyo.Constraint(
    towns, rule=lambda m, t: sum(m.sent[d, t] for d in depots) + m.unmet[t] == draw.randint(10, 50))
model.open = Disjunction(depots, rule=lambda m, d: [
    [sum(m.sent[d, :]) <= draw.randint(30, 80), m.rent[d] == draw.randint(50, 200)],
    [sum(m.sent[d, :]) <= 0, m.rent[d] == 0]])
model.objective = pyo.Objective(expr=sum(model.rent[:]) + 30 * sum(model.unmet[:]) +
                                sum(draw.randint(1, 20) * sent for sent in model.sent.values()))
pyo.TransformationFactory("gdp.bigm").create_using(model).write("depots.nl")

before = sum(os.times()[:4])
results = pyo.SolverFactory("gdpopt.enumerate").solve(model, mip_solver="glpk")
print(json.dumps({"cpu": sum(os.times()[:4]) - before, "assignments": results.solver.iterations,
                  "objective": pyo.value(model.objective)}))
