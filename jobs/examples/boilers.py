"""Which boilers to fire for 95 t/h of steam at the least fuel cost. Every assignment leaves a convex problem.

Run it with Pyomo to write boilers.nl, .col and .row. The figures are made up.
"""
import pyomo.environ as pyo

# Least and most steam in t/h; and the cost per hour when firing, per t/h and per (t/h)^2.
BOILERS = {"old": (10, 45, 60, 21.0, 0.12), "gas": (15, 60, 140, 17.5, 0.08), "oil": (5, 30, 35, 24.0, 0.10),
           "wood": (20, 40, 210, 11.0, 0.15), "spare": (5, 25, 20, 27.0, 0.05)}

model = pyo.ConcreteModel()
model.fired = pyo.Var(list(BOILERS), within=pyo.Binary)
model.steam = pyo.Var(list(BOILERS), within=pyo.NonNegativeReals)
model.least = pyo.Constraint(list(BOILERS), rule=lambda m, b: m.steam[b] >= BOILERS[b][0] * m.fired[b])
model.most = pyo.Constraint(list(BOILERS), rule=lambda m, b: m.steam[b] <= BOILERS[b][1] * m.fired[b])
model.demand = pyo.Constraint(expr=sum(model.steam[b] for b in BOILERS) == 95)
model.cost = pyo.Objective(expr=sum(fixed * model.fired[b] + linear * model.steam[b] + square * model.steam[b] ** 2
                                    for b, (_, _, fixed, linear, square) in BOILERS.items()))

if __name__ == "__main__":
    model.write("boilers.nl", io_options={"symbolic_solver_labels": True})
